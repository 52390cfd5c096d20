import { parse } from 'node:path';
import { corners, type Size } from '../geometry/box.js';
import { checkInput, checkVersion } from '../input/check.js';
import { errorAt, type Located, locatedAt, show } from '../input/located.js';
import type { Road } from '../road/road.js';
import { checkLayer, type SettingsLayer } from '../settings/layers.js';
import { type ActorKind, EGO_ID } from '../vehicle/state.js';
import type { Course } from './course.js';
import { buildCues } from './cues.js';
import { ScriptDirector } from './director.js';
import { type ActorSpec, SCENARIO_VERSION, type ScenarioSpec, scenarioSchema } from './format.js';
import { buildCourse, roadOffset } from './layout.js';
import { Mover } from './mover.js';
import { firstOverlap } from './overlap.js';
import type { EgoStart, Scenario } from './scenario.js';
import type { Role, Script } from './script.js';

const USUAL_SIZE: Readonly<Record<ActorKind, Size>> = {
  vehicle: { length: 5, width: 2 },
  pedestrian: { length: 0.5, width: 0.5 },
  object: { length: 1, width: 1 },
};

/** Checks a parsed native scenario, from a file, a filled template or an earlier `Scenario.source`. */
export function buildScenario(input: Located): Scenario {
  checkVersion(input, SCENARIO_VERSION);
  const { $schema: _, ...spec } = checkInput(scenarioSchema, input);
  const course = buildCourse(spec.road, input);
  const ego = placeEgo(spec.ego, course.road, input);
  const script: Script = {
    course,
    roles: castRoles(spec.traffic, course, input),
    cues: buildCues(spec.traffic, course.road, input),
  };
  refuseOverlap(ego, script, input);
  const name = spec.name ?? parse(input.placeOf([]).file).name;
  const config = locatedAt(input, ['config'], spec.config ?? {});
  return {
    name,
    duration: spec.duration,
    road: course.road,
    ego,
    config: [config, ...frictionLayers(spec.road.friction, config, input)],
    source: { ...spec, name, config: checkLayer(config) },
    createDirector: () => new ScriptDirector(script),
  };
}

function placeEgo(spec: ScenarioSpec['ego'], road: Road, input: Located): EgoStart {
  const { lane, speed, desiredSpeed = speed, length, width } = spec;
  const { x, y, heading } = road.line.poseAt(0, roadOffset(road, lane, spec.offset, ['ego', 'lane'], input));
  const ego = { x, y, heading, length, width, speed, s: 0, lane: lane - 1, desiredSpeed };
  const offsets = corners(ego).map((corner) => road.line.project(corner, 0).offset);
  const excess = Math.max(Math.max(...offsets) - road.leftEdge(0), road.rightEdge(0) - Math.min(...offsets));
  if (excess > 1e-9) {
    const problem = `starts ${Number(excess.toPrecision(2))} m off the road; change its offset or width`;
    throw errorAt(input, ['ego'], problem);
  }
  return ego;
}

function castRoles(traffic: readonly ActorSpec[], course: Course, input: Located): Role[] {
  const ids = new Set<string>();
  return traffic.map((actor, index) => {
    const { id, kind, speed, desiredSpeed } = actor;
    const at = (key: string): PropertyKey[] => ['traffic', index, key];
    if (id.toLowerCase() === EGO_ID) {
      throw errorAt(input, at('id'), `is ${show(id)}, the name of the vehicle under test; choose another`);
    }
    if (ids.has(id)) throw errorAt(input, at('id'), `is ${show(id)}, like an earlier actor's; rename one`);
    ids.add(id);
    const follows = actor.driver === 'idm';
    if (desiredSpeed !== undefined && !follows) {
      throw errorAt(input, at('desiredSpeed'), 'would have no effect; add "driver: idm", or use changeSpeed');
    }
    const { length = USUAL_SIZE[kind].length, width = USUAL_SIZE[kind].width } = actor;
    const offset = roadOffset(course.road, actor.lane, actor.offset, at('lane'), input);
    const s = course.advance(0, offset, actor.ahead);
    return { id, kind, length, width, s, offset, speed, follows, scriptedSpeed: desiredSpeed ?? speed };
  });
}

function refuseOverlap(ego: EgoStart, { roles, course }: Script, input: Located): void {
  const boxes = [{ ...ego, id: EGO_ID }, ...roles.map((role) => new Mover(role, course).state())];
  const overlap = firstOverlap(boxes);
  if (!overlap) return;
  const pair = `(${show(boxes[overlap.later].id)}) overlaps ${show(boxes[overlap.earlier].id)}`;
  const problem = `${pair} at the start; change its lane or "ahead", which is from centre to centre`;
  throw errorAt(input, ['traffic', overlap.later - 1], problem);
}

function frictionLayers(
  friction: number | undefined,
  config: SettingsLayer,
  input: Located,
): SettingsLayer[] {
  if (friction === undefined) return [];
  if (checkLayer(config).road?.friction !== undefined) {
    throw errorAt(input, ['road', 'friction'], 'is also given as config.road.friction; keep one');
  }
  const layer = locatedAt(input, [], { road: { friction } });
  checkLayer(layer);
  return [layer];
}
