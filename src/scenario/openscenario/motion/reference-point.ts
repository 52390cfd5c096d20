import { type Box, offsetFrom, type Point, type Pose, type Size } from '../../../geometry/box.js';

// OpenSCENARIO places an entity by a reference point, which for a vehicle is the middle of its rear axle.
// The rest of the program uses the centre of its box. Only this file converts.

export interface Outline extends Size {
  /** Of the box, ahead of and to the left of the reference point. */
  readonly centre: Point;
}

export const POINT: Outline = { length: 0, width: 0, centre: { x: 0, y: 0 } };

export function boxAround(reference: Pose, { length, width, centre }: Outline): Box {
  const { x, y } = offsetFrom(reference, centre.x, centre.y);
  return { x, y, heading: reference.heading, length, width };
}

export function referenceOf(box: Pose, { centre }: Outline): Pose {
  const { x, y } = offsetFrom(box, -centre.x, -centre.y);
  return { x, y, heading: box.heading };
}

/** v + ω × r. `velocity` is that of the reference point, ahead and to the left. */
export function centreVelocity(
  heading: number,
  velocity: Point,
  yawRate: number,
  { centre }: Outline,
): Point {
  return offsetFrom(
    { x: 0, y: 0, heading },
    velocity.x - yawRate * centre.y,
    velocity.y + yawRate * centre.x,
  );
}
