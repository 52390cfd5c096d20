// Merges from the entry lane of the bundled on-ramp into SUMO's dense traffic, by our planner and by SUMO's drivers.
// Usage: npm run bench:merges [-- --episodes 200] [--seed 1] [--drivers ours,sumo-krauss,sumo-idm] [--save]
// Episodes have the seeds from --seed on. Each of ours that goes badly, or with --save every one, is left as a file.
import { parseArgs } from 'node:util';
import { corners } from '../../dist/geometry/box.js';
import { Random } from '../../dist/math/random.js';
import type { Native } from '../../dist/search/standalone.js';
import { type ActorState, speedOf } from '../../dist/vehicle/state.js';
import { median, percentile } from '../measure.js';
import { BrakingMeter, bundled, drive, driversNamed, HARD_BRAKING, type Moment, saved } from './episode.js';

const DURATION = 45; // s
const AFTERMATH = 5; // s after the merge
/** The entry lane lies along x, to the right of this y. */
const LANE_LINE = -10.5; // m
const LANE_WIDTH = 3.5; // m
const NEAR = 100; // m
const STANDING = 0.5; // m/s
const MOVING = 2; // m/s

const { values: flags } = parseArgs({
  options: {
    episodes: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    drivers: { type: 'string', default: 'ours,sumo-krauss,sumo-idm' },
    save: { type: 'boolean', default: false },
  },
});

/** The ego comes off the ramp at 50 to 90 km/h, and it and the traffic want 80 to 120. */
function episode(seed: number): Native {
  const random = new Random(seed);
  const between = (low: number, high: number): number =>
    Number(((low + (high - low) * random.uniform()) / 3.6).toFixed(2));
  const scenario = bundled('on-ramp', seed);
  const desiredSpeed = between(80, 120);
  const speed = Math.min(desiredSpeed, between(50, 90));
  return { ...scenario, duration: DURATION, ego: { ...scenario.ego, speed, desiredSpeed } };
}

class Merge {
  /** When the whole body was out of the entry lane. */
  mergedAt: number | undefined;
  hasStopped = false;
  isStranded = false;
  /** The hardest braking of the car behind, from when the ego's body crosses the line, m/s². */
  forced = 0;
  readonly #meters = new Map<string, BrakingMeter>();
  #follower: string | undefined;

  readonly watch = ({ time, ego, actors }: Moment): boolean => {
    const sides = corners(ego).map(({ y }) => y);
    const nextLane = actors.filter(
      ({ x, y }) => y > LANE_LINE && y < LANE_LINE + LANE_WIDTH && Math.abs(x - ego.x) < NEAR,
    );
    if (this.mergedAt === undefined) {
      const behind = nextLane.filter(({ x }) => x < ego.x).sort((a, b) => b.x - a.x);
      this.#follower = Math.max(...sides) > LANE_LINE ? behind.at(0)?.id : undefined;
      if (Math.min(...sides) > LANE_LINE) this.mergedAt = time;
    }
    const stands = this.mergedAt === undefined && speedOf(ego) < STANDING;
    this.hasStopped ||= stands;
    this.isStranded = stands && (nextLane.length === 0 || median(nextLane.map(speedOf)) > MOVING);
    for (const actor of actors) {
      const braking = this.#brakingOf(actor);
      if (actor.id === this.#follower) this.forced = Math.max(this.forced, braking);
    }
    return this.mergedAt !== undefined && time > this.mergedAt + AFTERMATH;
  };

  #brakingOf(actor: ActorState): number {
    const meter = this.#meters.get(actor.id) ?? new BrakingMeter();
    this.#meters.set(actor.id, meter);
    return meter.next(speedOf(actor));
  }
}

const table: Record<string, object> = {};
for (const driver of driversNamed(flags.drivers)) {
  const merges: Merge[] = [];
  const counts = {
    contacts: 0,
    'off the road': 0,
    'left standing': 0,
    'not merged': 0,
    stopped: 0,
    'hard for the follower': 0,
  };
  for (let index = 0; index < Number(flags.episodes); index++) {
    const scenario = episode(Number(flags.seed) + index);
    const merge = new Merge();
    const { contact, offRoad } = await drive(driver, scenario, merge.watch);
    const found: Record<keyof typeof counts, unknown> = {
      contacts: contact,
      'off the road': offRoad,
      'left standing': merge.isStranded,
      'not merged': merge.mergedAt === undefined,
      stopped: merge.hasStopped,
      'hard for the follower': merge.forced > HARD_BRAKING,
    };
    const faults = (Object.keys(counts) as (keyof typeof counts)[]).filter((key) => found[key]);
    for (const key of faults) counts[key]++;
    merges.push(merge);
    if (driver === 'ours' && (faults.length > 0 || flags.save))
      console.log(
        `${saved(scenario)}  # ${[...faults, `follower ${merge.forced.toFixed(1)} m/s²`].join(', ')}`,
      );
  }
  const forced = merges.map((merge) => merge.forced);
  table[driver] = {
    episodes: merges.length,
    ...counts,
    'follower, m/s²: median, p95, max': [50, 95, 100].map((p) => percentile(forced, p).toFixed(1)).join(', '),
    'median s to merge': median(merges.map(({ mergedAt }) => mergedAt ?? DURATION)).toFixed(1),
  };
}
console.log(table);
