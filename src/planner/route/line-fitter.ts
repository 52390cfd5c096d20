import type { DrivingTask } from '../../driver/contract.js';
import { ordinaryLimits } from '../../driver/grip.js';
import { ControlLimits } from '../../vehicle/control-limits.js';
import type { MotionState } from '../../vehicle/trajectory.js';
import { type Lanes, Path } from '../optimiser/path.js';
import type { Kernel } from '../optimiser/wasm/instance.js';
import type { Rollout } from '../optimiser/wasm/rollout.js';
import type { DrivingLine } from '../optimiser/wasm/tables.js';

const SPEED = 2; // m/s
const DT = 0.25; // s
const WINDOW = 100; // steps that are solved at once
/** Of which these are kept. The others are there to be prepared for. */
const KEPT = 70;
const ITERATIONS = 40;
/** Of the steering lock. The rest is left for corrections. */
const LOCK_SHARE = 0.96;
const BRISKNESS = 1; // m/s²
/** Gentler than the planner's. In a squeeze a steep one would drown the price of steering, and the line would weave. */
const BARRIER = { q1: 0.7, q2: 4 };
/** Between the pull of the lane's centre and the price of steering, a kink in a map is rounded over some 2 m. */
const WEIGHTS = {
  accel: 1,
  yawRate: 20,
  lateralAccel: 0,
  lane: 2,
  drift: 0,
  speed: 0,
  finalHeading: 1,
  finalSpeed: 0,
  adjustPosition: 0,
  adjustSpeed: 0,
  adjustHeading: 0,
};

/** The ego on its line. `s` and `offset` are its centre's. */
export interface Footprint {
  readonly state: MotionState;
  readonly slip: number;
  readonly s: number;
  readonly offset: number;
}

/**
 * Finds the line through tight bends on which the whole body stays on the road. It is the planner's own optimiser, on
 * an empty road at a steady crawl, so it sees a whole bend at once and the planner can drive what it finds.
 */
export class LineFitter {
  readonly #path: Path;
  readonly #limits: ControlLimits;

  constructor(kernel: Kernel, task: DrivingTask, lanes: Lanes) {
    const { settings, profile } = task;
    const planner = { ...settings.planner, horizon: WINDOW * DT, dt: DT, weights: WEIGHTS, barrier: BARRIER };
    const curvature = LOCK_SHARE * ordinaryLimits(settings, profile).curvature;
    const any = Number.MAX_VALUE;
    this.#limits = new ControlLimits(0, 0, any, any, any, any, curvature);
    this.#path = new Path(kernel, { ...task, settings: { ...settings, planner } }, lanes, 'mdr', 0);
  }

  /** The next stretch, beginning with `start`. With `inLane`, it also keeps between the lane's lines where it can. */
  fit(lane: number, centre: DrivingLine, start: Footprint, inLane: boolean): Footprint[] {
    const path = this.#path;
    const [x, y, , heading] = start.state;
    path.aim(lane, this.#limits, inLane ? 0 : undefined, centre);
    path.rollout.startAt([x, y, SPEED, heading], start.s, start.slip);
    path.reference.speed.fill(SPEED + 1);
    path.steerForLane(BRISKNESS, 0);
    path.solver.solve(path.problem, ITERATIONS);
    return footprintsOf(path.measure()).slice(0, KEPT + 1);
  }
}

function footprintsOf(rollout: Rollout): Footprint[] {
  const { slip, s, offset } = rollout;
  return rollout.states().map((state, k) => ({ state, slip: slip[k], s: s[k], offset: offset[k] }));
}
