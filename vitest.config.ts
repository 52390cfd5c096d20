import { defineConfig } from 'vitest/config';

/** These run on the wall clock, so they get the machine to themselves, after the rest. */
const REAL_TIME = 'test/**/*.real-time.test.ts';

// The time-outs only catch a hang; speed is measured in bench/.
const shared = { maxWorkers: 2, testTimeout: 120_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: 'main', include: ['test/**/*.test.ts'], exclude: [REAL_TIME] } },
      {
        test: {
          ...shared,
          name: 'real-time',
          include: [REAL_TIME],
          maxWorkers: 1,
          maxConcurrency: 2,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
