import { Actor } from './actor.js';
import { DEGREE, UNTURNED } from './axes.js';
import type { WalkerControl } from './structures.js';

/** Takes the speed and direction of its control at once, and faces the way it goes. */
export class Walker extends Actor {
  control: WalkerControl = { direction: { x: 1, y: 0, z: 0 }, speed: 0, jump: false };

  protected override moveOnGround(dt: number): void {
    const { direction, speed } = this.control;
    const x = speed * direction.x;
    const y = speed * direction.y;
    this.velocity = { x, y, z: this.velocity.z };
    if (x !== 0 || y !== 0) {
      this.transform = { ...this.transform, rotation: { ...UNTURNED, yaw: Math.atan2(y, x) / DEGREE } };
    }
    this.glide(dt);
  }
}
