import { clamp, lerp } from '../math/scalar.js';
import { AxisFilter } from './axis-filter.js';
import type { Imm } from './imm.js';
import type { CrossSection } from './lanes.js';
import { RESTING } from './modes.js';
import type { Surroundings } from './scene.js';
import { type Duration, Ending, type MoveSoFar } from './sideways-move.js';

/** Moves that end a given distance from where they began: how common each is, against a lane change's 1. */
const SHIFTS = [
  { rate: 4, length: 0.2, spread: 0.08 },
  { rate: 6, length: 0.45, spread: 0.05 },
];
const SHIFT: Duration = { median: 1.7, spread: 0.55 };
const SWAY = { rate: 0.04, erratic: 3, length: 0.9, spread: 0.3 };
const SWAYING: Duration = { median: 3, spread: 0.5 };
const CENTRING = 4;
const ONTO_LINE = 0.07;
const CROSSING = 0.1;
const OFF_ROAD = 0.03;
const CHANGE: Duration = { median: 4.2, spread: 0.5 };
const CROSS: Duration = { median: 5.5, spread: 0.45 };
const LINE_SPREAD = 0.45; // m
const CENTRE_SPREAD = 0.25; // m

const IN_LANE = 0.8; // m from the line; nearer than this, a vehicle's centre counts more and more as astride it
const ASTRIDE_BLUR = 0.4; // m
const SETTLED = 0.6; // m from a lane's centre
const ORIGIN_LAG = 0.5; // s in which a resting vehicle's place becomes the origin of its next move
const SMOOTHING = 0.03; // s
const SMOOTHING_PER_NOISE = 0.4; // s per m/s of doubt in the sideways speed
const INCUMBENT = 1.5; // factor in favour of the likeliest destination, so that it does not flicker
const UNMOVED = 1e-3;
const SLOWEST = 0.01; // m/s

const ending = new Ending();
const moving = new AxisFilter();
const movingShares = [0, 0.5, 0.5];
const move: MoveSoFar = { gone: 0, speed: 0, accel: 0, goneVariance: 0, speedVariance: 0, accelVariance: 0 };

/**
 * Where a vehicle's present sideways motion will end: a probability for each lane, and one for astride a line.
 * Bayes' rule weighs a bank of hypotheses on the move's end, each with its own spread of durations and shapes.
 */
export class LaneBelief {
  /** By lane of the cross-section; the last is for astride a line. */
  readonly weights: Float64Array;
  /** The expected offset at the end, likewise. */
  readonly ends: Float64Array;
  readonly astride: number;
  likeliest = -1;
  /** The lane in which it was last settled. */
  home = -1;
  /** Where a move to the left or to the right would have begun. */
  #fromRight: number;
  #fromLeft: number;
  readonly #mass: Float64Array;
  readonly #moment: Float64Array;

  constructor(lanes: CrossSection, offset: number) {
    this.astride = lanes.count;
    this.weights = new Float64Array(lanes.count + 1);
    this.ends = new Float64Array(lanes.count + 1);
    this.#mass = new Float64Array(lanes.count + 1);
    this.#moment = new Float64Array(lanes.count + 1);
    // One that is first seen on the move has most likely come from a lane's centre.
    const lane = lanes.laneAt(offset);
    this.#fromRight = Math.min(offset, lanes.centre(lane));
    this.#fromLeft = Math.max(offset, lanes.centre(lane));
    this.home = lane;
  }

  origin(side: number): number {
    return side > 0 ? this.#fromRight : this.#fromLeft;
  }

  update(dt: number, across: Imm, erratic: number, lanes: CrossSection, scene: Surroundings): void {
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
      const total = onTheMove > UNMOVED ? this.#weighEndings(erratic, lanes, scene) : 0;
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
    if (this.likeliest !== this.astride && Math.abs(offset - lanes.centre(this.likeliest)) < SETTLED)
      this.home = this.likeliest;
  }

  /** Returns the sum of prior times likelihood. */
  #weighEndings(erratic: number, lanes: CrossSection, scene: Surroundings): number {
    const side = Math.sign(moving.v);
    const origin = this.origin(side);
    const offset = moving.p;
    move.gone = side * (offset - origin);
    move.speed = side * moving.v;
    move.accel = side * moving.a;
    move.goneVariance = moving.pp;
    move.speedVariance = moving.vv;
    move.accelVariance = moving.aa;

    let total = 0;
    const consider = (rate: number, end: number, spread: number, duration: Duration): void => {
      const { likelihood, left } = ending.weigh(move, side * (end - offset), spread, duration);
      if (likelihood > 0) this.#credit(rate * likelihood, offset + side * left, lanes);
      total += rate * likelihood;
    };
    for (const { rate, length, spread } of SHIFTS) consider(rate, origin + side * length, spread, SHIFT);
    consider(SWAY.rate + SWAY.erratic * erratic, origin + side * SWAY.length, SWAY.spread, SWAYING);

    let lane = lanes.laneAt(origin);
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
      // Two lanes on from the vehicle is as far as need be looked.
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
    const toLine = lanes.width(lane) / 2 - Math.abs(end - lanes.centre(lane));
    const astride = mass * clamp((IN_LANE - toLine) / ASTRIDE_BLUR, 0, 1);
    this.#mass[lane] += mass - astride;
    this.#moment[lane] += (mass - astride) * end;
    this.#mass[this.astride] += astride;
    this.#moment[this.astride] += astride * end;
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
