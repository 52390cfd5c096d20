import { clamp } from '../../math/scalar.js';
import type { Settings } from './structures.js';

const FREE_RUNNING_PERIOD = 10; // ms
const SHORTEST_STEP = 1e-4; // s
const LONGEST_STEP = 1; // s

export const DEFAULT_SETTINGS: Settings = {
  synchronousMode: false,
  noRenderingMode: false,
  fixedDeltaSeconds: null,
  substepping: true,
  maxSubstepDeltaTime: 0.01,
  maxSubsteps: 10,
  maxCullingDistance: 0,
  deterministicRagdolls: true,
  tileStreamDistance: 3000,
  actorActiveDistance: 2000,
  spectatorAsEgo: true,
};

/** Decides when a frame happens and how long it lasts. In synchronous mode it waits for a tick for ever. */
export class Clock {
  settings = DEFAULT_SETTINGS;

  #lastFrameAt = performance.now();
  #timer?: NodeJS.Timeout;
  readonly #step: (delta: number, simulated: number) => void;

  constructor(step: (delta: number, simulated: number) => void) {
    this.#step = step;
  }

  start(): void {
    this.#timer ??= setInterval(() => {
      if (!this.settings.synchronousMode) this.runFrame();
    }, FREE_RUNNING_PERIOD);
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  runFrame(): void {
    const { fixedDeltaSeconds, substepping, maxSubstepDeltaTime, maxSubsteps } = this.settings;
    const now = performance.now();
    const delta = fixedDeltaSeconds || Math.max(SHORTEST_STEP, (now - this.#lastFrameAt) / 1000);
    this.#lastFrameAt = now;
    // Physics falls behind the clock when a frame is longer than all its substeps.
    const covered = substepping ? Math.min(delta, maxSubstepDeltaTime * maxSubsteps) : delta;
    this.#step(delta, clamp(covered, SHORTEST_STEP, LONGEST_STEP));
  }
}
