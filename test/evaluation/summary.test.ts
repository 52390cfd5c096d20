import { expect, it } from 'vitest';
import { compareDrivers } from '../../src/evaluation/comparison.js';
import { totalsOf } from '../../src/evaluation/summary.js';
import { madeUpCase } from '../report/made-up-suite.js';

it.each([
  [[true, false], 0],
  [[false, true], 1],
])('judges a collision by the last of the cut-ins that had to be avoided or not, %j', (duties, count) => {
  const r157 = duties.map((mustAvoid) => ({ actor: 'tv1', mustAvoid }));
  expect(totalsOf([madeUpCase('a', { r157, collision: { with: 'tv1' } })]).mustAvoidCollisions).toBe(count);
});

it('splits a comparison by a parameter that some cases lack, whatever its name', () => {
  const cases = [madeUpCase('a', { parameters: { constructor: 'x' } }), madeUpCase('b')];
  expect(compareDrivers(cases, cases, 'idm', ['constructor']).groups.map(({ name }) => name)).toEqual([
    'all',
    'constructor = x',
    'constructor empty',
  ]);
});
