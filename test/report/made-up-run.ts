import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TICK } from '../../src/loop/tick.js';
import { RunFiles } from '../../src/report/run/run-files.js';
import { ReferenceLine } from '../../src/road/reference-line.js';
import { Road } from '../../src/road/road.js';
import { settingsSchema } from '../../src/settings/schema.js';
import { scratchFolder } from '../support/scratch.js';

export function roadOf(curvature = 0, start = { x: 0, y: 0, heading: 0 }) {
  return Road.uniform(ReferenceLine.fromSegments(start, [{ length: 400, curvature }]), 3, 4);
}

const STRAIGHT = roadOf();
const STEPS = Array.from({ length: 21 }, (_, step) => step * 0.25);

function carAt(road, id, s, offset, speed) {
  const { x, y, heading } = road.line.poseAt(s, offset);
  const [vx, vy] = [speed * Math.cos(heading), speed * Math.sin(heading)];
  return { id, kind: 'vehicle', x, y, heading, vx, vy, length: 5, width: 2 };
}

/** The ego at 20 m/s in the middle lane, passing a car at 15 m/s on its right; they are level at 4 s. */
export function tickAt(index, { road = STRAIGHT, other = 'tv1' } = {}) {
  const time = index * TICK;
  const egoAt = (t) => carAt(road, 'ego', 20 * t, 0, 20);
  const otherAt = (t) => carAt(road, other, 20 + 15 * t, -4, 15);
  const track = STEPS.map((t) => otherAt(time + t));
  return {
    time,
    s: 20 * time,
    ego: { ...egoAt(time), acceleration: -time / 4, yawRate: 0.1 * Math.sin(time) },
    actors: [otherAt(time)],
    predictions: [
      {
        ...otherAt(time),
        x: track.map(({ x }) => x),
        y: track.map(({ y }) => y),
        heading: track.map(({ heading }) => heading),
        varianceX: STEPS.map((t) => 0.1 + t / 4),
        varianceY: STEPS.map(() => 0.1),
        covarianceXY: STEPS.map(() => 0),
      },
    ],
    plan: {
      startTime: time,
      dt: 0.25,
      states: STEPS.map((t) => egoAt(time + t)).map(({ x, y, heading }) => [x, y, 20, heading]),
      controls: STEPS.slice(1).map(() => [-1.5, 0.05]),
      status: time < 3 ? 'safe' : 'emergency',
    },
    planMs: Math.random(),
    command: { throttle: 0, brake: 0.25, steer: 0.01 },
  };
}

/** The car may change to either side or brake, and the plan has a branch for its change to the left. */
export function withFutures(tick) {
  const [likeliest] = tick.predictions;
  const drifting = (intent, weight, across) => ({
    ...likeliest,
    intent,
    weight,
    y: likeliest.y.map((y, k) => y + (across * k) / 20),
  });
  const alternatives = [
    drifting('cross', 0.2, 8),
    drifting('change', 0.04, -4),
    drifting('change', 0.02, 4),
    drifting('brake', 0.01, 0),
  ];
  const states = tick.plan.states.slice(4).map(([x, y, ...rest], k) => [x, y + k / 4, ...rest]);
  return {
    ...tick,
    predictions: [{ ...likeliest, intent: 'keep', weight: 0.73, alternatives }],
    plan: { ...tick.plan, branches: [{ actor: 'tv1', intent: 'change', weight: 0.02, fork: 4, states }] },
  };
}

export function ticksOf(count, options = {}) {
  return Array.from({ length: count }, (_, index) => tickAt(index, options));
}

export function resultWith(changes = {}) {
  return {
    version: 1,
    name: 'passing',
    verdict: 'pass',
    reasons: [],
    failures: [],
    warnings: [],
    r157: [],
    collision: null,
    minClearance: 2,
    criticality: { minTimeToCollision: null, minTimeHeadway: 1.5, maxRequiredDecel: 0.4 },
    offRoad: false,
    finalLaneOffset: -0.001,
    peaks: { decel: 2, lateralAccel: 2, yawRate: 0.1 },
    planStatus: { safe: 60, emergency: 101 },
    emergencyBraking: false,
    events: [],
    simSeconds: 8,
    wallSeconds: 0.1,
    planMs: { p50: 0.2, p99: 0.6, max: 1 },
    driver: 'mrr',
    predictions: 'estimated',
    simulator: { name: 'builtin' },
    seed: 1,
    duration: 8,
    scenario: {},
    settings: settingsSchema.parse({}),
    versions: { cilqr: '0.1.0', node: process.versions.node },
    ...changes,
  };
}

export function writeRun({
  ticks = ticksOf(161),
  result = resultWith(),
  road = STRAIGHT,
  outside = [],
  ...journey
} = {}) {
  const folder = scratchFolder();
  const files = new RunFiles(folder, { road, ...journey });
  for (const tick of ticks) files.record(tick);
  files.finish(result, true, outside);
  return { folder, page: files.reportPath, read: (name) => readFileSync(join(folder, name), 'utf8') };
}
