import type { XmlElement } from '../../../input/xml.js';
import { NEGLIGIBLE } from '../motion/transition.js';
import { type Condition, readCondition, type Scope, type View } from './condition.js';

/** Fires when all the conditions of any one group hold. */
export interface Trigger {
  readonly element: XmlElement;
  readonly groups: readonly (readonly Condition[])[];
  /** Whether a condition that has held goes on counting, as in scenario_runner. */
  readonly latches: boolean;
}

/** Undefined for a trigger that is absent or has no conditions. */
export function readTrigger(element: XmlElement | undefined, scope: Scope): Trigger | undefined {
  const isPlayed = (condition: XmlElement): boolean => {
    const name = condition.string('name', '');
    const isCriterion = element?.name === 'StopTrigger' && name.startsWith('criteria_');
    if (isCriterion) scope.notes.add('The `criteria` settings judge the run, in place of', condition, name);
    return !isCriterion;
  };
  const groups = (element?.all('ConditionGroup') ?? [])
    .map((group) =>
      group
        .all('Condition')
        .filter(isPlayed)
        .map((condition) => readCondition(condition, scope)),
    )
    .filter((group) => group.length > 0);
  return element && groups.length > 0 ? { element, groups, latches: scope.dialect.carla } : undefined;
}

/** When the clock alone fires a trigger, at the latest; infinite if it takes more than the clock. */
export function dueTimeOf({ groups }: Trigger): number {
  const dueTime = ({ dueAt, delay }: Condition): number =>
    Math.max(0, dueAt ?? Number.POSITIVE_INFINITY) + delay;
  return groups
    .map((group) => group.reduce((latest, condition) => Math.max(latest, dueTime(condition)), 0))
    .reduce((earliest, time) => Math.min(earliest, time));
}

export function isSwitchedOff({ groups }: Trigger): boolean {
  return groups.every((group) => group.some(({ switchedOff }) => switchedOff));
}

interface Memory {
  /** At the last check: the test's value, and the number of the latest transition. */
  held: boolean | undefined;
  seen: number;
  /** The value after the edge, and after the delay too. */
  edged: boolean;
  delayed: boolean;
  /** When the delayed value is to flip, in order. */
  flips: readonly number[];
  latched: boolean;
}

function onEdge({ edge }: Condition, before: boolean | undefined, now: boolean): boolean {
  if (edge === 'none') return now;
  return before === !now && (edge === 'risingOrFalling' || now === (edge === 'rising'));
}

/** The numbers of the latest transition, and of the last that is too old for any condition to see. */
export interface News {
  readonly latest: number;
  readonly stale: number;
}

/** Checks triggers, and remembers what their edges and delays need. */
export class TriggerWatch {
  readonly #memories: Map<Condition, Memory>;

  constructor(original?: TriggerWatch) {
    const memories = original ? [...original.#memories] : [];
    this.#memories = new Map(memories.map(([condition, memory]) => [condition, { ...memory }]));
  }

  /** Every condition is checked, even once the outcome is known, so that none misses an edge. */
  fires(trigger: Trigger, view: View, news: News): boolean {
    let fired = false;
    for (const group of trigger.groups) {
      let all = true;
      for (const condition of group) all = this.#check(condition, trigger.latches, view, news) && all;
      fired ||= all;
    }
    if (fired && trigger.latches)
      for (const condition of trigger.groups.flat()) this.#memoryOf(condition).latched = false;
    return fired;
  }

  /** The next check is a first one again. */
  forget({ groups }: Trigger): void {
    for (const condition of groups.flat()) this.#memories.delete(condition);
  }

  #memoryOf(condition: Condition): Memory {
    let memory = this.#memories.get(condition);
    if (!memory) {
      memory = {
        held: undefined,
        seen: 0,
        edged: false,
        delayed: false,
        flips: [],
        latched: false,
      };
      this.#memories.set(condition, memory);
    }
    return memory;
  }

  #check(condition: Condition, latches: boolean, view: View, news: News): boolean {
    const memory = this.#memoryOf(condition);
    const { time } = view.world;
    const holds = condition.holds(view, Math.max(memory.seen, news.stale));
    const edged = onEdge(condition, memory.held ?? condition.heldBefore?.(view), holds);
    if (edged !== memory.edged) memory.flips = [...memory.flips, time + condition.delay];
    memory.held = holds;
    memory.edged = edged;
    memory.seen = news.latest;
    // A pulse that begins and ends between two checks still counts.
    let pulsed = false;
    while (memory.flips.length > 0 && memory.flips[0] <= time + NEGLIGIBLE) {
      memory.flips = memory.flips.slice(1);
      memory.delayed = !memory.delayed;
      pulsed ||= memory.delayed;
    }
    memory.latched = (latches && memory.latched) || pulsed || memory.delayed;
    return memory.latched;
  }
}
