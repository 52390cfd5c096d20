import { expect, it } from 'vitest';
import { failureOf, keyOf } from '../../src/search/failure.js';

const hitting = (actor) =>
  keyOf(
    failureOf({ failures: [{ criterion: 'collision' }], collision: { with: actor, avoidable: true } }, true),
  );

it("takes collisions with SUMO's vehicles of one kind for the same failure, and no others", () => {
  expect(hitting('sumo.car.31')).toBe(hitting('sumo.car.7'));
  expect(hitting('sumo.car.31')).not.toBe(hitting('sumo.truck.31'));
  expect(hitting('my.car.1')).not.toBe(hitting('my.car.2'));
});
