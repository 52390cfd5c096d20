import { type ActorState, EGO_ID } from '../../../vehicle/state.js';
import type { Director, ScriptedEvent } from '../../scenario.js';
import { NEVER } from '../motion/entity.js';
import type { World } from '../motion/world.js';
import { playToEntrance } from './entrance.js';
import { type ExpectedEvent, isCutOff, isDueAfter, reportOf } from './expected-events.js';
import { LifeCycle } from './life-cycle.js';
import type { Storyboard } from './tree.js';

export interface Script {
  readonly storyboard: Storyboard;
  /** As Init leaves it. */
  readonly world: World;
  readonly expected: readonly ExpectedEvent[];
  /** How long the run goes on after the last story is complete, s; infinite if a trigger is to stop it. */
  readonly runOn: number;
  /** The time at which a run that the script has not ended is given up and reported, s. */
  readonly cap: number;
}

/** Plays an OpenSCENARIO storyboard around the real ego. */
export class StoryDirector implements Director {
  actors: readonly ActorState[];
  readonly #script: Script;
  readonly #cycle: LifeCycle;
  /** The story's time at the start of the run, s. */
  readonly #origin: number;
  #completeAt = NEVER;
  #stoppedAt = NEVER;

  constructor(script: Script, original?: StoryDirector) {
    this.#script = script;
    this.#cycle = new LifeCycle(script.storyboard, original ? original.#cycle : script.world);
    if (original) {
      this.#completeAt = original.#completeAt;
      this.#stoppedAt = original.#stoppedAt;
    } else {
      // What a story does at time 0 is in the first frame, and not a jump just after it.
      this.#conclude(playToEntrance(this.#cycle));
    }
    this.#origin = original ? original.#origin : this.#cycle.world.time;
    this.actors = this.#cycle.world.actors();
  }

  get finished(): boolean {
    return this.#stoppedAt !== NEVER;
  }

  get friction(): number {
    return this.#cycle.world.friction;
  }

  get events(): ScriptedEvent[] {
    const { expected, cap, storyboard } = this.#script;
    const { world } = this.#cycle;
    // A recording goes on after the ego has passed through it.
    const isVisit = !this.#script.world.ego.present;
    const events = expected.flatMap((event) => {
      const report = reportOf(event, this.#cycle);
      if (report.firedAt === null)
        return (isVisit ? isDueAfter(event, world.formerTime) : isCutOff(event, this.#stoppedAt))
          ? []
          : report;
      return { ...report, firedAt: Math.max(0, Math.round((report.firedAt - this.#origin) * 1e9) / 1e9) };
    });
    if (this.finished || world.time < cap - (world.time - Math.max(0, world.formerTime)) / 2) return events;
    const running = storyboard.nodes.filter(({ index }) => this.#cycle.phaseOf(index) === 'runningState');
    const { name, place } = (
      storyboard.stop ??
      running.find(({ stop }) => stop)?.stop ??
      running.at(-1) ??
      storyboard
    ).element;
    const awaited = `that ends the run (<${name}>, line ${place.line}, awaited for ${cap} s)`;
    return [...events, { name: awaited, actor: EGO_ID, action: 'other', firedAt: null }];
  }

  advance(ego: ActorState, dt: number): void {
    const { world } = this.#cycle;
    if (world.time > this.#origin) {
      world.observeEgo(ego);
      if (!this.finished) this.#conclude(this.#cycle.evaluate());
    }
    world.step(dt);
    this.actors = world.actors();
  }

  fork(): Director {
    return new StoryDirector(this.#script, this);
  }

  /** Ends the run, after a round of checks, if the story has stopped, run out or deleted the ego. */
  #conclude(stopped: boolean): void {
    const cycle = this.#cycle;
    const { time, ego } = cycle.world;
    if (cycle.isComplete) this.#completeAt = Math.min(this.#completeAt, time);
    if (stopped || !ego.present || time >= this.#completeAt + this.#script.runOn) this.#stoppedAt = time;
  }
}
