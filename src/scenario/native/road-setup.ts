import { resolve } from 'node:path';
import { corners, type Size } from '../../geometry/box.js';
import { show } from '../../input/errors.js';
import { pathFrom } from '../../input/files.js';
import { errorAt, type Located } from '../../input/located.js';
import { suggest } from '../../input/words.js';
import { MAX_XML_BYTES } from '../../input/xml.js';
import type { LaneGraph } from '../../road/lane-graph.js';
import { graphOf } from '../../road/opendrive/graph.js';
import type { RoadNetwork } from '../../road/opendrive/network.js';
import { readOpenDrive } from '../../road/opendrive/reader.js';
import { travellerOf } from '../../road/way-search.js';
import { speedOf } from '../../vehicle/state.js';
import { type Draft, filesOf, type ReadOptions, surveyFor } from '../draft.js';
import type { ScenarioSpec } from '../format.js';
import { type Journey, journeyOver } from '../goal-line.js';
import {
  type Refuse,
  RUN_OUT,
  ruleWarnings,
  startOnMap,
  turnWarnings,
  type WantedPlace,
} from '../map-start.js';
import type { EgoStart, ScenarioMap, Survey } from '../scenario.js';
import { Course } from '../traffic/course.js';
import { refusingGoal, wayOnMap, wayOnOwnRoad } from './goal.js';
import { buildCourse, placeInLane } from './layout.js';

/** Where a native scenario is driven: on its own road, on a map, or wherever an attached ego is. */
export interface RoadSetup extends Partial<Journey> {
  readonly course: Course;
  readonly ego: EgoStart;
  readonly map?: ScenarioMap;
  readonly laneGraph?: LaneGraph;
  readonly warnings?: readonly string[];
}

const RUN_IN = 150; // m of route behind the hindmost start
const OWN_ROAD_KEYS = ['lanes', 'laneWidth', 'segments', 'curve'] as const;

export function townOf({ road }: ScenarioSpec, input: Located): Draft['town'] {
  const given = (['file', 'town', ...OWN_ROAD_KEYS] as const).filter((key) => road[key] !== undefined);
  if (given.length > 1 && (road.file ?? road.town) !== undefined) {
    throw errorAt(
      input,
      ['road', given[1]],
      `cannot go with road.${given[0]}, whose map gives the road; keep one`,
    );
  }
  return road.town === undefined ? undefined : { name: road.town, place: input.placeOf(['road', 'town']) };
}

/** The absolute path of `road.file`. */
export function mapFileOf({ road }: ScenarioSpec, input: Located): string | undefined {
  return road.file === undefined
    ? undefined
    : resolve(pathFrom(input.placeOf(['road', 'file']).file, road.file));
}

export function roadSetupOf(
  spec: ScenarioSpec,
  input: Located,
  options: ReadOptions,
  survey?: Survey,
): RoadSetup {
  if (survey?.ego) return setupAtAttachedEgo(spec, input, survey, survey.ego);
  const town = townOf(spec, input);
  const file = mapFileOf(spec, input);
  if (town)
    return setupOnMap(spec, input, { text: surveyFor(town, survey).openDrive, surveyed: true }, town.name);
  if (file)
    return setupOnMap(
      spec,
      input,
      { text: filesOf(options).read(file, MAX_XML_BYTES), surveyed: false },
      file,
    );
  return setupOnOwnRoad(spec, input);
}

function startSpeeds({ speed, desiredSpeed }: ScenarioSpec['ego']): { speed: number; desiredSpeed: number } {
  return { speed, desiredSpeed: desiredSpeed ?? speed };
}

function reachOf({ duration, ego, traffic }: ScenarioSpec): { ahead: number; behind: number } {
  let ahead = duration * Math.max(ego.speed, ego.desiredSpeed ?? 0);
  let behind = 0;
  for (const actor of traffic) {
    const fastest = actor.events.reduce(
      (most, event) => Math.max(most, event.changeSpeed?.to ?? 0),
      actor.speed,
    );
    ahead = Math.max(ahead, actor.ahead + duration * Math.max(fastest, actor.desiredSpeed ?? 0));
    behind = Math.max(behind, -actor.ahead);
  }
  return { ahead: 1.1 * ahead + RUN_OUT, behind: behind + RUN_IN };
}

function onRoad(course: Course, ego: EgoStart, input: Located): EgoStart {
  const { road } = course;
  const offsets = corners(ego).map((corner) => road.line.project(corner, 0).offset);
  const excess = Math.max(Math.max(...offsets) - road.leftEdge(0), road.rightEdge(0) - Math.min(...offsets));
  if (excess <= 1e-9) return ego;
  throw errorAt(
    input,
    ['ego'],
    `starts ${Number(excess.toPrecision(2))} m off the road; change its offset or width`,
  );
}

function sizeOf({ length, width }: Size): Size {
  return { length, width };
}

function setupOnOwnRoad(spec: ScenarioSpec, input: Located): RoadSetup {
  const { lane: number, offset: fromCentre = 0, start } = spec.ego;
  const course = buildCourse(spec.road, input);
  if (start)
    throw errorAt(input, ['ego', 'start'], 'needs road.town or road.file; on this road, give ego.lane');
  if (number === undefined) throw errorAt(input, ['ego', 'lane'], 'is missing; it must be a whole number');
  const { lane, offset } = placeInLane(course.road, number, fromCentre, ['ego', 'lane'], input);
  const { x, y, heading } = course.road.line.poseAt(0, offset);
  const ego = onRoad(
    course,
    { x, y, heading, s: 0, lane, ...sizeOf(spec.ego), ...startSpeeds(spec.ego) },
    input,
  );
  if (!spec.ego.goal) return { course, ego };
  const traveller = travellerOf(ego.width, ego.desiredSpeed);
  const carriageway = wayOnOwnRoad(course, ego, spec.ego.goal, traveller, input);
  return { course, ego, ...journeyOver({ carriageway, traveller, ego, endsRun: true }) };
}

function placeOnMap(
  network: RoadNetwork,
  { ego }: ScenarioSpec,
  key: 'start' | 'goal',
  input: Located,
): WantedPlace {
  const at = (...keys: string[]): string[] => ['ego', key, ...keys];
  const { x, y, heading, road: id, lane, s } = ego[key] ?? {};
  if (x !== undefined && y !== undefined && (id ?? lane ?? s) === undefined) return { x, y, heading };
  if (id === undefined || lane === undefined || s === undefined || (x ?? y ?? heading) !== undefined) {
    throw errorAt(input, at(), 'needs either x and y, with a heading if you like, or road, lane and s');
  }
  const road = network.roads.get(id);
  if (!road)
    throw errorAt(
      input,
      at('road'),
      `is ${show(id)}, which the map lacks; ${suggest(id, [...network.roads.keys()])}`,
    );
  if (s > road.length)
    throw errorAt(input, at('s'), `is ${s}; on this road it must be at most ${road.length}`);
  const section = road.sectionAt(s);
  const driving = [...road.sections[section].lanes.values()].filter(({ drivable }) => drivable);
  const found = driving.find((candidate) => candidate.id === lane);
  if (!found) {
    throw errorAt(
      input,
      at('lane'),
      `is ${lane}; the driving lanes there are ${driving.map((each) => each.id).join(', ') || 'none'}`,
    );
  }
  const pose = road.poseAt(s, road.laneSpan(section, lane, s).centre);
  return { ...pose, heading: pose.heading + (found.forward ? 0 : Math.PI), on: road };
}

/** The road from a place on a map, to the goal if there is one. */
function setupFrom(
  network: RoadNetwork,
  wanted: WantedPlace,
  car: Size & Pick<EgoStart, 'speed' | 'desiredSpeed'>,
  spec: ScenarioSpec,
  input: Located,
  refuse: Refuse,
): RoadSetup {
  const traveller = travellerOf(car.width, car.desiredSpeed);
  const goal = spec.ego.goal && placeOnMap(network, spec, 'goal', input);
  const { x, y, heading, elevation, way, ...carriageway } = startOnMap(
    network,
    wanted,
    reachOf(spec),
    refuse,
    goal && ((starts) => wayOnMap(network, starts, goal, traveller, car, refusingGoal(input))),
  );
  const ego = { x, y, heading, elevation, lane: carriageway.lane, s: 0, ...car };
  return {
    course: new Course(carriageway.road, Number.POSITIVE_INFINITY),
    ego,
    laneGraph: graphOf(network),
    ...(goal && journeyOver({ carriageway, traveller, ego, endsRun: true })),
    warnings: [...ruleWarnings(network), ...(goal ? turnWarnings(way, car) : [])],
  };
}

function setupOnMap(spec: ScenarioSpec, input: Located, map: ScenarioMap, label: string): RoadSetup {
  const network = readOpenDrive(map.text, label);
  const misplaced = (['lane', 'offset'] as const).find((key) => spec.ego[key] !== undefined);
  if (misplaced)
    throw errorAt(input, ['ego', misplaced], 'has no meaning on a map; give ego.start in its place');
  const refuse = (problem: string): Error => errorAt(input, ['ego', 'start'], problem);
  const car = { ...sizeOf(spec.ego), ...startSpeeds(spec.ego) };
  const setup = setupFrom(network, placeOnMap(network, spec, 'start', input), car, spec, input, refuse);
  return { ...setup, map, ego: onRoad(setup.course, setup.ego, input) };
}

function setupAtAttachedEgo(
  spec: ScenarioSpec,
  input: Located,
  survey: Survey,
  ego: NonNullable<Survey['ego']>,
): RoadSetup {
  const network = readOpenDrive(survey.openDrive, survey.mapName);
  const refuse = (problem: string): Error =>
    errorAt(input, ['ego'], `is attached to a vehicle that ${problem}`);
  const car = { ...sizeOf(ego), ...startSpeeds(spec.ego), speed: speedOf(ego) };
  const { warnings = [], ...setup } = setupFrom(network, ego, car, spec, input, refuse);
  const placed = [spec.road.lanes, spec.road.file, spec.ego.lane, spec.ego.start].some(
    (key) => key !== undefined,
  );
  const displaced = `The scenario's road and start give way to those of the attached vehicle, on ${survey.mapName}.`;
  return {
    ...setup,
    map: { text: survey.openDrive, surveyed: true },
    warnings: placed ? [displaced, ...warnings] : warnings,
  };
}
