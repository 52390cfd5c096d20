import { describe, expect, it } from 'vitest';
import { signedDistance } from '../../src/geometry/box-distance.js';
import { boxAt, closestApproach } from '../../src/geometry/sweep.js';
import { Random } from '../../src/math/random.js';

const box = (x, y, heading = 0, length = 5, width = 2) => ({ x, y, heading, length, width });

describe('the closest approach', () => {
  it('finds a contact that begins and ends between two ticks', () => {
    const post = box(0, 0, 0, 0.2, 0.2);
    const { contact } = closestApproach([box(-3, 0), box(3, 0)], [post, post]);
    expect(contact).toBeCloseTo(0.4 / 6, 4);
  });

  it('agrees with dense sampling', () => {
    const random = new Random(1);
    const sweep = () => {
      const from = box(random.uniform(-6, 6), random.uniform(-3, 3), random.uniform(-0.4, 0.4));
      const turned = from.heading + random.uniform(-0.02, 0.02);
      return [from, box(from.x + random.uniform(0, 4), from.y + random.uniform(-0.3, 0.3), turned)];
    };
    for (let i = 0; i < 300; i++) {
      const [a, b] = [sweep(), sweep()];
      const sampled = Array.from({ length: 501 }, (_, n) =>
        signedDistance(boxAt(a, n / 500), boxAt(b, n / 500)),
      );
      const { distance, contact } = closestApproach(a, b);
      expect(Math.max(0, distance)).toBeCloseTo(Math.max(0, Math.min(...sampled)), 2);
      expect(contact === undefined).toBe(Math.min(...sampled) > 0);
    }
  });
});
