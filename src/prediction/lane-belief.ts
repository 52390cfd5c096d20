import { clamp, lerp } from '../math/scalar.js';
import { AxisFilter } from './axis-filter.js';
import type { Imm } from './imm.js';
import type { CrossSection } from './lanes.js';
import { RESTING } from './modes.js';
import type { Surroundings } from './scene.js';
import { type Duration, Ending, type MoveSoFar } from './sideways-move.js';

// How common each kind of move is, against a lane change's 1.
/** Within the lane: they end a given distance from where they began, in m. */
const SHIFTS = [
  { rate: 4, length: 0.2, spread: 0.08 },
  { rate: 8, length: 0.48, spread: 0.07 },
];
/** A wider one, which a restless driver makes at the second rate. */
const SWAY = { rate: 0.04, restless: 10, length: 0.9, spread: 0.3 };
const CENTRING = 4;
const ONTO_LINE = 0.07;
// Factors on those.
const CROSSING = 0.1; // for each further lane
const OFF_ROAD = 0.03;
const SHIFT_ASTRIDE = 0.2;

const SHIFT: Duration = { usual: 1.25, quicker: 0.3, slower: 0.5 };
const SWAYING: Duration = { usual: 3, quicker: 0.45, slower: 0.5 };
const CHANGE: Duration = { usual: 4.2, quicker: 0.62, slower: 0.5 };
const CROSS: Duration = { usual: 5.5, quicker: 0.4, slower: 0.45 };
const LINE_SPREAD = 0.45; // m
const CENTRE_SPREAD = 0.25; // m

const IN_LANE = 0.8; // m from the line; nearer than this, a vehicle's centre counts more and more as astride it
const ASTRIDE_BLUR = 0.4; // m
const SETTLED = 0.6; // m from a lane's centre
const MILESTONES = [0.08, 0.7]; // m into a move; one that is lost in the noise is passed over
const ORIGIN_LAG = 0.35; // s in which a resting vehicle's place becomes the origin of its next move
const SMOOTHING = 0.02; // s
const SMOOTHING_PER_NOISE = 0.45; // s per m/s of doubt in the sideways speed
const INCUMBENT = 1.8; // factor in favour of the likeliest destination, so that it does not flicker
const UNMOVED = 1e-3;
const SLOWEST = 0.01; // m/s

const ending = new Ending();
const moving = new AxisFilter();
const movingShares = [0, 0.5, 0.5];
const move: MoveSoFar = {
  gone: 0,
  speed: 0,
  accel: 0,
  goneVariance: 0,
  speedVariance: 0,
  accelVariance: 0,
  milestone: undefined,
};

/** Places across the road: place 2i is in lane i of the cross-section, and place 2i + 1 astride its left line. */
export function isAstride(place: number): boolean {
  return place % 2 === 1;
}

/** How far an offset in `lane` counts as astride a line, from 0 to 1. */
function shareAstride(lanes: CrossSection, lane: number, offset: number): number {
  const aside = offset - lanes.centre(lane);
  if (lane === (aside > 0 ? lanes.count - 1 : 0)) return 0;
  const half = lanes.width(lane) / 2;
  return clamp((Math.abs(aside) - Math.max(half - IN_LANE, half / 2)) / ASTRIDE_BLUR, 0, 1);
}

/**
 * Where a vehicle's present sideways motion will end: a probability for each lane, and for astride each line.
 * Bayes' rule weighs a bank of hypotheses on the move's end, each with its own spread of durations and shapes.
 */
export class LaneBelief {
  /** By place. */
  readonly weights: Float64Array;
  /** The expected offset at the end, likewise. */
  readonly ends: Float64Array;
  likeliest = -1;
  /** The lane, not the place, in which it was last settled. */
  home = -1;
  /** Where a move to the left or to the right would have begun. */
  #fromRight: number;
  #fromLeft: number;
  #milestone: MoveSoFar['milestone'];
  readonly #mass: Float64Array;
  readonly #moment: Float64Array;

  constructor(lanes: CrossSection, offset: number) {
    this.weights = new Float64Array(2 * lanes.count - 1);
    this.ends = new Float64Array(2 * lanes.count - 1);
    this.#mass = new Float64Array(2 * lanes.count - 1);
    this.#moment = new Float64Array(2 * lanes.count - 1);
    // One that is first seen on the move has most likely come from a lane's centre.
    const lane = lanes.laneAt(offset);
    this.#fromRight = Math.min(offset, lanes.centre(lane));
    this.#fromLeft = Math.max(offset, lanes.centre(lane));
    this.home = lane;
  }

  origin(side: number): number {
    return side > 0 ? this.#fromRight : this.#fromLeft;
  }

  /** For when the lanes themselves move to the left. */
  shift(distance: number): void {
    this.#fromRight += distance;
    this.#fromLeft += distance;
    for (let place = 0; place < this.ends.length; place++) this.ends[place] += distance;
  }

  update(dt: number, across: Imm, restless: number, lanes: CrossSection, scene: Surroundings): void {
    const { p: offset, vv } = across.estimate;
    const mass = this.#mass.fill(0);
    const moment = this.#moment.fill(0);
    let resting = across.probabilities[RESTING];
    let leftwards = 0.5;
    if (resting < 1 - UNMOVED) {
      for (let i = 1; i < movingShares.length; i++) movingShares[i] = across.probabilities[i] / (1 - resting);
      moving.merge(across.filters, movingShares);
      leftwards = 1 / (1 + Math.exp((-1.7 * moving.v) / Math.sqrt(moving.vv)));
      // Motion whose very direction is in doubt is as good as rest.
      const onTheMove = Math.abs(moving.v) < SLOWEST ? 0 : (1 - resting) * (2 * leftwards - 1) ** 2;
      const total = onTheMove > UNMOVED ? this.#weighEndings(restless, lanes, scene) : 0;
      const scale = total > 0 ? onTheMove / total : 0;
      for (let i = 0; i < mass.length; i++) {
        mass[i] *= scale;
        moment[i] *= scale;
      }
      resting = 1 - scale * total;
    }
    this.#credit(resting, offset, lanes);
    this.#adopt(this.likeliest < 0 ? 1 : dt / (dt + SMOOTHING + SMOOTHING_PER_NOISE * Math.sqrt(vv)));

    const settling = (resting * resting * dt) / (ORIGIN_LAG + dt);
    const turned = (1 - resting) ** 4;
    this.#fromRight = Math.min(
      offset,
      lerp(this.#fromRight, offset, leftwards < 0.5 ? Math.max(settling, turned) : settling),
    );
    this.#fromLeft = Math.max(
      offset,
      lerp(this.#fromLeft, offset, leftwards > 0.5 ? Math.max(settling, turned) : settling),
    );
    const lane = this.likeliest / 2;
    if (!isAstride(this.likeliest) && Math.abs(offset - lanes.centre(lane)) < SETTLED) this.home = lane;
  }

  /** Returns the sum of prior times likelihood. */
  #weighEndings(restless: number, lanes: CrossSection, scene: Surroundings): number {
    const side = Math.sign(moving.v);
    const origin = this.origin(side);
    const offset = moving.p;
    move.gone = side * (offset - origin);
    move.speed = side * moving.v;
    move.accel = side * moving.a;
    move.goneVariance = moving.pp;
    move.speedVariance = moving.vv;
    move.accelVariance = moving.aa;
    if (this.#milestone && move.gone < this.#milestone.gone / 2) this.#milestone = undefined;
    const passed = this.#milestone?.gone ?? 0;
    if (MILESTONES.some((mark) => passed < mark && mark <= move.gone && mark * mark > 4 * moving.pp))
      this.#milestone = { gone: move.gone, speed: move.speed, variance: moving.vv };
    move.milestone = this.#milestone;

    let total = 0;
    const consider = (rate: number, end: number, spread: number, duration: Duration): void => {
      const { likelihood, left } = ending.weigh(move, side * (end - offset), spread, duration);
      if (likelihood > 0) this.#credit(rate * likelihood, offset + side * left, lanes);
      total += rate * likelihood;
    };
    let lane = lanes.laneAt(origin);
    const shifting = lerp(1, SHIFT_ASTRIDE, shareAstride(lanes, lane, origin));
    for (const { rate, length, spread } of SHIFTS)
      consider(shifting * rate, origin + side * length, spread, SHIFT);
    consider(
      shifting * (SWAY.rate + SWAY.restless * restless ** 2),
      origin + side * SWAY.length,
      SWAY.spread,
      SWAYING,
    );

    const short = side * (lanes.centre(lane) - origin);
    const centring = clamp(short / SETTLED, 0, 1);
    if (centring > 0) consider(CENTRING * centring, lanes.centre(lane), CENTRE_SPREAD, SWAYING);
    // From beyond the line, the next lane is nearly as far as a second one.
    let rate = scene.urge(side) * lerp(1, CROSSING, clamp(short - SETTLED, 0, 1));
    let duration = CHANGE;
    for (let next = lanes.beside(lane, side); next >= 0; next = lanes.beside(lane, side)) {
      if (lanes.isVerge(next)) rate *= OFF_ROAD;
      consider(rate * ONTO_LINE, lanes.borders[side > 0 ? next : next + 1], LINE_SPREAD, SWAYING);
      consider(rate, lanes.centre(next), CENTRE_SPREAD, duration);
      // Two lanes on from the vehicle is far enough to look.
      if (side * (lanes.centre(lane) - offset) > SETTLED) break;
      rate *= CROSSING;
      duration = CROSS;
      lane = next;
    }
    return total;
  }

  /** Adds an end to its lane, or in part to astride. */
  #credit(mass: number, end: number, lanes: CrossSection): void {
    const lane = lanes.laneAt(end);
    const astride = mass * shareAstride(lanes, lane, end);
    this.#mass[2 * lane] += mass - astride;
    this.#moment[2 * lane] += (mass - astride) * end;
    if (astride === 0) return;
    const line = 2 * lane + Math.sign(end - lanes.centre(lane));
    this.#mass[line] += astride;
    this.#moment[line] += astride * end;
  }

  /** Moves the belief by the share `gain` towards this report's posterior. */
  #adopt(gain: number): void {
    const { weights, ends, likeliest } = this;
    const mass = this.#mass;
    const total = likeliest < 0 ? 1 : 1 + (INCUMBENT - 1) * mass[likeliest];
    let best = 0;
    for (let i = 0; i < mass.length; i++) {
      const fresh = (gain * mass[i] * (i === likeliest ? INCUMBENT : 1)) / total;
      weights[i] = (1 - gain) * weights[i] + fresh;
      if (fresh > 0) ends[i] = lerp(ends[i], this.#moment[i] / mass[i], fresh / weights[i]);
      if (weights[i] > weights[best]) best = i;
    }
    this.likeliest = best;
  }
}
