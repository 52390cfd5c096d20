import { SimulatorError } from '../../input/errors.js';

export interface Versions {
  readonly client: string;
  readonly server: string;
}

const SUPPORTED = ['0.9.15', '0.9.16'];

/** "0.9.15" of "0.9.15-dirty". A build from source may be named by its commit alone. */
function releaseOf(version: string): string | undefined {
  return /^\d+\.\d+\.\d+/.exec(version)?.[0];
}

function cure(release: string | undefined): string {
  if (!release || !SUPPORTED.includes(release)) {
    return (
      `The bridge is made for CARLA ${SUPPORTED.join(' and ')}. For another build, give --python an ` +
      'interpreter with the client from that build; if it is that client already, add --allow-version-mismatch.'
    );
  }
  // Python 3.10 is the one version for which both releases have a wheel.
  const folder = `carla-${release}`;
  return (
    `Run "python3.10 -m venv ${folder} && ${folder}/bin/pip install carla==${release} websockets msgpack", ` +
    `then add --python ${folder}/bin/python, or start your shim with that interpreter.`
  );
}

/** CARLA itself only warns, and then misreads the server's bytes. */
export function requireMatch({ client, server }: Versions): void {
  if ((releaseOf(client) ?? client) === (releaseOf(server) ?? server)) return;
  throw new SimulatorError(
    `The server is CARLA ${server} but the client is ${client}. ${cure(releaseOf(server))}`,
  );
}

export function isStandIn({ server }: Versions): boolean {
  return server.endsWith('-stand-in');
}
