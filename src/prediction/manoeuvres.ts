import { clamp, GRAVITY, lerp } from '../math/scalar.js';
import { significant } from './axis-filter.js';
import type { LaneBelief } from './lane-belief.js';
import type { CrossSection } from './lanes.js';
import { Drift, LaneChange, type Motion, SpeedChange } from './motion.js';
import type { Intent } from './prediction.js';
import { timeLeft } from './sideways-move.js';
import { type ExpectedSpeed, expectedSpeed, motionOf, STEADY } from './speed.js';
import type { Track } from './track.js';

/** A future in road coordinates, before it is laid out over the horizon. */
export interface Manoeuvre {
  intent: Intent;
  weight: number;
  readonly forwards: Motion;
  readonly sideways: Motion;
  /** Below this speed the sideways motion slows in proportion, since a car cannot slide; 0 if it does not. */
  readonly steeringSpeed: number;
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
const SHIFTING = 0.6; // m; a lesser move is no lane change
const STEERING_SPEED = 5; // m/s
const PULLING_OUT = 2; // m/s²
const WANDER_FADE = 0.7; // s, of sideways speed where there are no lanes
const WALKING = 1.5; // m/s
const WALKER_ACCEL = 2.5; // m/s²

function goingOn(track: Track, speed: ExpectedSpeed): Manoeuvre {
  const { p, v, vv } = track.across.estimate;
  const crossing = track.actor.kind !== 'vehicle' || Math.abs(Math.cos(track.headingToRoad)) < Math.SQRT1_2;
  const sideways = new Drift(p, significant(v, vv), crossing ? Number.POSITIVE_INFINITY : WANDER_FADE);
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
    this.#unseen = new Float64Array(lanes.count + 1);
  }

  /** The likeliest first. Without `all`, the others may be left out. */
  of(track: Track, egoOffset: number, all: boolean): Manoeuvre[] {
    const speed = expectedSpeed(track, this.#grip);
    const { belief, actor } = track;
    const list = belief ? this.#inLanes(track, belief, speed, egoOffset, all) : [goingOn(track, speed)];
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
    for (let lane = 0; all && lane < weights.length; lane++) {
      const sudden = unseen[lane] * weights[likeliest];
      if (lane !== likeliest && weights[lane] + sudden >= LEAST_WEIGHT)
        list.push(this.#towards(track, belief, speed, lane, weights[lane], sudden));
    }
    return list;
  }

  /** Shares of the likeliest destination's weight that go to moves of which there is no sign yet, and their sum. */
  #weighUnseen(track: Track, belief: LaneBelief, egoOffset: number): number {
    const lanes = this.#lanes;
    const unseen = this.#unseen;
    const { likeliest, home, astride, ends } = belief;
    if (likeliest === astride) {
      const lane = lanes.laneAt(ends[astride]);
      const other = lanes.beside(lane, ends[astride] > lanes.centre(lane) ? 1 : -1);
      if (!lanes.isVerge(lane)) unseen[lane] = OFF_THE_LINE;
      if (other >= 0 && !lanes.isVerge(other)) unseen[other] = OFF_THE_LINE;
    } else if (likeliest !== home) {
      if (!lanes.isVerge(home)) unseen[home] = SUDDEN_RETURN;
      const beyond = lanes.beside(likeliest, Math.sign(likeliest - home));
      if (beyond >= 0 && !lanes.isVerge(beyond)) unseen[beyond] = SUDDEN_CHANGE;
    } else {
      const egoLane = lanes.laneAt(egoOffset);
      for (let side = -1; side <= 1; side += 2) {
        const next = lanes.beside(home, side);
        if (next >= 0 && !lanes.isVerge(next) && Math.abs(next - egoLane) <= 1)
          unseen[next] = SUDDEN_CHANGE * Math.max(0.5, track.surroundings.urge(side));
      }
    }
    let sum = 0;
    for (let lane = 0; lane < unseen.length; lane++) sum += unseen[lane];
    return sum;
  }

  /** `seen` is the weight that stems from its motion, and `sudden` that of a brisk move which begins now. */
  #towards(
    track: Track,
    belief: LaneBelief,
    speed: ExpectedSpeed,
    lane: number,
    seen: number,
    sudden: number,
  ): Manoeuvre {
    const { p, v } = track.across.estimate;
    const weight = seen + sudden;
    const unsigned = sudden / weight;
    const end = sudden > 0 ? lerp(belief.ends[lane], this.#lanes.centre(lane), unsigned) : belief.ends[lane];
    const side = Math.sign(end - p);
    const left = Math.abs(end - p);
    const brisk = LaneChange.durationAt(this.#brisk, end - p, v);
    const paced = side * v > 0 ? EARLY * timeLeft(side * (p - belief.origin(side)), left, side * v) : brisk;
    // The less likely a move, the less its pace can be told from what has been seen.
    const duration = lerp(Math.min(brisk, paced), Math.min(paced, SLOWEST_CHANGE), Math.min(1, 2 * seen));
    const intent = this.#intent(belief, lane, left);
    const pullsOut = unsigned > 0.5 && Math.abs(speed.speed) < STEERING_SPEED;
    return {
      intent,
      weight,
      forwards: pullsOut ? new SpeedChange(0, Math.max(0, speed.speed), PULLING_OUT, 3) : motionOf(speed),
      sideways: new LaneChange(p, v, end, duration),
      steeringSpeed: pullsOut ? STEERING_SPEED : Math.min(STEERING_SPEED, speed.speed) / 2,
    };
  }

  #intent({ home, astride, likeliest }: LaneBelief, lane: number, left: number): Intent {
    if (lane === astride) return likeliest === astride || likeliest === home ? 'keep' : 'return';
    if (lane === home) return likeliest === home && left < 2 * SHIFTING ? 'keep' : 'return';
    return lane === this.#lanes.beside(home, Math.sign(lane - home)) ? 'change' : 'cross';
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
      list.push({ intent, weight, forwards, sideways: likeliest.sideways, steeringSpeed });
      likeliest.weight -= weight;
    };
    if (!track.followsLanes && Math.abs(track.across.estimate.v) > Math.max(1, Math.abs(speed))) {
      list.push(stopping(track, speed, hard, SUDDEN_BRAKING));
      likeliest.weight -= SUDDEN_BRAKING;
      return;
    }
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
    const crosses = this.#lanes.covers(p) ? WALKER_CROSSES * clamp(2 - (3 * Math.abs(v)) / WALKING, 0, 1) : 0;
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
