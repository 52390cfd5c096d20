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
  const cells: string[] = [];
  for (let i = Math.floor((box.x - along) / CELL); i * CELL <= box.x + along; i++) {
    for (let j = Math.floor((box.y - across) / CELL); j * CELL <= box.y + across; j++)
      cells.push(`${i},${j}`);
  }
  return cells;
}
