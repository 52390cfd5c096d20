// What names a simulator, for the command line and the library alike. `--help` loads it, so it loads nothing.

import type { BusAddress } from '../simulator/can/protocol.js';

export const DEFAULT_CARLA = '127.0.0.1:2000';
export const STAND_IN = 'stand-in';
const RIG_CHANNEL = 'rig';
/** KEY=VALUE. */
export const BUS_ARGUMENT = /^(\w+)=(.+)$/;

export interface CarlaOptions {
  /** HOST:PORT, or "stand-in". */
  readonly carla?: string;
  readonly shim?: string;
  readonly python?: string;
  readonly attach?: string;
  /** s. */
  readonly attachWait?: number;
  readonly tickOwner?: 'bridge' | 'other';
  readonly spectator?: boolean;
  readonly drawPlan?: boolean;
  /** s. */
  readonly carlaTimeout?: number;
  readonly blueprint?: string;
  readonly allowVersionMismatch?: boolean;
}

export interface CanOptions {
  /** INTERFACE:CHANNEL. */
  readonly can?: string;
  readonly bitrate?: number;
  /** KEY=VALUE each. */
  readonly canArg?: readonly string[];
  readonly mapping?: string;
  readonly dbc?: string;
  /** Faults for the emulated rig, each as `cilqr rig --inject` takes it. */
  readonly inject?: readonly string[];
  readonly shadow?: boolean;
  readonly engage?: boolean;
}

export interface SimulatorOptions extends CarlaOptions, CanOptions {
  readonly sim?: string;
}

export interface HostOptions extends SimulatorOptions {
  readonly profile?: string;
  readonly json?: boolean;
  /** A program gives the profile with each run, so its absence here means nothing. */
  readonly profilePerRun?: boolean;
  /** A calibration has to drive the car, and needs no profile. */
  readonly calibrating?: boolean;
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function parseAddress(text: string): { host: string; port: number } | undefined {
  const [, host, port = '2000'] = /^([\w.-]+)(?::(\d+))?$/.exec(text) ?? [];
  const valid = host !== undefined && !/^\d+$/.test(host) && Number(port) >= 1 && Number(port) <= 65_535;
  return valid ? { host, port: Number(port) } : undefined;
}

/** For a text that matches `BUS_ARGUMENT`. */
function parseArgument(text: string): [string, string | number | boolean] {
  const [, key, value] = BUS_ARGUMENT.exec(text) as RegExpExecArray;
  if (/^(true|false)$/i.test(value)) return [key, value.toLowerCase() === 'true'];
  return [key, /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value];
}

/** A channel may hold colons itself, as a serial port's URL does. */
export function parseBus(text: string, further: readonly string[] = []): BusAddress | undefined {
  const extra = further.length > 0 ? Object.fromEntries(further.map(parseArgument)) : undefined;
  const [, given, channel] = /^(\w+):(.+)$/.exec(text) ?? [];
  if (given === undefined) return undefined;
  const name = given.toLowerCase();
  if (name !== 'socketcand') return { interface: name, channel, arguments: extra };
  const [, host, port, bus = RIG_CHANNEL] = /^([\w.-]+):(\d+)(?::(\S+))?$/.exec(channel) ?? [];
  if (!(Number(port) >= 1 && Number(port) <= 65_535)) return undefined;
  return { interface: name, channel: bus, arguments: { ...extra, host, port: Number(port) } };
}
