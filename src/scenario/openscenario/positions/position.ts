import { offsetFrom } from '../../../geometry/box.js';
import type { XmlElement } from '../../../input/xml.js';
import { poseOn } from '../curves/curve.js';
import { readTrajectory } from '../curves/shape.js';
import { choiceIn, entryFor, magnitude } from '../elements.js';
import { elevationOf } from '../motion/lane-place.js';
import type { Reading } from '../reading.js';
import { lanePosition, roadPosition, worldPosition } from './absolute.js';
import { relativeLanePosition, relativePoint, relativeRoadPosition } from './relative.js';
import { routePosition } from './route.js';
import { freeSpot, OVERHANG, type Position, readOrientation } from './spot.js';

/** Reads the `<Trajectory>` in `parent`. */
export function readTrajectoryIn(parent: XmlElement, reading: Reading): ReturnType<typeof readTrajectory> {
  return readTrajectory(parent, {
    position: (holder) => readPositionIn(holder, reading),
    handedness: reading.dialect.handedness,
  });
}

/** t and a relative orientation are from the tangent. */
function trajectoryPosition(element: XmlElement, reading: Reading): Position {
  const shape = readTrajectoryIn(element, reading);
  const [distance, t] = [magnitude(element, 's'), reading.dialect.handedness * element.number('t', 0)];
  const orientation = readOrientation(element, reading);
  return (world) => {
    const curve = shape.curveIn(world);
    if (distance > curve.length + OVERHANG)
      throw element.error(`s is ${distance}; on this trajectory it must be 0 to ${curve.length.toFixed(1)}`);
    const pose = poseOn(curve, distance);
    // Where roads cross at two levels, it means the one nearer in height to the trajectory's start.
    const start = shape.origin?.(world).place;
    const turned = { ...offsetFrom(pose, 0, t), heading: orientation(pose.heading) };
    const spot = freeSpot(turned, reading, start && elevationOf(start));
    return { ...spot, on: { curve, distance } };
  };
}

const READERS = {
  WorldPosition: worldPosition,
  RoadPosition: roadPosition,
  LanePosition: lanePosition,
  RelativeWorldPosition: relativePoint,
  RelativeObjectPosition: relativePoint,
  RelativeRoadPosition: relativeRoadPosition,
  RelativeLanePosition: relativeLanePosition,
  RoutePosition: (element: XmlElement, reading: Reading): Position =>
    routePosition(element, reading, (holder) => readPositionIn(holder, reading)),
  TrajectoryPosition: trajectoryPosition,
};

/** Reads the `<Position>` in `parent`. */
export function readPosition(parent: XmlElement, reading: Reading): Position {
  return readPositionIn(parent.child('Position'), reading);
}

/** For a holder of any name, such as `<TargetPosition>`. */
export function readPositionIn(holder: XmlElement, reading: Reading): Position {
  const element = choiceIn(holder);
  return entryFor(element, READERS)(element, reading);
}
