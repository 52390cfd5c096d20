// Small OpenDRIVE maps, written without the project's writer.

export const width = (a, b = 0) => `<width sOffset="0" a="${a}" b="${b}" c="0" d="0"/>`;

export function lane(id, { type = 'driving', widths = width(3.5), from, to } = {}) {
  const links = `${from ? `<predecessor id="${from}"/>` : ''}${to ? `<successor id="${to}"/>` : ''}`;
  return `<lane id="${id}" type="${type}"><link>${links}</link>${widths}</lane>`;
}

export function section(s, right, left = []) {
  const centre = '<center><lane id="0" type="driving"/></center>';
  return `<laneSection s="${s}"><left>${left.join('')}</left>${centre}<right>${right.join('')}</right></laneSection>`;
}

export function road(id, length, sections, options = {}) {
  const { x = 0, y = 0, heading = 0, shape = '<line/>', links = '', junction = -1, rule = 'RHT' } = options;
  return `<road id="${id}" length="${length}" junction="${junction}" rule="${rule}"><link>${links}</link>
<planView><geometry s="0" x="${x}" y="${y}" hdg="${heading}" length="${length}">${shape}</geometry></planView>
<lanes>${sections.join('\n')}</lanes></road>`;
}

const link = (end, type, id, contact) =>
  `<${end} elementType="${type}" elementId="${id}"${contact ? ` contactPoint="${contact}"` : ''}/>`;

export const map = (...parts) =>
  `<OpenDRIVE>\n<header revMajor="1" revMinor="6"/>\n${parts.join('\n')}\n</OpenDRIVE>`;

export const twoWay = (rule = 'RHT') =>
  map(
    road(1, 1000, [section(0, [lane(-1), lane(-2), lane(-3, { type: 'shoulder' })], [lane(1), lane(2)])], {
      rule,
    }),
  );

/** Two lanes; the right one tapers away between 300 and 350 m. */
export const LANE_DROP = map(
  road(1, 1500, [
    section(0, [lane(-1, { to: -1 }), lane(-2, { to: -2 })]),
    section(300, [lane(-1, { from: -1, to: -1 }), lane(-2, { from: -2, widths: width(3.5, -0.07) })]),
    section(350, [lane(-1, { from: -1 })]),
  ]),
);

const through = (id, from, to, options) =>
  road(id, 30, [section(0, [lane(-1, { from, to })])], {
    x: 100,
    junction: 9,
    links: link('predecessor', 'road', 1, 'end') + (to ? link('successor', 'road', 2, 'end') : ''),
    ...options,
  });
const connection = (id, from) =>
  `<connection id="${id}" incomingRoad="1" connectingRoad="${id}" contactPoint="start"><laneLink from="${from}" to="-1"/></connection>`;

/** Two lanes along x, through a junction with a road for each lane and a right turn, onto a road drawn backwards. */
export const JUNCTION = map(
  road(1, 100, [section(0, [lane(-1), lane(-2)])], { links: link('successor', 'junction', 9) }),
  through(10, -2, undefined, { y: -3.5, shape: '<arc curvature="-0.05"/>' }),
  through(11, -1, 1),
  through(12, -2, 2, { y: -3.5 }),
  road(2, 400, [section(0, [], [lane(1), lane(2)])], {
    x: 530,
    heading: Math.PI,
    links: link('successor', 'junction', 9),
  }),
  `<junction id="9">${connection(10, -2)}${connection(11, -1)}${connection(12, -2)}</junction>`,
);

const QUARTER = (Math.PI / 2) * 12;

/**
 * A one-way ring of three lanes round a block, anticlockwise: sides 1 to 4 of `side` m, and corners 11 to 14 in
 * junctions. At the end of side 1 the right lane may also turn off onto road 5, which is a dead end.
 */
export function ring(side = 150) {
  const three = [
    section(
      0,
      [-1, -2, -3].map((id) => lane(id, { from: id, to: id })),
    ),
  ];
  const joining = (id, from, lanes) =>
    `<connection id="${id}" incomingRoad="${from}" connectingRoad="${id}" contactPoint="start">${lanes.map(([a, b]) => `<laneLink from="${a}" to="${b}"/>`).join('')}</connection>`;
  const between = (from, to) =>
    link('predecessor', 'road', from, 'end') + link('successor', 'road', to, 'start');
  const corners = [
    [0, 0],
    [side + 12, 12],
    [side, side + 24],
    [-12, side + 12],
  ];
  const parts = corners.flatMap(([x, y], i) => {
    const heading = (i * Math.PI) / 2;
    const end = { x: x + side * Math.cos(heading), y: y + side * Math.sin(heading), heading };
    const links = link('predecessor', 'junction', 21 + ((i + 3) % 4)) + link('successor', 'junction', 21 + i);
    const round = joining(
      11 + i,
      1 + i,
      [-1, -2, -3].map((id) => [id, id]),
    );
    return [
      road(1 + i, side, three, { x, y, heading, links }),
      road(11 + i, QUARTER, three, {
        ...end,
        shape: `<arc curvature="${1 / 12}"/>`,
        junction: 21 + i,
        links: between(1 + i, 1 + ((i + 1) % 4)),
      }),
      `<junction id="${21 + i}">${round}${i === 0 ? joining(15, 1, [[-3, -1]]) : ''}</junction>`,
    ];
  });
  return map(
    ...parts,
    road(15, QUARTER, [section(0, [lane(-1, { from: -3, to: -1 })])], {
      x: side,
      y: -7,
      shape: `<arc curvature="${-1 / 12}"/>`,
      junction: 21,
      links: between(1, 5),
    }),
    road(5, 100, [section(0, [lane(-1)], [lane(1)])], {
      x: side + 12,
      y: -19,
      heading: -Math.PI / 2,
      links: link('predecessor', 'junction', 21),
    }),
  );
}

/**
 * One lane along x, with a right turn of centre radius `radius` at x = 100 onto road 2. A loop to the left leads
 * there too, across the first road.
 */
export function corner(radius) {
  const reference = radius + 1.75;
  const from = link('predecessor', 'road', 1, 'end');
  const one = [section(0, [lane(-1, { from: -1, to: -1 })])];
  const joining = (id, incoming) =>
    `<connection id="${id}" incomingRoad="${incoming}" connectingRoad="${id}" contactPoint="start"><laneLink from="-1" to="-1"/></connection>`;
  const south = { x: 100 + reference, y: -reference, heading: -Math.PI / 2 };
  const inJunction = { x: 100, junction: 9 };
  return map(
    road(1, 100, one, { links: link('successor', 'junction', 9) }),
    road(10, (Math.PI / 2) * reference, one, {
      ...inJunction,
      shape: `<arc curvature="${-1 / reference}"/>`,
      links: from + link('successor', 'road', 2, 'start'),
    }),
    road(2, 100, one, { ...south, links: link('predecessor', 'junction', 9) }),
    // Straight on, three quarters of a circle to the left, and south across the first road.
    road(11, reference + 20, one, { ...inJunction, links: from + link('successor', 'road', 3, 'start') }),
    road(3, 1.5 * Math.PI * 20, one, {
      x: south.x + 20,
      shape: '<arc curvature="0.05"/>',
      links: link('predecessor', 'junction', 9) + link('successor', 'junction', 9),
    }),
    road(12, reference + 20, one, {
      ...south,
      y: 20,
      junction: 9,
      links: link('predecessor', 'road', 3, 'end') + link('successor', 'road', 2, 'start'),
    }),
    `<junction id="9">${joining(10, 1)}${joining(11, 1)}${joining(12, 3)}</junction>`,
  );
}
