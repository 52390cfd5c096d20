import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rotateInto } from '../../src/geometry/box.js';
import { collisionPolygonVertices, measureBoxes, signedDistance } from '../../src/geometry/box-distance.js';
import { Random } from '../../src/math/random.js';
import { bruteDistance } from '../support/brute-force.js';

const hundredths = (low, high) => fc.integer({ min: low * 100, max: high * 100 }).map((n) => n / 100);
// Parallel and nearly parallel boxes are the common case on a road, and the hard one.
const heading = fc.oneof(hundredths(-4, 4), fc.constantFrom(0, 1e-12, -1e-7, 1e-4, Math.PI / 2, Math.PI));
const box = fc.record({
  x: hundredths(-8, 8),
  y: hundredths(-5, 5),
  heading,
  length: hundredths(0.5, 12),
  width: hundredths(0.5, 3),
});

describe('the collision polygon', () => {
  it('gives the distance that brute force gives, inside and outside', () => {
    const agrees = (a, b) => void expect(signedDistance(a, b)).toBeCloseTo(bruteDistance(a, b), 5);
    fc.assert(fc.property(box, box, agrees), { seed: 1, numRuns: 3000 });
  });

  it('has the gradient of finite differences', () => {
    const random = new Random(2);
    const draw = () => ({
      x: random.uniform(-6, 6),
      y: random.uniform(-4, 4),
      heading: random.uniform(-3, 3),
      length: random.uniform(1, 10),
      width: random.uniform(1, 3),
    });
    for (let i = 0; i < 500; i++) {
      const [ego, other] = [draw(), draw()];
      const slope = (key) =>
        (signedDistance({ ...ego, [key]: ego[key] + 1e-6 }, other) -
          signedDistance({ ...ego, [key]: ego[key] - 1e-6 }, other)) /
        2e-6;
      const { normalX, normalY, turn } = measureBoxes(ego, other);
      const expected = rotateInto(other.heading, slope('x'), slope('y'));
      expect(normalX).toBeCloseTo(expected.x, 5);
      expect(normalY).toBeCloseTo(expected.y, 5);
      expect(turn).toBeCloseTo(slope('heading'), 5);
    }
  });

  it('is drawn where the boxes just touch', () => {
    const touches = (ego, other) => {
      const vertices = collisionPolygonVertices(ego, other);
      for (const [i, from] of vertices.entries()) {
        const to = vertices[(i + 1) % 8];
        expect(signedDistance({ ...ego, x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }, other)).toBeCloseTo(
          0,
          6,
        );
      }
    };
    fc.assert(fc.property(box, box, touches), { seed: 3, numRuns: 300 });
  });
});
