import type { Box } from '../geometry/box.js';
import { CollisionPolygon } from '../geometry/collision-polygon.js';
import { boxAt, closestApproach, type Sweep } from '../geometry/sweep.js';
import { lerp, norm } from '../math/scalar.js';
import type { Frame } from '../simulator/simulator.js';
import { type ActorState, speedOf } from '../vehicle/state.js';
import type { Collision } from './result.js';

const STANDING = 0.2; // m/s
const TELEPORT = 2; // m further than its speed explains

/**
 * A standing ego is never at fault. A moving one is when it hits with its front or hits something that
 * stands; when it is hit on the side or from behind, only if it has just been out of its lane.
 */
function isAtFault(
  ego: ActorState,
  other: ActorState,
  at: [ego: Box, other: Box],
  strayed: boolean,
): boolean {
  if (speedOf(ego) < STANDING) return false;
  const { normalX, normalY } = new CollisionPolygon().measureBoxes(at[1], at[0]);
  return strayed || speedOf(other) < STANDING || normalX > Math.abs(normalY);
}

/** Finds the least clearance and the first collision, between ticks too. */
export class ContactMonitor {
  minClearance: number | null = null;
  collision: Collision | null = null;
  #former: Frame | undefined;

  /** `strayed`: whether the ego has lately been over a lane line. */
  observe(frame: Frame, strayed: boolean): void {
    const former = this.#former ?? frame;
    const { ego } = frame;
    const egoSweep: Sweep = [former.ego, ego];
    const egoReach = norm(ego.length, ego.width) / 2 + norm(ego.x - former.ego.x, ego.y - former.ego.y);
    let formerActors: Map<string, ActorState> | undefined;
    for (const [index, actor] of frame.actors.entries()) {
      let before: ActorState | undefined = former.actors[index];
      if (before?.id !== actor.id) {
        formerActors ??= new Map(former.actors.map((state) => [state.id, state]));
        before = formerActors.get(actor.id);
      }
      const moved = before ? norm(actor.x - before.x, actor.y - before.y) : 0;
      const atLeast =
        norm(actor.x - ego.x, actor.y - ego.y) - egoReach - norm(actor.length, actor.width) / 2 - moved;
      if (this.minClearance !== null && atLeast > this.minClearance) continue;

      const travelled = before && moved < speedOf(actor) * (frame.time - former.time) + TELEPORT;
      const sweeps: [Sweep, Sweep] =
        before && travelled
          ? [egoSweep, [before, actor]]
          : [
              [ego, ego],
              [actor, actor],
            ];
      const { distance, contact } = closestApproach(...sweeps);
      this.minClearance = Math.max(0, Math.min(this.minClearance ?? distance, distance));
      if (contact === undefined) continue;
      const time = travelled ? lerp(former.time, frame.time, contact) : frame.time;
      if (this.collision && this.collision.time <= time) continue;
      this.collision = {
        time,
        with: actor.id,
        atFault: isAtFault(ego, actor, [boxAt(sweeps[0], contact), boxAt(sweeps[1], contact)], strayed),
        relativeSpeed: norm(ego.vx - actor.vx, ego.vy - actor.vy),
      };
    }
    this.#former = frame;
  }
}
