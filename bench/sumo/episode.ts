// One scenario in SUMO's traffic, driven by our planner or by one of SUMO's drivers, and watched in the same way.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse, stringify } from 'yaml';
import { signedDistance } from '../../dist/geometry/box-distance.js';
import { run } from '../../dist/index.js';
import { labelled } from '../../dist/input/located.js';
import { TICK } from '../../dist/loop/tick.js';
import { bundledFiles } from '../../dist/scenario/load.js';
import { buildScenario } from '../../dist/scenario/native/build.js';
import type { Native } from '../../dist/search/standalone.js';
import { resolveSettings } from '../../dist/settings/layers.js';
import { sumoProgram } from '../../dist/simulator/sumo/sumo-process.js';
import { SumoTraffic } from '../../dist/simulator/sumo/sumo-traffic.js';
import type { ActorState } from '../../dist/vehicle/state.js';

/** Our planner, or the vehicle type that takes its place: SUMO's default, or that of the cars round it. */
export const DRIVERS = { ours: undefined, 'sumo-krauss': 'DEFAULT_VEHTYPE', 'sumo-idm': 'car' } as const;
export type DriverName = keyof typeof DRIVERS;

export interface Moment {
  readonly time: number;
  readonly ego: ActorState;
  readonly actors: readonly ActorState[];
}

/** Sees each tick, and returns true to end the episode. */
export type Watcher = (moment: Moment) => boolean;

export interface Ending {
  /** `atFault` is known for our planner alone. */
  readonly contact?: { readonly time: number; readonly with: string; readonly atFault?: boolean };
  readonly offRoad?: boolean;
}

export function driversNamed(list: string): DriverName[] {
  return list.split(',').map((name) => {
    if (name in DRIVERS) return name as DriverName;
    throw new Error(`--drivers takes some of ${Object.keys(DRIVERS)}, not ${name}`);
  });
}

/** A bundled scenario with a seed of its own, as a file would have it. */
export function bundled(name: string, seed: number): Native {
  const file = bundledFiles().get(name) as string;
  const scenario = parse(readFileSync(file, 'utf8'));
  scenario.name = `${name}-${seed}`;
  scenario.road.file = resolve(dirname(file), scenario.road.file);
  scenario.background.sumo.seed = seed;
  return scenario;
}

/** Returns the command that runs it again, with a replay. */
export function saved(scenario: Native): string {
  const file = `out/episodes/${scenario.name}.yaml`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, stringify(scenario));
  return `cilqr run ${file}`;
}

async function driveOurs(scenario: Native, watch: Watcher): Promise<Ending> {
  const ending = new AbortController();
  const onTick = (tick: Moment): void => {
    if (!ending.signal.aborted && watch(tick)) ending.abort();
  };
  const { error, reasons, collision, offRoad } = await run(scenario, { onTick, signal: ending.signal });
  if (error && error !== 'interrupted') throw new Error(`${scenario.name}: ${reasons[0]}`);
  return { contact: collision ?? undefined, offRoad };
}

async function drivePeer(native: Native, type: string, watch: Watcher): Promise<Ending> {
  const scenario = buildScenario(labelled(native, 'bench'));
  if (!scenario.background) throw new Error(`${scenario.name} has no background traffic`);
  const peer = fileURLToPath(new URL('peer.py', import.meta.url));
  const program = await sumoProgram([peer, type, `${scenario.ego.desiredSpeed}`]);
  const traffic = new SumoTraffic(scenario.background.sumo, program);
  try {
    await traffic.start({
      scenario,
      settings: resolveSettings(scenario.config),
      seed: 1,
      scripted: [],
      dt: TICK,
    });
    for (let tick = 0; tick * TICK <= scenario.duration; tick++) {
      const time = tick * TICK;
      const [ego, ...actors] = traffic.actors;
      const isOver = watch({ time, ego, actors });
      const hit = actors.find(
        (actor) =>
          Math.abs(actor.x - ego.x) + Math.abs(actor.y - ego.y) < 20 && signedDistance(ego, actor) <= 0,
      );
      if (hit) return { contact: { time, with: hit.id } };
      if (isOver) break;
      await traffic.advance(ego, []);
    }
    return {};
  } finally {
    await traffic.stop();
  }
}

export function drive(driver: DriverName, scenario: Native, watch: Watcher): Promise<Ending> {
  const type = DRIVERS[driver];
  return type === undefined ? driveOurs(scenario, watch) : drivePeer(scenario, type, watch);
}

/** A vehicle's braking, as the speed that it lost over the last half second. */
export class BrakingMeter {
  static readonly #TICKS = Math.round(0.5 / TICK);
  readonly #speeds: number[] = [];

  /** Takes its speed on each tick, and returns m/s². */
  next(speed: number): number {
    const speeds = this.#speeds;
    if (speeds.push(speed) > BrakingMeter.#TICKS + 1) speeds.shift();
    return (speeds[0] - speed) / (BrakingMeter.#TICKS * TICK);
  }
}

/** m/s². */
export const HARD_BRAKING = 3;
