// The judge of avoidability on the collisions of `cruise`: its verdicts, its time, and whether its escapes work on the
// built-in vehicle. Usage: npm run bench:avoidability [suite] [sample]
import { guarded } from '../dist/driver/guarded-driver.js';
import { builtinDriver } from '../dist/loop/drivers.js';
import { recordedRun } from '../dist/report/run/recorded-run.js';
import { BuiltinSimulator } from '../dist/simulator/builtin/builtin-simulator.js';
import { draftOfCase } from '../dist/suite/cases/case-draft.js';
import { collectSuite } from '../dist/suite/cases/collect.js';
import { select } from '../dist/suite/cases/selection.js';
import { cachedDisk } from '../dist/suite/inputs.js';
import { escaping } from '../test/support/escaping.js';

const [suite = 'cut-in-121', sample = '500'] = process.argv.slice(2);
const AFTER = 3; // s past the collision for which an escape is driven

const files = cachedDisk();
const cases = select(collectSuite([suite], files), { seed: 1, sample: Number(sample) });
const tally = { collisions: 0, avoidable: 0, escapes: 0, clear: 0, leastClearance: Number.POSITIVE_INFINITY };
const milliseconds: number[] = [];
for (const index of cases.names.keys()) {
  const entry = cases.at(index);
  let lastTick = process.cpuUsage();
  const { collision } = await recordedRun({
    draft: draftOfCase(entry, { files }),
    layers: [],
    driver: builtinDriver('cruise'),
    simulator: new BuiltinSimulator(),
    onTick: () => {
      lastTick = process.cpuUsage();
    },
  });
  // The judgement is nearly all that follows the last tick. CPU time leaves out the machine's other work.
  const { user, system } = process.cpuUsage(lastTick);
  if (!collision) continue;
  milliseconds.push((user + system) / 1000);
  tally.collisions++;
  if (collision.avoidable) tally.avoidable++;
  if (!collision.escape) continue;
  const driven = await recordedRun({
    draft: draftOfCase(entry, { files, duration: collision.time + AFTER }),
    layers: [],
    driver: { name: 'escape', create: guarded(escaping(collision.escape)) },
    simulator: new BuiltinSimulator(),
  });
  tally.escapes++;
  if (driven.collision || driven.offRoad) {
    console.log(`${entry.name}: ${collision.escape.manoeuvre}: ${driven.reasons[0]}`);
    continue;
  }
  tally.clear++;
  tally.leastClearance = Math.min(tally.leastClearance, driven.minClearance ?? tally.leastClearance);
}

milliseconds.sort((a, b) => a - b);
const at = (share: number): string => milliseconds[Math.floor(share * (milliseconds.length - 1))].toFixed(0);
console.log(`${tally.avoidable} of ${tally.collisions} collisions are avoidable.`);
console.log(`A judgement takes ${at(0.5)} ms of CPU at the median, and ${at(1)} at most.`);
console.log(
  `${tally.clear} of ${tally.escapes} escapes keep clear and on the road from the last chance, by ${tally.leastClearance.toFixed(2)} m at the least.`,
);
