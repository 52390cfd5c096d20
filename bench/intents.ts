// How soon and how surely the predictor tells one manoeuvre from another. Usage: npx tsx bench/intents.ts [COUNT] [SEED]
import { labelled } from '../src/input/located.js';
import { Random } from '../src/math/random.js';
import type { Prediction } from '../src/prediction/prediction.js';
import { resolveSettings } from '../src/settings/layers.js';
import {
  braking,
  type Course,
  LANE,
  move,
  NOISY,
  SHAPES,
  type Shape,
  watchScripted,
  weightOf,
} from './scripted-moves.js';

const [count = 200, seed = 1] = process.argv.slice(2).map(Number);
const START = 3; // s
const shapes = Object.keys(SHAPES) as Shape[];

interface Seen {
  readonly time: number;
  readonly y: number;
  readonly prediction: Prediction;
}

function spread(values: readonly number[]): string {
  const sorted = [...values].sort((a, b) => a - b);
  const at = (share: number): string => sorted[Math.floor(share * (sorted.length - 1))].toFixed(2);
  return `${at(0.5)} (${at(0.05)} to ${at(0.95)})`;
}

const percent = (flags: readonly boolean[]): string =>
  `${((100 * flags.filter(Boolean).length) / flags.length).toFixed(1)}%`;
/** The lane in which a future ends, counted from the vehicle's first. */
const endLane = ({ y }: Pick<Prediction, 'y'>): number => Math.round(y[y.length - 1] / LANE);
const leaves = ({ intent }: Pick<Prediction, 'intent'>): boolean => intent === 'change' || intent === 'cross';
const switches = (run: readonly Seen[]): number =>
  run.filter(({ prediction }, i) => i > 0 && prediction.intent !== run[i - 1].prediction.intent).length;

for (const [name, sensor] of Object.entries({ 'Without noise': {}, 'With noise': NOISY })) {
  const settings = resolveSettings([labelled({ sensor }, 'bench')]);
  const random = new Random(seed);
  const report = (label: string, figure: string): void => console.log(`  ${label}: ${figure}`);
  const watch = (y: Course, seconds: number, x?: Course): Seen[] => {
    const speed = random.uniform(10, 33);
    const script = { x: x ?? ((time: number) => speed * time), y };
    return watchScripted([script], START + seconds, settings, { seed: Math.floor(random.uniform(0, 1e9)) })
      .filter(({ time }) => time >= START - 1)
      .map(({ time, actors, predictions }) => ({ time, y: actors[0].y, prediction: predictions[0] }));
  };
  const many = <T>(make: (shape: Shape) => T): T[] =>
    Array.from({ length: count }, (_, i) => make(shapes[i % shapes.length]));
  const between = (low: number, high: number): number => low * (high / low) ** random.uniform();
  const shift = (shape: Shape, size: number, duration: number): Seen[] => {
    const pause = random.uniform(0.3, 1.5);
    const [out, back] = [
      move(shape, START, duration, size),
      move(shape, START + duration + pause, duration, -size),
    ];
    return watch((time) => out(time) + back(time), 2 * duration + pause + 1);
  };
  console.log(`${name}: median (5% to 95%)`);

  const still = many(() => watch(() => 0, 2)).flat();
  report(
    'Keeps still, weight of a change',
    `${spread(still.map(({ prediction }) => 100 * weightOf(prediction, leaves)))} %`,
  );
  report(
    'Keeps still, weight of braking',
    `${spread(still.map(({ prediction }) => 100 * weightOf(prediction, ({ intent }) => intent === 'brake')))} %`,
  );
  const shifts = many((shape) => shift(shape, random.uniform(0.2, 0.5), between(1, 3)));
  for (const [label, runs] of Object.entries({
    'Shifts 0.2 to 0.5 m in 1 to 3 s': shifts,
    'Shifts 0.4 m in 1 to 2.5 s': many((shape) => shift(shape, 0.4, between(1, 2.5))),
    'Shifts 0.5 m in 1 s': many((shape) => shift(shape, 0.5, 1)),
  })) {
    const kept = runs.map((run) => !run.some(({ prediction }) => leaves(prediction)));
    const peaks = runs.map((run) => Math.max(...run.map(({ prediction }) => weightOf(prediction, leaves))));
    report(label, `never taken for a change in ${percent(kept)}; its peak weight ${spread(peaks)}`);
  }

  const changes: Seen[][] = [];
  for (const [low, high] of [
    [1.5, 3],
    [3, 5],
    [5, 10],
  ]) {
    const runs = many((shape) => {
      const duration = between(low, high);
      return watch(move(shape, START, duration, LANE), duration + 1);
    });
    changes.push(...runs);
    const first = (run: Seen[], test: (seen: Seen) => boolean): Seen =>
      run.find((seen) => seen.time >= START && test(seen)) ?? run[run.length - 1];
    const noticed = runs.map((run) => first(run, ({ prediction }) => leaves(prediction)));
    const lateness = runs.map((run, i) => {
      const {
        time,
        prediction: { y },
      } = noticed[i];
      const k = y.findIndex((place) => place >= LANE / 2);
      const expected = k < 1 ? 5 : 0.25 * (k - (y[k] - LANE / 2) / (y[k] - y[k - 1]));
      return time + expected - first(run, (seen) => seen.y >= LANE / 2).time;
    });
    report(
      `Changes lane in ${low} to ${high} s`,
      `weight 0.1 after ${spread(runs.map((run) => first(run, ({ prediction }) => weightOf(prediction, leaves) >= 0.1).y))} m; ` +
        `likeliest after ${spread(noticed.map(({ y }) => y))} m; then late at the line by ${spread(lateness)} s; ` +
        `taken for a crossing in ${percent(runs.map((run) => run.some(({ prediction }) => endLane(prediction) > 1)))}; ` +
        `flickers in ${percent(runs.map((run) => switches(run) > 2))}`,
    );
  }

  const crossings = many((shape) => {
    const duration = between(3, 7.5);
    return watch(move(shape, START, duration, 2 * LANE), duration);
  });
  const reached = (run: Seen[], weight: number): number =>
    run.find(({ prediction }) => weightOf(prediction, (future) => endLane(future) > 1) > weight)?.y ??
    2 * LANE;
  report(
    'Crosses two lanes in 3 to 7.5 s',
    `weight 0.25 after ${spread(crossings.map((run) => reached(run, 0.25)))} m; 0.5 after ${spread(crossings.map((run) => reached(run, 0.5)))} m`,
  );

  for (const decel of [2, 4, 7]) {
    const runs = many(() => watch(() => 0, 2.5, braking(30, START, decel)));
    const slowing = ({ prediction: { x } }: Seen): number => (x[1] - x[0] - (x[5] - x[4])) / 0.25;
    const believed = runs.map(
      (run) =>
        (run.find((seen) => seen.time > START && slowing(seen) > 0.7 * decel)?.time ?? START + 2.5) - START,
    );
    const later = runs.flatMap((run) => run.filter(({ time }) => time > START + 1).map(slowing));
    report(
      `Brakes at ${decel} m/s²`,
      `70% of it is forecast after ${spread(believed)} s; from 1 s on, ${spread(later)} m/s²`,
    );
  }

  // While the vehicle is moving and within 1 m of its start. The predictor itself expects about ten shifts to a change.
  const pairs = [
    ...shifts.map((run) => ({ run, truth: 0 })),
    ...changes.filter((_, i) => i % 3 === 0).map((run) => ({ run, truth: 1 })),
  ].flatMap(({ run, truth }) =>
    run
      .filter(({ y }, i) => y > 0 && y < 1 && y > run[i - 1].y)
      .map(({ prediction }) => ({ truth, weight: weightOf(prediction, leaves) })),
  );
  for (const shiftsPerChange of [10, 1]) {
    const mean = (value: (pair: (typeof pairs)[number]) => number): number => {
      const total = (of: typeof value): number =>
        pairs.reduce((sum, pair) => sum + of(pair) * (pair.truth ? 1 : shiftsPerChange), 0);
      return total(value) / total(() => 1);
    };
    const prior = mean(({ truth }) => truth);
    const brier = mean(({ truth, weight }) => (truth - weight) ** 2);
    report(
      `Brier score in the first metre, with shifts and changes at ${shiftsPerChange}:1`,
      `${brier.toFixed(3)}, the prior's ${(prior * (1 - prior)).toFixed(3)}`,
    );
  }
}
