import { setFlagsFromString } from 'node:v8';
import { expect, it, vi } from 'vitest';
import { setHeapGrowth } from '../../src/cli/heap-growth.js';

vi.mock('node:v8');

it.each([
  ['run', {}, 60],
  ['run', { sim: 'carla' }, 60],
  ['suite', { sim: 'can' }, 800],
  ['run', { sim: 'CAN' }, 800],
  ['rig', {}, 800],
])('lets the heap of %s %j grow by %i percent between full collections', (command, options, percent) => {
  setHeapGrowth(command, options);
  expect(setFlagsFromString).toHaveBeenLastCalledWith(`--heap-growing-percent=${percent}`);
});

it('leaves the growth of a suite to V8', () => {
  vi.mocked(setFlagsFromString).mockClear();
  setHeapGrowth('suite', {});
  expect(setFlagsFromString).not.toHaveBeenCalled();
});
