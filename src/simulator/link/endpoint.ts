import { Link, type LinkAddress, TOKEN_VARIABLE } from './link.js';
import { type PythonProcess, startPython } from './python-process.js';

type Service = Pick<LinkAddress, 'name' | 'protocol'>;

/** The far end of a link, which outlives any one connection. */
export interface Endpoint {
  connect(signal?: AbortSignal): Promise<Link>;
  /** Ends the far end's process if it is ours. The next `connect` starts a new one. */
  close(): Promise<void>;
}

/** A process that someone else runs. */
export function remoteEndpoint(service: Service, url: string): Endpoint {
  return {
    connect: (signal) => Link.open({ ...service, url, token: process.env[TOKEN_VARIABLE] }, signal),
    close: async () => {},
  };
}

/**
 * A module of the Python package, started when it is first needed and again if it has died. On `close` it has
 * `grace` seconds to end by itself.
 */
export function localEndpoint(
  service: Service,
  module: string,
  interpreter: (signal?: AbortSignal) => Promise<string>,
  grace?: number,
): Endpoint {
  let child: PythonProcess | undefined;
  return {
    async connect(signal) {
      if (!child?.isRunning()) child = await startPython(await interpreter(signal), module, signal);
      return Link.open({ ...service, url: child.url, token: child.token }, signal);
    },
    async close() {
      await child?.stop(grace);
    },
  };
}
