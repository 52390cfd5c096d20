import { show } from '../../input/errors.js';
import { suggest } from '../../input/words.js';
import type { XmlElement } from '../../input/xml.js';
import { type GoalState, readGoalState } from './goal.js';
import type { LaneletGraph } from './lanelets.js';
import { type RecordedState, readState } from './obstacles.js';
import { byId } from './values.js';

export interface PlanningProblem {
  readonly element: XmlElement;
  /** Of the file's time steps, s. */
  readonly stepSize: number;
  readonly start: Required<RecordedState>;
  /** Any one of them will do. */
  readonly goals: readonly GoalState[];
}

function chosen(root: XmlElement, wanted: string | undefined): XmlElement {
  const first = root.child('planningProblem');
  const problems = byId(root.all('planningProblem'));
  const ids = [...problems.keys()];
  if (wanted === undefined) {
    if (ids.length === 1) return first;
    throw first.error(`is one of ${ids.length}; choose by id, as in --ego ${ids[0]}`);
  }
  const problem = problems.get(wanted);
  if (!problem) throw root.error(`has no planning problem ${show(wanted)}; ${suggest(wanted, ids)}`);
  return problem;
}

/** `wanted` is an id. Without it, there must be only one. */
export function readPlanningProblem(
  root: XmlElement,
  graph: LaneletGraph,
  wanted: string | undefined,
): PlanningProblem {
  const stepSize = root.number('timeStepSize');
  if (stepSize <= 0) throw root.error(`timeStepSize is ${stepSize}; it must be above 0`);
  const element = chosen(root, wanted);
  element.allowOnly(['initialState', 'goalState']);
  const initial = element.child('initialState');
  const { speed = 0, ...pose } = readState(initial);
  const velocity = initial.child('velocity');
  if (speed < 0) throw velocity.error(`is ${speed}; the ego cannot start in reverse`);
  const goals = element.all('goalState').map((goal) => readGoalState(goal, graph));
  return { element, stepSize, start: { ...pose, speed }, goals };
}
