import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The time-outs only catch a hang; speed is measured in bench/.
  test: { include: ['test/**/*.test.ts'], maxWorkers: 2, testTimeout: 120_000, hookTimeout: 300_000 },
});
