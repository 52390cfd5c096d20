import type { Size } from '../../geometry/box.js';
import { signedDistance } from '../../geometry/box-distance.js';
import type { XmlElement } from '../../input/xml.js';
import type { Goal } from '../../road/goal.js';
import { speedOf } from '../../vehicle/state.js';
import type { Draft, ReadOptions } from '../draft.js';
import { LIMITS } from '../format.js';
import type { EgoMoment, Scenario, ScenarioGoal } from '../scenario.js';
import { type EgoStep, isMet, wholeSteps } from './goal.js';
import { LaneletGraph } from './lanelets.js';
import { OBSTACLES, readTraffic } from './obstacles.js';
import { type PlanningProblem, readPlanningProblem } from './planning-problem.js';
import { type Recording, ReplayDirector } from './replay.js';
import { courseOf } from './route.js';
import { warningAt, warningsFor } from './warnings.js';

const VERSIONS = ['2018b', '2020a'];
const PARTS = [
  ...['lanelet', 'planningProblem', ...OBSTACLES, 'environmentObstacle'],
  ...['location', 'scenarioTags', 'trafficSign', 'trafficLight', 'intersection'],
];
/** A file does not say what is driven. This is CommonRoad's vehicle 2, a BMW 320i. */
const EGO_SIZE: Size = { length: 4.508, width: 1.61 };
const STANDING = 1; // m/s
const UNHURRIED = 10; // m/s, wanted where nothing moves to set the pace

/** The ego may start in a queue or at rest, so it wants at least the mean speed of the moving traffic. */
function wantedSpeed(startSpeed: number, recordings: readonly Recording[]): number {
  const speeds = recordings
    .flatMap(({ states }) => states.filter(({ kind }) => kind === 'vehicle').map(speedOf))
    .filter((speed) => speed > STANDING);
  if (speeds.length === 0) return startSpeed > STANDING ? startSpeed : UNHURRIED;
  return Math.max(startSpeed, speeds.reduce((sum, speed) => sum + speed) / speeds.length);
}

/** Until the recording ends or the time for the goal does, whichever is later. */
function durationOf(
  { element, start, goals, stepSize }: PlanningProblem,
  recordings: readonly Recording[],
): number {
  const lastStep = goals.reduce((latest, { steps }) => Math.max(latest, steps.to), start.step);
  const end = recordings.reduce(
    (latest, { times }) => Math.max(latest, times[times.length - 1]),
    lastStep * stepSize,
  );
  const duration = Number((end - start.step * stepSize).toFixed(6));
  if (duration > 0 && duration <= LIMITS.duration) return duration;
  throw element.error(`and the traffic last ${duration} s; give --duration`);
}

/** The run goes on after it, to the end of the recording. */
function scenarioGoal({ start, goals, stepSize }: PlanningProblem, target: Goal): ScenarioGoal {
  const stepOf = ({ time, ego }: EgoMoment): EgoStep => ({
    ...ego,
    speed: speedOf(ego),
    step: start.step + time / stepSize,
  });
  return {
    target,
    outlines: goals.flatMap(({ regions = [] }) => regions.map(({ outline }) => outline)),
    endsRun: false,
    reachedAt(before, now) {
      for (const ego of wholeSteps(stepOf(before), stepOf(now)))
        if (goals.some((goal) => isMet(goal, ego)))
          return Number(((ego.step - start.step) * stepSize).toFixed(6));
      return undefined;
    },
  };
}

/** Reads a `<commonRoad>` document. */
export function draftCommonRoad(
  root: XmlElement,
  identity: { name: string; source: unknown },
  options: ReadOptions,
): Draft {
  root.word('commonRoadVersion', VERSIONS);
  const phantom = root.find('phantomObstacle');
  if (phantom)
    throw phantom.error('says where an unseen obstacle may be, which cannot be replayed; remove it');
  root.allowOnly(PARTS);

  const laneGraph = new LaneletGraph(root);
  const problem = readPlanningProblem(root, laneGraph, options.ego);
  const { element, stepSize } = problem;
  const { step, speed, ...pose } = problem.start;
  const { recordings, warnings } = readTraffic(root, stepSize, problem.start);
  const createDirector = (): ReplayDirector => new ReplayDirector(recordings, step * stepSize);
  const box = { ...pose, ...EGO_SIZE };
  const touched = createDirector().actors.find((actor) => signedDistance(box, actor) <= 0);
  if (touched) throw element.error(`starts in contact with the obstacle ${touched.id}; move one of them`);

  const duration = options.duration ?? durationOf(problem, recordings);
  const desiredSpeed = wantedSpeed(speed, recordings);
  const { road, lane, s, route, target, isLost } = courseOf(laneGraph, problem, {
    size: EGO_SIZE,
    speed: desiredSpeed,
    duration,
  });
  if (isLost)
    warnings.push(
      warningAt(
        problem.goals[0].element,
        'No way over the lanelets leads to the goal; the ego follows its lane.',
      ),
    );
  const scenario: Scenario = {
    ...identity,
    duration,
    road,
    laneGraph,
    route,
    goal: target && scenarioGoal(problem, target),
    ego: { ...box, speed, desiredSpeed, lane, s, isPoseExact: true },
    // A recording cannot react, so it may run into an ego that does nothing wrong, or keep it from its goal.
    config: [{ values: { criteria: { collision: 'at-fault', goal: false } }, placeOf: () => root.place }],
    warnings: [...warnings, ...warningsFor(root, element)],
    createDirector,
  };
  return { name: identity.name, build: () => scenario };
}
