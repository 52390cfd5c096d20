import type { DrivingTask } from '../../driver/contract.js';
import { ordinaryLimits } from '../../driver/grip.js';
import { clamp, norm } from '../../math/scalar.js';
import { type Prediction, speedAlongRoad } from '../../prediction/prediction.js';
import { accelForBends, SPEED_TIME } from './bends.js';
import { type Conflict, comesFromElsewhere, LOOK_AHEAD, runsAlong, SweptPath } from './conflicts.js';
import type { LocalRoute } from './local-route.js';

/** By how long the ego must be clear before the other arrives: to change its mind and go, to decide, and to keep going. */
const HEADSTART = { waiting: 1.6, undecided: 1.2, going: 0.5 }; // s
/** With less of a head start than this, it uses all of `limits.accel`. */
const PRESSING = 3; // s
const AFTER = 0.8; // s for which it holds back once the other has passed
const PASSED = 3; // m by which one that merges has then moved on
const SHORT_OF = 1.5; // m before a conflict at which it waits
const THERE = 0.5; // m from that place, within which it does not move up
/** The weight of its conflicting futures from which a vehicle is given way to, down to which it then is, and of each. */
const CREDIBLE = { undecided: 0.3, waiting: 0.15, each: 0.08 };
/** Of `limits.accel`, in the forecast of its own drive. The rest makes up for the lag and the bound on jerk. */
const ACCEL_SHARE = 0.7;
const STEP = 0.25; // s
/** It waits before a junction rather than in it, if that takes no more braking than this, and the conflict is this near. */
const AT_THE_ENTRY = { decel: 2.5, within: 30 }; // m/s², m
/** Above this speed, one that comes in at a shallow angle is a cut-in, and is answered as one. */
const MOTORWAY_SPEED = 17; // m/s
const QUEUE_GAP = 2; // m
const SQUEEZING_PAST = 0.35; // m

/** The ego's centre is not to pass `s` before `until` s into the plan. */
interface Hold {
  readonly s: number;
  readonly until: number;
}

interface Meeting extends Conflict {
  readonly id: string;
}

/** The steady acceleration that gets to a hold just as it is lifted, or else stops there. */
function accelFor({ s: line, until }: Hold, time: number, s: number, speed: number): number {
  const [room, left] = [line - s, until - time];
  if (left <= 0) return Number.POSITIVE_INFINITY;
  if (room < THERE && speed * left > room - THERE)
    return -speed / Math.min(STEP, (2 * Math.max(room, 1e-3)) / (speed || 1));
  return 2 * room < speed * left
    ? -(speed * speed) / (2 * room)
    : (2 * (room - speed * left)) / (left * left);
}

/**
 * Gives way to vehicles whose path the ego would cross or merge into. It goes first where a forecast of its own drive
 * clears the conflict in good time, and otherwise holds back until the other has passed. Signs and lights are not read.
 */
export class GiveWay {
  /** Whether it goes first with little time to spare. */
  isPressed = false;
  /** Vehicles that stand waiting beside a turn, each with the gap at which the ego's line passes it. */
  readonly bystanders = new Map<string, number>();

  readonly #task: DrivingTask;
  readonly #route: LocalRoute;
  readonly #decel: number;
  #holds: Hold[] = [];
  #decisions = new Map<string, 'waiting' | 'going'>();
  #answered = new Set<string>();

  constructor(task: DrivingTask, route: LocalRoute) {
    this.#task = task;
    this.#route = route;
    this.#decel = ordinaryLimits(task.settings).decel;
  }

  /** Once a tick, after the route has moved on. */
  observe(predictions: readonly Prediction[]): void {
    const before = this.#decisions;
    const open = this.#meetingsWith(predictions).sort((a, b) => a.entry - b.entry);
    this.#holds = [];
    this.#decisions = new Map();
    this.#answered = new Set(open.map(({ id }) => id));
    this.isPressed = false;
    if (open.length === 0) return;

    // Waiting for one delays the ego for the others, so those are judged again.
    let drive = this.#forecast(predictions);
    for (let i = 0; i < open.length; i++) {
      const meeting = open[i];
      const { id, merges } = meeting;
      if (clears(drive, meeting, HEADSTART[before.get(id) ?? 'undecided'])) continue;
      const holds = this.#holdsFor(meeting);
      // Too late to stop short, it is committed. If that will not do either, the lane's traffic and the barriers take over.
      if (holds.length === 0 && clears(drive, meeting, 0)) continue;
      if (holds.length === 0 || merges) this.#answered.delete(id);
      if (holds.length === 0) continue;
      this.#holds.push(...holds);
      this.#decisions.set(id, 'waiting');
      drive = this.#forecast(predictions);
      open.splice(i, 1);
      i = -1;
    }
    for (const { id } of open) if (!this.#decisions.has(id)) this.#decisions.set(id, 'going');
    this.isPressed = open.some(
      (meeting) => this.#answered.has(meeting.id) && !clears(drive, meeting, PRESSING),
    );
  }

  /** Whether an actor's passage through the ego's lane is dealt with here, so that it is not to be followed too. */
  answers({ id }: Prediction): boolean {
    return this.#answered.has(id) || this.bystanders.has(id);
  }

  /** The greatest acceleration `time` s into a plan. */
  accelAt(time: number, s: number, speed: number): number {
    let most = Number.POSITIVE_INFINITY;
    for (const hold of this.#holds) most = Math.min(most, accelFor(hold, time, s, speed));
    return Math.max(most, -this.#decel);
  }

  #meetingsWith(predictions: readonly Prediction[]): Meeting[] {
    const { road, size } = this.#task;
    const { s, start, home, corridor } = this.#route;
    const others = predictions.filter(
      (actor) =>
        comesFromElsewhere(actor, road) && !(start[2] > MOTORWAY_SPEED && runsAlong(actor.headingToRoad[0])),
    );
    this.bystanders.clear();
    if (others.length === 0) return [];
    const path = new SweptPath(this.#task, this.#route.passageOf(home), s - size.length, corridor.to);
    return others.flatMap((actor) => {
      const { x, y } = actor;
      const gap =
        norm(x[x.length - 1] - x[0], y[y.length - 1] - y[0]) < THERE ? path.gapInTurn(actor) : undefined;
      if (gap !== undefined && gap > SQUEEZING_PAST) this.bystanders.set(actor.id, gap);
      const least = CREDIBLE[this.#decisions.get(actor.id) === 'waiting' ? 'waiting' : 'undecided'];
      const futures = [actor, ...(actor.alternatives ?? []).filter(({ weight }) => weight >= CREDIBLE.each)];
      const meetings = futures.flatMap((future) => {
        const conflict = path.conflictWith(future, actor);
        return conflict
          ? { id: actor.id, weight: future === actor ? 1 : (future.weight ?? 1), ...conflict }
          : [];
      });
      return meetings.reduce((sum, { weight }) => sum + weight, 0) >= least ? meetings : [];
    });
  }

  /** None if the ego can no longer keep out of the conflict. */
  #holdsFor({ blocks, entry }: Meeting): Hold[] {
    const { road, size, settings } = this.#task;
    const { s, start } = this.#route;
    const speed = start[2];
    const until = (blocks.findLast(({ from }) => from < entry + PASSED) ?? blocks[0]).time + AFTER;
    const canKeep = (hold: Hold, decel: number): boolean =>
      hold.s > s && -accelFor({ s: hold.s + THERE, until: hold.until }, 0, s, speed) < decel;
    if (!canKeep({ s: entry + THERE, until: until - AFTER }, this.#decel)) return [];
    const hold = { s: entry - SHORT_OF, until };

    // In the junction it would stand in the way of whoever comes next.
    const junction = road.junctions.findLast(({ from }) => from < entry + size.length);
    const line = (junction?.from ?? Number.NEGATIVE_INFINITY) - size.length / 2;
    const runUp = hold.s - line;
    if (runUp <= 0 || runUp > AT_THE_ENTRY.within) return [hold];
    const pace = Math.max(speed, Math.sqrt((ACCEL_SHARE * settings.limits.accel * runUp) / 2));
    const before = { s: line, until: until - runUp / pace };
    return canKeep({ ...before, s: line + SHORT_OF }, AT_THE_ENTRY.decel) ? [hold, before] : [hold];
  }

  /** The ego's s at each `STEP`, if it goes as soon as the holds, the bends and the cars ahead let it. */
  #forecast(predictions: readonly Prediction[]): number[] {
    const { road, size, settings } = this.#task;
    const { dt } = settings.planner;
    const route = this.#route;
    const passage = route.passageOf(route.home);
    const leaders = predictions.filter(
      (actor) =>
        actor.s[0] > route.s &&
        !comesFromElsewhere(actor, road) &&
        actor.offset.every(
          (offset, k) => Math.abs(offset - passage.centre.at(actor.s[k])) < (actor.width + size.width) / 2,
        ),
    );
    const drive = [route.s];
    let speed = route.start[2];
    for (let time = 0; time < LOOK_AHEAD; time += STEP) {
      const s = drive[drive.length - 1];
      const free = clamp((this.#task.speed - speed) / SPEED_TIME, 0, ACCEL_SHARE * settings.limits.accel);
      const accel = Math.min(free, accelForBends(passage, s, speed), this.accelAt(time, s, speed));
      const next = Math.max(0, speed + accel * STEP);
      let reached = s + ((speed + next) * STEP) / 2;
      for (const leader of leaders) {
        const k = Math.min(Math.floor(time / dt), leader.s.length - 1);
        const its = leader.s[k] + speedAlongRoad(leader, k, dt) * (time + STEP - k * dt);
        reached = Math.min(reached, Math.max(s, its - (leader.length + size.length) / 2 - QUEUE_GAP));
      }
      drive.push(reached);
      speed = next;
    }
    return drive;
  }
}

/** Whether the drive is past each block `headstart` s before its time. */
function clears(drive: readonly number[], { blocks }: Conflict, headstart: number): boolean {
  return blocks.every(
    ({ time, to }) => drive[clamp(Math.floor((time - headstart) / STEP), 0, drive.length - 1)] >= to,
  );
}
