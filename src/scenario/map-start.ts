import type { Point, Pose, Size } from '../geometry/box.js';
import { type Carriageway, carriagewayAlong, standingAt } from '../road/carriageway.js';
import type { SegmentPlace } from '../road/lane-graph.js';
import { graphOf } from '../road/opendrive/graph.js';
import { headingToTraffic, locate, type NetworkPlace } from '../road/opendrive/locate.js';
import type { NetworkRoad, RoadNetwork } from '../road/opendrive/network.js';
import { LEEWAY, tooTightOn } from '../road/swept-path.js';
import { lengthOf, type Way } from '../road/way-search.js';

export interface MapStart extends Carriageway, Pose {
  readonly elevation: number;
  readonly way: Way;
}

export interface WantedPlace extends Point {
  /** By default the lane's. */
  readonly heading?: number;
  /** The road that is meant, where several overlap, as they do in a junction. */
  readonly on?: NetworkRoad;
}

/** Words an error about a place. */
export type Refuse = (problem: string) => Error;

export const MOST_ASKEW = Math.PI / 3;
export const RUN_OUT = 500; // m of route beyond the furthest that anything drives
const AS_WELL_ALIGNED = 0.2; // rad

const whereIs = ({ x, y }: Point): string => `at (${x.toFixed(1)}, ${y.toFixed(1)})`;

/** The driving lanes that a place may mean, the likeliest first. There are several only in a junction. */
export function lanesAt(network: RoadNetwork, wanted: WantedPlace, refuse: Refuse): NetworkPlace[] {
  const { x, y, heading, on } = wanted;
  const places = locate(on ? [on] : network.roads.values(), { x, y }, heading).filter(
    ({ lane }) => lane.drivable,
  );
  if (places.length === 0) {
    const mirrored = locate(network.roads.values(), { x, y: -y })[0]?.lane.drivable;
    const cure = mirrored
      ? "if these are CARLA's left-handed coordinates, negate y and the heading"
      : 'move it onto one';
    throw refuse(`${whereIs(wanted)} is on no driving lane; ${cure}`);
  }
  if (heading === undefined) return places;
  const askew = (place: NetworkPlace): number => Math.abs(headingToTraffic(place, heading));
  const [best] = places;
  if (askew(best) > MOST_ASKEW) {
    throw refuse(
      `${whereIs(wanted)} heads across or against lane ${best.lane.id} of road ${best.road.id}; turn it, or use another lane`,
    );
  }
  return places.filter((place) => askew(place) <= askew(best) + AS_WELL_ALIGNED);
}

/** The road from a pose on a map: along the way that `findWay` picks from the lanes there, or else straight on. */
export function startOnMap(
  network: RoadNetwork,
  wanted: WantedPlace,
  reach: { readonly ahead: number; readonly behind: number },
  refuse: Refuse,
  findWay = (starts: readonly SegmentPlace[]): Way => standingAt(starts[0]),
): MapStart {
  const places = lanesAt(network, wanted, refuse);
  const way = findWay(places.map((place) => graphOf(network).placeAt(place)));
  const carriageway = carriagewayAlong(way, {
    ...reach,
    ahead: Math.max(RUN_OUT, reach.ahead - lengthOf(way)),
  });
  if (!carriageway) throw refuse(`${whereIs(wanted)} has no road to follow; move it to a longer lane`);
  const { x, y, heading = carriageway.road.line.poseAt(0).heading } = wanted;
  const [{ road, s, t }] = places;
  return { ...carriageway, way, x, y, heading, elevation: road.elevationAt(s, t) };
}

/** For a run on a map that has signs, lights or speed limits. */
export function ruleWarnings({ rules }: RoadNetwork): string[] {
  const found = [rules.signals && 'signs and lights', rules.speedLimits && 'speed limits'].filter(Boolean);
  if (found.length === 0) return [];
  return [
    `The map's ${found.join(', and its ')} are ignored: no driver is told of them, and no criterion counts them.`,
  ];
}

export function turnWarnings(way: Way, size: Size): string[] {
  return tooTightOn(way, size)
    .slice(0, 1)
    .map(
      ({ segment, from, to }) =>
        `The way to the goal has a turn ${whereIs(segment.poseAt((from + to) / 2))} that leaves a car of this size under ${LEEWAY} m to spare, if it fits at all.`,
    );
}
