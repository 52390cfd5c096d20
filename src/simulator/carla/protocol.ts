import * as z from 'zod';
import type { Pose, Size } from '../../geometry/box.js';
import type { ActorKind, Command } from '../../vehicle/state.js';
import { unpackTable } from '../link/link.js';

/** docs/protocol.md is the contract. All of it is right-handed and in SI units. */
export const SHIM = { name: 'The shim', protocol: 'cilqr-carla.1' };
export const SHIM_MODULE = 'cilqr_shim';
/** id, x, y, heading, vx, vy. */
export const ACTOR_COLUMNS = 6;

const number = z.number();
const positive = z.number().positive();
const curve = z.array(z.tuple([number, number])).min(1);

const settings = z.record(z.string(), z.union([number, z.boolean()])).nullable();

const ego = z.object({
  x: number,
  y: number,
  heading: number,
  vx: number,
  vy: number,
  yawRate: number,
  gear: z.int().optional(),
  length: positive,
  width: positive,
});

const physics = z.object({
  name: z.string(),
  mass: positive,
  torqueCurve: curve,
  maxRpm: positive,
  engineInertia: number,
  dampingFullThrottle: number,
  dampingZeroThrottle: number,
  clutchStrength: positive,
  gearRatios: z.array(positive).min(1),
  shifts: z.array(z.tuple([number, number])).optional(),
  finalRatio: positive,
  dragCoefficient: number,
  wheelRadius: positive,
  brakeTorques: z.array(number),
  maxSteerAngle: positive,
  steeringCurve: curve,
  wheelbase: positive,
  track: positive,
});

const newcomer = z.object({
  id: z.int(),
  key: z.int().nullable(),
  managed: z.int().optional(),
  blueprint: z.string(),
  kind: z.enum(['vehicle', 'pedestrian', 'object']),
  length: number,
  width: number,
});

const frame = z.object({
  time: number,
  ego,
  autopilot: z.object({ throttle: number, brake: number, steer: number }).nullish(),
  appeared: z.array(newcomer),
  actors: z
    .instanceof(Buffer)
    .refine((table) => table.length % (8 * ACTOR_COLUMNS) === 0, 'expected whole rows')
    .transform(unpackTable)
    .refine((values) => values.every(Number.isFinite), 'expected finite numbers'),
  contacts: z.array(z.object({ time: number, id: z.int(), blueprint: z.string() })),
  fallen: z.boolean().optional(),
});

const leftovers = z.object({ left: z.array(z.string()) });

export const RESULTS = {
  hello: z.object({
    python: z.string(),
    module: z.string(),
    manages: z.boolean().optional(),
    parses: z.boolean().optional(),
  }),
  connect: z.object({ client: z.string(), server: z.string() }),
  find: z.object({ found: z.boolean() }),
  claim: z.object({ settings }),
  survey: z.object({ mapName: z.string(), openDrive: z.string(), ego: ego.nullable() }),
  parse: z.object({
    failure: z.string().nullable(),
    places: z
      .instanceof(Buffer)
      .refine((table) => table.length % 16 === 0, 'expected whole rows')
      .transform(unpackTable),
  }),
  prepare: z.object({ physics }),
  launch: frame,
  step: frame.nullable(),
  probe: z.record(z.string(), number),
  stop: leftovers,
  recover: leftovers,
};

export type Operation = keyof typeof RESULTS;
export type Result<Op extends Operation> = z.infer<(typeof RESULTS)[Op]>;
export type WireFrame = z.infer<typeof frame>;
export type Newcomer = z.infer<typeof newcomer>;
export type WorldSettings = z.infer<typeof settings>;

export interface Script {
  readonly arrivals: readonly (Size & { key: number; kind: ActorKind; speed: number })[];
  /** Rows of key, x, y, heading. */
  readonly traffic: Buffer;
}

export interface Management {
  readonly seed: number;
  readonly autopilot?: { speed: number; changesLane: boolean; path?: Buffer };
  readonly crowd?: { vehicles: number; range: number };
}

export interface Params {
  hello: Record<string, never>;
  connect: { host: string; port: number; timeout: number };
  find: { role: string };
  claim: { mark: string; dt: number; tickOwner: 'bridge' | 'other'; role?: string };
  survey: { town?: string };
  /** `probes` has rows of road, lane, s. */
  parse: { openDrive: string; probes: Buffer };
  prepare: {
    openDrive?: string;
    level: boolean;
    spawn?: Pose & { blueprint: string; elevation: number };
    friction: number;
    spectator: boolean;
  };
  launch: Script & {
    speed: number;
    yawRate: number;
    command: Command;
    gear?: number;
    trafficManager?: Management;
    vacancies?: Buffer;
  };
  step: Script & { command: Command; plan?: Buffer; gear?: number; mayEnd?: boolean; vacancies?: Buffer };
  probe: { name: string; openDrive: string; blueprint: string };
  stop: Record<string, never>;
  recover: { mark: string; settings: WorldSettings; role?: string };
}
