// A made-up good planner in a space shaped like highway-hazards, as a formula, so that long searches take seconds.
// Each kind of hazard has its own floor and slope of the room. A neighbour that is always near hides small dips, some
// dips never reach a collision, and one kind of hazard often ends in one. The faults are ten dips that do.

import type { RunResult } from '../src/evaluation/result.js';
import type { Parameters } from '../src/evaluation/summary.js';
import { Random } from '../src/math/random.js';
import { Space } from '../src/search/space.js';
import { listAxis } from '../src/suite/cases/case.js';

const LISTS = { hazard: 15, company: 7, vehicle: 3, side: 2, bend: 3 };
const RANGES = Array.from({ length: 9 }, (_, index) => `x${index}`);
const ACTORS = 8;
export const FAULT_COUNT = 10;
const DECOY_COUNT = 5;
/** The share of the space in which one fault ends in a collision. */
const RARITY = 1 / 20_000;

export const STAND_IN_SPACE = new Space([
  ...Object.entries(LISTS).map(([name, size]) =>
    listAxis(
      name,
      Array.from({ length: size }, (_, index) => `v${index}`),
    ),
  ),
  ...RANGES.map((name) => ({ name, min: 0, max: 1 })),
]);

interface Dip {
  readonly when: Readonly<Record<string, string>>;
  /** The share of the room that it leaves; below 0 for a collision. */
  left(values: Parameters): number;
}

/** In one kind of hazard, perhaps with one value of another list, and about a point of three or four ranges. */
function dipOf(random: Random, isFault: boolean): Dip {
  const pick = (count: number): number => Math.floor(random.uniform(0, count));
  const [list, size] = Object.entries(LISTS)[1 + pick(4)];
  const isNarrowed = random.uniform() < 0.6;
  const when = { hazard: `v${1 + pick(LISTS.hazard - 1)}`, ...(isNarrowed && { [list]: `v${pick(size)}` }) };
  const first = pick(RANGES.length);
  const axes = Array.from({ length: 3 + pick(2) }, (_, index) => ({
    name: RANGES[(first + 2 * index) % RANGES.length],
    centre: random.uniform() < 0.4 ? pick(2) : random.uniform(),
  }));
  const distance = (at: (name: string) => number): number =>
    Math.hypot(...axes.map(({ name, centre }) => at(name) - centre));
  const distances = Float64Array.from({ length: 40_000 }, () => distance(() => random.uniform())).sort();
  const share = RARITY * LISTS.hazard * (isNarrowed ? size : 1);
  // Its near misses fill 3 to 30% of the cases that it applies to.
  const [core, rim] = [share, 0.03 * 10 ** random.uniform()].map(
    (each) => distances[Math.floor(each * 40_000)],
  );
  const bottom = random.uniform(0.15, 0.4);
  return {
    when,
    left(values) {
      const left = (distance((name) => Number(values[name])) - core) / (rim - core);
      return Math.min(1, isFault ? left : Math.max(bottom, left));
    },
  };
}

export type StandInResult = RunResult & { parameters: Parameters; fault?: number };

/** One of many such planners. Its results have what a search reads, and which fault a collision is due to. */
export function standIn(seed: number): (values: Parameters) => StandInResult {
  const random = new Random(1000 + seed);
  const kinds = Array.from({ length: LISTS.hazard }, () => ({
    floor: random.uniform(0.2, 0.4),
    slopes: RANGES.map(() => (random.uniform() < 0.5 ? 0 : random.normal())),
  }));
  const dips = Array.from({ length: FAULT_COUNT + DECOY_COUNT }, (_, index) =>
    dipOf(random, index < FAULT_COUNT),
  );
  return (parameters) => {
    const x = RANGES.map((name) => Number(parameters[name]));
    const [hazard, company] = [parameters.hazard, parameters.company].map((each) =>
      Number(String(each).slice(1)),
    );
    const ease = x.reduce((sum, each, j) => sum + kinds[hazard].slopes[j] * (each - 0.5), 0);
    const roughness = 0.015 * Math.sin(x.reduce((sum, each, j) => sum + (40 + 7 * j) * each, 0));
    const usual =
      hazard === 0 ? 0.4 * Math.tanh(ease + 0.3) : kinds[hazard].floor + 0.25 / (1 + Math.exp(-3 * ease));
    const lefts = dips.map(({ when, left }) =>
      Object.entries(when).every(([name, value]) => parameters[name] === value) ? left(parameters) : 1,
    );
    const left = Math.min(...lefts);
    const own = (usual + roughness) * left;
    const neighbours = company % 2 === 1 ? 0.36 + 0.08 * x[0] + roughness : 1;
    const room = Math.min(own, neighbours);
    const nearest =
      own < neighbours
        ? { actor: `actor ${hazard % ACTORS}`, side: x[hazard % RANGES.length] < 0.6 ? 'side' : 'front' }
        : { actor: 'neighbour', side: 'side' };
    const collides = room < 0;
    return {
      parameters,
      fault: left < 0 ? lefts.indexOf(left) : undefined,
      verdict: collides ? 'fail' : 'pass',
      failures: collides ? [{ criterion: 'collision' }] : [],
      collision: collides ? { with: nearest.actor, avoidable: true, relativeSpeed: -20 * room } : null,
      minClearance: collides ? 0 : (3 * room ** 2) / (1 - room ** 2),
      extremes: { nearest },
      events: [{ actor: nearest.actor, action: hazard < ACTORS ? 'changeLane' : 'changeSpeed', firedAt: 1 }],
      settings: { criteria: { collision: 'avoidable' } },
      criticality: { minTimeToCollision: null },
      peaks: {},
    } as unknown as StandInResult;
  };
}
