import type { Point } from '../../geometry/box.js';
import type { Road } from '../../road/road.js';
import type { EgoState } from '../../vehicle/state.js';
import type { Anchor } from './anchor.js';
import { laneGuide } from './lane-guide.js';
import { type StopLimits, traceStop } from './stop-path.js';

/** Follows the car along the scenario's road, and lays its stopping paths on it. */
export class RoadStops {
  /** Where the car was last, along the road. */
  s: number;
  readonly #road: Road;
  readonly #anchor: Anchor;
  readonly #limits: StopLimits;

  constructor(road: Road, s: number, anchor: Anchor, limits: StopLimits) {
    this.s = s;
    this.#road = road;
    this.#anchor = anchor;
    this.#limits = limits;
  }

  /** The state and the path are in the car's coordinates. */
  pathFrom(reported: EgoState): Point[] {
    const ego = this.#anchor.toScenario(reported);
    this.s = this.#road.line.project(ego, this.s).s;
    const guide = laneGuide(this.#road, this.s, ego, this.#limits.lateral);
    return traceStop(ego, this.#limits, guide).map((point) => this.#anchor.toCar(point));
  }
}
