import { defineConfig } from 'vitest/config';
import { testFiles } from './test/support/test-kinds.js';

const project = (name: string, options = {}) => ({
  test: {
    name,
    include: testFiles(name),
    // A worker keeps the source that it has loaded and optimised, from one file to the next.
    isolate: false,
    // One more than CI has cores, since many tests wait for a time-out or another process.
    maxWorkers: 3,
    // The time-outs only catch a hang; speed is measured in bench/.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    ...options,
  },
});

export default defineConfig({
  test: {
    // They start in the order of their names, so the quick files fill in beside the last long ones.
    projects: [
      project('isolated', { isolate: true }),
      project('long'),
      project('quick'),
      // These run on the wall clock, so they run one file at a time, after the rest.
      project('real-time', { isolate: true, maxWorkers: 1, maxConcurrency: 2, sequence: { groupOrder: 1 } }),
    ],
  },
});
