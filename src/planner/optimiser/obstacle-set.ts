import type { DrivingTask } from '../../driver/contract.js';
import type { Size } from '../../geometry/box.js';
import { type Forecast, settledStep } from '../../prediction/prediction.js';
import type { MotionState } from '../../vehicle/trajectory.js';
import type { Kernel } from './wasm/instance.js';
import { Obstacle } from './wasm/obstacle.js';

const CULL_MARGIN = 4; // m beyond minDistance; covers a barrier's tail

/** The forecasts of one tick, in the solver's memory. */
export class ObstacleSet {
  readonly #kernel: Kernel;
  readonly #task: DrivingTask;
  readonly #pool: Obstacle[] = [];
  #used = 0;
  #start: MotionState = [0, 0, 0, 0];
  #s = 0;

  constructor(kernel: Kernel, task: DrivingTask) {
    this.#kernel = kernel;
    this.#task = task;
  }

  /** For an ego that starts in this state, `s` along the road. The obstacles made so far are used again. */
  reset(start: MotionState, s: number): void {
    this.#used = 0;
    this.#start = start;
    this.#s = s;
  }

  /** Undefined for one that the ego cannot come near. */
  add(forecast: Forecast, body: Size): Obstacle | undefined {
    const { size, settings } = this.#task;
    const { accel, emergencyDecel, minDistance } = settings.limits;
    const { dt, horizon, method } = settings.planner;
    const [, , speed, heading] = this.#start;
    const steps = Math.round(horizon / dt);
    const settled = Math.min(steps, settledStep(dt));
    const sigma = Math.sqrt(forecast.varianceX[settled] + forecast.varianceY[settled]);
    const bodies = (size.length + size.width + body.length + body.width) / 2;
    const margin = bodies + minDistance + CULL_MARGIN + 2 * sigma;
    let first = steps + 1;
    let last = -1;
    for (let k = 0; k <= steps; k++) {
      // A step either way covers the motion between steps; the 20% covers bends and swerves.
      const braking = Math.min(Math.max(k - 1, 0) * dt, speed / emergencyDecel);
      const nearest = 0.8 * (speed - (emergencyDecel * braking) / 2) * braking;
      const furthest = 1.2 * (speed + (accel * (k + 1) * dt) / 2) * (k + 1) * dt;
      const ahead = forecast.s[k] - this.#s;
      if (ahead < nearest - margin || ahead > furthest + margin) continue;
      first = Math.min(first, k);
      last = k;
    }
    if (last < 0) return undefined;
    this.#pool[this.#used] ??= new Obstacle(this.#kernel, steps);
    const obstacle = this.#pool[this.#used++];
    obstacle.load(forecast, body, dt, settled);
    obstacle.first = first;
    obstacle.last = last;
    if (method === 'dependable')
      obstacle.sampleAgainst(speed * Math.cos(heading), speed * Math.sin(heading), dt);
    return obstacle;
  }
}
