import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import type { ActorState, Frame, MotionInput, MotionSimulator, MotionStart } from '../../src/index.js';
import { SimulatorError } from '../../src/index.js';
import { TICK } from '../../src/loop/tick.js';
import { pythonEnvironment } from '../../src/simulator/link/python-environment.js';
import { speedOf } from '../../src/vehicle/state.js';

/** As highway-env judges it, for either driver. */
export interface Episode {
  readonly seconds: number;
  /** Along the road, m. */
  readonly distance: number;
  /** Who hit whom. A crash ends the episode. */
  readonly crash: string | null;
  /** When a corner of the ego first left the road, s. */
  readonly departure: number | null;
}

type Car = readonly [x: number, y: number, heading: number, vx: number, vy: number];

/** The methods of world.py. */
interface Methods {
  configure(
    lanes: number,
    density: number,
    cars: number,
    rate: number,
    speed: number,
  ): { duration: number; laneWidth: number; maxAcceleration: number };
  reset(seed: number): { lane: number; cars: Car[] };
  step(acceleration: number, yawRate: number, boundFor: number): { cars: Car[]; episode: Episode | null };
  reference(seed: number): Episode;
}

export interface World {
  call<Name extends keyof Methods>(
    name: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<ReturnType<Methods[Name]>>;
  close(): Promise<void>;
}

/** highway-env in a Python process. Installs it on first use. Calls take turns. */
export async function openWorld(): Promise<World> {
  const python = await pythonEnvironment(
    { extras: ['highway-env'], versions: ['3.13', '3.12', '3.11', '3.10'] },
    { onInstall: (folder) => console.error(`Installing highway-env in ${folder}`) },
  );
  const child = execa(python, ['-B', fileURLToPath(new URL('world.py', import.meta.url))], {
    env: { OMP_NUM_THREADS: '1', PYGAME_HIDE_SUPPORT_PROMPT: '1' },
    reject: false,
    buffer: { stdout: false },
  });
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async call(name, ...args) {
      child.stdin.write(`${JSON.stringify([name, args])}\n`);
      const { done, value } = await replies.next();
      if (done) throw new SimulatorError(`highway-env stopped: ${(await child).stderr}`);
      return JSON.parse(value);
    },
    async close() {
      child.stdin.end();
      await child;
    },
  };
}

function actorOf([x, y, heading, vx, vy]: Car, index: number): ActorState {
  const id = index === 0 ? 'ego' : `car-${index}`;
  return { id, kind: 'vehicle', x, y, heading, vx, vy, length: 5, width: 2 };
}

/** One episode, from the cars that `reset` gave. */
export class HighwaySimulator implements MotionSimulator {
  readonly takes = 'motion';
  /** null until it is over. */
  episode: Episode | null = null;
  readonly #world: World;
  #frame: Frame;

  constructor(world: World, cars: readonly Car[]) {
    const [ego, ...actors] = cars.map(actorOf);
    this.#world = world;
    this.#frame = { time: 0, ego: { ...ego, yawRate: 0, acceleration: 0 }, actors };
  }

  start(): MotionStart {
    return { frame: this.#frame, info: { name: 'highway-env' } };
  }

  async step({ motion, plan }: MotionInput): Promise<Frame> {
    const { time, ego: before } = this.#frame;
    const boundFor = plan?.states.at(-1)?.[1] ?? before.y;
    const { cars, episode } = await this.#world.call('step', motion.acceleration, motion.yawRate, boundFor);
    const [ego, ...actors] = cars.map(actorOf);
    const yawRate = (ego.heading - before.heading) / TICK;
    const acceleration = (speedOf(ego) - speedOf(before)) / TICK;
    this.episode = episode;
    this.#frame = {
      time: Math.round((time + TICK) * 1e9) / 1e9,
      ego: { ...ego, yawRate, acceleration },
      actors,
      ...(episode?.crash && { outcome: { verdict: 'fail', reason: `In highway-env, ${episode.crash}.` } }),
    };
    return this.#frame;
  }

  stop(): void {}
}
