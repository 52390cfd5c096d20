// The planner on fresh samples of highway-hazards: avoidable crashes, tailgaters, and how often it is startled.
// Usage: npm run bench:hazards [-- --cases 5000] [--seed 1] [--noise] [--driver no-ilqr|one-future|mdr] [--only REGEX]
// With --suite NAME, it takes that suite's cases in place of fresh samples.
import { parseArgs } from 'node:util';
import type { RunResult } from '../dist/evaluation/result.js';
import { labelled } from '../dist/input/located.js';
import type { Tick } from '../dist/loop/tick.js';
import { recordedRun } from '../dist/report/run/recorded-run.js';
import type { Road } from '../dist/road/road.js';
import { BuiltinSimulator } from '../dist/simulator/builtin/builtin-simulator.js';
import { draftOfCase } from '../dist/suite/cases/case-draft.js';
import { collectSuite } from '../dist/suite/cases/collect.js';
import { select } from '../dist/suite/cases/selection.js';
import { cachedDisk } from '../dist/suite/inputs.js';
import { speedOf } from '../dist/vehicle/state.js';
import { driverOrAblation } from './ablation.js';
import { NOISE } from './sampling.js';

const HARMLESS = ['wanders', 'next-lane'];
const CLOSE = 0.9; // m
const STARTLED = 1.5; // m/s²
const EVENTS_BEGIN = 1; // s; the road's bend begins before that
const DRAWS_PER_CASE = 2.5; // `where` rules out about half

const { values: flags } = parseArgs({
  options: {
    cases: { type: 'string', default: '1000' },
    seed: { type: 'string', default: '1' },
    noise: { type: 'boolean', default: false },
    driver: { type: 'string', default: 'mrr' },
    suite: { type: 'string' },
    only: { type: 'string', default: '' },
  },
});

/** Along the road, or across it beyond what its bend takes. */
function accelerationOf({ ego, s }: Tick, road: Road): number {
  const speed = speedOf(ego);
  const across = speed * (ego.yawRate - speed * road.line.poseAt(s).curvature);
  return Math.max(Math.abs(ego.acceleration), Math.abs(across));
}

function outcomeOf({ collision, offRoad, extremes, verdict }: RunResult): string | undefined {
  if (collision?.avoidable && (collision.atFault || extremes?.nearest?.side !== 'rear')) return 'crash';
  if (offRoad) return 'off the road';
  if (collision) return collision.avoidable ? 'hit from behind' : 'unavoidable';
  return verdict === 'pass' ? undefined : 'other failure';
}

const files = cachedDisk();
const redraw = { draws: Math.ceil(DRAWS_PER_CASE * Number(flags.cases)), drawSeed: Number(flags.seed) };
const cases = select(
  flags.suite ? collectSuite([flags.suite], files) : collectSuite(['highway-hazards'], files, redraw),
  { seed: 1 },
);
const counts = new Map<string, number>();
const count = (what: string): void => void counts.set(what, (counts.get(what) ?? 0) + 1);
for (let index = 0; index < Math.min(Number(flags.cases), cases.names.length); index++) {
  const entry = cases.at(index);
  const { hazard, company, vehicle, friction } = entry.parameters;
  const label = flags.suite ? entry.name : `${index} ${hazard}, ${company}, ${vehicle}, μ ${friction}`;
  if (!new RegExp(flags.only).test(label)) continue;
  const draft = draftOfCase(entry, { files });
  const { road } = draft.build();
  let peak = 0;
  const result = await recordedRun({
    draft,
    layers: [labelled({ sensor: flags.noise ? NOISE : {} }, 'bench')],
    driver: driverOrAblation(flags.driver),
    simulator: new BuiltinSimulator(),
    seed: index,
    onTick: (tick) => {
      if (tick.time > EVENTS_BEGIN) peak = Math.max(peak, accelerationOf(tick, road));
    },
  });
  const outcome = outcomeOf(result);
  const isHarmless = HARMLESS.includes(String(hazard));
  count('cases');
  if (!result.collision && (result.minClearance ?? CLOSE) < CLOSE) count(`within ${CLOSE} m`);
  if (outcome) count(outcome);
  if (outcome && outcome !== 'unavoidable') console.log(`${label}: ${outcome}. ${result.reasons[0]}`);
  if (hazard === 'tailgated') count('tailgated');
  if (hazard === 'tailgated' && result.collision?.avoidable && result.collision.with === 'tailgater')
    count('tailgated, and hit avoidably');
  if (isHarmless) count('harmless');
  if (isHarmless && peak > STARTLED) {
    count('harmless, and startled');
    console.log(`${label}: startled, ${peak.toFixed(1)} m/s²`);
  }
}
console.log(Object.fromEntries([...counts].sort()));
