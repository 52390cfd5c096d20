// The ego meets one to four cars at a junction of a map. They come when it does, take any way, and yield to nobody.
// Usage: npm run bench:junctions -- FOLDER [--cases 200] [--seed 1] [--noise] [--driver idm] [--only REGEX] [--out DIR]
// FOLDER holds .xodr files, as for bench:towns. --out keeps each scenario and its replay.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { Pose } from '../dist/geometry/box.js';
import { InputError, run, type Tick } from '../dist/index.js';
import type { Random } from '../dist/math/random.js';
import type { LaneSegment } from '../dist/road/lane-graph.js';
import { graphOf } from '../dist/road/opendrive/graph.js';
import { readOpenDrive } from '../dist/road/opendrive/reader.js';
import { type Encounter, scenarioOf, timetableOf } from './junction-scenario.js';
import { inScratchFolder } from './measure.js';
import { NOISE, randomFor } from './sampling.js';

const APPROACH = 45; // m of the ego's
const STRAIGHT = 35; // m of that
const BEYOND = 10; // m from the junction to its goal
const RUN = 200; // m of the others, before the junction and after it
const DURATION = 28; // s
const HARD_BRAKING = 3.5; // m/s²

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    cases: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    noise: { type: 'boolean', default: false },
    driver: { type: 'string', default: 'mrr' },
    only: { type: 'string', default: '' },
    out: { type: 'string' },
  },
});
if (positionals.length !== 1)
  throw new Error('Name a folder of .xodr files: npm run bench:junctions -- FOLDER');

/** For each junction with three arms or more, the first segment of each way through it. */
function junctionsOf(file: string): LaneSegment[][] {
  const network = readOpenDrive(readFileSync(file, 'utf8'), file);
  const junctions = new Map<string, LaneSegment[]>();
  for (const road of network.roads.values()) {
    if (road.junction === undefined) continue;
    const entries = road.sections
      .flatMap(({ lanes }, section) =>
        [...lanes.values()]
          .filter(({ drivable }) => drivable)
          .map(({ id, forward }) => graphOf(network).segmentOf({ road, section, lane: id, forward })),
      )
      .filter(({ predecessors }) => predecessors[0]?.inJunction === false);
    junctions.set(road.junction, [...(junctions.get(road.junction) ?? []), ...entries]);
  }
  return [...junctions.values()].filter((entries) => entries.length >= 6);
}

/** Poses 1 m apart, by the straightest way to and from the junction. `via` is the first that lies in it. */
function pathThrough(entry: LaneSegment, before: number, after: number): { path: Pose[]; via: number } {
  const segments = [entry];
  let lead = 0;
  while (lead < before && segments[0].predecessors[0]) {
    segments.unshift(segments[0].predecessors[0]);
    lead += segments[0].length;
  }
  let [last, length] = [entry, lead + entry.length];
  let end = length + after;
  for (let isInside = true; length < end && last.successors[0]; length += last.length) {
    last = last.successors[0];
    segments.push(last);
    isInside &&= last.inJunction;
    if (isInside) end += last.length;
  }
  const path: Pose[] = [];
  let [distance, passed] = [Math.max(0, lead - before), 0];
  for (const segment of segments) {
    for (; distance < Math.min(end, passed + segment.length); distance++)
      path.push(segment.poseAt(distance - passed));
    passed += segment.length;
  }
  return { path, via: Math.floor(Math.min(lead, before)) };
}

function draw(map: string, junctions: readonly LaneSegment[][], random: Random): Encounter {
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random.uniform(0, items.length))];
  const entries = pick(junctions);
  const own = pick(entries);
  const { path, via } = pathThrough(own, APPROACH, BEYOND);
  const others = entries.filter((entry) => Math.cos(entry.poseAt(0).heading - own.poseAt(0).heading) < 0.7);
  // It starts at its full speed, and so not in a bend.
  const isStraight = path
    .slice(0, STRAIGHT)
    .every(({ heading }) => Math.cos(heading - path[0].heading) > 0.95);
  if (others.length === 0 || via < STRAIGHT || !isStraight) return draw(map, junctions, random);
  const speed = random.uniform(6, 12);
  const traffic = Array.from({ length: pick([1, 2, 3, 4]) }, (_, i) => {
    const way = pathThrough(pick(others), RUN, RUN);
    const due = Math.max(2, via / speed + random.uniform(-1.5, 2 + 2 * i));
    const pace = { speed: random.uniform(6, 13), lateral: random.uniform(2, 4.5), via: way.via, due };
    return timetableOf(`car${i + 1}`, way.path, pace);
  });
  return { map, ego: { start: path[0], goal: path[path.length - 1], speed }, traffic, duration: DURATION };
}

const maps = readdirSync(positionals[0])
  .filter((file) => file.endsWith('.xodr'))
  .sort()
  .map((file) => resolve(positionals[0], file))
  .map((file) => ({ file, junctions: junctionsOf(file) }))
  .filter(({ junctions }) => junctions.length > 0);
if (maps.length === 0) throw new Error(`${positionals[0]} holds no map with a junction`);

const counts = new Map<string, number>();
const count = (what: string, by = 1): void => void counts.set(what, (counts.get(what) ?? 0) + by);
await inScratchFolder(async (scratch) => {
  for (let index = 0; index < Number(flags.cases); index++) {
    const { file, junctions } = maps[index % maps.length];
    const name = `${index}-${basename(file, '.xodr')}`;
    if (!new RegExp(flags.only).test(name)) continue;
    const scenario = join(flags.out ?? scratch, `${name}.xosc`);
    mkdirSync(flags.out ?? scratch, { recursive: true });
    writeFileSync(scenario, scenarioOf(draw(file, junctions, randomFor(Number(flags.seed), index))));
    const ticks: Tick[] = [];
    const result = await run(scenario, {
      driver: flags.driver,
      config: { sensor: flags.noise ? NOISE : {} },
      out: flags.out && join(flags.out, name),
      onTick: (tick) => ticks.push(tick),
    }).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      console.log(`${name} is left out: ${error.message}`);
    });
    if (!result) continue;
    const { collision, failures, reasons, goal } = result;
    const contact = collision && (collision.atFault ? 'contact, at fault' : 'contact, not at fault');
    const outcome = contact || (failures[0]?.criterion ?? (goal?.reached ? 'through' : 'not through'));
    count('cases');
    count(outcome);
    if (outcome === 'through') count('seconds to get through', result.simSeconds);
    else console.log(`${name}: ${outcome}. ${reasons[0] ?? ''}`);
    if (ticks.some(({ ego }) => ego.acceleration < -HARD_BRAKING)) {
      count('braked hard');
      console.log(`${name}: braked hard`);
    }
  }
});
console.log(Object.fromEntries([...counts].sort()));
