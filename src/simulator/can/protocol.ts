import * as z from 'zod';
import type { Command } from '../../vehicle/state.js';
import type { MappingSource } from './mapping-source.js';

/** docs/protocol.md is the contract. Times are in seconds on the gateway's monotonic clock. */
export const GATEWAY = { name: 'The gateway', protocol: 'cilqr-can.1' };
export const GATEWAY_MODULE = 'cilqr_shim.gateway';

export type Mode = 'engage' | 'shadow';

/** What python-can needs to open a bus. */
export interface BusAddress {
  readonly interface: string;
  readonly channel: string;
  readonly bitrate?: number;
  readonly arguments?: Readonly<Record<string, string | number | boolean>>;
}

const number = z.number();
const state = z.enum(['standby', 'engaged', 'overridden', 'safe-stop', 'fault']);
const changes = z.array(
  z.object({ time: number, from: state, to: state, cause: z.string(), reason: z.string() }),
);
const durations = z.object({ p50: number, p99: number, max: number }).nullable();

const report = z.object({
  stamp: number,
  x: number,
  y: number,
  heading: number,
  vx: number,
  vy: number,
  yawRate: number,
});

const controls = z.object({ throttle: number, brake: number, steer: number }).partial();

const status = {
  state,
  reason: z.string(),
  changes,
  standing: z.boolean(),
  counters: z.record(z.string(), number),
  commandToReport: number.nullable(),
};

export const RESULTS = {
  hello: z.record(z.string(), z.string()),
  open: z.object({
    mapping: z.string(),
    period: number.positive(),
    pose: z.string(),
    caution: z.string().nullable(),
    pedals: z.object({ fullThrottle: number.positive(), fullBrake: number.positive() }).nullable(),
    steering: z.object({ fullSteer: number.positive(), wheelbase: number.positive().nullable() }),
    limits: z.object({ speed: number, distance: number.nullable() }),
    stop: z.object({ deceleration: number.positive() }),
    commandPeriod: number.positive().nullable(),
    reportPeriod: number.positive().nullable(),
  }),
  feedback: z.object({
    ...status,
    time: number,
    ego: report.nullable(),
    sent: controls.nullable(),
    actual: controls,
    settled: z.boolean(),
  }),
  engage: z.object({ state }),
  command: z.object({ state, time: number }),
  stop: z.object({ state }),
  close: z.object({
    ...status,
    jitter: durations,
    feedbackToBus: durations,
    logError: z.string().nullable(),
  }),
};

/** What goes to the gateway on each tick. `stopPath` is a packed table of x and y, in the car's coordinates. */
export interface Order {
  readonly command: Command;
  readonly stopPath?: Buffer;
}

export interface Params {
  hello: object;
  open: BusAddress & MappingSource & { mode: Mode; logs?: { candump: string; asc: string } };
  feedback: { wait?: number };
  engage: Order & {
    expected: { speed: number; x: number; y: number; heading: number };
    vehicle: { wheelbase: number; understeer: number };
  };
  command: Order & { basedOn: number };
  stop: object;
  close: object;
}

export type Operation = keyof Params;
export type Result<Op extends Operation> = z.infer<(typeof RESULTS)[Op]>;
export type Feedback = Result<'feedback'>;
export type Report = z.infer<typeof report>;
