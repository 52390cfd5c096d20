// A run on the rig's bench through the real gateway, on a virtual clock, judged from the car's true pose.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { RoadMonitor } from '../../../src/evaluation/road-monitor.js';
import { corners } from '../../../src/geometry/box.js';
import { packageFile } from '../../../src/input/package-files.js';
import { builtinDriver } from '../../../src/loop/drivers.js';
import { recordedRun } from '../../../src/report/run/recorded-run.js';
import { resolveSettings } from '../../../src/settings/layers.js';
import { Anchor } from '../../../src/simulator/can/anchor.js';
import { Bench } from '../../../src/stand-in/can/bench.js';

const SHIPPED = 'python-shim/src/cilqr_shim/gateway';
const FAR_END = {
  emulated: true,
  notes: () => [],
  acquire: async () => ({ interface: 'virtual', channel: '0' }),
  async release() {},
};

/** 20 ms of delay and 2% loss, each way, and noisy sensors. */
export const ORDINARY_FAULTS = [
  { kind: 'delay', seconds: 0.02 },
  { kind: 'loss', probability: 0.02 },
  { kind: 'noise' },
];

/** One lane of 3.5 m at 20 m/s, which bends on 120 m after `straight` m. */
export function bend({ turn = 'left', straight = 40, duration = 3 } = {}) {
  const segments = [...(straight > 0 ? [{ length: straight }] : []), { length: 350, turn, radius: 120 }];
  return { version: 1, duration, road: { lanes: 1, laneWidth: 3.5, segments }, ego: { lane: 1, speed: 20 } };
}

/** Writes the shipped mapping into `folder`, as `edit` leaves it, and returns its path. */
export function editedMapping(folder, edit) {
  const mapping = parse(readFileSync(packageFile(`${SHIPPED}/cilqr.yaml`), 'utf8'));
  mapping.dbc = packageFile(`${SHIPPED}/cilqr.dbc`);
  edit(mapping);
  const path = join(folder, 'edited.yaml');
  writeFileSync(path, stringify(mapping));
  return path;
}

export function withoutPose({ reports }) {
  for (const quantity of ['x', 'y', 'heading', 'slipAngle']) delete reports[quantity];
}

/**
 * The bridge dies on the tick at `diesAt` s, before its command; if it `hangs`, its link stays open. `stand` sets the
 * true pose against the road as the bridge laid it, or for a kit with no pose, as laid at the true pose of time zero.
 * `standByLastTick` leaves out what such a kit's dead reckoning had drifted by the last tick.
 */
export async function runOnBench(can, draft, options = {}) {
  const {
    diesAt = Infinity,
    hangs = false,
    car,
    faults,
    seed,
    out,
    driver = builtinDriver(),
    ...rest
  } = options;
  const { onTick, signal, ...connection } = rest;
  const { road, ego, config } = draft.build();
  const { friction } = resolveSettings(config).road;
  const bench = new Bench({ speed: ego.speed, x: 300, y: -40, heading: 2, friction, faults, seed, ...car });
  const ticks = [];
  const track = [];
  const { simulator, kill } = can.connect(bench, {
    farEnd: FAR_END,
    ...connection,
    onCycle: () => track.push(bench.inspect()),
  });
  const result = await recordedRun({
    draft,
    layers: [],
    driver,
    simulator,
    out,
    signal,
    onTick(tick) {
      const { time, s, command } = tick;
      ticks.push({ time, s, command, ego: tick.ego, truth: bench.inspect() });
      onTick?.(tick, bench);
      if (time > diesAt - 1e-6) kill({ linkCloses: !hangs });
    },
  });

  const [first, last] = [ticks.at(0), ticks.at(-1)];
  const standBy = (anchor) => {
    const monitor = new RoadMonitor(road, undefined);
    let [{ s }, margin] = [last, Infinity];
    for (const truth of track.filter(({ time }) => time >= last.truth.time)) {
      const body = { ...ego, ...anchor.toScenario({ ...truth, vx: 0, vy: 0 }) };
      ({ s } = road.line.project(body, s));
      monitor.observe({ time: truth.time, ego: body, s });
      margin = Math.min(...corners(body).map((corner) => road.marginAt(road.line.project(corner, s))));
    }
    return { margin, leastMargin: monitor.edgeClearance.value, laneOffset: monitor.laneOffset };
  };
  const { pose, bus } = result.simulator;
  const start =
    pose === 'reported'
      ? bus.start
      : first && { ...first.truth, heading: first.truth.heading + first.truth.slipAngle };
  const stands = first && {
    stand: standBy(new Anchor(start, start.heading, ego)),
    standByLastTick: standBy(new Anchor(last.truth, last.truth.heading, last.ego)),
  };
  const states = result.simulator.bus.changes.map(({ to, cause }) => `${to}: ${cause}`);
  return { result, ticks, states, end: bench.inspect(), outside: simulator.outside, ...stands };
}
