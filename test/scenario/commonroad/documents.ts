import { readFileSync } from 'node:fs';
import { parseXml } from '../../../src/input/xml.js';
import { draftCommonRoad } from '../../../src/scenario/commonroad/draft.js';
import { outsideData } from '../../support/outside-data.js';

export const RECORDINGS = ['DEU_A9-3_1_T-1', 'USA_US101-3_3_T-1', 'USA_US101-4_1_T-1', 'USA_US101-6_1_T-1'];

export const recordingPath = (name) => outsideData.path('commonroad', `${name}.xml`);
export const recordingRoot = (name) => parseXml(readFileSync(recordingPath(name), 'utf8'), name);
export const scenarioOf = (root, options = {}) =>
  draftCommonRoad(root, { name: 'test', source: null }, options).build();
export const read = (text, options = {}) => scenarioOf(parseXml(text, 'test.xml'), options);

export const tag = (name, ...content) => `<${name}>${content.join('')}</${name}>`;
const fields = (values) => Object.entries(values).map(([name, value]) => tag(name, value));
const point = ([x, y], name = 'point') => tag(name, ...fields({ x, y }));
export const polygon = (...corners) => tag('polygon', ...corners.map((corner) => point(corner)));
export const circle = (radius, centre = [0, 0]) =>
  tag('circle', tag('radius', radius), point(centre, 'center'));
export const rectangle = (length, width, centre = [0, 0], orientation = 0) =>
  tag('rectangle', ...fields({ length, width, orientation }), point(centre, 'center'));

/** A pair is an interval, except as the position. */
function state({ position, ...rest }) {
  const values = Object.entries({ orientation: 0, time: 0, ...rest }).map(([name, value]) =>
    tag(
      name,
      ...fields(Array.isArray(value) ? { intervalStart: value[0], intervalEnd: value[1] } : { exact: value }),
    ),
  );
  return tag('position', Array.isArray(position) ? point(position) : position) + values.join('');
}

export const link = (name, ref) => `<${name} ref="${ref}"/>`;
export const beside = (side, ref, way = 'same') => `<adjacent${side} ref="${ref}" drivingDir="${way}"/>`;

/** 3.5 m wide, round centre points [x, y] or [x, y, heading]. */
export function lanelet(id, centres, ...links) {
  const bound = (left) =>
    centres.map(([x, y, heading = 0]) => point([x - left * Math.sin(heading), y + left * Math.cos(heading)]));
  return `<lanelet id="${id}">${tag('leftBound', ...bound(1.75))}${tag('rightBound', ...bound(-1.75))}${links.join('')}</lanelet>`;
}

export const straight = (id, from, to, y, ...links) =>
  lanelet(
    id,
    [from, to].map((x) => [x, y]),
    ...links,
  );

export function obstacle(
  id,
  [first, ...later],
  { name = 'dynamicObstacle', type = 'car', shape = rectangle(4, 2), extra = '' } = {},
) {
  const trajectory =
    later.length > 0 ? tag('trajectory', ...later.map((one) => tag('state', state(one)))) : '';
  return `<${name} id="${id}">${tag('type', type)}${tag('shape', shape)}${tag('initialState', state(first))}${trajectory}${extra}</${name}>`;
}

/** Each value but the position is a pair. */
export function goalState({ position, ...rest } = {}) {
  const intervals = Object.entries({ time: [0, 20], ...rest }).map(([name, [intervalStart, intervalEnd]]) =>
    tag(name, ...fields({ intervalStart, intervalEnd })),
  );
  return tag('goalState', position ? tag('position', position) : '', ...intervals);
}

export function problem(id = 900, start = {}, goal = goalState()) {
  return `<planningProblem id="${id}">${tag('initialState', state({ position: [0, 0], velocity: 20, ...start }))}${goal}</planningProblem>`;
}

/** Each part has a line, `traffic` from line 2 on. */
export function document({
  traffic = [],
  lanelets = [straight(1, -50, 150, 0)],
  problems = [problem()],
  version = '2020a',
  stepSize = 0.5,
} = {}) {
  const head = `<commonRoad commonRoadVersion="${version}" timeStepSize="${stepSize}">`;
  return [head, ...traffic, ...lanelets, ...problems, '</commonRoad>'].join('\n');
}
