import { numberIn, type XmlElement } from '../../../input/xml.js';
import { amount, listed } from '../../wording.js';
import type { Rule } from '../conditions/rule.js';
import type { Phase, Transition } from '../vocabulary.js';
import { ifSet, numberOf, phraseFor, positionIn, textOf, words } from './written.js';

const SIGNS: Readonly<Record<Rule, string>> = {
  greaterThan: '>',
  greaterOrEqual: '≥',
  lessThan: '<',
  lessOrEqual: '≤',
  equalTo: '=',
  notEqualTo: '≠',
};

const STATES: Readonly<Record<Phase | Transition, string>> = {
  standbyState: 'is on standby',
  runningState: 'is running',
  completeState: 'is complete',
  startTransition: 'starts',
  endTransition: 'ends',
  stopTransition: 'is stopped',
  skipTransition: 'is skipped',
};

const DIRECTIONS = { longitudinal: 'longitudinal', lateral: 'lateral' };

function compared(test: XmlElement, unit = ''): string {
  const text = textOf(test, 'value');
  const value = numberIn(text);
  return `${phraseFor(test, 'rule', SIGNS)} ${value === undefined ? text : amount(value, unit)}`;
}

/** The entity or the position that a test is measured to. */
function targetOf(test: XmlElement): string {
  const holder = test.find('TimeToCollisionConditionTarget') ?? test;
  return textOf(holder.find('EntityRef') ?? holder, 'entityRef') || positionIn(holder);
}

function distance(test: XmlElement, who: string): string {
  const direction = phraseFor(test, 'relativeDistanceType', DIRECTIONS);
  const noun = ifSet(test, 'freespace', 'gap') || 'distance';
  return words(`${who}'s`, direction, noun, 'to', targetOf(test), compared(test, 'm'));
}

function motion(test: XmlElement, who: string, quantity: string, unit: string): string {
  return words(`${who}'s`, phraseFor(test, 'direction', DIRECTIONS), quantity, compared(test, unit));
}

const angle = (test: XmlElement): string =>
  `is ${amount(numberOf(test, 'angle'))} ± ${amount(numberOf(test, 'angleTolerance'), 'rad')}`;

const lasting = (test: XmlElement): string => `for ${amount(numberOf(test, 'duration'), 's')}`;

/** `who` names the triggering entities, where there are any. */
const DESCRIBERS: Readonly<Record<string, ((test: XmlElement, who: string) => string) | undefined>> = {
  SimulationTimeCondition: (test) => `time ${compared(test, 's')}`,
  StoryboardElementStateCondition: (test) =>
    `${textOf(test, 'storyboardElementRef')} ${phraseFor(test, 'state', STATES)}`,
  ParameterCondition: (test) => `${textOf(test, 'parameterRef')} ${compared(test)}`,
  VariableCondition: (test) => `${textOf(test, 'variableRef')} ${compared(test)}`,
  DistanceCondition: distance,
  RelativeDistanceCondition: distance,
  TimeHeadwayCondition: (test, who) => `${who}'s headway to ${targetOf(test)} ${compared(test, 's')}`,
  TimeToCollisionCondition: (test, who) =>
    `${who}'s time to collision with ${targetOf(test)} ${compared(test, 's')}`,
  ReachPositionCondition: (test, who) =>
    `${who} is within ${amount(numberOf(test, 'tolerance'), 'm')} of ${positionIn(test)}`,
  SpeedCondition: (test, who) => motion(test, who, 'speed', 'm/s'),
  RelativeSpeedCondition: (test, who) => motion(test, who, `speed relative to ${targetOf(test)}`, 'm/s'),
  AccelerationCondition: (test, who) => motion(test, who, 'acceleration', 'm/s²'),
  TraveledDistanceCondition: (test, who) => `${who} has covered ${amount(numberOf(test, 'value'), 'm')}`,
  StandStillCondition: (test, who) => `${who} has stood ${lasting(test)}`,
  EndOfRoadCondition: (test, who) => `${who} has been at the road's end ${lasting(test)}`,
  OffroadCondition: (test, who) => `${who} has been off the road ${lasting(test)}`,
  AngleCondition: (test, who) => `${who}'s heading ${angle(test)}`,
  RelativeAngleCondition: (test, who) => `${who}'s heading relative to ${targetOf(test)} ${angle(test)}`,
  CollisionCondition: ({ children: [other] }, who) =>
    `${who} touches ${textOf(other, 'entityRef') || `any ${textOf(other, 'type') || textOf(other, 'objectType')}`}`,
  RelativeClearanceCondition: (test, who) =>
    `${who} is clear from ${amount(numberOf(test, 'distanceBackward'), 'm')} behind to ${amount(numberOf(test, 'distanceForward'), 'm')} ahead`,
};

function conditionText(condition: XmlElement): string {
  const [kind] = condition.children;
  const triggering = kind.find('TriggeringEntities');
  const joint = phraseFor(triggering, 'triggeringEntitiesRule', { all: ' and ', any: ' or ' });
  const who = listed(triggering?.all('EntityRef') ?? [], (each) => textOf(each, 'entityRef'), joint);
  const [test] = (kind.find('EntityCondition') ?? kind).children;
  const delay = numberOf(condition, 'delay');
  const qualifiers = [
    // A condition that holds from the start has no rising edge, which is why many an event never fires.
    test.name !== 'SimulationTimeCondition' &&
      phraseFor(condition, 'conditionEdge', { rising: 'rising edge' }),
    phraseFor(condition, 'conditionEdge', { falling: 'falling edge', risingOrFalling: 'either edge' }),
    delay > 0 && `delay ${amount(delay, 's')}`,
  ].filter(Boolean);
  const text = DESCRIBERS[test.name]?.(test, who) ?? `<${test.name}>`;
  return qualifiers.length > 0 ? `${text} (${qualifiers.join(', ')})` : text;
}

/** The conditions of a `<StartTrigger>`, with their values. */
export function describeTrigger(trigger: XmlElement): string {
  const groups = trigger.all('ConditionGroup').filter((group) => group.find('Condition'));
  return listed(groups, (group) => listed(group.all('Condition'), conditionText, ' and '), ', or ');
}
