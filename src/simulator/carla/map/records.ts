// Says the same road in the records that CARLA's parser gets right.
import { fold } from '../../../input/words.js';
import type { NetworkRoad } from '../../../road/opendrive/network.js';
import { SLACK } from '../../../road/opendrive/plan-view.js';
import { cubic, Tag } from './tag.js';

const SHAPES = ['line', 'arc', 'spiral', 'poly3', 'paramPoly3'];
const NEGLIGIBLE = 1e-3; // m
const TINY = 1e-6; // m
/** CARLA goes to an arc's centre and back in float32, which loses a centimetre at this curvature, 1/m. */
const FLATTEST_ARC = 1e-5;
/** CARLA reads these as `none`. */
const LANE_TYPES = new Map(
  Object.entries({ connectingramp: 'driving', sliplane: 'driving', mwyentry: 'entry', mwyexit: 'exit' }),
);

/** CARLA divides by an arc's curvature, and by a spiral's change of it. */
function plainShape(shape: Tag, length: number): Tag {
  if (shape.name === 'spiral') {
    const [first, last] = [shape.number('curvStart'), shape.number('curvEnd')];
    if ((Math.abs(last - first) * length ** 2) / 12 > NEGLIGIBLE) return shape;
    return plainShape(new Tag('arc', { curvature: (first + last) / 2 }), length);
  }
  if (shape.name === 'arc') {
    const curvature = shape.number('curvature');
    const [bulge, offParabola] = [(curvature * length ** 2) / 2, (curvature ** 3 * length ** 4) / 8];
    if (Math.abs(bulge) < NEGLIGIBLE) return new Tag('line');
    if (Math.abs(curvature) < FLATTEST_ARC && Math.abs(offParabola) < NEGLIGIBLE)
      return cubic('poly3', {}, 0, 0, curvature / 2);
  }
  if (fold(shape.string('pRange')) === 'arclength') shape.set({ pRange: 'arcLength' });
  return shape;
}

function sorted(records: readonly Tag[], start: string): Tag[] {
  return records.toSorted((a, b) => a.number(start) - b.number(start));
}

function mendPlanView(planView: Tag): void {
  const geometries = sorted(planView.all('geometry'), 's').filter((tag) => tag.number('length') > 0);
  for (const geometry of geometries) {
    // CARLA takes the first child for the shape.
    const [shape] = geometry.children.filter(({ name }) => SHAPES.includes(name));
    geometry.children = [plainShape(shape, geometry.number('length'))];
  }
  geometries[0].set({ s: 0 });
  planView.replace('geometry', geometries);
}

/** Before a list's first record its value is zero, where CARLA finds no record at all. */
function beginAtZero(parent: Tag, name: string, start: string): void {
  const records = sorted(parent.all(name), start);
  if (records.length === 0) return;
  if (records[0].number(start) > TINY) records.unshift(cubic(name, { [start]: 0 }));
  else if (records[0].number(start) > -TINY) records[0].set({ [start]: 0 });
  parent.replace(name, records);
}

/** The cubic through four samples of `valueAt`, in Newton's form. They avoid the ends, where a value may jump. */
function widthRecord(sOffset: number, length: number, valueAt: (ds: number) => number): Tag {
  const knots = [0.125, 0.375, 0.625, 0.875].map((share) => share * length);
  const terms = knots.map((knot) => valueAt(sOffset + knot));
  for (let order = 1; order < 4; order++)
    for (let i = 3; i >= order; i--) terms[i] = (terms[i] - terms[i - 1]) / (knots[i] - knots[i - order]);
  for (let k = 2; k >= 0; k--) for (let i = k; i < 3; i++) terms[i] -= knots[k] * terms[i + 1];
  return cubic('width', { sOffset }, ...terms);
}

/** CARLA gives a lane that has only <border> no width. Between the knots of all lanes, a width is one cubic. */
function widthsOf(road: NetworkRoad, section: number, lane: number, offsets: readonly Tag[]): Tag[] {
  const { from, to, lanes } = road.sections[section];
  const starts = [...lanes.values()].flatMap(({ extent }) => extent.starts);
  const inner = [...starts, ...offsets.map((offset) => offset.number('s') - from)];
  const knots = [0, ...new Set(inner.filter((ds) => ds > 0 && ds < to - from)), to - from].sort(
    (a, b) => a - b,
  );
  const widthAt = (ds: number): number => road.laneSpan(section, lane, from + ds).width;
  return knots.slice(0, -1).flatMap((knot, index) => {
    const length = knots[index + 1] - knot;
    return length > NEGLIGIBLE
      ? widthRecord(knot, length, widthAt)
      : cubic('width', { sOffset: knot }, widthAt(knot));
  });
}

function mendSection(tag: Tag, road: NetworkRoad, section: number, offsets: readonly Tag[]): void {
  const { from, lanes } = road.sections[section];
  for (const lane of tag.all('*', 'lane')) {
    const id = lane.number('id');
    if (lanes.get(id)?.byBorder) lane.replace('width', widthsOf(road, section, id, offsets));
    lane.remove('border');
    beginAtZero(lane, 'width', 'sOffset');
    lane.set({ type: LANE_TYPES.get(fold(lane.string('type'))) ?? lane.string('type') });
  }
  const bare = (side: string, id: number): Tag =>
    new Tag(side, {}, [
      new Tag('lane', { id, type: 'none' }, id === 0 ? [] : [cubic('width', { sOffset: 0 })]),
    ]);
  if (tag.all('center', 'lane').length === 0) tag.replace('center', [bare('center', 0)]);
  // The server reads the first vertex of every section's mesh.
  if (lanes.size === 0) tag.replace('right', [bare('right', -1)]);
  if (section === 0 && from < SLACK) tag.set({ s: 0 });
}

export function mendRecords(tag: Tag, road: NetworkRoad): void {
  const [[planView], [lanes]] = [tag.all('planView'), tag.all('lanes')];
  mendPlanView(planView);
  for (const profile of tag.all('elevationProfile')) beginAtZero(profile, 'elevation', 's');
  beginAtZero(lanes, 'laneOffset', 's');
  const sections = sorted(lanes.all('laneSection'), 's');
  for (const [index, section] of sections.entries())
    mendSection(section, road, index, lanes.all('laneOffset'));
  const hasLength = (_: Tag, index: number): boolean => road.sections[index].to > road.sections[index].from;
  lanes.replace('laneSection', sections.filter(hasLength));
  if (fold(tag.string('rule')) === 'lht') tag.set({ rule: 'LHT' });
}
