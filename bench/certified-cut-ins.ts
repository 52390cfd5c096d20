// Draws cut-ins from the ranges of the 121, and keeps those that a plain manoeuvre is known to survive.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import type { Box } from '../src/geometry/box.js';
import { halfExtents } from '../src/geometry/box.js';
import { signedDistance } from '../src/geometry/box-distance.js';
import { packageFile } from '../src/input/package-files.js';
import { Random } from '../src/math/random.js';
import { clamp } from '../src/math/scalar.js';

/** A row of cut-in-121.csv. */
export interface CutIn {
  readonly name: string;
  readonly laneWidth: number;
  readonly egoSpeed: number;
  readonly side: 'left' | 'right';
  readonly ahead: number;
  readonly speed: number;
  readonly length: number;
  readonly width: number;
  readonly changeTime: number;
  readonly brakeRate: number;
  readonly finalSpeed: number;
  readonly neighbourAhead: number | undefined;
  readonly neighbourSpeed: number | undefined;
  readonly kind: 'mild' | 'hard' | 'steer';
}

type Drawn = Omit<CutIn, 'name' | 'kind'>;

/** Pedals and a place across the road, both held from `from` on. */
interface Manoeuvre {
  readonly from: number;
  readonly accel: number;
  readonly offset: number;
}

const DT = 0.05;
const DURATION = 12;
const CUT_AT = 1;
const REACTION = 0.5;
const LAG = 0.15;
const YAW_RATE = 0.25;
const CLEAR = 0.5;
const ACCELS = [-4, -3, -2, -1, 0, 1, 2];
const LANE_SHARES = [0, 0.2, -0.2, 0.4, -0.4, 0.6, -0.6, 0.8, -0.8, 1, -1];

function draw(random: Random): Drawn {
  const tenths = (low: number, high: number): number => Math.round(10 * random.uniform(low, high)) / 10;
  const egoSpeed = tenths(12, 33);
  const speed = tenths(Math.max(6, egoSpeed - 14), egoSpeed - 2);
  const truck = random.uniform() < 0.2;
  const brakes = random.uniform() < 0.25;
  const neighbour = random.uniform() < 0.55;
  const length = truck ? 12 : 5;
  // The bumper gap when the lane change begins, as a time to collision.
  const gap = (egoSpeed - speed) * random.uniform(0.6, 4.5);
  return {
    laneWidth: [3.5, 3.75, 4][Math.floor(random.uniform(0, 3))],
    egoSpeed,
    side: random.uniform() < 0.5 ? 'left' : 'right',
    ahead: Math.round(10 * (gap + (egoSpeed - speed) * CUT_AT + (length + 5) / 2)) / 10,
    speed,
    length,
    width: truck ? 2.5 : 2,
    changeTime: tenths(truck ? 3 : 1.8, 4.5),
    brakeRate: brakes ? tenths(1, 3) : 0,
    finalSpeed: brakes ? tenths(Math.max(4, speed - 6), speed - 1) : speed,
    neighbourAhead: neighbour ? tenths(-20, 25) : undefined,
    neighbourSpeed: neighbour ? tenths(egoSpeed - 6, egoSpeed + 2) : undefined,
  };
}

function trafficAt(row: Drawn, time: number): Box[] {
  const start = (row.side === 'left' ? 1 : -1) * row.laneWidth;
  const since = Math.max(0, time - CUT_AT);
  const phase = Math.PI * Math.min(1, since / row.changeTime);
  const braking = row.brakeRate > 0 ? Math.min(since, (row.speed - row.finalSpeed) / row.brakeRate) : 0;
  const cutter = {
    x: row.ahead + row.speed * time - row.brakeRate * braking * (since - braking / 2),
    y: (start * (1 + Math.cos(phase))) / 2,
    heading: Math.atan2(
      (-start * Math.PI * Math.sin(phase)) / (2 * row.changeTime),
      row.speed - row.brakeRate * braking,
    ),
    length: row.length,
    width: row.width,
  };
  if (row.neighbourAhead === undefined) return [cutter];
  const x = row.neighbourAhead + (row.neighbourSpeed ?? 0) * time;
  return [cutter, { x, y: -start, heading: 0, length: 5, width: 2 }];
}

/** Whether a kinematic car with lagged controls stays on the road and more than `clear` from the traffic. */
function survives(row: Drawn, { from, accel, offset }: Manoeuvre, clear: number, lag = LAG): boolean {
  const ego = { x: 0, y: 0, heading: 0, length: 5, width: 2 };
  const follow = lag > 0 ? 1 - Math.exp(-DT / lag) : 1;
  let speed = row.egoSpeed;
  let pedal = 0;
  let yawRate = 0;
  for (let step = 0; step * DT < DURATION; step++) {
    const time = step * DT;
    if (Math.abs(ego.y) + halfExtents(ego, ego.heading).across > 1.5 * row.laneWidth) return false;
    if (trafficAt(row, time).some((other) => signedDistance(ego, other) <= clear)) return false;
    if (time > from - 1e-9) {
      const slant = clamp((1.8 * (offset - ego.y)) / Math.max(speed, 1), -0.3, 0.3);
      const turn = Math.min(YAW_RATE, speed / 6, Math.sqrt(9.81 ** 2 - 4 ** 2) / speed);
      pedal += follow * (accel - pedal);
      yawRate += follow * (clamp(4 * (slant - ego.heading), -turn, turn) - yawRate);
    }
    ego.heading += yawRate * DT;
    ego.x += speed * Math.cos(ego.heading) * DT;
    ego.y += speed * Math.sin(ego.heading) * DT;
    speed = Math.max(0, speed + pedal * DT);
  }
  return true;
}

/** Undefined unless doing nothing collides and some manoeuvre keeps 0.5 m clear. */
function certify(row: Drawn): CutIn['kind'] | undefined {
  const from = CUT_AT + REACTION;
  if (survives(row, { from, accel: 0, offset: 0 }, 0)) return undefined;
  if (survives(row, { from, accel: -2, offset: 0 }, CLEAR)) return 'mild';
  const escapes = LANE_SHARES.some((share) =>
    ACCELS.some((accel) => survives(row, { from, accel, offset: share * row.laneWidth }, CLEAR)),
  );
  if (!escapes) return undefined;
  return survives(row, { from: CUT_AT, accel: -4, offset: 0 }, 0, 0) ? 'hard' : 'steer';
}

export function freshCutIns(seed: number, count: number): CutIn[] {
  const random = new Random(seed);
  const cases: CutIn[] = [];
  while (cases.length < count) {
    const row = draw(random);
    const kind = certify(row);
    if (kind) cases.push({ name: `fresh-${seed}-${cases.length + 1}`, ...row, kind });
  }
  return cases;
}

/** Writes the 121's suite file into `folder`, with these rows as its table. Returns its path. */
export function writeCutInSuite(folder: string, rows: readonly CutIn[]): string {
  const path = join(folder, 'cut-ins.yaml');
  copyFileSync(packageFile('carla-scenarios/suites/cut-in-121.yaml'), path);
  writeFileSync(join(folder, 'cut-in-121.csv'), stringify([...rows], { header: true }));
  return path;
}
