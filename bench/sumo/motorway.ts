// Long drives round the bundled motorway in SUMO's traffic, by our planner and by SUMO's drivers.
// Usage: npm run bench:motorway [-- --km 1000] [--run-km 100] [--seed 1] [--drivers ours,sumo-krauss,sumo-idm]
// Runs have the seeds from --seed on. One that ends early is made up for by another. Ours are left as files.
import { execFileSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { TICK } from '../../dist/loop/tick.js';
import { speedOf } from '../../dist/vehicle/state.js';
import { BrakingMeter, bundled, drive, driversNamed, HARD_BRAKING, type Moment, saved } from './episode.js';

/** A run is given time to go this slowly. */
const SLOWEST = 20; // m/s
/** A hard braking is over once it has eased to this. */
const EASED = 1; // m/s²
/** Shares of a run at which memory is read. */
const READINGS = [0.1, 0.5, 1];
const LISTED = 12;

const { values: flags } = parseArgs({
  options: {
    km: { type: 'string', default: '1000' },
    'run-km': { type: 'string', default: '100' },
    seed: { type: 'string', default: '1' },
    drivers: { type: 'string', default: 'ours,sumo-krauss,sumo-idm' },
  },
});

/** In MB: what this process holds after a collection, all that it has resident, and what SUMO has. */
function memory(): string {
  globalThis.gc?.();
  const { heapUsed, external, rss } = process.memoryUsage();
  const sumo = execFileSync('ps', ['-A', '-o', 'ppid=,rss=,args='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
    .find(([parent, , ...args]) => Number(parent) === process.pid && /sumo/.test(args.at(-1) ?? ''));
  return [heapUsed + external, rss, 1024 * Number(sumo?.[1])]
    .map((bytes) => (bytes / 2 ** 20).toFixed(0))
    .join('/');
}

class Drive {
  metres = 0;
  seconds = 0;
  /** When each began, s. */
  readonly hardBrakings: number[] = [];
  readonly memory: string[] = [];
  readonly #length: number;
  readonly #readings: number[];
  readonly #meter = new BrakingMeter();
  #isBraking = false;

  constructor(length: number, readsMemory: boolean) {
    this.#length = length;
    this.#readings = readsMemory ? READINGS : [];
  }

  readonly watch = ({ time, ego }: Moment): boolean => {
    const speed = speedOf(ego);
    const braking = this.#meter.next(speed);
    if (braking > HARD_BRAKING && !this.#isBraking) this.hardBrakings.push(time);
    this.#isBraking = braking > (this.#isBraking ? EASED : HARD_BRAKING);
    this.metres += speed * TICK;
    this.seconds += TICK;
    if (this.metres >= this.#length * this.#readings[this.memory.length]) this.memory.push(memory());
    return this.metres >= this.#length;
  };
}

const table: Record<string, object> = {};
for (const driver of driversNamed(flags.drivers)) {
  const total = { metres: 0, seconds: 0, wall: 0, hard: 0, contacts: 0, atFault: 0, offRoad: 0 };
  for (let seed = Number(flags.seed); total.metres < 1000 * Number(flags.km); seed++) {
    const length = Math.min(1000 * Number(flags['run-km']), 1000 * Number(flags.km) - total.metres);
    const scenario = { ...bundled('motorway', seed), duration: Math.ceil(length / SLOWEST) + 1 };
    const run = new Drive(length, driver === 'ours');
    const began = performance.now();
    const { contact, offRoad } = await drive(driver, scenario, run.watch);
    const wall = (performance.now() - began) / 1000;
    total.metres += run.metres;
    total.seconds += run.seconds;
    total.wall += wall;
    total.hard += run.hardBrakings.length;
    total.contacts += contact ? 1 : 0;
    total.atFault += contact?.atFault ? 1 : 0;
    total.offRoad += offRoad ? 1 : 0;
    const times = run.hardBrakings.slice(0, LISTED).map((time) => time.toFixed(0));
    const notes = [
      `${(run.metres / 1000).toFixed(1)} km at ${((3.6 * run.metres) / run.seconds).toFixed(1)} km/h`,
      `${(run.seconds / wall).toFixed(0)} times real time`,
      `${run.hardBrakings.length} hard brakings${times.length > 0 ? `, from ${times.join(' ')} s` : ''}`,
      contact && `hit ${contact.with} at ${contact.time.toFixed(1)} s${contact.atFault ? ', at fault' : ''}`,
      offRoad && 'left the road',
      run.memory.length > 0 &&
        `MB held/resident/SUMO at ${READINGS.join(', ')} of the way: ${run.memory.join(', ')}`,
    ];
    console.log(
      `${driver === 'ours' ? saved(scenario) : `${driver} ${seed}`}  # ${notes.filter(Boolean).join('; ')}`,
    );
  }
  table[driver] = {
    km: Math.round(total.metres / 1000),
    contacts: total.contacts,
    ...(driver === 'ours' && { 'at fault': total.atFault, 'runs off the road': total.offRoad }),
    'km/h': ((3.6 * total.metres) / total.seconds).toFixed(1),
    'hard brakings a km': ((1000 * total.hard) / total.metres).toFixed(3),
    'times real time': (total.seconds / total.wall).toFixed(0),
  };
}
console.log(table);
