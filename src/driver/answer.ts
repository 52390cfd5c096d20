// From whatever a user's driver answers to a plan that the loop can trust.

import { rotateInto } from '../geometry/box.js';
import { wrapAngle } from '../math/scalar.js';
import { INTENTS } from '../prediction/prediction.js';
import { type Command, speedOf } from '../vehicle/state.js';
import { advance, type MotionControl, type MotionState, type Trajectory } from '../vehicle/trajectory.js';
import { type Branch, PLAN_STATUSES, type Plan, type Situation } from './contract.js';

/** With `command`, the driver works the pedals itself, and the plan only shows where the car is heading. */
export interface Decision extends Plan {
  readonly command?: Command;
  /** The driver gave a yaw rate to hold, which is the body's. A trajectory's is that of its course. */
  readonly isHeld?: true;
}

/** Its message completes "the driver's plan …". */
export class UnusableAnswer extends Error {}

const FORMS = {
  trajectory: ['states', 'controls'],
  motion: ['acceleration', 'yawRate'],
  command: ['throttle', 'brake', 'steer'],
} as const;

export const ANSWER_KEYS = [
  ...Object.values(FORMS).flat(),
  'startTime',
  'dt',
  'status',
  'cost',
  'iterations',
  'branches',
];

type Given = Readonly<Record<string, unknown>>;

const MOST_STATES = 10_000;
const MOST_BRANCHES = 32;
const MOST_BRANCH_STATES = 500;
const LONGEST_ID = 1000; // characters
const THE_FORMS = 'give { acceleration, yawRate }, { throttle, brake, steer } or { states, controls }';
/** A trajectory is from the ego's own state if it begins within this share of the way to `start`. */
const FROM_EGO = 0.1;
const MOVING = 0.5; // m/s

function isNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

function shown(value: unknown): string {
  return (Array.isArray(value) || ArrayBuffer.isView(value) ? `[${value}]` : `${value}`).slice(0, 100);
}

function numberAt(given: Given, key: string, low = Number.NEGATIVE_INFINITY, high = -low): number {
  const value = given[key];
  if (isNumber(value) && value >= low && value <= high) return value;
  const wanted = Number.isFinite(low) ? `from ${low} to ${high}` : 'a finite number';
  throw new UnusableAnswer(
    value === undefined
      ? `has no ${key}; ${THE_FORMS}`
      : `has ${key} = ${shown(value)}; it must be ${wanted}`,
  );
}

/** A copy, so that the driver may reuse its arrays. */
function rowsOf<Row>(rows: unknown, key: string, length: number, most = MOST_STATES): Row[] {
  if (!Array.isArray(rows)) throw new UnusableAnswer(`needs ${key} as a list`);
  if (rows.length > most) throw new UnusableAnswer(`has over ${most} ${key}`);
  return Array.from(rows, (row, k) => {
    const numbers = row?.length === length ? Array.from(row) : [];
    if (numbers.length === length && numbers.every(isNumber)) return numbers as Row;
    throw new UnusableAnswer(`has ${key}[${k}] = ${shown(row)}; it must be ${length} finite numbers`);
  });
}

export function controlBetween(from: MotionState, to: MotionState, dt: number): MotionControl {
  return [(to[2] - from[2]) / dt, wrapAngle(to[3] - from[3]) / dt];
}

/** Most planners start from the state that they are shown. Taken as due a lag later, that would hold the car back. */
function beginsAtEgo([x, y]: MotionState, { ego, start }: Situation): boolean {
  const ahead = (px: number, py: number): number => rotateInto(start[3], px - ego.x, py - ego.y).x;
  return speedOf(ego) > MOVING && Math.abs(ahead(x, y)) < FROM_EGO * ahead(start[0], start[1]);
}

function trajectoryOf(given: Given, situation: Situation): Trajectory {
  const { horizon, time } = situation;
  const { startTime = horizon.startTime, dt = horizon.dt } = given;
  if (!(isNumber(startTime) && isNumber(dt) && dt > 0))
    throw new UnusableAnswer('needs a finite startTime and a dt above 0');
  const states = rowsOf<MotionState>(given.states, 'states', 4);
  const controls =
    given.controls === undefined
      ? states.slice(1).map((state, k) => controlBetween(states[k], state, dt))
      : rowsOf<MotionControl>(given.controls, 'controls', 2);
  // A control at the last state has nothing left to act on.
  if (controls.length === states.length) controls.pop();
  if (states.length < 2 || states.length !== controls.length + 1) {
    throw new UnusableAnswer(
      `has ${states.length} states and ${controls.length} controls; it needs one more state, and at least 2`,
    );
  }
  return { startTime: beginsAtEgo(states[0], situation) ? time : startTime, dt, states, controls };
}

function holding(control: MotionControl, { horizon, start }: Situation): Trajectory {
  const { startTime, dt, steps } = horizon;
  const states = [start];
  for (let k = 0; k < steps; k++) states.push(advance(states[k], control, dt));
  return { startTime, dt, states, controls: states.slice(1).map(() => control) };
}

function branchOf(given: unknown, place: string, trunk: Trajectory): Branch {
  const refusal = (key: string, value: unknown, wanted: string): UnusableAnswer =>
    new UnusableAnswer(`has ${place}${key} = ${shown(value)}; it must be ${wanted}`);
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw refusal('', given, '{ actor, intent, weight, fork, states }');
  const { actor, intent: named, weight, fork, states: rows } = given as Given;
  const intent = INTENTS.find((each) => each === named);
  const last = trunk.states.length - 1;
  if (typeof actor !== 'string' || actor.length > LONGEST_ID)
    throw refusal('.actor', actor, "an actor's id, as text");
  if (!intent) throw refusal('.intent', named, `one of ${INTENTS.join(', ')}`);
  if (!(isNumber(weight) && weight >= 0 && weight <= 1)) throw refusal('.weight', weight, 'from 0 to 1');
  if (!(isNumber(fork) && Number.isInteger(fork) && fork >= 0 && fork <= last))
    throw refusal('.fork', fork, `a step of the plan, from 0 to ${last}`);
  const states = rowsOf<MotionState>(rows, `${place}.states`, 4, MOST_BRANCH_STATES);
  if (states.length < 2) throw new UnusableAnswer(`needs at least 2 ${place}.states`);
  return { actor, intent, weight, fork, states };
}

function branchesOf(given: unknown, trunk: Trajectory): Branch[] {
  if (!Array.isArray(given)) throw new UnusableAnswer('needs branches as a list');
  if (given.length > MOST_BRANCHES) throw new UnusableAnswer(`has over ${MOST_BRANCHES} branches`);
  return Array.from(given, (branch, i) => branchOf(branch, `branches[${i}]`, trunk));
}

function formOf(given: Given): keyof typeof FORMS {
  const forms = Object.keys(FORMS) as (keyof typeof FORMS)[];
  const used = forms.filter((form) => FORMS[form].some((key) => given[key] !== undefined));
  // A whole trajectory has always been free to carry further keys.
  if (used.length === 1 || (given.states !== undefined && given.controls !== undefined)) return used[0];
  const keys = Object.keys(given).join(', ').slice(0, 100) || 'no keys';
  throw new UnusableAnswer(`has ${keys}; ${THE_FORMS}`);
}

function movementOf(given: Given, form: keyof typeof FORMS, situation: Situation): Decision {
  if (form === 'trajectory') return trajectoryOf(given, situation);
  if (form === 'motion')
    return {
      ...holding([numberAt(given, 'acceleration'), numberAt(given, 'yawRate')], situation),
      isHeld: true,
    };
  const command = {
    throttle: numberAt(given, 'throttle', 0, 1),
    brake: numberAt(given, 'brake', 0, 1),
    steer: numberAt(given, 'steer', -1, 1),
  };
  return { ...holding([situation.ego.acceleration, situation.ego.yawRate], situation), command };
}

export function decisionOf(answer: unknown, situation: Situation): Decision {
  if (typeof answer !== 'object' || answer === null || Array.isArray(answer))
    throw new UnusableAnswer(`is ${shown(answer)}; ${THE_FORMS}`);
  // Python's None, and JSON's null, say that there is no value.
  const given: Given = Object.fromEntries(
    Object.entries(answer).map(([key, value]) => [key, value ?? undefined]),
  );
  const form = formOf(given);
  const status = PLAN_STATUSES.find((each) => each === given.status);
  if (status === undefined && given.status !== undefined)
    throw new UnusableAnswer(`has a status other than ${PLAN_STATUSES.join(', ')}`);
  const [cost, iterations] = [given.cost, given.iterations].map((value) =>
    isNumber(value) ? value : undefined,
  );
  const decision = { ...movementOf(given, form, situation), status, cost, iterations };
  // A driver may have long used the key for something of its own, which has no forks.
  const hasForks = [given.branches]
    .flat()
    .some((branch) => (branch as Given | undefined)?.fork !== undefined);
  const isEmpty = Array.isArray(given.branches) && given.branches.length === 0;
  return hasForks || isEmpty ? { ...decision, branches: branchesOf(given.branches, decision) } : decision;
}
