// No map goes to the server before CARLA's own parser has read it, and has put its lanes where we do.
import type { Point } from '../../../geometry/box.js';
import { InputError } from '../../../input/errors.js';
import { norm } from '../../../math/scalar.js';
import { projectOnto } from '../../../road/opendrive/locate.js';
import type { NetworkRoad } from '../../../road/opendrive/network.js';
import { packTable } from '../../link/link.js';
import type { Params, Result } from '../protocol.js';
import { type MapSource, rewriteMap, type Selection } from './rewrite.js';

const SPACING = 10; // m between probes
const NARROWEST = 1; // m; no car is in a narrower lane
const NOTICEABLE = 0.1; // m
const INTOLERABLE = 1; // m
const PLACE = { file: '--sim carla' };
const UNCHECKED = "The shim is too old to have CARLA's parser check the map before it is sent. Update it.";

export type Parser = (params: Params['parse']) => Promise<Result<'parse'>>;

export interface CheckedMap {
  readonly text: string;
  readonly warnings: readonly string[];
}

/** A lane's centre, in the scenario's coordinates. */
interface Probe extends Point {
  readonly road: NetworkRoad;
  readonly lane: number;
  readonly s: number;
}

function* probesOn(road: NetworkRoad): Generator<Probe> {
  for (const [section, { from, to, lanes }] of road.sections.entries()) {
    // CARLA takes s in float32, so a probe in a very short section could land in the next.
    const count = to - from > NOTICEABLE ? Math.ceil((to - from) / SPACING) : 0;
    for (let index = 0; index < count; index++) {
      const s = from + ((index + 0.5) * (to - from)) / count;
      for (const { id, drivable } of lanes.values()) {
        const { centre, width } = road.laneSpan(section, id, s);
        if (!drivable || width < NARROWEST) continue;
        const { x, y } = road.poseAt(s, centre);
        yield { x, y, road, lane: id, s };
      }
    }
  }
}

/** From a point to the centre of the probe's lane, m. Along the lane, the two may count s differently. */
function sidewaysError({ road, lane, s }: Probe, point: Point): number {
  if (!Number.isFinite(point.x + point.y)) return Infinity;
  const foot = projectOnto(road, point, s).s;
  const { centre } = road.laneSpan(road.sectionAt(s), lane, foot);
  const ours = road.poseAt(foot, centre);
  return norm(point.x - ours.x, point.y - ours.y);
}

/** The map's roads that have a length and a part within CARLA's world. */
function roadsFor({ network, placement }: MapSource): NetworkRoad[] {
  const isInside = (road: NetworkRoad): boolean => {
    for (let s = 0; s < road.length + SPACING; s += SPACING) if (placement.holds(road.poseAt(s))) return true;
    return false;
  };
  return [...network.roads.values()].filter((road) => road.length > 0 && isInside(road));
}

/** By halving: the first road that the parser fails on, when it is given with those before it. */
async function culpritAmong(roads: readonly NetworkRoad[], fails: (some: NetworkRoad[]) => Promise<boolean>) {
  let [good, bad] = [0, roads.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (await fails(roads.slice(0, middle))) bad = middle;
    else good = middle;
  }
  return roads[good];
}

function laneWarnings(
  errors: { probe: Probe; error: number }[],
  isOnWay: (point: Point) => boolean,
): string[] {
  const worst = errors
    .filter(({ error }) => error > NOTICEABLE)
    .sort((a, b) => (a.error === b.error ? 0 : b.error - a.error))
    .find(({ probe }) => isOnWay(probe));
  if (!worst) return [];
  const { probe, error } = worst;
  const lane = `lane ${probe.lane} of road ${probe.road.id} at s = ${probe.s.toFixed(0)}`;
  const isBanked = probe.road.elevationAt(probe.s, 1) !== probe.road.elevationAt(probe.s);
  const finding = Number.isFinite(error)
    ? `CARLA puts ${lane} ${error.toFixed(2)} m from where the map has it${isBanked ? ', as it builds no banking' : ''}`
    : `CARLA finds no place for ${lane}`;
  if (error < INTOLERABLE) return [`${finding}. The run is judged by the map.`];
  const cure = isBanked ? 'Remove its <superelevation>' : 'Export that road again as lines, arcs and spirals';
  throw new InputError(`${finding}, and the ego may drive there. ${cure}, or use --sim builtin.`, PLACE);
}

/** Throws an InputError for a map that CARLA cannot be given. */
export async function checkedMap(
  source: MapSource,
  parse: Parser | undefined,
  isOnWay: (point: Point) => boolean,
): Promise<CheckedMap> {
  const { placement } = source;
  const roads = roadsFor(source);
  if (!parse) return { text: rewriteMap(source, { roads, furniture: true }).text, warnings: [UNCHECKED] };
  const probes = roads.flatMap((road) => [...probesOn(road)]).filter((probe) => placement.holds(probe));
  const attempt = async (selection: Selection, asked: readonly Probe[]) => {
    const { text, numberOf } = rewriteMap(source, selection);
    const table = packTable(asked.flatMap(({ road, lane, s }) => [numberOf(road.id), lane, s]));
    return { text, ...(await parse({ openDrive: text, probes: table })) };
  };
  const whole = await attempt({ roads, furniture: true }, probes);
  const { text, failure, places } = whole.failure
    ? await attempt({ roads, furniture: false }, probes)
    : whole;
  if (failure) {
    const fails = async (some: NetworkRoad[]): Promise<boolean> =>
      Boolean((await attempt({ roads: some, furniture: false }, [])).failure);
    const { id } = await culpritAmong(roads, fails);
    throw new InputError(
      `CARLA's parser fails on road ${id} of the map (${failure}), and would end the server. ` +
        'Check the records and links of that road, or use --sim builtin.',
      PLACE,
    );
  }
  const errors = probes.map((probe, index) => {
    const theirs = { x: places[2 * index], y: places[2 * index + 1], heading: 0, vx: 0, vy: 0 };
    return { probe, error: sidewaysError(probe, placement.fromCarla(theirs)) };
  });
  const stripped = `CARLA's parser fails on the map's signals or objects (${whole.failure}), so it got the map without them.`;
  return { text, warnings: [...(whole.failure ? [stripped] : []), ...laneWarnings(errors, isOnWay)] };
}
