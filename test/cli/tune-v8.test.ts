import { expect, it } from 'vitest';
import { flagsFor } from '../../src/cli/tune-v8.js';

it.each([
  ['run', {}, 60],
  ['run', { sim: 'carla' }, 60],
  ['suite', { sim: 'can' }, 800],
  ['run', { sim: 'CAN' }, 800],
  ['rig', {}, 800],
])('lets the heap of %s %j grow by %i percent between full collections', (command, options, percent) => {
  expect(flagsFor(command, options)).toContain(`--heap-growing-percent=${percent}`);
});

it("leaves a suite's heap to V8, and reins in the compiler on Node 20 alone, off the wall clock", () => {
  expect(flagsFor('suite', {}, '22.12.0')).toEqual([]);
  expect(flagsFor('suite', {}, '20.19.0')).toContain('--no-turbo-loop-peeling');
  expect(flagsFor('run', { sim: 'can' }, '20.19.0')).toHaveLength(1);
});
