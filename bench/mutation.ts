// Mutation tests of the code that verdicts rest on. `npm run mutation -- GROUP…` runs some of the groups.

import { Stryker } from '@stryker-mutator/core';
import { mutateGateway } from './mutation-gateway.js';

const LEAST_KILLED = 90; // per cent

const inEvaluation = (root: string, names: string, ending: string): string[] =>
  names.split(' ').map((name) => `${root}/evaluation/${name}${ending}`);

const MONITORS = 'blame criticality road-monitor progress metrics';
const OF_A_RUN = inEvaluation('src', 'run result r157', '.ts');
const OF_A_SUITE = inEvaluation('src', 'summary comparison', '.ts');

/** Each group has few and quick tests, since they run for every mutant; Stryker cannot reach into the build. */
const GROUPS: Record<string, { mutate: string[]; testFiles: string[] }> = {
  monitors: {
    mutate: [
      'src/evaluation/*.ts',
      ...[...OF_A_RUN, ...OF_A_SUITE, '**/search-summary.ts'].map((file) => `!${file}`),
    ],
    testFiles: inEvaluation('test', MONITORS, '.test.ts'),
  },
  avoidability: {
    mutate: ['src/evaluation/avoidability/*.ts'],
    testFiles: inEvaluation('test', 'avoidability', '.test.ts'),
  },
  run: {
    mutate: [...OF_A_RUN, ...OF_A_SUITE],
    testFiles: inEvaluation('test', 'run r157 summary comparison', '.test.ts'),
  },
  safety: {
    mutate: ['src/planner/safety/{plan-check,bounds,fallback}.ts', 'src/driver/grip.ts'],
    testFiles: ['test/planner/safety/*.test.ts', 'test/driver/grip.test.ts'],
  },
  suite: {
    mutate: ['src/suite/baseline*.ts', 'src/suite/journal.ts'],
    testFiles: ['test/suite/baseline*.test.ts', 'test/suite/journal.test.ts'],
  },
};

const known = [...Object.keys(GROUPS), 'gateway'];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : known) {
  if (!known.includes(name)) throw new Error(`No group ${name}; try ${known.join(', ')}.`);
  if (name === 'gateway') {
    if (!((await mutateGateway()) >= LEAST_KILLED)) process.exitCode = 1;
    continue;
  }
  process.env.CILQR_MUTATION_TESTS = GROUPS[name].testFiles.join();
  await new Stryker({
    mutate: GROUPS[name].mutate,
    testRunner: 'vitest',
    vitest: { related: false, configFile: 'bench/mutation.vitest.config.ts' },
    reporters: ['progress-append-only', 'clear-text', 'html', 'json'],
    clearTextReporter: { reportMutants: false, reportTests: false },
    htmlReporter: { fileName: `out/mutation/${name}.html` },
    jsonReporter: { fileName: `out/mutation/${name}.json` },
    tempDirName: 'out/mutation/sandbox',
    ignorePatterns: ['/out', '/python-shim', '/docs'],
    disableTypeChecks: false,
    thresholds: { high: 95, low: LEAST_KILLED, break: LEAST_KILLED },
  }).runMutationTest();
}
