import type * as z from 'zod';
import { type Endpoint, localEndpoint } from '../link/endpoint.js';
import { ownInterpreter, type PythonNeeds, pythonEnvironment } from '../link/python-environment.js';
import { GATEWAY, GATEWAY_MODULE, type Operation, type Params, RESULTS, type Result } from './protocol.js';

export const CAN_PYTHON: PythonNeeds = {
  extras: ['can'],
  versions: ['3.12', '3.13', '3.14', '3.11', '3.10'],
};

/** The gateway neither closes nor exits until the car stands, which it gives 20 s. */
const LONGEST_STOP = 30; // s
/** The longest waits, s. An adapter may be slow to open. */
const PATIENCE: Partial<Record<Operation, number>> = { hello: 30, open: 30, close: LONGEST_STOP };
const USUAL_PATIENCE = 3;

/** One connection to the gateway, which serves one run. */
export interface Gateway {
  readonly isBroken: boolean;
  call<Op extends Operation>(op: Op, params: Params[Op]): Promise<Result<Op>>;
  disconnect(): void;
}

/** The user's own interpreter, or else the cached one with python-can and cantools. */
export async function canInterpreter(
  python: string | undefined,
  onNotice: (sentence: string) => void,
  signal?: AbortSignal,
): Promise<string> {
  const onInstall = (folder: string): void =>
    onNotice(`Installing python-can and cantools in ${folder}, once.`);
  return python ? ownInterpreter(python) : pythonEnvironment(CAN_PYTHON, { signal, onInstall });
}

export function gatewayEndpoint(python: string | undefined, onNotice: (sentence: string) => void): Endpoint {
  return localEndpoint(
    GATEWAY,
    GATEWAY_MODULE,
    (signal) => canInterpreter(python, onNotice, signal),
    LONGEST_STOP,
  );
}

/** `signal` ends only the wait for a connection: the calls that stop the car must outlive Ctrl-C. */
export async function connectGateway(endpoint: Endpoint, signal?: AbortSignal): Promise<Gateway> {
  const link = await endpoint.connect(signal);
  return {
    get isBroken(): boolean {
      return link.isBroken;
    },
    call<Op extends Operation>(op: Op, params: Params[Op]): Promise<Result<Op>> {
      const result = RESULTS[op] as z.ZodType as z.ZodType<Result<Op>>;
      return link.call(op, params, result, { seconds: PATIENCE[op] ?? USUAL_PATIENCE });
    },
    disconnect: () => link.close(),
  };
}
