import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { LineCursor } from '../../src/prediction/line-cursor.js';
import { ReferenceLine } from '../../src/road/reference-line.js';

it('agrees with the reference line on it and beyond its ends, in any order', () => {
  const segments = [0.03, 0, 1e-4, -0.002, -0.05].map((curvature) => ({ length: 40, curvature }));
  const line = ReferenceLine.fromSegments({ x: 5, y: -3, heading: 2 }, segments);
  const cursor = new LineCursor(line);
  const random = new Random(1);
  for (let i = 0; i < 300; i++) {
    const s = random.uniform(-30, 230);
    if (i % 3 === 0) cursor.jumpTo(s);
    else cursor.moveTo(s);
    const pose = line.poseAt(s);
    const expected = { ...pose, cos: Math.cos(pose.heading), sin: Math.sin(pose.heading) };
    for (const [key, value] of Object.entries(expected)) expect(cursor[key]).toBeCloseTo(value, 7);
  }
});
