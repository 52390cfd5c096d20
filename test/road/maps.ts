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
