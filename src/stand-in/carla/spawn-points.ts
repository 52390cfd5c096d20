import { wrapAngle } from '../../math/scalar.js';
import type { NetworkRoad, RoadNetwork } from '../../road/opendrive/network.js';
import { DEGREE, UNTURNED } from './axes.js';
import type { Transform } from './structures.js';

const INSET = 10; // m from where a lane's traffic enters the road
const NARROWEST_LANE = 2.5; // m

function entriesOf(road: NetworkRoad, forward: boolean, height: number): Transform[] {
  const s = forward ? INSET : road.length - INSET;
  const section = road.sectionAt(s);
  return [...road.sections[section].lanes.values()].flatMap((lane) => {
    const { centre, width } = road.laneSpan(section, lane.id, s);
    if (!lane.drivable || lane.forward !== forward || width < NARROWEST_LANE) return [];
    const { x, y, heading } = road.poseAt(s, centre);
    // OpenDRIVE is right-handed, and CARLA mirrors it.
    const yaw = -wrapAngle(forward ? heading : heading + Math.PI) / DEGREE;
    return { location: { x, y: -y, z: height }, rotation: { ...UNTURNED, yaw } };
  });
}

/** One near the start of each driving lane outside junctions, `height` m above the flat ground. */
export function spawnPointsOf({ roads }: RoadNetwork, height: number): Transform[] {
  return [...roads.values()]
    .filter((road) => road.junction === undefined && road.length >= 2 * INSET)
    .flatMap((road) => [...entriesOf(road, true, height), ...entriesOf(road, false, height)]);
}
