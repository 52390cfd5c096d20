import type { Tick } from '../loop/tick.js';
import type { Goal } from '../road/goal.js';
import type { Road } from '../road/road.js';
import type { EgoStart } from '../scenario/scenario.js';
import { speedOf } from '../vehicle/state.js';
import type { TurningCircle } from '../vehicle/turning-circle.js';
import { Spell } from './extreme.js';
import { tightTurnAt } from './tight-turn.js';
import { expectationAt, speedForGoal, WALKING_PACE } from './timid-driver.js';

// Shares of what even a timid driver would do.
const IDLE_SHARE = 1 / 3;
const SLOW_SHARE = 0.6;
const PICKING_UP = 0.2; // m/s²

/** How far the ego gets, and whether it dawdles with nothing in its way. */
export class ProgressMonitor {
  /** Along the road, m. */
  distance = 0;
  /** Of what the wanted speed would have covered, the part that the goal's time or speed explains, m. */
  forgone = 0;
  /** Standing or crawling, and a phrase for where, if the place may explain it. */
  readonly idle = new Spell();
  idlePlace: string | undefined;
  /** Far below the wanted speed, and the speed at which that spell was last seen. */
  readonly slow = new Spell();
  slowSpeed = 0;
  /** Waiting behind something that stands, beside a free lane. */
  readonly waiting = new Spell();
  waitingBehind: string | undefined;

  /** The simulator's car's, once that is known. */
  circle: TurningCircle | undefined;

  readonly #road: Road;
  readonly #startS: number;
  readonly #task: { readonly desiredSpeed: number; readonly keepLane: boolean };
  readonly #goal: Goal;
  #time = 0;
  #idleAt: Pick<Tick, 'ego' | 's'> | undefined;

  constructor(
    road: Road,
    { s, desiredSpeed }: Pick<EgoStart, 's' | 'desiredSpeed'>,
    keepLane: boolean,
    goal: Goal = {},
  ) {
    this.#goal = goal;
    this.#road = road;
    this.#startS = s;
    this.#task = { desiredSpeed, keepLane };
  }

  /** A phrase for the turn at which it stood longest, if that is too tight. It takes a search. */
  tightTurn(): string | undefined {
    const at = this.#idleAt;
    return at && this.circle && tightTurnAt(this.#road, at.ego, at.s, this.circle);
  }

  observe(tick: Pick<Tick, 'time' | 'ego' | 'actors' | 's'>): void {
    const { time, ego, s } = tick;
    const speed = speedOf(ego);
    this.distance = s - this.#startS;
    const forGoal = speedForGoal(this.#goal, time, s);
    const desiredSpeed = Math.min(this.#task.desiredSpeed, forGoal);
    this.forgone += Math.max(0, this.#task.desiredSpeed - Math.max(forGoal, speed)) * (time - this.#time);
    this.#time = time;
    const expected =
      speed < SLOW_SHARE * desiredSpeed && forGoal >= WALKING_PACE
        ? expectationAt(this.#road, tick, { ...this.#task, desiredSpeed })
        : undefined;

    /** A lurch does not end a spell: only reaching the speed does, or a reason to stand. */
    const isLongest = (spell: Spell, share: number): boolean => {
      if (!expected || expected.mayStand || speed >= share * expected.speed) spell.end(time);
      else if (ego.acceleration >= PICKING_UP) spell.pause(time);
      else return spell.extend(time);
      return false;
    };
    if (isLongest(this.idle, IDLE_SHARE)) [this.idlePlace, this.#idleAt] = [expected?.place, tick];
    if (isLongest(this.slow, SLOW_SHARE)) this.slowSpeed = speed;

    if (expected?.passable === undefined) this.waiting.end(time);
    else if (this.waiting.extend(time)) this.waitingBehind = expected.passable;
  }
}
