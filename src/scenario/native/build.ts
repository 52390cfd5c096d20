import { parse } from 'node:path';
import type { Size } from '../../geometry/box.js';
import { checkInput, checkVersion } from '../../input/check.js';
import { show } from '../../input/errors.js';
import { errorAt, type Located, locatedAt } from '../../input/located.js';
import { checkLayer, type SettingsLayer } from '../../settings/layers.js';
import { type ActorKind, EGO_ID } from '../../vehicle/state.js';
import type { Draft, ReadOptions } from '../draft.js';
import {
  type ActorSpec,
  LEAST_TRAFFIC_SPEED,
  SCENARIO_VERSION,
  type ScenarioSpec,
  scenarioSchema,
} from '../format.js';
import type { Director, EgoStart, Scenario } from '../scenario.js';
import type { Course } from '../traffic/course.js';
import { ScriptDirector } from '../traffic/director.js';
import { Mover } from '../traffic/mover.js';
import type { Role, Script } from '../traffic/script.js';
import { buildEvents } from './events.js';
import { placeInLane } from './layout.js';
import { firstOverlap } from './overlap.js';
import { mapFileOf, roadSetupOf, townOf } from './road-setup.js';

const USUAL_SIZE: Readonly<Record<ActorKind, Size>> = {
  vehicle: { length: 5, width: 2 },
  pedestrian: { length: 0.5, width: 0.5 },
  object: { length: 1, width: 1 },
};

/** Checks a parsed native scenario, from a file, a filled template or an earlier `Scenario.source`. */
export function draftScenario(input: Located, options: ReadOptions = {}): Draft {
  checkVersion(input, SCENARIO_VERSION);
  const { $schema: _, ...written } = checkInput(scenarioSchema, input);
  const spec = { ...written, duration: options.duration ?? written.duration };
  const name = spec.name ?? parse(input.placeOf([]).file).name;
  const own = locatedAt(input, ['config'], spec.config ?? {});
  const config = [own, ...frictionLayers(spec.road.friction, own, input)];
  checkBackground(spec, input);
  const file = mapFileOf(spec, input);
  const source = { ...written, name, road: { ...spec.road, ...(file && { file }) }, config: checkLayer(own) };
  return {
    name,
    town: townOf(spec, input),
    build(survey) {
      const { course, ...setup } = roadSetupOf(spec, input, options, survey);
      const script: Script = {
        course,
        roles: buildRoles(spec.traffic, course, input),
        events: buildEvents(spec.traffic, course.road, input),
        untilSettled: spec.until === 'settled' && !setup.goal,
      };
      refuseOverlap(setup.ego, script, input);
      const createDirector = (): Director => new ScriptDirector(script);
      const { duration, background } = spec;
      const stations = new Map(script.roles.map(({ id, s }) => [id, s]));
      return {
        name,
        duration,
        road: course.road,
        ...setup,
        stations,
        background,
        config,
        source,
        createDirector,
      };
    },
  };
}

export function buildScenario(input: Located, options?: ReadOptions): Scenario {
  return draftScenario(input, options).build();
}

function checkBackground({ background, until, ego, road, traffic }: ScenarioSpec, input: Located): void {
  if (!background) return;
  const [source, prefix] = background.sumo
    ? (['sumo', 'sumo.'] as const)
    : (['trafficManager', 'tm.'] as const);
  const at = (key: string): string[] => ['background', source, key];
  if (until === 'settled')
    throw errorAt(input, ['until'], 'is "settled", which background traffic never is; drop it');
  if (background[source]?.speed === undefined && (ego.desiredSpeed ?? ego.speed) < LEAST_TRAFFIC_SPEED)
    throw errorAt(input, at('speed'), 'is missing, and the ego wants too little to stand for it; give one');
  if (background.sumo?.rampFlow && road.lanes !== undefined)
    throw errorAt(input, at('rampFlow'), 'would have no effect, since only a map has ramps; drop it');
  const index = traffic.findIndex(({ id }) => id.startsWith(prefix));
  if (index >= 0)
    throw errorAt(
      input,
      ['traffic', index, 'id'],
      `begins with "${prefix}", as the background's vehicles do; choose another`,
    );
}

function buildRoles(traffic: readonly ActorSpec[], course: Course, input: Located): Role[] {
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
    const { lane, offset } = placeInLane(course.road, actor.lane, actor.offset, at('lane'), input);
    const s = course.advance(0, offset, actor.ahead);
    return {
      id,
      kind,
      length,
      width,
      s,
      lane,
      fromCentre: actor.offset,
      speed,
      follows,
      turns: actor.turns ?? true,
      scriptedSpeed: desiredSpeed ?? speed,
    };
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
