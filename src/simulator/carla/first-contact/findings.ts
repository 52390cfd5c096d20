import { SimulatorError } from '../../../input/errors.js';
import type { Endpoint } from '../../link/endpoint.js';
import type { CarlaSimulatorOptions } from '../carla-simulator.js';
import { Session } from '../session.js';
import type { Versions } from '../versions.js';
import { DRIVING_PROBES } from './driving-probes.js';
import { type Probe, Rig } from './probe.js';
import { SERVER_PROBES } from './server-probes.js';

export const PROBES: readonly Probe[] = [...DRIVING_PROBES, ...SERVER_PROBES];

export interface Finding {
  readonly probe: Probe;
  readonly verdict: 'as expected' | 'differs' | 'not measured';
  readonly found: string;
}

export interface Peers extends Versions {
  readonly python: string;
}

/** Who is at the other end. Throws if there is no server, or none that the client can talk to. */
export async function greet(
  endpoint: Endpoint,
  options: CarlaSimulatorOptions,
  signal?: AbortSignal,
): Promise<Peers> {
  const session = new Session(endpoint, options);
  try {
    const { python } = await session.call('hello', {}, signal);
    return { ...(await session.open(signal)), python };
  } finally {
    await session.close();
  }
}

/** A failure of the server or the shim is a finding like any other. */
export async function measure(probe: Probe, rig: Rig): Promise<Finding> {
  try {
    const { found, holds } = await probe.measure(rig);
    return { probe, verdict: holds ? 'as expected' : 'differs', found };
  } catch (error) {
    if (!(error instanceof SimulatorError)) throw error;
    const refutation = probe.refutedBy?.exec(error.message)?.[0];
    return { probe, verdict: refutation ? 'differs' : 'not measured', found: refutation ?? error.message };
  } finally {
    await rig.close();
  }
}

/** Each probe in turn, until the signal comes or the server is gone. */
export async function* findings(
  endpoint: Endpoint,
  options: CarlaSimulatorOptions,
  signal?: AbortSignal,
): AsyncGenerator<Finding> {
  for (const probe of PROBES) {
    const finding = await measure(probe, new Rig(endpoint, options, signal));
    if (signal?.aborted) return;
    yield finding;
    if (finding.verdict === 'not measured') await greet(endpoint, options, signal);
  }
}
