import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { offsetFrom } from '../../../src/geometry/box.js';
import { parseXml } from '../../../src/input/xml.js';
import { resolveDocument } from '../../../src/scenario/openscenario/document/resolve.js';
import { draftOpenScenario } from '../../../src/scenario/openscenario/draft.js';
import { scratchFolder } from '../../support/scratch.js';

export const TICK = 0.05;
/** Every car is 4 by 2 m, with its centre this far ahead of its reference point. */
export const AXLE = 1.5;

export function tag(name, attributes = {}, ...children) {
  const written = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${written.map(([key, value]) => ` ${key}="${value}"`).join('')}>${children.flat().join('\n')}</${name}>`;
}
const nest = (path, ...children) =>
  path.split('/').reduceRight((inner, name) => tag(name, {}, inner), children.flat());

/** Three 4 m lanes each way, unless `lanes` says otherwise. */
export function road({
  id = 1,
  length = 1000,
  x = 0,
  y = 0,
  hdg = 0,
  shape = '<line/>',
  lanes = 3,
  links = [],
  ...rest
} = {}) {
  const side = (name, sign) =>
    nest(
      name,
      Array.from({ length: lanes }, (_, i) =>
        tag(
          'lane',
          { id: sign * (i + 1), type: 'driving' },
          tag('width', { sOffset: 0, a: 4, b: 0, c: 0, d: 0 }),
        ),
      ),
    );
  return tag(
    'road',
    { id, length, ...rest },
    nest('link', links),
    nest('planView', tag('geometry', { s: 0, x, y, hdg, length }, shape)),
    nest('lanes', tag('laneSection', { s: 0 }, side('left', 1), side('right', -1))),
  );
}
export const link = (end, elementId, contactPoint, elementType = 'road') =>
  tag(end, { elementType, elementId, contactPoint });

const connection = (connectingRoad) =>
  tag(
    'connection',
    { incomingRoad: 1, connectingRoad, contactPoint: 'start' },
    [-1, -2].map((id) => tag('laneLink', { from: id, to: id })),
  );
/** At x = 200, lanes −1 and −2 go straight on as road 2, or bend right as road 3. */
export const FORK = [
  road({ length: 200, links: [link('successor', 9, undefined, 'junction')] }),
  road({ id: 2, length: 300, x: 200, junction: 9 }),
  road({ id: 3, length: 300, x: 200, junction: 9, shape: '<arc curvature="-0.005"/>' }),
  tag('junction', { id: 9 }, connection(2), connection(3)),
];

export const position = (kind, attributes, orientation?) =>
  nest('Position', tag(`${kind}Position`, attributes, orientation ? tag('Orientation', orientation) : []));
export const lane = (laneId, s, more = {}) => position('Lane', { roadId: 1, laneId, s, ...more });

export const act = (path, ...children) => nest(`PrivateAction/${path}`, ...children);
export const teleport = (where) => act('TeleportAction', where);
const dynamics = (name, [dynamicsShape, dynamicsDimension, value]) =>
  tag(name, { dynamicsShape, dynamicsDimension, value });
const STEP = ['step', 'time', 0];
export const speed = (to, how = STEP) =>
  act(
    'LongitudinalAction/SpeedAction',
    dynamics('SpeedActionDynamics', how),
    nest(
      'SpeedActionTarget',
      typeof to === 'number' ? tag('AbsoluteTargetSpeed', { value: to }) : tag('RelativeTargetSpeed', to),
    ),
  );
export const laneChange = (to, how = ['sinusoidal', 'time', 2], targetLaneOffset?) =>
  act(
    'LateralAction',
    tag(
      'LaneChangeAction',
      { targetLaneOffset },
      dynamics('LaneChangeActionDynamics', how),
      nest(
        'LaneChangeTarget',
        typeof to === 'number' ? tag('AbsoluteTargetLane', { value: to }) : tag('RelativeTargetLane', to),
      ),
    ),
  );
export const laneOffset = (to, dynamicsShape, maxLateralAcc, continuous = false) =>
  act(
    'LateralAction',
    tag(
      'LaneOffsetAction',
      { continuous },
      tag('LaneOffsetActionDynamics', { dynamicsShape, maxLateralAcc }),
      nest(
        'LaneOffsetTarget',
        typeof to === 'number'
          ? tag('AbsoluteTargetLaneOffset', { value: to })
          : tag('RelativeTargetLaneOffset', to),
      ),
    ),
  );
export const globally = (name, attributes, ...children) =>
  nest('GlobalAction', tag(name, attributes, ...children));

const condition = (content, { delay = 0, edge = 'none', name = 'c' } = {}) =>
  tag('Condition', { name, delay, conditionEdge: edge }, content);
export const byValue = (name, attributes, timing?) =>
  condition(nest('ByValueCondition', tag(`${name}Condition`, attributes)), timing);
export const byEntity = (who, test, timing?, triggeringEntitiesRule = 'any') =>
  condition(
    nest(
      'ByEntityCondition',
      tag(
        'TriggeringEntities',
        { triggeringEntitiesRule },
        [who].flat().map((entityRef) => tag('EntityRef', { entityRef })),
      ),
      nest('EntityCondition', test),
    ),
    timing,
  );
export const at = (value, timing?) => byValue('SimulationTime', { value, rule: 'greaterOrEqual' }, timing);
export const onState = (
  storyboardElementRef,
  state = 'endTransition',
  timing?,
  storyboardElementType = 'event',
) => byValue('StoryboardElementState', { storyboardElementType, storyboardElementRef, state }, timing);

/** `when` is a condition, or a list of groups of them. */
const trigger = (name, when) =>
  when
    ? nest(
        name,
        (Array.isArray(when) ? when : [[when]]).map((group) => nest('ConditionGroup', group)),
      )
    : '';

export const event = (name, actions, when?, more = {}) =>
  tag(
    'Event',
    { name, priority: 'parallel', ...more },
    [actions].flat().map((action, i) => tag('Action', { name: `${name}${i}` }, action)),
    trigger('StartTrigger', when),
  );

export const story = (actor, events, { start, stop, runs = 1, name = actor, select = false } = {}) =>
  tag(
    'Story',
    { name },
    tag(
      'Act',
      { name },
      tag(
        'ManeuverGroup',
        { name, maximumExecutionCount: runs },
        tag(
          'Actors',
          { selectTriggeringEntities: select },
          actor ? tag('EntityRef', { entityRef: actor }) : [],
        ),
        tag('Maneuver', { name }, events),
      ),
      trigger('StartTrigger', start),
      trigger('StopTrigger', stop),
    ),
  );

export const body = (kind = 'Vehicle', ...more) =>
  tag(
    kind,
    { name: 'body' },
    nest('BoundingBox', tag('Center', { x: AXLE, y: 0 }), tag('Dimensions', { length: 4, width: 2 })),
    more,
  );

/**
 * `init` gives each entity's actions. Unless it says otherwise, the ego is in lane −2 at s = 100 and 20 m/s, and
 * Car in lane −1 at s = 150 and 10 m/s. `events` are Car's.
 */
export function xosc({
  init = {},
  bodies = {},
  events,
  stories = [],
  stop = at(60),
  head = '',
  global = '',
  description = '',
  minor = 2,
  map = 'road.xodr',
}) {
  const initial = Object.entries({
    Ego: [teleport(lane(-2, 100)), speed(20)],
    Car: [teleport(lane(-1, 150)), speed(10)],
    ...init,
  }).filter(([, actions]) => actions);
  return nest(
    'OpenSCENARIO',
    tag('FileHeader', { revMajor: 1, revMinor: minor, description }),
    head,
    nest('RoadNetwork', tag('LogicFile', { filepath: map })),
    nest(
      'Entities',
      initial.map(([name]) => tag('ScenarioObject', { name }, bodies[name] ?? body())),
    ),
    nest(
      'Storyboard',
      nest(
        'Init/Actions',
        global,
        initial.map(([entityRef, actions]) => tag('Private', { entityRef }, actions)),
      ),
      events ? story('Car', events) : [],
      stories,
      trigger('StopTrigger', stop),
    ),
  );
}

export const xodr = ({ roads = [road()] }) => nest('OpenDRIVE', roads);

export function draft(spec, options = {}, edit = (text) => text) {
  const files = { read: () => xodr(spec), list: () => undefined };
  const document = resolveDocument(parseXml(edit(xosc(spec)), 'test.xosc'), files);
  return draftOpenScenario(document, { name: 'test', source: null }, { files, ...options });
}

export const build = (spec, options?, edit?) => draft(spec, options, edit).build();

/** Writes the scenario and its road, and returns the scenario's path. */
export function saved(spec) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'road.xodr'), xodr(spec));
  writeFileSync(join(folder, 'test.xosc'), xosc(spec));
  return join(folder, 'test.xosc');
}

/** Plays the script around an ego that holds its lane and speed. Positions are those of reference points. */
export function play(spec, seconds = 10) {
  const scenario = build(spec);
  const director = scenario.createDirector();
  const { ego, road } = scenario;
  const { offset } = road.line.project(ego, ego.s);
  const egoAt = (time) => {
    const pose = road.line.poseAt(ego.s + ego.speed * time, offset);
    return {
      ...ego,
      ...pose,
      vx: ego.speed * Math.cos(pose.heading),
      vy: ego.speed * Math.sin(pose.heading),
    };
  };
  const frames = [director.actors];
  while (frames.length <= Math.round(seconds / TICK) && !director.finished) {
    director.advance(egoAt((frames.length - 1) * TICK), TICK);
    frames.push(director.actors);
  }
  function car(time, id = 'Car') {
    const actor = frames[Math.round(time / TICK)].find((candidate) => candidate.id === id);
    const speed = actor && actor.vx * Math.cos(actor.heading) + actor.vy * Math.sin(actor.heading);
    return actor && { ...actor, ...offsetFrom(actor, -AXLE, 0), speed };
  }
  const firedAt = (name) => director.events.find((event) => event.name.includes(`: ${name} (`)).firedAt;
  return { scenario, director, frames, car, firedAt, egoAt, lasted: (frames.length - 1) * TICK };
}

/** An action that counts as moving traffic, and changes nothing. */
export const MARK = act('RoutingAction/AcquirePositionAction', lane(-1, 999));
