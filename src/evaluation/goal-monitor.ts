import type { Tick } from '../loop/tick.js';
import type { Goal, Interval } from '../road/goal.js';
import type { Road } from '../road/road.js';
import type { EgoMoment, ScenarioGoal } from '../scenario/scenario.js';
import type { GoalOutcome } from './result.js';

function conditionsOf({ time, speed, heading }: Goal): string {
  const between = (name: string, interval: Interval | undefined, unit: string): string[] =>
    interval ? [`${name} of ${interval.from.toFixed(2)} to ${interval.to.toFixed(2)} ${unit}`] : [];
  const all = [
    ...between('a time', time, 's'),
    ...between('a speed', speed, 'm/s'),
    ...between('a heading', heading, 'rad'),
  ];
  return all.join(' and ');
}

/** Whether and when the goal is reached. The scenario judges that; the road serves only to explain a miss. */
export class GoalMonitor {
  reachedAt: number | null = null;

  readonly #goal: ScenarioGoal;
  readonly #road: Road;
  #former: EgoMoment | undefined;
  /** When the ego first came level with the goal, and the fewest lanes by which it then lay to its left. */
  #level: { readonly time: number; readonly lanes: number } | undefined;

  constructor(goal: ScenarioGoal, road: Road) {
    this.#goal = goal;
    this.#road = road;
  }

  get endsRun(): boolean {
    return this.#goal.endsRun && this.reachedAt !== null;
  }

  get outcome(): GoalOutcome {
    return { reached: this.reachedAt !== null, time: this.reachedAt };
  }

  observe({ time, ego, s }: Pick<Tick, 'time' | 'ego' | 's'>): void {
    const now = { time, ego, s };
    const before = this.#former ?? now;
    this.#former = now;
    this.reachedAt ??= this.#goal.reachedAt(before, now) ?? null;
    const { place } = this.#goal.target;
    if (!place || s < place.stretch.from || before.s > place.stretch.to) return;
    const lane = this.#road.laneAt(s, this.#road.line.project(ego, s).offset);
    const lanes = Math.max(0, lane - place.last) + Math.min(0, lane - place.first);
    if (!this.#level || Math.abs(lanes) < Math.abs(this.#level.lanes)) this.#level = { time, lanes };
  }

  /** How it was missed, and when. */
  miss(): { readonly text: string; readonly time: number | null } {
    const { target } = this.#goal;
    const { time = null, s = 0 } = this.#former ?? {};
    const conditions = conditionsOf(target);
    const asked = conditions && `, which asks for ${conditions}`;
    const level = this.#level;
    if (!target.place) return { time, text: `Missed the goal${asked}.` };
    const short = target.place.stretch.from - s;
    if (!level && short > 0)
      return {
        time,
        text: `Missed the goal${asked}: the run ended ${short.toFixed(short < 10 ? 1 : 0)} m before it.`,
      };
    if (!level) return { time, text: `Missed the goal${asked}.` };
    const count = Math.abs(level.lanes);
    const how =
      count === 0
        ? conditions
          ? 'came to it'
          : 'passed it off the lane or askew'
        : `passed it ${count === 1 ? 'one lane' : `${count} lanes`} to the ${level.lanes > 0 ? 'left' : 'right'}`;
    return {
      time: level.time,
      text: `Missed the goal${asked}: the ego ${how} at ${level.time.toFixed(2)} s.`,
    };
  }
}
