// The planner beside JRC's four drivers on one sample of their cut-ins, from its own limits down to theirs.
// Usage: npm run bench:jrc -- OUTCOMES.csv [--cases 2000] [--seed 1]
// The file has a row for each case of JRC-FSM's cut-in comparison: its four parameters, and 0 for each driver that does not crash.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { parse } from 'csv-parse/sync';
import { type RunOptions, run } from '../dist/index.js';
import { DRIVERS } from '../dist/loop/drivers.js';
import { draftOfCase } from '../dist/suite/cases/case-draft.js';
import { collectSuite } from '../dist/suite/cases/collect.js';
import { select } from '../dist/suite/cases/selection.js';
import { cachedDisk } from '../dist/suite/inputs.js';

const PARAMETERS = ['ego_kph', 'cut_in_kph', 'gap_m', 'lateral_mps'];
const REFERENCES = ['RSS', 'FSM', 'Reg157', 'CC_human_driver'];
/** With the car's lag of 0.15 s, this is the 0.75 s after which RSS and the fuzzy model respond. */
const DELAY = 0.6; // s

const IN_LANE = { planner: { keepLane: true } };
/** It is told that it can hardly steer or accelerate, and what it still asks for is withheld. */
const brakingOnly = (delay: number): RunOptions => ({
  config: { ...IN_LANE, limits: { lateralAccel: 0.1, accel: 0.1 }, sensor: { delay } },
  driver: (task) => {
    const driver = DRIVERS.mrr(task);
    return {
      plan: (situation) => ({ acceleration: Math.min(0, driver.plan(situation).controls[0][0]), yawRate: 0 }),
    };
  },
});
const SETUPS: Readonly<Record<string, RunOptions>> = {
  'mrr, braking only, 0.6 s late': brakingOnly(DELAY),
  'mrr, braking only': brakingOnly(0),
  'mrr, in its lane': { config: IN_LANE },
  'mrr, with a free lane': {},
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { cases: { type: 'string', default: '2000' }, seed: { type: 'string', default: '1' } },
});
if (positionals.length !== 1) throw new Error("Name the file of JRC's outcomes: npm run bench:jrc -- FILE");
const rows = parse<Record<string, string>>(readFileSync(positionals[0]), { columns: true, bom: true });
const outcomes = new Map(rows.map((row) => [PARAMETERS.map((name) => Number(row[name])).join(), row]));

const files = cachedDisk();
const cases = select(collectSuite(['jrc-cut-in'], files), {
  seed: Number(flags.seed),
  sample: Number(flags.cases),
});
const crashes = Object.fromEntries([...REFERENCES, ...Object.keys(SETUPS)].map((name) => [name, 0]));
for (const index of cases.names.keys()) {
  const entry = cases.at(index);
  const key = Object.values(entry.parameters).join();
  const outcome = outcomes.get(key);
  if (!outcome) throw new Error(`${positionals[0]} has no row with ${PARAMETERS} of ${key}`);
  for (const name of REFERENCES) if (Number(outcome[name]) !== 0) crashes[name]++;
  const source = draftOfCase(entry, { files }).build().source as Record<string, unknown>;
  for (const [name, options] of Object.entries(SETUPS))
    if ((await run(source, options)).collision) crashes[name]++;
}
console.log(`Crashes in ${cases.names.length} cases:`, crashes);
