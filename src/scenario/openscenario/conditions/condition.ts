import type { Value } from '../../../input/expression.js';
import type { XmlElement } from '../../../input/xml.js';
import { choiceIn, entryFor, magnitude } from '../elements.js';
import type { World } from '../motion/world.js';
import type { Reading } from '../reading.js';
import { type ValueKind, valueLike } from '../values.js';
import {
  ELEMENT_TYPES,
  type ElementType,
  PHASES,
  type Phase,
  TRANSITIONS,
  type Transition,
} from '../vocabulary.js';
import { readEntityCondition } from './entity-condition.js';
import { readComparison, readRule } from './rule.js';

/** What a condition can see. */
export interface View {
  readonly world: World;
  phaseOf(node: number): Phase;
  /** Transitions are numbered as they happen. This is the number of a node's latest of a kind, or 0. */
  latest(node: number, transition: Transition): number;
}

interface Test {
  /** `seen` is the number of the last transition that is old news. */
  holds(view: View, seen: number): boolean;
  /** Its value before the first check, if that is known. Otherwise the first check finds no edge. */
  heldBefore?(view: View): boolean;
  /** For one that only waits for the clock, the time from which it holds. */
  readonly dueAt?: number;
  /** Whether a parameter that no action sets makes it false for good. */
  readonly switchedOff?: boolean;
}

export interface Condition extends Test {
  readonly edge: 'none' | 'rising' | 'falling' | 'risingOrFalling';
  readonly delay: number;
}

export interface Scope extends Reading {
  /** The index of the storyboard element that a condition names. */
  nodeNamed(element: XmlElement, type: ElementType): number;
}

function timeCondition(element: XmlElement): Test {
  const [rule, time] = [readRule(element), element.number('value')];
  // Time passes in ticks, so an instant is met by the first tick that is not before it.
  if (rule === 'equalTo')
    return {
      holds: ({ world }) => world.formerTime < time && time <= world.time,
      dueAt: time,
      heldBefore: () => false,
    };
  const compare = readComparison(element);
  const waits = rule === 'greaterThan' || rule === 'greaterOrEqual';
  return {
    holds: ({ world }) => compare(world.time),
    heldBefore: ({ world }) => compare(world.formerTime),
    dueAt: waits ? time : undefined,
  };
}

function valueCondition(element: XmlElement, { values }: Scope, kind: ValueKind): Test {
  const slot = values.slotOf(element, kind);
  const initial = values.initial[slot];
  let meets: (value: Value) => boolean;
  if (typeof initial === 'number') {
    const compare = readComparison(element);
    meets = (value) => compare(value as number);
  } else {
    const wanted = valueLike(initial, element);
    const equal = element.word('rule', ['equalTo', 'notEqualTo']) === 'equalTo';
    meets = (value) => (value === wanted) === equal;
  }
  return {
    holds: ({ world }) => meets(world.values[slot]),
    switchedOff: kind === 'parameter' && values.isFixed(element) && !meets(initial),
  };
}

function stateCondition(element: XmlElement, scope: Scope): Test {
  const node = scope.nodeNamed(element, element.word('storyboardElementType', ELEMENT_TYPES));
  const state = element.word('state', [...PHASES, ...TRANSITIONS]);
  const transition = TRANSITIONS.find((name) => name === state);
  if (transition)
    return { holds: (view, seen) => view.latest(node, transition) > seen, heldBefore: () => false };
  // An element that ends as it starts has still run.
  if (state === 'runningState')
    return {
      holds: (view, seen) => view.phaseOf(node) === state || view.latest(node, 'startTransition') > seen,
      heldBefore: () => false,
    };
  return { holds: (view) => view.phaseOf(node) === state, heldBefore: () => state === 'standbyState' };
}

const BY_VALUE: Readonly<Record<string, (element: XmlElement, scope: Scope) => Test>> = {
  SimulationTimeCondition: timeCondition,
  StoryboardElementStateCondition: stateCondition,
  ParameterCondition: (element, scope) => valueCondition(element, scope, 'parameter'),
  VariableCondition: (element, scope) => valueCondition(element, scope, 'variable'),
};

function readTest(element: XmlElement, scope: Scope): Test {
  if (entryFor(element, { ByEntityCondition: true, ByValueCondition: false })) {
    const test = readEntityCondition(element, scope);
    return { holds: ({ world }) => test(world) };
  }
  const condition = choiceIn(element);
  return entryFor(condition, BY_VALUE)(condition, scope);
}

export function readCondition(element: XmlElement, scope: Scope): Condition {
  const written = element.word('conditionEdge', ['none', 'rising', 'falling', 'risingOrFalling']);
  // Files for scenario_runner say "rising" throughout, and mean "once it holds".
  const edge = scope.dialect.carla && written === 'rising' ? 'none' : written;
  const test = readTest(choiceIn(element), scope);
  return {
    ...test,
    edge,
    delay: magnitude(element, 'delay'),
    dueAt: edge === 'falling' ? undefined : test.dueAt,
  };
}
