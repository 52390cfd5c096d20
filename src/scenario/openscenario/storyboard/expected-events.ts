import type { EventDescription, ScriptedEvent } from '../../scenario.js';
import { listed } from '../../wording.js';
import { dueTimeOf, isSwitchedOff, type Trigger } from '../conditions/trigger.js';
import { describeAction } from '../describe/action.js';
import { describeTrigger } from '../describe/trigger.js';
import type { Role } from '../motion/entity.js';
import type { LifeCycle } from './life-cycle.js';
import { lineageOf, type Storyboard, type StoryNode } from './tree.js';

/** An event that has to fire for a run to have tested what the scenario is about. */
export interface ExpectedEvent {
  readonly node: StoryNode;
  /** Its actions that move traffic. */
  readonly moving: readonly StoryNode[];
  readonly actor: Role;
  readonly action: ScriptedEvent['action'];
  /** When the clock alone starts it; infinite if it takes more than the clock. */
  readonly dueAt: number;
  readonly description: EventDescription;
}

/** An event waits for its act too, which is worth saying unless that starts with the run. */
function triggerText(event: StoryNode): string {
  const [own, act] = [event.start, lineageOf(event).find(({ type }) => type === 'act')?.start];
  const when = ({ element }: Trigger): string => `when ${describeTrigger(element)}`;
  if (!act || dueTimeOf(act) === 0) return own ? when(own) : 'at the start';
  return own ? `${when(own)}; its act starts ${when(act)}` : when(act);
}

/** Those that move traffic, unless a parameter has switched them off. */
export function expectedEvents({ nodes }: Storyboard): ExpectedEvent[] {
  return nodes.flatMap((node) => {
    const moving = node.children.filter(({ action }) => action?.effect);
    const triggers = lineageOf(node).flatMap(({ start }) => start ?? []);
    if (moving.length === 0 || triggers.some(isSwitchedOff)) return [];
    const having = (effect: string): StoryNode | undefined =>
      moving.find(({ action }) => action?.effect === effect);
    const { action: chief } = having('changeLane') ?? having('changeSpeed') ?? moving[0];
    const dueAt = Math.max(0, ...triggers.map(dueTimeOf));
    const actions = moving.flatMap(({ action }) => action?.element ?? []);
    const description = { action: listed(actions, describeAction, '; '), trigger: triggerText(node) };
    return (chief?.moves ?? []).map((actor) => ({
      node,
      moving,
      actor,
      action: chief?.effect ?? 'other',
      dueAt,
      description,
    }));
  });
}

export function isDueAfter({ dueAt }: ExpectedEvent, time: number): boolean {
  return Number.isFinite(dueAt) && dueAt >= time;
}

/** Whether the script, by stopping at `time`, meant to leave an event out. It never means that of a lane change. */
export function isCutOff(event: ExpectedEvent, time: number): boolean {
  return event.action !== 'changeLane' && isDueAfter(event, time);
}

/** An event has fired once all that it does to the traffic has started. A car that stands has not been steered. */
export function reportOf(
  { node, moving, actor, action, description }: ExpectedEvent,
  cycle: LifeCycle,
): ScriptedEvent {
  const report = (firedAt: number | null, detail = `line ${node.element.place.line}`): ScriptedEvent => ({
    name: `${actor.name}: ${node.name} (${detail})`,
    actor: actor.name,
    action,
    firedAt,
    description,
  });
  const parts = moving.map(({ index }) => cycle.progress[index]);
  if (parts.some(({ startedAt }) => startedAt === null))
    return report(null, parts.find(({ problem }) => problem)?.problem);
  const firedAt = parts.reduce((latest, { startedAt }) => Math.max(latest, startedAt ?? 0), 0);
  const isStuck = moving.some(({ index }) => cycle.stoodThrough(index, actor));
  return isStuck ? report(null, `line ${node.element.place.line}; it stood still`) : report(firedAt);
}
