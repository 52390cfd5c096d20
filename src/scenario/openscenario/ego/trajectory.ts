// What the driver under test is told of a trajectory that the file has for the ego.

import { wrapAngle } from '../../../math/scalar.js';
import type { SegmentPlace } from '../../../road/lane-graph.js';
import { graphOf } from '../../../road/opendrive/graph.js';
import type { RoadNetwork } from '../../../road/opendrive/network.js';
import { lengthOf, shortestWay, type Traveller, type Way } from '../../../road/way-search.js';
import { MOST_ASKEW } from '../../map-start.js';
import { poseOn } from '../curves/curve.js';
import type { Progress } from '../motion/entity.js';
import { findPlace, type LanePlace } from '../motion/lane-place.js';

/** At how many points a trajectory is looked up on the map. */
const SAMPLES = 100;
/** A way that is longer than its trajectory by this is a detour, and not the same journey. m. */
const DETOUR = 50;

/** A way must lead along this share of a trajectory for its end to stand for the trajectory's. */
const WHOLE = 0.75;
/** A shorter trajectory is that of a car that waits, and is no journey. m. */
const SHORTEST = 10;

/** A point of a trajectory that is on lanes that run its way. */
interface Sighting {
  readonly road: LanePlace['road'];
  readonly lanes: readonly SegmentPlace[];
  /** m from the start. */
  readonly along: number;
}

function sightingsOf(network: RoadNetwork, start: LanePlace, { curve, distance }: Progress): Sighting[] {
  const sightings: Sighting[] = [];
  let place: LanePlace | undefined = start;
  for (let i = 1; i <= SAMPLES; i++) {
    const along = ((curve.length - distance) * i) / SAMPLES;
    const pose = poseOn(curve, distance + along);
    place = findPlace(network, pose, place);
    if (!place) continue;
    const lanes = graphOf(network)
      .under(pose)
      .filter(
        ({ segment, distance }) =>
          Math.abs(wrapAngle(segment.poseAt(distance).heading - pose.heading)) <= MOST_ASKEW,
      );
    if (lanes.length > 0) sightings.push({ road: place.road, lanes, along });
  }
  return sightings;
}

/** The way over the roads that a trajectory passes, as far as lanes lead along it. */
export function wayAlong(
  network: RoadNetwork,
  starts: readonly LanePlace[],
  trajectory: Progress,
  traveller: Traveller,
): { way: Way; isWhole: boolean } | undefined {
  const from = starts.map((start) => graphOf(network).placeOf(start, start.s));
  const sightings = sightingsOf(network, starts[0], trajectory);
  const lastOnEachRoad = sightings.filter(({ road }, i) => road !== sightings[i + 1]?.road);
  for (let last = lastOnEachRoad.pop(); last; last = lastOnEachRoad.pop()) {
    const via = lastOnEachRoad
      .filter(({ road }) => road !== starts[0].road && road.junction === undefined)
      .map(({ lanes }) => lanes);
    const way = shortestWay(from, last.lanes, traveller, via);
    const isWhole = last.along >= Math.max(SHORTEST, WHOLE * (trajectory.curve.length - trajectory.distance));
    if (way && lengthOf(way) < 1.5 * last.along + DETOUR) return { way, isWhole };
  }
  return undefined;
}
