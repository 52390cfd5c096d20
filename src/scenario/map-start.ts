import type { Point, Pose } from '../geometry/box.js';
import { headingToTraffic, locate } from '../road/opendrive/locate.js';
import type { NetworkRoad, RoadNetwork } from '../road/opendrive/network.js';
import { type Route, routeFrom } from '../road/opendrive/route.js';

export interface MapStart extends Route, Pose {
  readonly elevation: number;
}

export interface WantedStart extends Point {
  /** By default the lane's. */
  readonly heading?: number;
  /** The road that is meant, where several overlap, as they do in a junction. */
  readonly on?: NetworkRoad;
}

export const MOST_ASKEW = Math.PI / 3;
export const RUN_OUT = 500; // m of route beyond the furthest that anything drives

/** The route from a pose on a map. `refuse` words an error. */
export function startOnMap(
  network: RoadNetwork,
  { x, y, heading, on }: WantedStart,
  reach: { readonly ahead: number; readonly behind: number },
  refuse: (problem: string) => Error,
): MapStart {
  const where = `at (${x.toFixed(1)}, ${y.toFixed(1)})`;
  const [place] = locate(on ? [on] : network.roads.values(), { x, y }, heading);
  if (!place?.lane.drivable) {
    const mirrored = locate(network.roads.values(), { x, y: -y })[0]?.lane.drivable;
    const cure = mirrored
      ? "if these are CARLA's left-handed coordinates, negate y and the heading"
      : 'move it onto one';
    throw refuse(`${where} is on no driving lane; ${cure}`);
  }
  const { road, s, t, lane } = place;
  if (heading !== undefined && Math.abs(headingToTraffic(place, heading)) > MOST_ASKEW) {
    throw refuse(
      `${where} heads across or against lane ${lane.id} of road ${road.id}; turn it, or use another lane`,
    );
  }
  const route = routeFrom(
    network,
    { road, section: road.sectionAt(s), lane: lane.id, forward: lane.forward },
    s,
    reach,
  );
  if (!route) throw refuse(`${where} has no road to follow; move it to a longer lane`);
  return {
    ...route,
    x,
    y,
    heading: heading ?? route.road.line.poseAt(0).heading,
    elevation: road.elevationAt(s, t),
  };
}
