export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Pose extends Point {
  readonly heading: number;
}

export interface Size {
  readonly length: number;
  readonly width: number;
}

/** A rectangle, placed by its centre. */
export interface Box extends Pose, Size {}

/** The point `ahead` m along the pose's heading and `left` m to its left. */
export function offsetFrom(pose: Pose, ahead: number, left: number): Point {
  const cos = Math.cos(pose.heading);
  const sin = Math.sin(pose.heading);
  return { x: pose.x + ahead * cos - left * sin, y: pose.y + ahead * sin + left * cos };
}

/** The vector (x, y) in axes that are turned by `heading`. */
export function rotateInto(heading: number, x: number, y: number): Point {
  const cos = Math.cos(heading);
  const sin = Math.sin(heading);
  return { x: x * cos + y * sin, y: y * cos - x * sin };
}

/** Counter-clockwise from the front left. */
export function corners(box: Box): Point[] {
  const ahead = box.length / 2;
  const left = box.width / 2;
  return [
    offsetFrom(box, ahead, left),
    offsetFrom(box, -ahead, left),
    offsetFrom(box, -ahead, -left),
    offsetFrom(box, ahead, -left),
  ];
}

/** How far a box turned by `angle` reaches from its centre, along and across the unturned axes. */
export function halfExtents(size: Size, angle: number): { along: number; across: number } {
  const cos = Math.abs(Math.cos(angle));
  const sin = Math.abs(Math.sin(angle));
  return {
    along: (size.length * cos + size.width * sin) / 2,
    across: (size.length * sin + size.width * cos) / 2,
  };
}
