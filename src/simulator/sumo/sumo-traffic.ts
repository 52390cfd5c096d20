import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Program } from '../../driver/process/process-group.js';
import { offsetFrom } from '../../geometry/box.js';
import { InputError } from '../../input/errors.js';
import { clamp, GRAVITY, norm, wrapAngle } from '../../math/scalar.js';
import { readOpenDrive } from '../../road/opendrive/reader.js';
import type { SumoSpec } from '../../scenario/format.js';
import type { Scenario } from '../../scenario/scenario.js';
import { type ActorState, EGO_ID, speedOf } from '../../vehicle/state.js';
import type { BackgroundInfo, BackgroundSetup, BackgroundTraffic } from '../background.js';
import { netOfMap } from './map-net.js';
import {
  type Net,
  type Sample,
  type StartRequest,
  type StepRequest,
  startReply,
  stepReply,
} from './protocol.js';
import { netOfRoad } from './road-net.js';
import { SumoProcess, sumoProgram } from './sumo-process.js';
import { Track } from './track.js';

const STEP = 0.2; // s
/** A track needs its samples up to two steps ahead of the present. */
const LEAD = 2;
const HEAD_START = 2; // ticks that SUMO has for a step
const LEAST_SIGHT = 250; // m
/** So that a vehicle's track is ready by the time that the sensor can see it. */
const SIGHT_MARGIN = 50; // m
/** From where vehicles are made to where they are seen, in which they settle into their gaps. */
const RUN_IN = 600; // m
const LATERAL_ACCEL = 2.5; // m/s², at the mean speed
const GRIP_SHARE = 0.5;
const RAMP_SHARE = 1 / 3;
const TIMEOUT = 10; // s
/** Building the net and filling it may take this many time-outs. */
const START_TIMEOUTS = 12;
const HARDEST = 10; // m/s²; a greater change of speed is a jump, and does not go on
/** A generated road is long enough for an ego this much faster than it means to be. */
const SPEED_ALLOWANCE = 1.5;

function netOf({ map, road, ego, duration, name }: Scenario, window: number): Net {
  if (map) {
    const net = netOfMap(readOpenDrive(map.text, name));
    if (net.edges.length > 0) return net;
    const problem = 'the map has no lane outside a junction that is 2.4 m wide, so SUMO has nowhere to drive';
    throw new InputError(`${problem}; drop background`, { file: name });
  }
  const reach = SPEED_ALLOWANCE * Math.max(ego.speed, ego.desiredSpeed) * duration;
  return netOfRoad(road, ego.s - window, ego.s + reach + window);
}

/** Where an actor will be in `lead` s if it keeps the acceleration and the yaw rate that it had over the last `dt`. */
function guestOf(now: ActorState, before: ActorState, dt: number, lead: number): Sample {
  const speed = speedOf(now);
  const acceleration = clamp((speed - speedOf(before)) / dt, -HARDEST, HARDEST);
  const moving = acceleration < 0 ? Math.min(lead, -speed / acceleration) : lead;
  const distance = moving * (speed + (acceleration * moving) / 2);
  const turn = clamp(wrapAngle(now.heading - before.heading) / dt, -1, 1) * moving;
  const course = Math.atan2(now.vy, now.vx) + turn / 2;
  const heading = now.heading + turn;
  const centre = offsetFrom({ x: now.x, y: now.y, heading: course }, distance, 0);
  const { x, y } = offsetFrom({ x: centre.x, y: centre.y, heading }, now.length / 2, 0);
  return [now.id, x, y, heading, Math.max(0, speed + acceleration * moving), now.length, now.width];
}

/**
 * SUMO's traffic. SUMO runs a little ahead of the loop, and beside it: each step is asked for before it is
 * needed. Its drivers therefore see the others where they are expected to be, and learn of a change about 0.5 s late.
 */
export class SumoTraffic implements BackgroundTraffic {
  actors: readonly ActorState[] = [];
  readonly warnings: string[] = [];
  readonly #spec: SumoSpec;
  readonly #program: Program | undefined;
  readonly #folder = join(tmpdir(), `cilqr-sumo-${randomUUID()}`);
  #process: SumoProcess | undefined;
  #info: Omit<BackgroundInfo, 'vehicles'> | undefined;
  #tracks = new Map<string, Track>();
  #guests = new Map<string, ActorState>();
  #sighted = 0;
  #window = 0;
  #dt = 0;
  #ticks = 0;

  /** `program` takes the place of the one that ships. */
  constructor(spec: SumoSpec, program?: Program) {
    this.#spec = spec;
    this.#program = program;
  }

  get info(): BackgroundInfo | undefined {
    return this.#info && { ...this.#info, vehicles: this.#sighted };
  }

  async start({ scenario, settings, seed: runSeed, scripted, dt, signal }: BackgroundSetup): Promise<void> {
    const { ego } = scenario;
    const { flow, rampFlow = RAMP_SHARE * flow, speed = ego.desiredSpeed, mix = { car: 1 } } = this.#spec;
    const { seed = runSeed, timeout = TIMEOUT } = this.#spec;
    const sight = Math.max(LEAST_SIGHT, settings.sensor.range) + SIGHT_MARGIN;
    const program = this.#program ?? (await sumoProgram(['-m', 'cilqr_shim.sumo_traffic'], signal));
    const sumo = new SumoProcess(program, signal);
    this.#process = sumo;
    this.#window = sight + RUN_IN;
    this.#dt = dt;
    sumo.ask({
      net: netOf(scenario, this.#window),
      folder: this.#folder,
      seed,
      step: STEP,
      flow,
      rampFlow,
      speed,
      lateralAccel: Math.min(LATERAL_ACCEL, GRIP_SHARE * settings.road.friction * GRAVITY),
      mix,
      centre: [ego.x, ego.y],
      window: this.#window,
      sight,
    } satisfies StartRequest);
    const { version } = await sumo.answer(startReply, START_TIMEOUTS * timeout, 'while starting');
    this.#info = { source: 'sumo', version, seed };

    const velocity = offsetFrom({ x: 0, y: 0, heading: ego.heading }, ego.speed, 0);
    const guests = [
      { ...ego, id: EGO_ID, kind: 'vehicle', vx: velocity.x, vy: velocity.y } as const,
      ...scripted,
    ];
    for (let step = -1; step <= LEAD; step++) {
      this.#ask(guests, step * STEP);
      await this.#hear();
    }
    this.#moveTo(0);
  }

  async advance(ego: ActorState, scripted: readonly ActorState[]): Promise<void> {
    const perStep = Math.round(STEP / this.#dt);
    const phase = (this.#ticks % perStep) + 1;
    if (phase === 1 && this.#ticks > 0) await this.#hear();
    if (phase === perStep - HEAD_START)
      this.#guests = new Map([ego, ...scripted].map((actor) => [actor.id, actor]));
    if (phase === perStep - HEAD_START + 1)
      this.#ask([ego, ...scripted], HEAD_START * this.#dt + LEAD * STEP);
    this.#ticks++;
    this.#moveTo(phase / perStep);
  }

  async stop(): Promise<void> {
    await this.#process?.stop();
    await rm(this.#folder, { recursive: true, force: true });
  }

  #ask(actors: readonly ActorState[], lead: number): void {
    const [ego] = actors;
    const guests = actors
      .filter(({ x, y }) => norm(x - ego.x, y - ego.y) < this.#window)
      .map((actor) => guestOf(actor, this.#guests.get(actor.id) ?? actor, this.#dt, lead));
    this.#process?.ask({ guests } satisfies StepRequest);
  }

  async #hear(): Promise<void> {
    const when = `at ${(this.#ticks * this.#dt).toFixed(2)} s`;
    const sumo = this.#process as SumoProcess;
    const { vehicles, seen } = await sumo.answer(stepReply, this.#spec.timeout ?? TIMEOUT, when);
    const tracks = new Map<string, Track>();
    for (const sample of vehicles) {
      const known = this.#tracks.get(sample[0]);
      if (known) known.add(sample);
      else this.#sighted++;
      tracks.set(sample[0], known ?? new Track(sample, STEP));
    }
    this.#tracks = tracks;
    if (!seen && this.warnings.length === 0)
      this.warnings.push(
        `The ego was off SUMO's lanes ${when}, and while it is, SUMO's drivers do not see it.`,
      );
  }

  #moveTo(share: number): void {
    const actors: ActorState[] = [];
    for (const track of this.#tracks.values()) if (track.isReady) actors.push(track.moveTo(share));
    this.actors = actors;
  }
}
