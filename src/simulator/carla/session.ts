import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoint } from '../link/endpoint.js';
import type { Link } from '../link/link.js';
import type { Operation, Params, Result, WorldSettings } from './protocol.js';
import { callShim } from './shim.js';
import { requireMatch, type Versions } from './versions.js';

const DEFAULT_TIMEOUT = 10; // s
/** The shim reports a silent server itself, so the bridge waits longer: this many of its time-outs. */
const PATIENCE: Partial<Record<Operation, number>> = {
  find: 30,
  survey: 30,
  prepare: 30,
  launch: 30,
  probe: 30,
};
const USUAL_PATIENCE = 3;
const POLL = 50; // ms
const CLEANUP_CALL = 2; // s for each call to CARLA
const CLEANUP = 8; // s for an operation

export interface SessionOptions {
  readonly host: string;
  readonly port: number;
  /** Length of a tick, s. A survey needs it already, to hold the world still. */
  readonly dt: number;
  /** Longest wait for one call to CARLA, s. */
  readonly timeout?: number;
  /** The role_name of a vehicle to drive in place of spawning one. */
  readonly attach?: string;
  /** How long to wait for that vehicle to appear, s. */
  readonly attachWait?: number;
  readonly tickOwner?: 'bridge' | 'other';
  readonly allowVersionMismatch?: boolean;
}

/** One run's use of a CARLA server, through the shim, up to leaving the server as it was found. */
export class Session {
  readonly #endpoint: Endpoint;
  readonly #options: SessionOptions;
  readonly #timeout: number;
  /** The role_name of the run's actors, by which a new shim finds those of a dead one. */
  readonly #mark = `cilqr-${randomBytes(4).toString('hex')}`;
  #link: Link | undefined;
  #claimed: { settings: WorldSettings } | undefined;

  constructor(endpoint: Endpoint, options: SessionOptions) {
    this.#endpoint = endpoint;
    this.#options = options;
    this.#timeout = options.timeout ?? DEFAULT_TIMEOUT;
  }

  async call<Op extends Operation>(op: Op, params: Params[Op], signal?: AbortSignal): Promise<Result<Op>> {
    this.#link ??= await this.#endpoint.connect(signal);
    const seconds = Math.ceil(this.#timeout * (PATIENCE[op] ?? USUAL_PATIENCE));
    return callShim(this.#link, op, params, { seconds, signal });
  }

  connect(signal?: AbortSignal): Promise<Versions> {
    const { host, port } = this.#options;
    return this.call('connect', { host, port, timeout: this.#timeout }, signal);
  }

  /** Connects, checks the versions and notes the server's settings. */
  async open(signal?: AbortSignal): Promise<Versions> {
    const { dt, attach: role, attachWait, tickOwner = 'bridge', allowVersionMismatch } = this.#options;
    const versions = await this.connect(signal);
    if (!allowVersionMismatch) requireMatch(versions);
    if (role !== undefined && attachWait) await this.#waitFor(role, attachWait, signal);
    this.#claimed = await this.call('claim', { mark: this.#mark, dt, tickOwner, role }, signal);
    return versions;
  }

  /** Never throws. Returns whether the server is known to be as it was found. */
  async close(): Promise<boolean> {
    const [link, claimed] = [this.#link, this.#claimed];
    this.#link = this.#claimed = undefined;
    if (!link) return true;
    const stopped = await callShim(link, 'stop', {}, { seconds: CLEANUP }).catch(() => undefined);
    link.close();
    if (stopped?.left.length === 0) return true;
    // A client that has lost its server is not to be trusted with the next run.
    await this.#endpoint.close();
    if (!claimed) return true;
    return !stopped && this.#recover(claimed.settings);
  }

  /** Leaves the world running, so that the vehicle's owner can load a map. The survey reports one that never came. */
  async #waitFor(role: string, seconds: number, signal?: AbortSignal): Promise<void> {
    const deadline = performance.now() + 1000 * seconds;
    while (!(await this.call('find', { role }, signal)).found && performance.now() < deadline)
      await sleep(POLL);
  }

  /** The shim died or hung, so a new one undoes what it did. */
  async #recover(settings: WorldSettings): Promise<boolean> {
    const { host, port, attach: role } = this.#options;
    const limits = { seconds: CLEANUP };
    let link: Link | undefined;
    try {
      link = await this.#endpoint.connect();
      await callShim(link, 'connect', { host, port, timeout: CLEANUP_CALL }, limits);
      const { left } = await callShim(link, 'recover', { mark: this.#mark, settings, role }, limits);
      return left.length === 0;
    } catch {
      return false;
    } finally {
      link?.close();
    }
  }
}
