import type { XmlElement } from '../../../input/xml.js';
import { amount, beside, offCentre } from '../../wording.js';
import { descendants } from '../elements.js';
import { ifSet, numberOf, phraseFor, positionIn, textOf, words } from './written.js';

const SHAPES = { linear: '(linear)', cubic: '(cubic)', sinusoidal: '(sinusoidal)' };

/** `rate` is the unit of a change that is given by its rate. */
function dynamicsText(dynamics: XmlElement | undefined, rate: string): string {
  const shape = phraseFor(dynamics, 'dynamicsShape', SHAPES);
  if (!shape) return 'at once';
  const value = amount(Math.abs(numberOf(dynamics, 'value')));
  const extent = phraseFor(dynamics, 'dynamicsDimension', {
    time: `over ${value} s`,
    distance: `over ${value} m`,
    rate: `at ${shape === SHAPES.linear ? '' : 'up to '}${value} ${rate}`,
  });
  return words(extent, shape);
}

function speedText(target: XmlElement | undefined, reference: string): string {
  const [value, other] = [numberOf(target, 'value'), `${reference}'s speed`];
  const relative = phraseFor(target, 'speedTargetValueType', {
    factor: `${amount(value)} × ${other}`,
    delta: `${other} ${value < 0 ? '−' : '+'} ${amount(Math.abs(value), 'm/s')}`,
  });
  return relative || amount(value, 'm/s');
}

function speedChange(action: XmlElement): string {
  const target = action.find('SpeedActionTarget')?.children[0];
  return words(
    `changes speed to ${speedText(target, textOf(target, 'entityRef'))}`,
    dynamicsText(action.find('SpeedActionDynamics'), 'm/s²'),
    target ? ifSet(target, 'continuous', 'and keeps to it') : '',
  );
}

function laneChange(action: XmlElement): string {
  const target = action.find('LaneChangeTarget')?.children[0];
  const [value, other] = [numberOf(target, 'value'), textOf(target, 'entityRef')];
  const side = value === 0 ? 'of' : beside(value, Math.abs(value) === 1 ? 'lane' : 'lanes');
  const lane = other ? `${value === 0 ? 'the lane ' : ''}${side} ${other}` : `lane ${value}`;
  const dynamics = dynamicsText(action.find('LaneChangeActionDynamics'), 'm/s sideways');
  return `changes to ${lane}${offCentre(numberOf(action, 'targetLaneOffset'))} ${dynamics}`;
}

function laneOffset(action: XmlElement): string {
  const target = action.find('LaneOffsetTarget')?.children[0];
  const dynamics = action.find('LaneOffsetActionDynamics');
  const [offset, limit] = [numberOf(target, 'value'), numberOf(dynamics, 'maxLateralAcc')];
  const shape = phraseFor(dynamics, 'dynamicsShape', SHAPES);
  return words(
    `moves ${offset === 0 ? 'in line with' : `to ${beside(offset, 'm')}`}`,
    textOf(target, 'entityRef') || "its lane's centre",
    shape && limit > 0 ? `at up to ${amount(limit, 'm/s²')} ${shape}` : 'at once',
  );
}

function spacing(action: XmlElement, direction: string): string {
  const gap = action.has('timeGap')
    ? amount(numberOf(action, 'timeGap'), 's')
    : amount(numberOf(action, 'distance'), 'm');
  const side = phraseFor(action, 'displacement', {
    trailingReferencedEntity: 'behind',
    leadingReferencedEntity: 'ahead of',
    leftToReferencedEntity: 'left of',
    rightToReferencedEntity: 'right of',
  });
  return words(
    ifSet(action, 'continuous', 'keeps') || 'takes up',
    `a ${direction} ${ifSet(action, 'freespace', 'gap') || 'distance'} of ${gap}`,
    side || 'to',
    textOf(action, 'entityRef'),
    action.find('DynamicConstraints') ? '' : 'at once',
  );
}

/** A shape in words, and its first and last time. */
function shapeOf(shape: XmlElement): [string, number, number] {
  const points = shape.children.filter(({ name }) => name !== 'Knot');
  if (shape.name === 'Clothoid')
    return [
      `a clothoid of ${amount(numberOf(shape, 'length'), 'm')}`,
      numberOf(shape, 'startTime'),
      numberOf(shape, 'stopTime'),
    ];
  if (shape.name === 'ClothoidSpline') {
    const length = points.reduce((sum, segment) => sum + numberOf(segment, 'length'), 0);
    return [
      `a clothoid spline of ${amount(length, 'm')}`,
      numberOf(points[0], 'timeStart'),
      numberOf(shape, 'timeEnd'),
    ];
  }
  const noun = shape.name === 'Nurbs' ? 'NURBS' : 'trajectory';
  return [
    `a ${noun} of ${points.length} points`,
    numberOf(points[0], 'time'),
    numberOf(points.at(-1), 'time'),
  ];
}

function trajectory(action: XmlElement): string {
  const [shape, first, last] = shapeOf(descendants(action, 'Shape')[0].children[0]);
  const timing = action.find('TimeReference')?.find('Timing');
  const duration = timing
    ? `over ${amount((last - first) * numberOf(timing, 'scale'), 's')}`
    : 'at its own speed';
  return `follows ${shape} ${duration}`;
}

function synchronize(action: XmlElement): string {
  const [final, master] = [action.find('FinalSpeed')?.children[0], textOf(action, 'masterEntityRef')];
  return words(
    `reaches its target as ${master} reaches its own`,
    final ? `at ${speedText(final, master)}` : '',
  );
}

function speedProfile(action: XmlElement): string {
  const [entries, other] = [action.all('SpeedProfileEntry'), textOf(action, 'entityRef')];
  const last = amount(numberOf(entries.at(-1), 'speed'), 'm/s');
  return words(`follows a profile of ${entries.length} speeds to ${last}`, other && `relative to ${other}`);
}

const DESCRIBERS: Readonly<Record<string, ((action: XmlElement) => string) | undefined>> = {
  SpeedAction: speedChange,
  SpeedProfileAction: speedProfile,
  SynchronizeAction: synchronize,
  LaneChangeAction: laneChange,
  LaneOffsetAction: laneOffset,
  LongitudinalDistanceAction: (action) => spacing(action, 'longitudinal'),
  LateralDistanceAction: (action) => spacing(action, 'lateral'),
  FollowTrajectoryAction: trajectory,
  TeleportAction: (action) => `is put at ${positionIn(action)}`,
  AddEntityAction: (action) => `is added at ${positionIn(action)}`,
  AcquirePositionAction: (action) => `heads for ${positionIn(action)}`,
  AssignRouteAction: (action) => `takes a route of ${descendants(action, 'Waypoint').length} waypoints`,
};

/** What an action that moves traffic does, with its values. */
export function describeAction(action: XmlElement): string {
  return DESCRIBERS[action.name]?.(action) ?? `<${action.name}>`;
}
