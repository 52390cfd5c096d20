// The planner among two to five vehicles that do things at random, from any side.
// Usage: npm run bench:random-traffic [-- --cases 1000] [--seed 1]
// Unlike highway-hazards, nothing here is aimed at the ego. Each avoidable collision that is not a plain hit from behind is left as a file.
import { mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { type RunResult, run } from '../dist/index.js';
import type { Random } from '../dist/math/random.js';
import { randomFor } from './sampling.js';

const FOLDER = 'out/random-traffic';
const APART = 25; // m between the centres of two that start in one lane
const TRUCK = { length: 12, width: 2.5 };

type Start = { id: string; lane: number; ahead: number; speed: number };
type Between = (low: number, high: number) => number;

/** A lane change, or a drift of up to 1.7 m and back; and perhaps braking, if it is ahead, or a spurt. */
function scriptOf(between: Between, { id, lane, ahead, speed }: Start, side: number): object[] {
  const [kind, at, duration] = [between(0, 1), between(0.5, 3), between(2.5, 5)];
  const events: object[] = [];
  if (kind < 0.35) events.push({ at, changeLane: { to: lane + side, duration } });
  else if (kind < 0.55)
    events.push(
      { id, at, changeLane: { to: lane, offset: side * between(0.5, 1.7), duration: duration / 2 } },
      { after: id, delay: between(0, 1), changeLane: { to: lane, duration: duration / 2 } },
    );
  if (ahead > 0 && between(0, 1) < 0.3)
    events.push({ at: between(0.5, 4), changeSpeed: { to: speed * between(0, 0.7), rate: between(1.5, 6) } });
  else if (between(0, 1) < 0.15)
    events.push({ at: between(0.5, 4), changeSpeed: { to: speed + between(2, 6), rate: between(1, 2.5) } });
  return events;
}

function scenarioOf(random: Random): Record<string, unknown> {
  const between: Between = (low, high) => Number((low + (high - low) * random.uniform()).toFixed(2));
  const oneOf = (low: number, high: number): number => low + Math.floor((high - low + 1) * random.uniform());
  const lanes = oneOf(2, 4);
  const ego = { lane: oneOf(1, lanes), speed: between(8, 33) };
  const traffic: Start[] = [];
  for (let left = oneOf(2, 5), draws = 0; left > 0 && draws < 50; draws++) {
    const [lane, ahead] = [oneOf(1, lanes), between(-45, 70)];
    const isInLine = lane === ego.lane;
    if (isInLine && Math.abs(ahead) < 14 + ego.speed / 2) continue;
    if (traffic.some((other) => other.lane === lane && Math.abs(other.ahead - ahead) < APART)) continue;
    const faster = isInLine ? between(ahead > 0 ? -4 : -2, 1) : ahead > 0 ? between(-9, 2) : between(-1, 9);
    const start = { id: `car${left--}`, lane, ahead, speed: Math.max(3, ego.speed + faster) };
    const side = Math.sign(ego.lane - lane) || (lane === 1 || (lane < lanes && between(0, 1) < 0.5) ? 1 : -1);
    const events = scriptOf(between, start, side);
    const follows = isInLine && ahead < 0 && events.length === 0;
    const actor = { ...start, events, driver: follows ? 'idm' : 'script' };
    traffic.push(between(0, 1) < 0.2 ? { ...actor, ...TRUCK } : actor);
  }
  return { version: 1, duration: 9, road: { lanes, laneWidth: 3.5 }, ego, traffic };
}

function outcomeOf({ collision, extremes, verdict }: RunResult): string {
  if (!collision) return verdict;
  if (!collision.avoidable) return 'unavoidable';
  return collision.atFault || extremes?.nearest?.side !== 'rear' ? 'crash' : 'hit from behind';
}

const { values: flags } = parseArgs({
  options: { cases: { type: 'string', default: '1000' }, seed: { type: 'string', default: '1' } },
});
const counts: Record<string, number> = {};
for (let index = 0; index < Number(flags.cases); index++) {
  const scenario = scenarioOf(randomFor(Number(flags.seed), index));
  const outcome = outcomeOf(await run(scenario));
  counts[outcome] = (counts[outcome] ?? 0) + 1;
  if (outcome !== 'crash' && outcome !== 'fail') continue;
  const file = `${FOLDER}/${flags.seed}-${index}.json`;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(file, JSON.stringify(scenario, null, 2));
  console.log(`cilqr run ${file}  # ${outcome}`);
}
console.log(counts);
