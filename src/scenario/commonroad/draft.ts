import type { Size } from '../../geometry/box.js';
import { signedDistance } from '../../geometry/box-distance.js';
import type { XmlElement } from '../../input/xml.js';
import { speedOf } from '../../vehicle/state.js';
import type { Draft, ReadOptions } from '../draft.js';
import { LIMITS } from '../format.js';
import type { Scenario } from '../scenario.js';
import { laneletUnder, readLanelets } from './lanelets.js';
import { OBSTACLES, readObstacles } from './obstacles.js';
import { type PlanningProblem, readPlanningProblem } from './planning-problem.js';
import { type Recording, ReplayDirector } from './replay.js';
import { routeAlong } from './route.js';
import { warningsFor } from './warnings.js';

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
function durationOf(problem: PlanningProblem, recordings: readonly Recording[], stepSize: number): number {
  const end = recordings.reduce(
    (latest, { times }) => Math.max(latest, times[times.length - 1]),
    problem.lastStep * stepSize,
  );
  const duration = Number((end - problem.firstStep * stepSize).toFixed(6));
  if (duration > 0 && duration <= LIMITS.duration) return duration;
  throw problem.element.error(`and the traffic last ${duration} s; give --duration`);
}

/** Reads a `<commonRoad>` document. */
export function draftCommonRoad(
  root: XmlElement,
  identity: { name: string; source: unknown },
  options: ReadOptions,
): Draft {
  root.word('commonRoadVersion', VERSIONS);
  const stepSize = root.number('timeStepSize');
  if (stepSize <= 0) throw root.error(`timeStepSize is ${stepSize}; it must be above 0`);
  const phantom = root.find('phantomObstacle');
  if (phantom)
    throw phantom.error('says where an unseen obstacle may be, which cannot be replayed; remove it');
  root.allowOnly(PARTS);

  const recordings = readObstacles(root, stepSize);
  const problem = readPlanningProblem(root, options.ego);
  const { element, start, speed } = problem;
  const place = laneletUnder(readLanelets(root), start);
  if (!place)
    throw element.error('starts on no lanelet that runs its way; check its position and orientation');
  const createDirector = (): ReplayDirector => new ReplayDirector(recordings, problem.firstStep * stepSize);
  const box = { ...start, ...EGO_SIZE };
  const touched = createDirector().actors.find((actor) => signedDistance(box, actor) <= 0);
  if (touched) throw element.error(`starts in contact with the obstacle ${touched.id}; move one of them`);

  const duration = options.duration ?? durationOf(problem, recordings, stepSize);
  const desiredSpeed = wantedSpeed(speed, recordings);
  const { road, lane } = routeAlong(place, desiredSpeed * duration);
  const scenario: Scenario = {
    ...identity,
    duration,
    road,
    ego: { ...box, speed, desiredSpeed, lane, s: road.line.project(start, 0).s },
    // A recording cannot react, so it may run into an ego that does nothing wrong.
    config: [{ values: { criteria: { collision: 'at-fault' } }, placeOf: () => root.place }],
    warnings: warningsFor(root, element),
    createDirector,
  };
  return { name: identity.name, build: () => scenario };
}
