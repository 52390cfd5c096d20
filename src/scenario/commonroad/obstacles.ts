import { offsetFrom, type Pose, rotateInto } from '../../geometry/box.js';
import type { XmlElement } from '../../input/xml.js';
import { norm, wrapAngle } from '../../math/scalar.js';
import { type ActorKind, EGO_ID } from '../../vehicle/state.js';
import { LIMITS } from '../format.js';
import { Recording } from './replay.js';
import { boxesOf, positionIn } from './shapes.js';
import { anglesIn, byId, intervalIn, middleOf, wordIn } from './values.js';
import { isRoadBoundary, warningAt } from './warnings.js';

/** 2018b has only the first, with a `<role>`. */
export const OBSTACLES = ['obstacle', 'staticObstacle', 'dynamicObstacle'];

const PARTS = ['role', 'type', 'shape', 'initialState', 'trajectory', 'initialSignalState', 'signalSeries'];
const UNCERTAIN_FUTURES = ['occupancySet', 'probabilityDistribution'];
const SAME_PLACE = 0.01; // m
/** In m and rad. A converter may place one by its centre and the other by its rear axle. */
const SAME_CAR = { ahead: 1.6, aside: 0.5, turn: 0.2 };

const KINDS: Readonly<Record<string, ActorKind>> = {
  car: 'vehicle',
  truck: 'vehicle',
  bus: 'vehicle',
  taxi: 'vehicle',
  motorcycle: 'vehicle',
  bicycle: 'vehicle',
  priorityVehicle: 'vehicle',
  parkedVehicle: 'vehicle',
  train: 'vehicle',
  pedestrian: 'pedestrian',
  constructionZone: 'object',
  unknown: 'object',
};

/** What is uncertain is taken at its middle. */
export interface RecordedState extends Pose {
  /** In the file's time steps. */
  readonly step: number;
  /** Negative in reverse. */
  readonly speed?: number;
}

export function readState(element: XmlElement): RecordedState {
  const [forwards, sideways] = ['velocity', 'velocityY'].map((name) => {
    const velocity = element.find(name);
    return velocity && middleOf(intervalIn(velocity, -LIMITS.speed, LIMITS.speed));
  });
  return {
    ...positionIn(element.child('position')),
    heading: wrapAngle(middleOf(anglesIn(element.child('orientation')))),
    step: middleOf(intervalIn(element.child('time'), 0)),
    speed: forwards !== undefined && sideways ? norm(forwards, sideways) : forwards,
  };
}

function isStatic(obstacle: XmlElement): boolean {
  if (obstacle.name !== 'obstacle') return obstacle.name === 'staticObstacle';
  return wordIn(obstacle.child('role'), ['static', 'dynamic']) === 'static';
}

interface Obstacle {
  readonly id: string;
  readonly element: XmlElement;
  readonly kind: ActorKind;
  readonly stays: boolean;
  readonly states: readonly RecordedState[];
  /** A state that was skipped, though it differs from the earlier one at its step. */
  readonly contradiction?: XmlElement;
}

/** Of two states at one step the first counts, as in commonroad-io. */
function statesOf(obstacle: XmlElement, stays: boolean): Pick<Obstacle, 'states' | 'contradiction'> {
  const initial = readState(obstacle.child('initialState'));
  const trajectory = obstacle.find('trajectory');
  if (stays) {
    if (trajectory) throw trajectory.error('belongs to a static obstacle; make the obstacle dynamic');
    return { states: [{ ...initial, speed: 0 }] };
  }
  trajectory?.allowOnly(['state']);
  const states = new Map([[initial.step, initial]]);
  let latest = initial.step;
  let contradiction: XmlElement | undefined;
  for (const element of trajectory?.children ?? []) {
    const state = readState(element);
    const earlier = states.get(state.step);
    if (earlier) {
      if (norm(state.x - earlier.x, state.y - earlier.y) > SAME_PLACE) contradiction ??= element;
      continue;
    }
    if (state.step < latest)
      throw element.error(`is at step ${state.step}, after ${latest}; time must increase`);
    states.set(state.step, state);
    latest = state.step;
  }
  return { states: [...states.values()], contradiction };
}

function readObstacle(id: string, element: XmlElement): Obstacle {
  const uncertain = element.children.find(({ name }) => UNCERTAIN_FUTURES.includes(name));
  if (uncertain) throw uncertain.error('says where an obstacle may be, not where it is; give a <trajectory>');
  element.allowOnly(PARTS);
  if (id === EGO_ID) throw element.error(`has the id "${id}", the name of the vehicle under test; change it`);
  const stays = isStatic(element);
  const type = wordIn(element.child('type'), Object.keys(KINDS));
  const kind = type === 'unknown' && !stays ? 'vehicle' : KINDS[type];
  return { id, element, kind, stays, ...statesOf(element, stays) };
}

/** One for each part of its shape. */
function recordingsOf({ id, element, kind, stays, states }: Obstacle, stepSize: number): Recording[] {
  return boxesOf(element.child('shape')).map(({ length, width, ...part }, index, parts) => {
    const samples = states.map((state) => ({
      ...offsetFrom(state, part.x, part.y),
      heading: wrapAngle(state.heading + part.heading),
      time: state.step * stepSize,
      speed: state.speed,
    }));
    return new Recording(
      { id: parts.length > 1 ? `${id}.${index + 1}` : id, kind, length, width },
      samples,
      stays,
    );
  });
}

/** Converters make the planning problem from one recorded vehicle, and often leave that vehicle in. */
function isRecordingOf(ego: RecordedState, { kind, stays, states }: Obstacle): boolean {
  const state = states.find(({ step }) => step === ego.step);
  if (!state || stays || kind !== 'vehicle') return false;
  const { x, y } = rotateInto(ego.heading, state.x - ego.x, state.y - ego.y);
  const turn = wrapAngle(state.heading - ego.heading);
  return Math.abs(x) <= SAME_CAR.ahead && Math.abs(y) <= SAME_CAR.aside && Math.abs(turn) <= SAME_CAR.turn;
}

/** All but the recording of the ego itself, which starts in the state `ego`. */
export function readTraffic(
  root: XmlElement,
  stepSize: number,
  ego: RecordedState,
): { recordings: Recording[]; warnings: string[] } {
  const elements = root.children.filter((child) => OBSTACLES.includes(child.name) && !isRoadBoundary(child));
  const obstacles = [...byId(elements)].map(([id, element]) => readObstacle(id, element));
  const own = obstacles.filter((obstacle) => isRecordingOf(ego, obstacle));
  const others = obstacles.filter((obstacle) => !own.includes(obstacle));
  const contradiction = others.find((obstacle) => obstacle.contradiction)?.contradiction;
  const warnings = own.map(({ id, element }) =>
    warningAt(
      element,
      `The obstacle ${id} starts at the ego's own pose, so it is taken as its recording and left out.`,
    ),
  );
  if (contradiction)
    warnings.push(
      warningAt(contradiction, 'An obstacle is in two places at one step; the first state counts.'),
    );
  return { recordings: others.flatMap((obstacle) => recordingsOf(obstacle, stepSize)), warnings };
}
