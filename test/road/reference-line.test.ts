import { describe, expect, it } from 'vitest';
import { ReferenceLine } from '../../src/road/reference-line.js';

const origin = { x: 0, y: 0, heading: 0 };

describe('a reference line', () => {
  it('follows a quarter circle and runs on straight', () => {
    const line = ReferenceLine.fromSegments(origin, [{ length: 50 * Math.PI, curvature: 0.01 }]);
    const { x, y, heading } = line.poseAt(50 * Math.PI + 10, 2);
    expect([x, y, heading]).toEqual([98, 110, Math.PI / 2].map((value) => expect.closeTo(value, 9)));
    expect(line.poseAt(-5)).toMatchObject({ x: -5, y: 0, curvature: 0 });
  });

  it('projects back to where a point was placed, with or without a hint', () => {
    const line = ReferenceLine.fromSegments({ x: 7, y: -3, heading: 2 }, [
      { length: 40, curvature: 0 },
      { length: 60, curvature: 1 / 30 },
      { length: 80, curvature: -1 / 100 },
    ]);
    for (let s = -20; s < 220; s += 7) {
      for (const near of [undefined, s - 25, s + 25]) {
        const place = line.project(line.poseAt(s, -4), near);
        expect([place.s, place.offset]).toEqual([expect.closeTo(s, 5), expect.closeTo(-4, 5)]);
      }
    }
  });

  it('finds a true foot for a point far from a winding line', () => {
    const wiggles = Array.from({ length: 40 }, (_, i) => ({ length: 2, curvature: 0.03 * Math.sin(i) }));
    const line = ReferenceLine.fromSegments(origin, wiggles);
    for (let x = -20; x <= 100; x += 7) {
      for (const y of [-90, -40, 60]) {
        const { s, offset } = line.project({ x, y }, 0);
        expect(line.poseAt(s, offset)).toMatchObject({ x: expect.closeTo(x, 4), y: expect.closeTo(y, 4) });
      }
    }
  });

  it('keeps to the hinted lap of a loop', () => {
    const line = ReferenceLine.fromSegments(origin, [{ length: 5000, curvature: 0.01 }]);
    expect(line.project(origin, 1250).s).toBeCloseTo(400 * Math.PI, 5);
  });
});
