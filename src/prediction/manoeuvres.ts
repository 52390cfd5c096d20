import { clamp, GRAVITY, lerp } from '../math/scalar.js';
import { significant } from './axis-filter.js';
import { isAstride, type LaneBelief } from './lane-belief.js';
import type { CrossSection } from './lanes.js';
import { Drift, LaneChange, type Motion, SpeedChange } from './motion.js';
import type { Intent } from './prediction.js';
import { timeLeft } from './sideways-move.js';
import { type ExpectedSpeed, expectedSpeed, motionOf, STEADY } from './speed.js';
import type { Track } from './track.js';
import type { Way } from './way.js';

/** A future in road coordinates, before it is laid out over the horizon. */
export interface Manoeuvre {
  intent: Intent;
  weight: number;
  forwards: Motion;
  readonly sideways: Motion;
  /** Below this speed the sideways motion slows in proportion, since a car cannot slide; 0 if it does not. */
  readonly steeringSpeed: number;
  /** The lanes along which it runs, if they are not the road's. */
  readonly way?: Way;
}

export const LEAST_WEIGHT = 0.002;

// Chances of what has not begun to show.
const SUDDEN_CHANGE = 0.005; // to each side, times the scene's urge
const SUDDEN_RETURN = 0.03; // from a lane change
const OFF_THE_LINE = 0.12; // to each side, from astride it
const SUDDEN_BRAKING = 0.01;
const HARDER_BRAKING = 0.2; // once it or its leader is seen to brake
const RELEASE = 0.1; // of hard braking
const WALKER_STOPS = 0.1;
const WALKER_CROSSES = 0.02;

const HARD_BRAKING = 0.7; // share of the road's grip
const BRAKING = 0.35; // the same, from which the likeliest future is called `brake`
const NOTICED = 0.2; // the same, at which braking has been seen in full
const BRISK = 3; // m/s² across a dry road
const EARLY = 0.92; // factor on the time that a lane change is expected to take
const SLOWEST_CHANGE = 8; // s
const SHIFTING = 1.2; // m; a lesser move is no lane change
const STEERING_SPEED = 5; // m/s
const PULLING_OUT = 2; // m/s²
const AIMLESS_FADE = 0.6; // s, of sideways speed that has no aim
const WALKING = 1.5; // m/s
const WALKER_ACCEL = 2.5; // m/s²

function goingOn(track: Track, speed: ExpectedSpeed): Manoeuvre {
  const { p, v, vv } = track.across.estimate;
  const sideways = new Drift(
    p,
    significant(v, vv),
    track.ownAxes || track.actor.kind !== 'vehicle' ? Number.POSITIVE_INFINITY : AIMLESS_FADE,
  );
  return { intent: 'keep', weight: 1, forwards: motionOf(speed), sideways, steeringSpeed: 0 };
}

/** Comes to a stop on its present course. */
function stopping(track: Track, speed: number, decel: number, weight: number): Manoeuvre {
  const { p, v } = track.across.estimate;
  const share = decel / Math.hypot(speed, v);
  return {
    intent: 'brake',
    weight,
    forwards: new SpeedChange(0, speed, -speed * share, STEADY),
    sideways: new SpeedChange(p, v, -v * share, STEADY),
    steeringSpeed: 0,
  };
}

/** Lists what an actor might do, with a probability for each. */
export class Repertoire {
  /** μ·g. */
  readonly #grip: number;
  readonly #brisk: number;
  readonly #lanes: CrossSection;
  readonly #unseen: Float64Array;

  /** `lanes` is to be at the place of each track that is asked about. */
  constructor(lanes: CrossSection, friction: number) {
    this.#grip = friction * GRAVITY;
    this.#brisk = BRISK * Math.min(1, friction);
    this.#lanes = lanes;
    this.#unseen = new Float64Array(2 * lanes.count - 1);
  }

  /** The likeliest first. Without `all`, the others may be left out. */
  of(track: Track, egoOffset: number, all: boolean): Manoeuvre[] {
    const speed = expectedSpeed(track, this.#grip);
    const { belief, actor } = track;
    const list = belief ? this.#inLanes(track, belief, speed, egoOffset, all) : [goingOn(track, speed)];
    this.#addWays(track, speed, list);
    if (actor.kind === 'vehicle') this.#addBraking(track, speed, list);
    if (actor.kind === 'pedestrian') this.#addWalking(track, speed, egoOffset, list);
    return list;
  }

  #inLanes(
    track: Track,
    belief: LaneBelief,
    speed: ExpectedSpeed,
    egoOffset: number,
    all: boolean,
  ): Manoeuvre[] {
    const { weights, likeliest } = belief;
    const unseen = this.#unseen.fill(0);
    const leaving = this.#weighUnseen(track, belief, egoOffset);
    const list = [this.#towards(track, belief, speed, likeliest, weights[likeliest] * (1 - leaving), 0)];
    for (let place = 0; all && place < weights.length; place++) {
      const sudden = unseen[place] * weights[likeliest];
      if (place !== likeliest && weights[place] + sudden >= LEAST_WEIGHT)
        list.push(this.#towards(track, belief, speed, place, weights[place], sudden));
    }
    return list;
  }

  /** Shares of the likeliest place's weight that go to moves of which there is no sign yet. Returns their sum. */
  #weighUnseen(track: Track, { likeliest, home }: LaneBelief, egoOffset: number): number {
    const lanes = this.#lanes;
    let sum = 0;
    const allow = (lane: number, share: number): void => {
      if (lane < 0 || lanes.isVerge(lane) || lanes.width(lane) < track.actor.width) return;
      this.#unseen[2 * lane] = share;
      sum += share;
    };
    const lane = Math.floor(likeliest / 2);
    if (isAstride(likeliest)) {
      allow(lanes.beside(lane + 1, -1), OFF_THE_LINE);
      allow(lanes.beside(lane, 1), OFF_THE_LINE);
    } else if (lane !== home) {
      const side = Math.sign(lane - home);
      allow(lanes.beside(lane, -side), SUDDEN_RETURN);
      allow(lanes.beside(lane, side), SUDDEN_CHANGE);
    } else {
      const egoLane = lanes.laneAt(egoOffset);
      for (let side = -1; side <= 1; side += 2) {
        const next = lanes.beside(home, side);
        const near = next === egoLane || next === lanes.beside(egoLane, Math.sign(next - egoLane));
        if (near) allow(next, SUDDEN_CHANGE * Math.max(0.5, track.surroundings.urge(side)));
      }
    }
    return sum;
  }

  /** `seen` is the weight that stems from its motion, and `sudden` that of a brisk move which begins now. */
  #towards(
    track: Track,
    belief: LaneBelief,
    speed: ExpectedSpeed,
    place: number,
    seen: number,
    sudden: number,
  ): Manoeuvre {
    const { p, v } = track.across.estimate;
    const weight = seen + sudden;
    const unsigned = sudden / weight;
    const end =
      sudden > 0 ? lerp(belief.ends[place], this.#lanes.centre(place / 2), unsigned) : belief.ends[place];
    const side = Math.sign(end - p);
    const left = Math.abs(end - p);
    const brisk = LaneChange.durationAt(this.#brisk, end - p, v);
    const quickest = LaneChange.durationAt(2 * this.#brisk, end - p, v);
    const gone = side * (p - belief.origin(side));
    const paced = side * v > 0 ? Math.max(quickest, EARLY * timeLeft(gone, left, side * v)) : brisk;
    // The less likely a move, the less its pace can be told from what has been seen.
    const duration = lerp(Math.min(brisk, paced), Math.min(paced, SLOWEST_CHANGE), Math.min(1, 2 * seen));
    const intent = this.#intent(belief, place, left);
    // A restless driver's small moves have no end in view: the sideways speed just dies away.
    const aimless = intent === 'keep' ? track.habits.restless : 0;
    const pullsOut = unsigned > 0.5 && Math.abs(speed.speed) < STEERING_SPEED;
    return {
      intent,
      weight,
      forwards: pullsOut ? new SpeedChange(0, Math.max(0, speed.speed), PULLING_OUT, 3) : motionOf(speed),
      sideways: new LaneChange(
        p,
        v,
        lerp(end, p + v * AIMLESS_FADE, aimless),
        lerp(duration, 3 * AIMLESS_FADE, aimless),
      ),
      steeringSpeed: pullsOut ? STEERING_SPEED : Math.min(STEERING_SPEED, speed.speed) / 2,
    };
  }

  #intent({ home, likeliest }: LaneBelief, place: number, left: number): Intent {
    const side = Math.sign(place - 2 * home);
    if (place === likeliest && (isAstride(place) || side === 0) && left < SHIFTING) return 'keep';
    if (side === 0 || (isAstride(place) && side * (likeliest - place) > 0)) return 'return';
    return side * (place - 2 * this.#lanes.beside(home, side)) > 0 ? 'cross' : 'change';
  }

  /** Gives a future to each way through the map that parts from the road, and slows the others for the road's bends. */
  #addWays({ waysAlong, waysApart }: Track, expected: ExpectedSpeed, list: Manoeuvre[]): void {
    if (expected.speed <= 0) return;
    if (waysAlong.length > 0) for (const each of list) each.forwards = waysAlong[0].way.slowed(each.forwards);
    if (waysApart.length === 0) return;
    // A change into one of the road's lanes takes the vehicle off all of its present ways.
    const changes = list.filter(({ intent, sideways }) => {
      sideways.moveTo(SLOWEST_CHANGE);
      return intent !== 'keep' && !this.#lanes.isVerge(this.#lanes.laneAt(sideways.position));
    });
    const staying = changes.reduce((left, { weight }) => left - weight, 1);
    const apart = waysApart.reduce((sum, { weight }) => sum + weight, 0);
    for (const each of list) if (!changes.includes(each)) each.weight *= Math.max(0, 1 - apart);
    for (const { way, weight, offset, heading, straightness } of waysApart) {
      const sideways = new Drift(offset, straightness * expected.speed * Math.sin(heading), AIMLESS_FADE);
      const forwards = way.slowed(motionOf(expected));
      list.push({ intent: 'keep', weight: weight * staying, forwards, sideways, steeringSpeed: 0, way });
    }
    const first = list.findIndex(({ way }) => way);
    if (list[first].weight > list[0].weight) list.unshift(...list.splice(first, 1));
  }

  /** Splits the likeliest future by how hard the vehicle brakes. */
  #addBraking(track: Track, { speed, accel }: ExpectedSpeed, list: Manoeuvre[]): void {
    const [likeliest] = list;
    const grip = this.#grip;
    const hard = HARD_BRAKING * grip;
    const direction = Math.sign(speed);
    const decel = -direction * accel;
    const split = (intent: Intent, share: number, forwards: Motion): void => {
      const weight = share * likeliest.weight;
      const steeringSpeed = Math.min(STEERING_SPEED, Math.abs(speed));
      list.push({
        intent,
        weight,
        forwards,
        sideways: likeliest.sideways,
        steeringSpeed,
        way: likeliest.way,
      });
      likeliest.weight -= weight;
    };
    if (speed === 0) return;
    const { leader, gap } = track.surroundings;
    let cause = Math.max(decel, -direction * track.along.estimate.a - Math.sqrt(track.along.estimate.aa));
    if (leader && track.followsLanes && speed > 0) {
      // What it needs to stay behind its leader; a leader's braking counts less from 2 s of headway on.
      const closing = Math.max(0, speed - leader.speed);
      const needed =
        closing ** 2 / (2 * Math.max(gap, 1)) -
        Math.min(0, leader.accel) * Math.min(1, (2 * speed) / Math.max(gap, 1));
      cause = Math.max(cause, needed / 2);
    }
    const chance = lerp(SUDDEN_BRAKING, HARDER_BRAKING, clamp(cause / (NOTICED * grip), 0, 1) ** 2);
    // It fades out as the braking that is seen becomes as hard.
    const harder = clamp((hard - decel) / (0.1 * grip), 0, 1);
    if (harder > 0) split('brake', chance * harder, new SpeedChange(0, speed, -direction * hard, STEADY));
    const released = clamp(decel / (NOTICED * grip) - 1, 0, 1);
    if (released > 0) split(likeliest.intent, RELEASE * released, new SpeedChange(0, speed, accel, 0.5));
    if (decel > BRAKING * grip && likeliest.intent === 'keep') likeliest.intent = 'brake';
  }

  #addWalking(track: Track, { speed }: ExpectedSpeed, egoOffset: number, list: Manoeuvre[]): void {
    const [likeliest] = list;
    const { p, v } = track.across.estimate;
    const side = egoOffset < p ? -1 : 1;
    const stops = WALKER_STOPS * clamp(2 * Math.hypot(speed, v) - 0.5, 0, 1);
    const crosses =
      !track.ownAxes && this.#lanes.covers(p)
        ? WALKER_CROSSES * clamp(2 - (3 * Math.abs(v)) / WALKING, 0, 1)
        : 0;
    if (stops > 0) list.push(stopping(track, speed, WALKER_ACCEL, stops));
    if (crosses > 0) {
      const fade = WALKING / WALKER_ACCEL;
      const start = side * Math.max(0, side * v);
      list.push({
        intent: 'cross',
        weight: crosses,
        forwards: new Drift(0, speed, fade),
        sideways: new SpeedChange(p, start, (side * WALKING - start) / fade, fade),
        steeringSpeed: 0,
      });
    }
    likeliest.weight -= stops + crosses;
  }
}
