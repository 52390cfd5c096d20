// Quick bounds that spare the plan check most of its exact geometry. They use |sin θ| ≤ |θ| and cos θ ≤ 1.

import type { Box } from '../../geometry/box.js';
import { norm, wrapAngle } from '../../math/scalar.js';
import type { Prediction } from '../../prediction/prediction.js';
import type { RoadPosition } from '../../road/reference-line.js';

/** The ego over one step of a plan, with the cosine and sine of its heading at the start. */
export interface EgoStep {
  readonly from: Box;
  readonly to: Box;
  readonly cos: number;
  readonly sin: number;
}

/** The least magnitude of a value that moves evenly from one to the other; negative if it passes zero. */
function nearest(from: number, to: number): number {
  return Math.max(Math.min(from, to), -Math.max(from, to));
}

/** At most the gap to an actor at any time from step k to k + 1: how far apart they stay along the ego's axes. */
export function gapAtLeast({ from, to, cos, sin }: EgoStep, actor: Prediction, k: number): number {
  const { x, y, heading, length, width } = actor;
  const egoTurn = Math.abs(to.heading - from.heading);
  const turn = Math.abs(wrapAngle(heading[k] - from.heading)) + Math.abs(heading[k + 1] - heading[k]);
  const dx = x[k] - from.x;
  const dy = y[k] - from.y;
  const nextDx = x[k + 1] - to.x;
  const nextDy = y[k + 1] - to.y;
  const along = nearest(dx * cos + dy * sin, nextDx * cos + nextDy * sin);
  const across = nearest(dy * cos - dx * sin, nextDy * cos - nextDx * sin);
  return Math.max(
    along - (from.length + from.width * egoTurn + length + width * turn) / 2,
    across - (from.width + from.length * egoTurn + width + length * turn) / 2,
  );
}

/** At most the gap to an actor over a whole plan: how far their centres stay apart in x or in y, less both half diagonals. */
export function gapThroughout(bodies: readonly Box[], { x, y, length, width }: Prediction): number {
  let left = x[0] - bodies[0].x;
  let below = y[0] - bodies[0].y;
  let right = left;
  let above = below;
  for (let k = 1; k < bodies.length; k++) {
    const dx = x[k] - bodies[k].x;
    const dy = y[k] - bodies[k].y;
    if (dx < left) left = dx;
    if (dx > right) right = dx;
    if (dy < below) below = dy;
    if (dy > above) above = dy;
  }
  const diagonals = norm(length, width) + norm(bodies[0].length, bodies[0].width);
  return Math.max(left, -right, below, -above) - diagonals / 2;
}

/** At least how far a body reaches from its centre, along and across the road. */
export function reachAtMost(
  body: Box,
  { heading, curvature }: RoadPosition,
): { along: number; across: number } {
  const turn = Math.abs(wrapAngle(body.heading - heading));
  const along = (body.length + body.width * turn) / 2;
  // A bend curves away from the body's ends by κ·along² / 2; twice that covers its inner lanes.
  return { along, across: (body.width + body.length * turn) / 2 + Math.abs(curvature) * along * along };
}
