// The road ahead of an ego that has no route. The cases of a sweep build it once.

import { clamp } from '../../../math/scalar.js';
import { type Carriageway, carriagewayAlong, standingAt } from '../../../road/carriageway.js';
import { graphOf } from '../../../road/opendrive/graph.js';
import type { RoadNetwork } from '../../../road/opendrive/network.js';
import { RUN_OUT } from '../../map-start.js';
import { type LanePlace, senseOf } from '../motion/lane-place.js';

export const RUN_IN = 400; // m
/** Routes begin at multiples of this s, so that the cases of a sweep share them. */
const ORIGIN_SPACING = 100; // m
const ROUTES_KEPT = 32;

const knownRoutes = new WeakMap<RoadNetwork, Map<string, Carriageway | undefined>>();

/** A route depends only on its key and never on what was built before, so every worker finds the same. */
export function sharedRoute(
  network: RoadNetwork,
  place: LanePlace,
  distance: number,
): { route: Carriageway | undefined; s: number } {
  const { road, section, lane } = place;
  const { from, to } = road.sections[section];
  const origin = clamp(Math.round(place.s / ORIGIN_SPACING) * ORIGIN_SPACING, from, to);
  const ahead = RUN_OUT * 2 ** Math.ceil(Math.log2((distance + ORIGIN_SPACING + RUN_OUT) / RUN_OUT));
  const routes = knownRoutes.get(network) ?? new Map<string, Carriageway | undefined>();
  knownRoutes.set(network, routes);
  const key = JSON.stringify([road.id, section, lane, origin, ahead]);
  if (!routes.has(key)) {
    if (routes.size >= ROUTES_KEPT) routes.clear();
    const way = standingAt(graphOf(network).placeOf(place, origin));
    routes.set(key, carriagewayAlong(way, { ahead, behind: RUN_IN }));
  }
  return { route: routes.get(key), s: senseOf(place) * (place.s - origin) };
}
