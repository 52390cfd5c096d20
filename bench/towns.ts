// Drives to random goals on empty maps, and tallies stalls, road departures and goals reached.
// Usage: npm run bench:towns -- FOLDER [--cases 200] [--seed 1] [--only REGEX] [--stand-in] [--out DIR]
// FOLDER holds .xodr files, which take turns. CARLA's towns are in carla-simulator/opendrive-test-files (5929b67).
// --only picks trips by name, such as Town03 or '^17-'. --out keeps each trip's replay, and a result that repeats it.
import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { corners, type Point } from '../dist/geometry/box.js';
import { type Frame, openSimulator, type RunResult, run, type Simulator, type Tick } from '../dist/index.js';
import { randomFor } from './sampling.js';
import { drawTrip, type Trip } from './town-trips.js';

const MAP_CHECK_TICKS = 10;
const ACROSS = [
  [0.7, 0],
  [0, 0.7],
  [0.5, 0.5],
  [0.5, -0.5],
]; // m
const PATIENCE = 20; // s
const NOWHERE = 2; // m
const AT_THE_GOAL = 3; // m; a run ends up to 2 m before the point, and anywhere across its lane

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    cases: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
    'stand-in': { type: 'boolean', default: false },
    out: { type: 'string' },
  },
});
if (positionals.length !== 1) throw new Error('Name a folder of .xodr files: npm run bench:towns -- FOLDER');
const maps = readdirSync(positionals[0])
  .filter((file) => file.endsWith('.xodr'))
  .sort()
  .map((file) => resolve(positionals[0], file));
if (maps.length === 0) throw new Error(`${positionals[0]} holds no .xodr file`);

/** Where a failure happened, by the road alone. */
function placeOf({ scenario: { road } }: Trip, { ego, s }: Tick): string {
  const curvatures = Array.from({ length: 21 }, (_, i) => Math.abs(road.line.curvatureAt(s - 10 + i)));
  const lane = road.laneAt(s, road.line.project(ego, s).offset);
  const shape = `least radius ${Math.min(999, 1 / Math.max(...curvatures)).toFixed(1)} m, lane ${road.lanes[lane].width(s).toFixed(1)} m wide`;
  return `at s = ${s.toFixed(0)} (${ego.x.toFixed(0)}, ${ego.y.toFixed(0)}), ${shape}`;
}

/** What the map itself says of a run, whatever the route made of it. */
function doubtsOf({ scenario, goal }: Trip, result: RunResult, ticks: readonly Tick[]): string[] {
  // Two lanes that part in a junction leave a sliver between them, which no map calls a lane.
  const isPaved = ({ x, y }: Point): boolean => {
    const isLane = (dx: number, dy: number): boolean =>
      scenario.laneGraph?.under({ x: x + dx, y: y + dy }).length !== 0;
    return isLane(0, 0) || ACROSS.some(([dx, dy]) => isLane(dx, dy) && isLane(-dx, -dy));
  };
  const isOffTheMap = ({ ego }: Tick, count: number): boolean =>
    count % MAP_CHECK_TICKS === 0 && !corners(ego).every(isPaved);
  const off = result.offRoad ? undefined : ticks.find(isOffTheMap);
  const { x, y } = ticks[ticks.length - 1].ego;
  const away = Math.hypot(x - goal.x, y - goal.y);
  return [
    ...(off ? [`a corner was on no driving lane of the map at ${off.time.toFixed(2)} s`] : []),
    ...(result.goal?.reached && away > AT_THE_GOAL
      ? [`it ended ${away.toFixed(1)} m from the goal's point`]
      : []),
  ];
}

/** Ends a run in which the ego has got nowhere for a while, which would otherwise take most of the bench's time. */
function givingUp(simulator: Simulator): Simulator {
  const step = simulator.step.bind(simulator);
  let since: Frame | undefined;
  simulator.step = async (input) => {
    const frame = await step(input);
    if (!since || Math.hypot(frame.ego.x - since.ego.x, frame.ego.y - since.ego.y) > NOWHERE) since = frame;
    const reason = `it covered under ${NOWHERE} m in ${PATIENCE} s.`;
    return frame.time - since.time > PATIENCE ? { ...frame, outcome: { verdict: 'fail', reason } } : frame;
  };
  return simulator;
}

const COLUMNS = [
  'trips',
  'reached',
  'stalled',
  'left the road',
  'errors',
  'doubted',
  'km',
  'refused draws',
] as const;
const table: Record<string, Record<string, number>> = {};
const host = await openSimulator(
  flags['stand-in'] ? { sim: 'carla', carla: 'stand-in' } : { sim: 'builtin' },
);
try {
  for (let index = 0; index < Number(flags.cases); index++) {
    const file = maps[index % maps.length];
    const map = basename(file, '.xodr');
    const name = `${index}-${map}`;
    if (!new RegExp(flags.only).test(name)) continue;
    const trip = drawTrip(file, name, randomFor(Number(flags.seed), index));
    const ticks: Tick[] = [];
    const result = await run(trip.source, {
      simulator: givingUp(host.create()),
      out: flags.out && join(flags.out, name),
      onTick: (tick) => ticks.push(tick),
    });
    for (const [i, reason] of result.reasons.entries()) {
      const tick = ticks.find(({ time }) => time >= (result.failures[i]?.time ?? result.simSeconds));
      console.log(`${name}: ${reason}${tick ? ` [${placeOf(trip, tick)}]` : ''}`);
    }
    if (result.verdict !== 'pass')
      for (const warning of result.warnings.filter((text) => text.includes('has a turn')))
        console.log(`${name}: ${warning}`);
    const doubts = ticks.length > 0 ? doubtsOf(trip, result, ticks) : [];
    for (const doubt of doubts) console.log(`${name}: ${doubt}.`);
    process.stderr.write(`${name}\r`);
    const stalled = result.failures.some(
      ({ criterion }) => criterion === 'maxIdle' || criterion === 'outcome',
    );
    const { goal, offRoad, error, distance } = result;
    const row = [
      1,
      goal?.reached,
      stalled,
      offRoad,
      !!error,
      doubts.length > 0,
      distance / 1000,
      trip.refusals.length,
    ];
    for (const key of [map, 'all']) {
      const sums = table[key] ?? {};
      table[key] = Object.fromEntries(
        COLUMNS.map((column, i) => [column, Number(((sums[column] ?? 0) + Number(row[i] ?? 0)).toFixed(2))]),
      );
    }
  }
} finally {
  await host.close();
}
const { all, ...byMap } = table;
console.table({ ...byMap, all });
