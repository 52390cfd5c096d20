import { expect, it } from 'vitest';
import { suiteExitStatus } from '../../src/cli/exit-status.js';
import { errored, FAILED, headOf, madeUpCase } from '../report/made-up-suite.js';

const UNCHANGED = { newFailures: [], drift: [] };
const drifted = (worse) => ({ ...UNCHANGED, drift: [{ worse }] });

it.each([
  ['all pass', 0, [{}], undefined, false],
  ['one fails', 1, [{}, FAILED], undefined, false],
  ['the driver throws', 1, [errored('driver')], undefined, false],
  ['an input is bad', 2, [FAILED, errored('input')], undefined, false],
  ['the simulator fails too', 3, [errored('input'), errored('simulator')], undefined, false],
  ['the baseline fails too', 0, [FAILED, errored('driver')], UNCHANGED, true],
  ['the simulator fails, whatever the baseline', 3, [errored('simulator')], UNCHANGED, false],
  ['a failure is new', 1, [FAILED], { ...UNCHANGED, newFailures: ['a'] }, false],
  ['drift is only reported', 0, [{}], drifted(true), false],
  ['drift counts', 1, [{}], drifted(true), true],
  ['drift is for the better', 0, [{}], drifted(false), true],
])('when %s, a suite exits with %i', (_, status, states, baseline, failOnDrift) => {
  const cases = states.map((state) => madeUpCase('a', state));
  expect(suiteExitStatus(headOf(cases, { baseline }), cases, failOnDrift)).toBe(status);
});
