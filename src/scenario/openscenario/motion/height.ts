// Motion is worked out in plan. Height only tells whether two things can meet, or one passes over the other.

import { type Pose, rotateInto } from '../../../geometry/box.js';
import { clamp, norm } from '../../../math/scalar.js';
import type { NetworkRoad, RoadNetwork } from '../../../road/opendrive/network.js';
import { elevationOf, HEADROOM, type LanePlace, poseOf } from './lane-place.js';
import { levelWith, walk } from './lane-walk.js';

/** The ground between two places of one level is no steeper than this. */
const STEEPEST = 0.3;
/** How far a lane is followed to where it meets another, m. */
const REACH = 200;
/** The sine of the least angle at which two lanes cross, rather than run side by side. */
const CROSSING = 0.3;
/** On bends, tangents find the meeting point only after a few rounds. */
const ROUNDS = 3;
/** A road that passes over itself is longer than the straight line by at least this, m. */
const LEAST_LOOP = 30;
const SPACING = 10; // m between samples of a road's height

const known = new WeakMap<RoadNetwork, boolean>();

function heightsOf(road: NetworkRoad): number[] {
  const steps = clamp(Math.ceil(road.length / SPACING), 1, 1000);
  return Array.from({ length: steps + 1 }, (_, i) => road.elevationAt((road.length * i) / steps));
}

/** False for a map that is too flat for any road to pass over another. */
export function hasLevels(network: RoadNetwork): boolean {
  let found = known.get(network);
  if (found === undefined) {
    const heights = [...network.roads.values()].flatMap(heightsOf).sort((a, b) => a - b);
    found = heights[heights.length - 1] - heights[0] > HEADROOM;
    known.set(network, found);
  }
  return found;
}

function gapBetween(a: LanePlace, b: LanePlace): number {
  const [from, to] = [poseOf(a), poseOf(b)];
  return norm(to.x - from.x, to.y - from.y);
}

function isStacked(a: LanePlace, b: LanePlace): boolean {
  return Math.abs(elevationOf(a) - elevationOf(b)) > HEADROOM + STEEPEST * gapBetween(a, b);
}

/** How far each has to go to where their headings cross or, if they run side by side, until they are abreast. */
function toMeeting(a: Pose, b: Pose): number[] {
  const { x, y } = rotateInto(a.heading, b.x - a.x, b.y - a.y);
  const [sin, cos] = [Math.sin(b.heading - a.heading), Math.cos(b.heading - a.heading)];
  return Math.abs(sin) < CROSSING ? [x, 0] : [x - (y * cos) / sin, -y / sin];
}

function passesOver(network: RoadNetwork, a: LanePlace, b: LanePlace): boolean {
  let places = [a, b];
  for (let round = 0; round < ROUNDS; round++) {
    const distances = toMeeting(poseOf(places[0]), poseOf(places[1]));
    places = places.map((place, i) => walk(network, place, clamp(distances[i], -REACH, REACH)).place);
    if (isStacked(places[0], places[1])) return true;
  }
  return false;
}

/**
 * Whether one place's road passes over the other's. Heights are compared where the lanes meet in plan, so a car far
 * up a slope is on the same level, and one that is still on its way to a bridge is not.
 */
export function onOtherLevels(network: RoadNetwork, a: LanePlace, b: LanePlace): boolean {
  const stacked = isStacked(a, b);
  if (!stacked && !passesOver(network, a, b)) return false;
  const along = Math.abs(levelWith(network, a, b)?.ahead ?? Number.POSITIVE_INFINITY);
  // What the lane soon leads to is on its level, unless the road has wound over itself.
  return along > REACH || (stacked && along > gapBetween(a, b) + LEAST_LOOP);
}
