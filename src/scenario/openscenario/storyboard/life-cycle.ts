import { InputError } from '../../../input/errors.js';
import type { Action } from '../actions/action.js';
import type { View } from '../conditions/condition.js';
import { type Trigger, TriggerWatch } from '../conditions/trigger.js';
import { flag } from '../elements.js';
import type { Entity, Role } from '../motion/entity.js';
import { World } from '../motion/world.js';
import type { Phase, Transition } from '../vocabulary.js';
import type { Storyboard, StoryNode } from './tree.js';

/** Every field holds an immutable value, so a shallow copy is an independent one. */
export interface Progress extends Record<Transition, number> {
  phase: Phase;
  runs: number;
  /** When it first started. */
  startedAt: number | null;
  /** Why an action could not be carried out. */
  problem: string | undefined;
  /** Copies of the entities that an action is to steer, from its start until they have driven. */
  waiting: readonly Entity[];
}

const UNSTARTED: Progress = {
  phase: 'standbyState',
  runs: 0,
  startedAt: null,
  problem: undefined,
  waiting: [],
  startTransition: 0,
  endTransition: 0,
  stopTransition: 0,
  skipTransition: 0,
};

/** Takes the elements of a storyboard from standby through running to complete. */
export class LifeCycle implements View {
  readonly world: World;
  /** By the index of each node. */
  readonly progress: readonly Progress[];
  readonly #storyboard: Storyboard;
  readonly #watch: TriggerWatch;
  /** `recent` is the number of the latest transition when the present round of checks began. */
  readonly #news: { latest: number; recent: number; stale: number };

  /** Copies `from`, which is the world after Init or a life cycle under way. */
  constructor(storyboard: Storyboard, from: World | LifeCycle) {
    const original = from instanceof LifeCycle ? from : undefined;
    this.#storyboard = storyboard;
    this.world = new World(from instanceof LifeCycle ? from.world : from);
    this.progress = storyboard.nodes.map(({ index }) => ({ ...(original?.progress[index] ?? UNSTARTED) }));
    this.#watch = new TriggerWatch(original ? original.#watch : undefined);
    this.#news = original ? { ...original.#news } : { latest: 0, recent: 0, stale: 0 };
  }

  phaseOf(node: number): Phase {
    return this.progress[node].phase;
  }

  latest(node: number, transition: Transition): number {
    return this.progress[node][transition];
  }

  /** Whether an action that steers has come to nothing, because its actor stood for as long as it ran. */
  stoodThrough(node: number, actor: Role): boolean {
    return (
      this.latest(node, 'endTransition') === 0 && this.#stillWaiting(node).some(({ role }) => role === actor)
    );
  }

  get isComplete(): boolean {
    return this.#allComplete(this.#storyboard.stories);
  }

  /** One round of checks, in the order of the file. Tells whether the storyboard's stop trigger fired. */
  evaluate(): boolean {
    const news = this.#news;
    news.stale = news.recent;
    news.recent = news.latest;
    const { stories, stop } = this.#storyboard;
    for (const story of stories) this.#settle(story);
    for (const story of stories) this.#visit(story);
    for (const story of stories) this.#settle(story);
    return stop !== undefined && this.#fires(stop);
  }

  #fires(trigger: Trigger): boolean {
    return this.#watch.fires(trigger, this, this.#news);
  }

  #allComplete(nodes: readonly StoryNode[]): boolean {
    return nodes.every(({ index }) => this.phaseOf(index) === 'completeState');
  }

  #pass({ index }: StoryNode, transition: Transition, phase: Phase): void {
    this.progress[index][transition] = ++this.#news.latest;
    this.progress[index].phase = phase;
  }

  #visit(node: StoryNode): void {
    const { phase, runs } = this.progress[node.index];
    if (phase === 'completeState') return;
    // What may run again keeps watching while it runs, or it would take an old value for an edge.
    const isCued = runs < node.maxRuns && (!node.start || this.#fires(node.start));
    if (isCued && phase === 'standbyState') this.#start(node);
    if (this.phaseOf(node.index) !== 'runningState') return;
    if (node.stop && this.#fires(node.stop)) this.#stop(node);
    else for (const child of node.children) this.#visit(child);
    if (node.type === 'event') this.#settle(node);
  }

  #start(node: StoryNode): void {
    const siblings = node.priority === 'parallel' ? [] : (node.parent?.children ?? []);
    const rivals = siblings.filter(({ index }) => this.phaseOf(index) === 'runningState');
    if (node.priority === 'skip' && rivals.length > 0) {
      this.#pass(node, 'skipTransition', 'standbyState');
      return;
    }
    for (const rival of rivals) this.#stop(rival);
    const progress = this.progress[node.index];
    for (const child of node.children) this.#reset(child);
    this.#pass(node, 'startTransition', 'runningState');
    progress.runs++;
    try {
      if (node.action) this.#perform(node.action, node.index);
      progress.startedAt ??= this.world.time;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      progress.problem ??= error.message;
    }
    // A newer action has taken over from these.
    for (const owner of this.world.interrupted.splice(0)) this.#stop(this.#storyboard.nodes[owner]);
  }

  #perform(action: Action, node: number): void {
    const { entities } = this.world;
    const progress = this.progress[node];
    const before = action.moves.map(({ index }) => ({ ...entities[index] }));
    action.start(this.world, node);
    if (progress.startedAt !== null) return;
    progress.waiting = before.filter(({ role, x, y }) => {
      const now = entities[role.index];
      // One that is to stay at an offset may have jumped there.
      const isThere = (now.x !== x || now.y !== y) && flag(action.element, 'continuous', false);
      const needsSpeed = now.assignments.some(
        ({ task, owner }) => owner === node && task.steers && !task.setsSpeed,
      );
      return needsSpeed && now.speed === 0 && !isThere;
    });
  }

  #stillWaiting(node: number): readonly Entity[] {
    const { phase, waiting } = this.progress[node];
    if (phase !== 'runningState' || waiting.length === 0) return waiting;
    return waiting.filter(({ role, travelled }) => this.world.entities[role.index].travelled === travelled);
  }

  #reset(node: StoryNode): void {
    Object.assign(this.progress[node.index], { phase: 'standbyState', runs: 0 });
    if (node.start) this.#watch.forget(node.start);
    for (const child of node.children) this.#reset(child);
  }

  #stop(node: StoryNode): void {
    if (this.phaseOf(node.index) === 'completeState') return;
    for (const child of node.children) this.#stop(child);
    if (node.action) {
      for (const { index } of node.action.moves)
        this.world.interrupt(this.world.entities[index], ({ owner }) => owner === node.index);
      this.world.interrupted.length = 0;
    }
    this.#pass(node, 'stopTransition', 'completeState');
  }

  #isAtWork(action: Action, node: number): boolean {
    const { entities } = this.world;
    return action.moves.some(({ index }) => entities[index].assignments.some(({ owner }) => owner === node));
  }

  /** Ends what has nothing left to do, from the actions upwards. */
  #settle(node: StoryNode): void {
    const { phase, runs } = this.progress[node.index];
    if (phase !== 'runningState') return;
    this.progress[node.index].waiting = this.#stillWaiting(node.index);
    for (const child of node.children) this.#settle(child);
    // For scenario_runner, whose storyboards have no stop trigger, an act's own ends the run.
    const awaitsStop = node.stop?.latches === true;
    if (
      awaitsStop ||
      (node.action ? this.#isAtWork(node.action, node.index) : !this.#allComplete(node.children))
    )
      return;
    this.#pass(node, 'endTransition', runs < node.maxRuns ? 'standbyState' : 'completeState');
  }
}
