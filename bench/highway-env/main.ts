// A driver beside highway-env's own, in the same episodes of highway-v0. Usage: npm run bench:highway-env -- --help
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { InputError, run } from '../../src/index.js';
import { labelled } from '../../src/input/located.js';
import { TICK } from '../../src/loop/tick.js';
import { assignmentLayer, mergeLayers } from '../../src/settings/layers.js';
import { type Episode, HighwaySimulator, openWorld, type World } from './world.js';

const LANES = 4;
const DENSITY = 2;
const CARS = 12;

interface Options {
  readonly episodes: number;
  readonly seed: number;
  readonly speed: number;
  readonly driver: string;
  readonly set?: readonly string[];
  readonly out?: string;
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && +text >= least && +text <= most) return +text;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

const options = new Command('npm run bench:highway-env --')
  .option('--episodes <n>', 'how many', wholeNumber(1, 1e6), 200)
  .option('--seed <n>', 'of the first episode; the rest count up', wholeNumber(0, 1e9), 0)
  .option('--speed <m/s>', 'that both drivers want; both start at 25', wholeNumber(1, 30), 25)
  .option('--driver <name>', 'as for cilqr run', 'mrr')
  .option('--set <key=value>', 'a setting; may be repeated', (next, all: string[] = []) => [...all, next])
  .option('--out <folder>', "write each episode's result and replay in FOLDER/SEED")
  .parse()
  .opts<Options>();

function report(columns: Readonly<Record<string, readonly Episode[]>>): void {
  const sum = (episodes: readonly Episode[], key: 'distance' | 'seconds'): number =>
    episodes.reduce((total, episode) => total + episode[key], 0);
  const rows: Record<string, (episodes: readonly Episode[]) => string | number> = {
    Crashes: (episodes) => episodes.filter(({ crash }) => crash).length,
    'Road departures, by any corner': (episodes) =>
      episodes.filter(({ departure }) => departure !== null).length,
    'Mean speed along the road, m/s': (episodes) =>
      (sum(episodes, 'distance') / sum(episodes, 'seconds')).toFixed(2),
  };
  console.log(`\n| Of ${options.episodes} | ${Object.keys(columns).join(' | ')} |\n| --- | --- | --- |`);
  for (const [label, figure] of Object.entries(rows))
    console.log(`| ${[label, ...Object.values(columns).map(figure)].join(' | ')} |`);
}

function tellMishaps(driver: string, seed: number, { crash, seconds, departure }: Episode): void {
  if (departure !== null) console.log(`${driver}, seed ${seed}, ${departure.toFixed(2)} s: left the road`);
  if (crash) console.log(`${driver}, seed ${seed}, ${seconds.toFixed(2)} s: ${crash}`);
}

async function compare(world: World): Promise<void> {
  const { episodes, seed: first, speed, driver, set = [], out } = options;
  const rate = Math.round(1 / TICK);
  const setup = await world.call('configure', LANES, DENSITY, CARS, rate, speed);
  const { duration, laneWidth, maxAcceleration } = setup;
  // highway-env alone judges, so that both drivers meet one standard.
  const base = {
    planner: { overtake: true },
    limits: { emergencyDecel: maxAcceleration },
    criteria: { collision: 'ignore' },
  };
  const config = mergeLayers([labelled(base, 'bench'), ...set.map(assignmentLayer)]);
  console.log(
    `highway-v0: ${LANES} lanes, density ${DENSITY}, ${CARS} cars, ${duration} s, seeds ${first} to ${first + episodes - 1}.\n` +
      `Both drivers start alike, want ${speed} m/s, act at ${rate} Hz and are held to ±${maxAcceleration} m/s². ` +
      `The world steps at ${rate} Hz too, in place of its default 15.`,
  );

  const ours: Episode[] = [];
  const theirs: Episode[] = [];
  for (let seed = first; seed < first + episodes; seed++) {
    const { lane, cars } = await world.call('reset', seed);
    const simulator = new HighwaySimulator(world, cars);
    const scenario = {
      name: `highway-v0-${seed}`,
      duration,
      road: { lanes: LANES, laneWidth },
      ego: { lane, speed: cars[0][3], desiredSpeed: speed },
    };
    const result = await run(scenario, { simulator, driver, config, seed, out: out && join(out, `${seed}`) });
    if (!simulator.episode) throw new Error(`Seed ${seed} broke off: ${result.reasons.join(' ')}`);
    const reference = await world.call('reference', seed);
    tellMishaps(driver, seed, simulator.episode);
    tellMishaps('IDM and MOBIL', seed, reference);
    ours.push(simulator.episode);
    theirs.push(reference);
  }
  report({ [driver]: ours, 'IDM and MOBIL': theirs });
}

const world = await openWorld();
try {
  await compare(world);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
} finally {
  await world.close();
}
