// Where the car stands after the bridge dies, and whether the gateway ever stops it without cause. It runs the real
// bridge, the real gateway and the rig's bench on a virtual clock, and judges by the rig's true pose.
// Usage: npx tsx bench/can-stops.ts [--only REGEX] [--every 1] [--until S] [--seeds 5] [--trips 2] [MAP.xodr …]
// --only picks rows by name. --every N kills on each Nth tick only, and --until no later than S seconds.
// Each map adds --trips seeded trips, killed every 2 s.
import { basename, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { labelled } from '../src/input/located.js';
import { TICK } from '../src/loop/tick.js';
import { Random } from '../src/math/random.js';
import { bundledScenarioNames, draftOfSource, loadDraft } from '../src/scenario/load.js';
import {
  bend,
  editedMapping,
  ORDINARY_FAULTS,
  runOnBench,
  withoutPose,
} from '../test/simulator/can/on-bench.js';
import { openVirtualCan } from '../test/support/virtual-can.js';
import { inScratchFolder } from './measure.js';
import { drawTrip } from './town-trips.js';

const TRIP = { duration: 20, every: 40 }; // s, ticks
const ORDINARY_END = 'engaged: request,safe-stop: stop';

const { values: flags, positionals: maps } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    every: { type: 'string', default: '1' },
    until: { type: 'string', default: 'Infinity' },
    seeds: { type: 'string', default: '5' },
    trips: { type: 'string', default: '2' },
  },
});
const isWanted = (name: string): boolean => new RegExp(flags.only).test(name);
const draftOf = (name: string, source: object) => draftOfSource(labelled(source, name), {});

/** Every other trip wants twice the speed, so that the car brakes for its bends. */
function tripsOn(file: string) {
  return Array.from({ length: Number(flags.trips) }, (_, index) => {
    const name = `${basename(file, '.xodr')} ${index + 1}`;
    const { source } = drawTrip(resolve(file), name, new Random(index + 1));
    const ego = { ...source.ego, desiredSpeed: source.ego.desiredSpeed * (1 + (index % 2)) };
    return { name, draft: draftOf(name, { ...source, ego, duration: TRIP.duration }), every: TRIP.every };
  });
}

const roads = [
  ...['paper-three-cars', 'wet-road', 'curve'].map((name) => ({ name, draft: loadDraft(name) })),
  { name: 'bend', draft: draftOf('bend', bend()) },
  ...['left', 'right'].map((turn) => ({
    name: `long ${turn} bend`,
    draft: draftOf(turn, bend({ turn, duration: 8 })),
  })),
  ...maps.flatMap(tripsOn),
];

async function deaths(can, name: string, { draft, every = Number(flags.every) }, options): Promise<boolean> {
  const runs = [];
  const until = Math.min(draft.build().duration, Number(flags.until));
  for (let tick = 0; tick * TICK <= until; tick += every) {
    const diesAt = tick * TICK;
    const { ticks, result, end, stand, standByLastTick } = await runOnBench(can, draft, {
      ...options,
      diesAt,
      seed: tick + 1,
    });
    if (ticks.length > tick) {
      // Without a pose, the road itself has drifted from the truth before the bridge dies.
      const judged = options.mapping ? standByLastTick : stand;
      runs.push({
        diesAt,
        ...judged,
        margin: end.speed === 0 ? judged.margin : -Infinity,
        drifted: stand.margin,
      });
    } else if (result.verdict === 'error') {
      console.log(`${name}: broke off before ${diesAt.toFixed(2)} s. ${result.reasons[0]}`);
      return false;
    } else break;
  }
  const least = (key: string) => runs.reduce((worst, run) => (run[key] < worst[key] ? run : worst));
  const off = runs.filter(({ margin }) => margin < 0);
  const figures = [
    `${runs.length - off.length} of ${runs.length} on the road`,
    `least margin ${least('margin').margin.toFixed(2)} m (dead at ${least('margin').diesAt.toFixed(2)} s)`,
    `${least('leastMargin').leastMargin.toFixed(2)} m on the way`,
    `at most ${Math.max(...runs.map(({ laneOffset }) => Math.abs(laneOffset))).toFixed(2)} m from a lane's centre`,
    ...(options.mapping ? [`${least('drifted').drifted.toFixed(2)} m with the drift since time zero`] : []),
  ];
  console.log(`${name}: ${figures.join(', ')}`);
  return off.length === 0;
}

async function falseStops(can, name: string, draft, mapping?: string): Promise<boolean> {
  const seeds = Number(flags.seeds);
  let [stopped, passed, refused] = [0, 0, 0];
  for (let seed = 1; seed <= seeds; seed++) {
    // Odd seeds start from a stand.
    const car = seed % 2 === 1 ? { speed: 0 } : {};
    const { result, states } = await runOnBench(can, draft, { faults: ORDINARY_FAULTS, seed, car, mapping });
    if (result.verdict === 'pass') passed++;
    else console.log(`  seed ${seed}: ${result.reasons.join(' ')}`);
    if (result.verdict === 'error' || states.join() !== ORDINARY_END) stopped++;
    refused += result.simulator.bus.counters.pathsRefused ?? 0;
  }
  console.log(
    `${name}: ${stopped} false stops and ${passed} passes in ${seeds} runs, ${refused} paths refused`,
  );
  return stopped === 0;
}

const can = await openVirtualCan();
await inScratchFolder(async (folder) => {
  const poseless = editedMapping(folder, withoutPose);
  const conditions = {
    killed: {},
    'hung, with faults': { hangs: true, faults: ORDINARY_FAULTS },
    'killed, with faults and no pose': { faults: ORDINARY_FAULTS, mapping: poseless },
  };
  const rows = [
    ...roads.flatMap((road) =>
      Object.entries(conditions).map(([condition, options]) => [
        `${road.name}, ${condition}`,
        (name) => deaths(can, name, road, options),
      ]),
    ),
    ...bundledScenarioNames().flatMap((scenario) => [
      [`undisturbed ${scenario}`, (name) => falseStops(can, name, loadDraft(scenario))],
      [`undisturbed ${scenario}, no pose`, (name) => falseStops(can, name, loadDraft(scenario), poseless)],
    ]),
  ];
  for (const [name, measure] of rows) if (isWanted(name) && !(await measure(name))) process.exitCode = 1;
}).finally(can.close);
