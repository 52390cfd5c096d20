import type { DrivingTask } from '../../driver/contract.js';
import { evasiveLimits } from '../../driver/grip.js';
import { clamp, lerp } from '../../math/scalar.js';
import { type Prediction, speedAlongRoad } from '../../prediction/prediction.js';
import type { ControlLimits } from '../../vehicle/control-limits.js';
import type { Model } from '../optimiser/wasm/model.js';
import type { Rollout } from '../optimiser/wasm/rollout.js';
import type { Reference } from '../optimiser/wasm/tables.js';
import { Arrival } from '../route/arrival.js';
import { accelForBends, SPEED_TIME } from '../route/bends.js';
import type { LaneChanges } from '../route/lane-changes.js';
import { brakingOf, laneEndDecel, type Neighbour, type Occupant } from '../route/lane-traffic.js';
import type { LocalRoute } from '../route/local-route.js';
import type { Scene } from './scene.js';

const PUSHED = 5; // m/s beyond the wanted speed, at most, to keep ahead of a follower
/** Late for its goal, or about to be run into, the ego follows this closely, and brakes this late. */
const CLOSE = { timeGap: 0.6, decel: 2 }; // s, m/s²
const CRUISE_ACCEL = 1.2; // m/s²
const APPROACH_DECEL = 1.2; // m/s², when closing on a slower car from afar
const ARRIVAL_DECEL = 2.2; // m/s², at most, to make up for a late start of that
const GENTLE_DECEL = 0.4; // m/s² beyond what is strictly needed; it reopens a gap that is too short
const DROP_BACK = 1; // m/s below the leader's speed, at most, while the gap reopens
const SQUEEZED = 0.4; // s; it does not drop back towards a follower that is this close, and closer than the leader
const LEAST_GAP = 2; // m that braking for a cut-in aims to keep
const SHORTEST_BRAKING = 1; // s; a more sudden need is left to the barriers
const CRAWL = 0.25; // m/s; behind a stopped car a lower wanted speed means stop
const STANDING = 0.05; // m/s
const MOVE_OFF = 1; // m/s; a standing car waits for this wanted speed, so that noise cannot inch it forward
const PEDESTRIAN_TIME = 1.5; // s by which the ego must be past before a pedestrian steps into its lane
const EASING_OFF = 1; // m/s²
const SUSPECT = 0.25; // weight of a cut-in from which the ego eases off to the neighbour's own speed
const SUSPECT_BRAKING = 2; // m/s² that do the same, if it is held up
const PASSING_MARGIN = 7; // m/s by which a neighbour is passed without easing off
const PASSING_SHARE = 0.85; // of the wanted speed, below which the ego does not ease off
const PASSING_A_QUEUE = 14; // m/s at the most, whatever that share
const PASSING_TIME = 5; // s before drawing level

/** The least steady deceleration that keeps `room` from running out, now or from `delay` seconds on. */
function neededDecel(
  speed: number,
  leadSpeed: number,
  leadDecel: number,
  room: number,
  delay: number,
): number {
  const closing = speed - leadSpeed;
  const meeting = Math.max(delay, SHORTEST_BRAKING, closing > 0 ? (2 * room) / closing : 1e3);
  const leadStop = leadSpeed / leadDecel;
  if (leadDecel > 0 && leadStop < meeting) {
    return (speed * speed) / Math.max(2 * room + leadSpeed * leadStop, speed * SHORTEST_BRAKING, 1e-9);
  }
  return leadDecel + (2 * (closing * meeting - room)) / (meeting * meeting);
}

/**
 * The paper's v_ref, for each step: the speed at which a careful driver would take a lane. It slows for
 * bends, follows at the time gap, and yields to a cut-in no harder than it must. As a cost, the same wishes
 * would push the car sideways, onto a lane line.
 */
export class SpeedProfile {
  /** Whether the last profile for the home lane was under way after a second, and to its end. */
  wantsToGo = false;

  readonly #task: DrivingTask;
  readonly #route: LocalRoute;
  readonly #scene: Scene;
  readonly #changes: LaneChanges;
  readonly #arrival: Arrival;
  readonly #evasive: ControlLimits;
  readonly #laneEndDecel: number;

  constructor(task: DrivingTask, route: LocalRoute, scene: Scene, changes: LaneChanges) {
    this.#changes = changes;
    this.#task = task;
    this.#route = route;
    this.#scene = scene;
    this.#arrival = new Arrival(task);
    this.#laneEndDecel = laneEndDecel(task);
    this.#evasive = evasiveLimits(task.settings);
  }

  /** Once a tick, for plans that start at `time`. */
  observe(time: number): void {
    const { s, start, home } = this.#route;
    this.#arrival.update({ time, s, speed: start[2] }, this.#route.passageOf(home));
  }

  fill(reference: Reference, lane: number, model: Model): void {
    const { dt } = this.#task.settings.planner;
    const { corridor, start } = this.#route;
    const passage = this.#route.passageOf(lane);
    const { centre, course } = passage;
    let s = this.#route.s;
    let speed = start[2];
    const { occupants, neighbours } = this.#scene.traffic(lane);
    // With a follower gaining on it, or late for its goal, the ego does not ease off for what is unlikely.
    const isChased = this.#scene.followers.length > 0;
    const urgency = isChased ? 1 : this.#arrival.urgency;
    const least = urgency > 0 ? SUSPECT : 0;
    const { chaserSpeed } = this.#scene;
    const wanted = this.#changes.speed + clamp(chaserSpeed - this.#changes.speed, 0, PUSHED);
    const settling = chaserSpeed > speed ? SPEED_TIME / 2 : SPEED_TIME;
    const closeness = chaserSpeed > 0 ? 1 : this.#arrival.urgency;
    const slower = neighbours.filter(({ prediction, doubt }) => doubt > least && prediction.s[0] > s);
    const { giveWay } = this.#scene;
    const isBrisk = this.#changes.isBrisk || giveWay.isPressed || isChased;
    const mostAccel = isBrisk ? this.#task.settings.limits.accel : CRUISE_ACCEL;
    // Whoever is in the lane beyond does not expect a swerve, and may want the same gap.
    const side = this.#changes.isUnderWay ? 0 : lane - this.#route.home;
    const rivals = neighbours.filter(
      ({ prediction: { s, offset } }) => side * (offset[0] - centre.at(s[0])) > 0,
    );
    // One that enters the lane behind the ego's centre is passed, not followed.
    const leaders = occupants.filter(({ prediction, entry }) => {
      const toSpare = prediction.kind === 'pedestrian' ? PEDESTRIAN_TIME : 0;
      return prediction.s[entry] > s + speed * Math.max(0, entry * dt - toSpare);
    });

    for (let k = 0; k < reference.speed.length; k++) {
      const stretch = 1 - corridor.curvature.at(s) * centre.at(s);
      let accel = Math.max((wanted - speed) / settling, -APPROACH_DECEL);
      accel = this.#arrival.accelAt(k * dt, s, speed, Math.min(accel, mostAccel));
      for (const { prediction } of rivals) accel = this.#stagger(prediction, k, s, speed) ?? accel;
      accel = Math.min(accel, accelForBends(passage, s, speed, urgency), giveWay.accelAt(k * dt, s, speed));
      for (const leader of leaders) {
        if (k <= leader.exit) accel = Math.min(accel, this.#follow(leader, k, s, speed, stretch, closeness));
      }
      for (const neighbour of slower) accel = Math.min(accel, this.#pass(neighbour, k, s, speed));
      accel = model.boundAccel(k, speed, accel);
      const meanSpeed = speed + (accel * dt) / 2;
      const next = s + (meanSpeed * dt) / stretch;
      reference.speed[k] = speed;
      reference.accel[k] = accel;
      reference.yawRate[k] = (course.at(next) - course.at(s)) / dt;
      s = next;
      speed = Math.max(0, speed + accel * dt);
    }
    if (lane === this.#route.home)
      this.wantsToGo = reference.speed.every((wanted, k) => k * dt < 1 || wanted > MOVE_OFF / 2);
  }

  /** The braking that the lane's traffic would still call for at the end of a plan. */
  decelNeededAfter(plan: Rollout, lane: number): number {
    const { dt } = this.#task.settings.planner;
    const k = plan.steps;
    let needed = 0;
    for (const { prediction, exit, touching } of this.#scene.traffic(lane).occupants) {
      const room = prediction.s[k] - plan.s[k] - touching;
      const closing = plan.speed[k] - speedAlongRoad(prediction, k, dt);
      if (exit === k && room > 0 && closing > 0) needed = Math.max(needed, closing ** 2 / (2 * room));
    }
    return needed;
  }

  /** Gets out from abreast of a vehicle by the quicker way; undefined if the ego is about to be clear of it. */
  #stagger(rival: Prediction, k: number, s: number, speed: number): number | undefined {
    const { planner, limits } = this.#task.settings;
    const ahead = rival.s[k] - s + (speedAlongRoad(rival, k, planner.dt) - speed) * SPEED_TIME;
    const abreast = (rival.length + this.#task.size.length) / 2 + limits.minDistance;
    if (Math.abs(ahead) > abreast) return undefined;
    const { accel, decel } = this.#evasive;
    return (abreast + ahead) / accel < (abreast - ahead) / decel ? accel : -limits.decel;
  }

  /** Eases off for a much slower neighbour, which might yet pull out. */
  #pass({ prediction: neighbour, doubt, isHeldUp }: Neighbour, k: number, s: number, speed: number): number {
    const { dt } = this.#task.settings.planner;
    const its = speedAlongRoad(neighbour, k, dt);
    const floor = Math.min(
      PASSING_SHARE * this.#changes.speed,
      isHeldUp ? its + PASSING_A_QUEUE : Number.POSITIVE_INFINITY,
    );
    const braking = isHeldUp ? (brakingOf(neighbour, dt) - GENTLE_DECEL) / SUSPECT_BRAKING : 0;
    const suspicion = Math.min(1, Math.max(doubt / SUSPECT, braking));
    const careful = lerp(Math.max(its + PASSING_MARGIN, floor), its, suspicion);
    const ahead = neighbour.s[k] - s - (neighbour.length + this.#task.size.length) / 2;
    const isNear = ahead > 0 && ahead < PASSING_TIME * (this.#changes.speed - its);
    return isNear ? Math.max((careful - speed) / SPEED_TIME, -EASING_OFF) : Number.POSITIVE_INFINITY;
  }

  /** `stretch` is the length of the lane per unit of s. With a `closeness` of 1, it keeps the gaps of `CLOSE`. */
  #follow(leader: Occupant, k: number, s: number, speed: number, stretch: number, closeness: number): number {
    const { planner } = this.#task.settings;
    const { dt } = planner;
    const timeGap = lerp(planner.timeGap, Math.min(planner.timeGap, CLOSE.timeGap), closeness);
    const standstillGap = lerp(planner.standstillGap, Math.min(planner.standstillGap, LEAST_GAP), closeness);
    const { prediction, touching, entry, pullOut = 0, isLaneEnd } = leader;
    const approach =
      isLaneEnd && pullOut > 0 ? this.#laneEndDecel : lerp(APPROACH_DECEL, CLOSE.decel, closeness);
    const gap = (prediction.s[k] - s) * stretch - touching;
    const overStep = speedAlongRoad(prediction, k, dt) * stretch;
    const leadAccel = (speedAlongRoad(prediction, k + 1, dt) * stretch - overStep) / dt;
    const leadSpeed = Math.max(0, overStep - (leadAccel * dt) / 2);
    const leadDecel = leadSpeed > 0 ? Math.max(0, -leadAccel) : 0;

    // The wanted speed rises with the spare gap: linearly at first, then as braking at `approach` allows.
    const spare = gap - Math.max(pullOut, standstillGap + timeGap * leadSpeed);
    const gapTime = Math.min(4, 0.6 + 0.25 * leadSpeed);
    const knee = approach * gapTime;
    const root = Math.sqrt(2 * approach * Math.max(0, spare) + knee * knee);
    const dropBack = this.#scene.gapBehind < Math.min(gap, SQUEEZED * speed) ? 0 : DROP_BACK;
    const surplus = spare > 0 ? root - knee : Math.max(spare / gapTime, -dropBack);
    if (speed < 2 * CRAWL && leadSpeed + surplus < (speed < STANDING ? MOVE_OFF : CRAWL)) return -speed / dt;
    const surplusPerMetre = surplus > -dropBack ? approach / root : 0;
    const wantedRate =
      surplusPerMetre * (leadSpeed - speed) + leadAccel * Math.max(0, 1 - surplusPerMetre * timeGap);
    const towardsGap = (leadSpeed + surplus - speed) / SPEED_TIME + wantedRate;

    const room = gap - Math.min(LEAST_GAP, standstillGap);
    const needed = Math.max(0, neededDecel(speed, leadSpeed, leadDecel, room, (entry - k) * dt));
    // Outside the time gap it may brake so as to stay outside.
    const arriving = spare > 0 ? Math.min(ARRIVAL_DECEL, (speed - leadSpeed) / gapTime) : 0;
    const eased = Math.max(towardsGap, -Math.max(needed + GENTLE_DECEL, arriving));
    return needed > approach ? Math.min(eased, -needed) : eased;
  }
}
