import type * as z from 'zod';
import { SimulatorError } from '../../input/errors.js';
import { type Endpoint, localEndpoint, remoteEndpoint } from '../link/endpoint.js';
import type { CallLimits, Link } from '../link/link.js';
import type { PythonNeeds } from '../link/python-environment.js';
import { ownInterpreter, pythonEnvironment } from '../link/python-environment.js';
import { type Operation, type Params, RESULTS, type Result, SHIM, SHIM_MODULE } from './protocol.js';

export interface ShimChoice {
  /** URL of a running shim. */
  readonly shim?: string;
  /** The interpreter to start one with, in place of the cached environment. */
  readonly python?: string;
  /** Hears what the user should know but no result holds. */
  readonly onNotice?: (sentence: string) => void;
}

/** What the `carla` 0.9.16 wheel on PyPI needs. */
export const CARLA_PYTHON: PythonNeeds = { extras: ['carla'], versions: ['3.12', '3.11', '3.10'] };

/** Why this machine cannot install that wheel, if it cannot. */
export function platformWithoutWheel(): string | undefined {
  const { platform, arch } = process;
  if (arch === 'x64' && (platform === 'linux' || platform === 'win32')) return undefined;
  return `CARLA publishes no client for ${platform} on ${arch}`;
}

export async function shimInterpreter(
  { python, onNotice }: ShimChoice,
  signal?: AbortSignal,
): Promise<string> {
  if (python) return ownInterpreter(python);
  const lacking = platformWithoutWheel();
  if (lacking) throw new SimulatorError(`${lacking}. Run the shim elsewhere and name it with --shim.`);
  const onInstall = (folder: string): void =>
    onNotice?.(`Installing CARLA's Python client in ${folder}, once.`);
  return pythonEnvironment(CARLA_PYTHON, { signal, onInstall });
}

export function shimEndpoint(choice: ShimChoice): Endpoint {
  if (choice.shim) return remoteEndpoint(SHIM, choice.shim);
  return localEndpoint(SHIM, SHIM_MODULE, (signal) => shimInterpreter(choice, signal));
}

export function callShim<Op extends Operation>(
  link: Link,
  op: Op,
  params: Params[Op],
  limits: CallLimits,
): Promise<Result<Op>> {
  return link.call(op, params, RESULTS[op] as z.ZodType as z.ZodType<Result<Op>>, limits);
}
