import { type Box, halfExtents } from '../../geometry/box.js';
import { signedDistance } from '../../geometry/box-distance.js';

const CELL = 8; // m

/** The first box that touches an earlier one, and that one, as indices. A grid keeps the search linear. */
export function firstOverlap(boxes: readonly Box[]): { later: number; earlier: number } | undefined {
  const grid = new Map<string, number[]>();
  for (const [later, box] of boxes.entries()) {
    for (const cell of cellsUnder(box)) {
      const others = grid.get(cell) ?? [];
      const earlier = others.find((index) => signedDistance(box, boxes[index]) <= 0);
      if (earlier !== undefined) return { later, earlier };
      others.push(later);
      grid.set(cell, others);
    }
  }
  return undefined;
}

function cellsUnder(box: Box): string[] {
  const { along, across } = halfExtents(box, box.heading);
  const rows = indicesUnder(box.y, across);
  return indicesUnder(box.x, along).flatMap((column) => rows.map((row) => `${column},${row}`));
}

function indicesUnder(centre: number, reach: number): number[] {
  const first = Math.floor((centre - reach) / CELL);
  return Array.from({ length: Math.floor((centre + reach) / CELL) - first + 1 }, (_, i) => first + i);
}
