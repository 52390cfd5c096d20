import type { DrivingTask } from '../../driver/contract.js';
import { clamp, lerp } from '../../math/scalar.js';
import type { Interval } from '../../road/goal.js';
import { accelForBends, type Passage, SPEED_TIME } from './bends.js';

const GENTLE = 1.2; // m/s², for a small change of that speed
const RAMP = 1; // m/s², into the goal's speed and to a stop for waiting
const RAMP_TIME = 0.5; // s, in which the ego gets back on that ramp
/** The ego hurries at up to this share of the task's speed, or this much more, whichever is greater. */
const HURRY = { share: 1.5, more: 8 }; // m/s
const FULL_HURRY = 2; // m/s above the task's speed, from which it uses all of `limits.accel`
const LEAN = { time: 3, length: 15 }; // s and m, at the least, in which it moves over to a goal beside the lane's centre
/** With twice this time left it hurries twice as much as it must, for traffic may yet hold it up. */
const RESERVE_TIME = 3; // s
const SLOWEST = 2; // m/s; rather than crawl, it drives to the goal and waits
const HOPELESS = { metres: 5, share: 0.2 }; // of the way left, by which even hurrying would fall short
/** It aims inside each interval: by this share of its width, and at most this much. */
const INSET = { share: 0.35, time: 1, speed: 1 }; // s, m/s
/** Along the road the margin shrinks as the time runs out. Traffic is likelier to make it late than early. */
const MARGIN = { least: 1, late: 1.5, early: 0.5 }; // m, m/s, m/s
const FORECAST = { step: 0.25, steps: 40 }; // s at the least, and their number at the most
const HALVINGS = 10;
const EVER: Interval = { from: Number.NEGATIVE_INFINITY, to: Number.POSITIVE_INFINITY };

/** The ego along the road. */
export interface Progress {
  readonly time: number;
  readonly s: number;
  readonly speed: number;
}

function narrowed({ from, to }: Interval, fromBy: number, toBy = fromBy): Interval {
  const most = INSET.share * (to - from);
  return { from: from + Math.min(fromBy, most), to: to - Math.min(toBy, most) };
}

/** By bisection, the value nearest to `from` that `serves`; `to` if none up to there does. */
function nearestThat(serves: (value: number) => boolean, from: number, to: number): number {
  let [near, far] = [from, to];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (near + far) / 2;
    if (serves(middle)) far = middle;
    else near = middle;
  }
  return far;
}

/** How far to the left of a lane's centre to drive, so as to pass through a goal that is off it. */
export function leanForGoal({ goal, road, speed }: DrivingTask): (lane: number, s: number) => number {
  const place = goal?.place;
  if (!place || place.first !== place.last) return () => 0;
  const aside = road.line.project(place, place.s).offset - road.lanes[place.first].centre(place.s);
  const length = Math.max(LEAN.length, LEAN.time * speed);
  return (lane, s) => {
    const away = Math.max(place.stretch.from - length / 2 - s, s - place.stretch.to - length / 2, 0);
    return lane === place.first && away < length ? aside * Math.cos((Math.PI * away) / (2 * length)) ** 2 : 0;
  };
}

/**
 * Meets a goal's time and speed. On each tick it forecasts the drive on a free road, and takes the cruising
 * speed nearest to the task's that is in the goal's stretch at the goal's time. Traffic and bends have the last word.
 */
export class Arrival {
  readonly #task: DrivingTask;
  readonly #goal: { readonly time: Interval; readonly stretch: Interval };
  /** What it aims for, well inside the goal. */
  readonly #speeds: Interval;
  readonly #times: Interval;
  #stretch: Interval;
  #cruising: number;
  /** The s at which it waits: in the goal or, if that wants a speed, a run-up before its end. */
  #hold = Number.POSITIVE_INFINITY;
  #time = 0;
  #isOver: boolean;

  constructor(task: DrivingTask) {
    const { place, time, speed } = task.goal ?? {};
    this.#task = task;
    this.#goal = { time: time ?? EVER, stretch: place?.stretch ?? EVER };
    this.#times = narrowed(this.#goal.time, INSET.time);
    this.#stretch = this.#goal.stretch;
    const { from, to } = narrowed(
      speed ? { from: Math.max(0, speed.from), to: Math.max(0, speed.to) } : EVER,
      INSET.speed,
    );
    this.#speeds = { from: speed && speed.from > 0 ? from : 0, to };
    this.#cruising = task.speed;
    this.#isOver = !speed && !(place && time);
  }

  /** From 0 to 1, as the goal's time calls for more than the task's speed. */
  get urgency(): number {
    return this.#isOver ? 0 : this.#hurryAt(this.#cruising);
  }

  /** `now` is the start of this tick's plans. */
  update(now: Progress, passage: Passage): void {
    const { time, stretch } = this.#goal;
    this.#time = now.time;
    this.#isOver ||= now.time > time.to || now.s > stretch.to;
    if (this.#isOver || !this.#task.goal?.place || !this.#task.goal.time) return;
    this.#stretch = narrowed(
      stretch,
      MARGIN.least + MARGIN.late * (time.to - now.time),
      MARGIN.least + MARGIN.early * Math.max(0, time.from - now.time),
    );
    this.#hold = Number.POSITIVE_INFINITY;

    const wanted = this.#task.speed;
    const missAt = (cruising: number): number => this.#miss(now, cruising, passage);
    const miss = missAt(wanted);
    if (miss === 0) this.#cruising = wanted;
    else if (miss > 0) {
      const slowest = Math.min(SLOWEST, wanted);
      this.#cruising = nearestThat((cruising) => missAt(cruising) <= 0, wanted, slowest);
      if (missAt(slowest) > 0) this.#hold = this.#stretch.to - this.#speeds.from ** 2 / (2 * RAMP);
    } else {
      const fastest = Math.max(HURRY.share * wanted, wanted + HURRY.more, this.#speeds.from);
      const short = -missAt(fastest) - (this.#stretch.from - stretch.from);
      const isHopeless = short > HOPELESS.metres + HOPELESS.share * Math.abs(stretch.from - now.s);
      const needed = isHopeless ? wanted : nearestThat((cruising) => missAt(cruising) >= 0, wanted, fastest);
      const reserve = clamp((time.to - now.time) / RESERVE_TIME - 1, 0, 1);
      this.#cruising = Math.min(fastest, needed + reserve * (needed - wanted));
    }
  }

  /** The acceleration to want `elapsed` s into a plan, where it would otherwise be `usual`. */
  accelAt(elapsed: number, s: number, speed: number, usual: number): number {
    const at = { time: this.#time + elapsed, s, speed };
    const { time, stretch } = this.#goal;
    if (this.#isOver || at.time > time.to || (s > stretch.to && at.time > time.from)) return usual;
    const accel = this.#cruising === this.#task.speed ? usual : this.#towards(this.#cruising, speed);
    return Math.min(this.#onTheRamp(at, accel), this.#toHold(at));
  }

  #hurryAt(cruising: number): number {
    return clamp((cruising - this.#task.speed) / FULL_HURRY, 0, 1);
  }

  /** The further `cruising` is from the task's speed, the more briskly it is reached. */
  #towards(cruising: number, speed: number, step = 0): number {
    const { speed: wanted, settings } = this.#task;
    const hurry = this.#hurryAt(cruising);
    const delay = cruising < wanted ? 1 - cruising / wanted : 0;
    const most = Math.min(settings.limits.accel, lerp(GENTLE, settings.limits.accel, hurry));
    const least = -Math.min(this.#hardest, lerp(GENTLE, this.#hardest, delay));
    return clamp((cruising - speed) / Math.max(SPEED_TIME, step), least, most);
  }

  get #hardest(): number {
    const { limits, planner } = this.#task.settings;
    return Math.min(limits.decel, planner.comfortDecel);
  }

  /** Keeps to the speeds from which those of the goal can be reached by the time of arrival. */
  #onTheRamp({ time, s, speed }: Progress, accel: number, step = 0): number {
    const { from, to } = this.#speeds;
    const meanSpeed = Math.max((speed + clamp(speed, from, to)) / 2, 1e-3);
    const untilThere = Math.max(this.#times.from - time, (this.#stretch.from - s) / meanSpeed);
    const response = Math.max(RAMP_TIME, step);
    const slack = RAMP * Math.max(0, untilThere - response);
    const least = Math.min((from - slack - speed) / response, this.#task.settings.limits.accel);
    const most = Math.max((to + slack - speed) / response, -this.#hardest);
    return clamp(accel, from > 0 ? least : Number.NEGATIVE_INFINITY, most);
  }

  #toHold({ time, s, speed }: Progress): number {
    if (time > this.#times.from - this.#speeds.from / RAMP) return Number.POSITIVE_INFINITY;
    const room = Math.max(0, this.#hold - s - speed * RAMP_TIME);
    return Math.max((Math.sqrt(2 * RAMP * room) - speed) / RAMP_TIME, -this.#task.settings.limits.decel);
  }

  /** The metres by which the ego would be past the stretch when its time begins; negative if short of it when that ends. */
  #miss(now: Progress, cruising: number, passage: Passage): number {
    const { from, to } = this.#stretch;
    const urgency = this.#hurryAt(cruising);
    let { time, s, speed } = now;
    const driveUntil = (end: number, isThere: () => boolean): void => {
      const steps = Math.min(FORECAST.steps, Math.ceil((end - time) / FORECAST.step));
      const step = (end - time) / steps;
      for (let i = 0; i < steps && !isThere(); i++) {
        const free = this.#onTheRamp({ time, s, speed }, this.#towards(cruising, speed, step), step);
        const accel = Math.min(free, accelForBends(passage, s, speed, urgency, step));
        const next = Math.max(0, speed + accel * step);
        [time, s, speed] = [time + step, s + ((speed + next) * step) / 2, next];
      }
    };
    driveUntil(this.#times.from, () => false);
    if (s > to && now.time < this.#times.from) return s - to;
    // A car that is to stop there only ever nears the place that it aims for.
    const near = this.#speeds.to < SLOWEST ? (from + this.#goal.stretch.from) / 2 : from;
    driveUntil(now.time < this.#times.to ? this.#times.to : this.#goal.time.to, () => s >= near);
    return Math.min(0, s - near);
  }
}
