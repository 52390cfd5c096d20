import { lane, map, road, section } from './maps.js';

const HALF = 10; // m from the middle to each arm
const ARM = 150;
/** Where traffic comes from, anticlockwise. From the west it drives along +x. */
export const ARMS = ['west', 'south', 'east', 'north'];
const TURNS = { straight: 0, left: 1, right: -1 };

const link = (end, id) => `<${end} elementType="road" elementId="${id}" contactPoint="end"/>`;
const turned = (arm, x, y, heading) => {
  const angle = (arm * Math.PI) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { x: x * cos - y * sin, y: x * sin + y * cos, heading: heading + angle };
};

const ways = ARMS.flatMap((_, arm) =>
  Object.values(TURNS).map((side) => ({ arm, side, id: 11 + 3 * arm + side })),
);

/** Four arms with a lane of 3.5 m each way, round the origin. */
export const CROSSROADS = map(
  ...ARMS.map((_, arm) =>
    road(1 + arm, ARM, [section(0, [lane(-1)], [lane(1)])], {
      ...turned(arm, -HALF - ARM, 0, 0),
      links: '<successor elementType="junction" elementId="99"/>',
    }),
  ),
  ...ways.map(({ arm, side, id }) =>
    road(id, side === 0 ? 2 * HALF : (HALF * Math.PI) / 2, [section(0, [lane(-1, { from: -1, to: 1 })])], {
      ...turned(arm, -HALF, 0, 0),
      shape: side === 0 ? '<line/>' : `<arc curvature="${side / HALF}"/>`,
      junction: 99,
      links: link('predecessor', 1 + arm) + link('successor', 1 + ((arm + 2 + side) % 4)),
    }),
  ),
  `<junction id="99">${ways
    .map(
      ({ arm, id }) =>
        `<connection id="${id}" incomingRoad="${1 + arm}" connectingRoad="${id}" contactPoint="start"><laneLink from="-1" to="-1"/></connection>`,
    )
    .join('')}</junction>`,
);

/** On the lane's centre, `distance` m after entering the junction from an arm. */
export function poseOnWay(from, turn, distance) {
  const side = TURNS[turn];
  const radius = HALF + side * 1.75;
  const angle = side === 0 ? 0 : Math.min(Math.max(distance, 0) / radius, Math.PI / 2);
  const beyond = distance - angle * radius;
  const x = radius * Math.sin(angle) + beyond * Math.cos(angle) - HALF;
  const y = side * (radius * (1 - Math.cos(angle)) + beyond * Math.sin(angle)) - 1.75;
  return turned(ARMS.indexOf(from), x, y, side * angle);
}
