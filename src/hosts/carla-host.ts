import { InputError } from '../input/errors.js';
import { TICK } from '../loop/tick.js';
import { CarlaSimulator } from '../simulator/carla/carla-simulator.js';
import type { SessionOptions } from '../simulator/carla/session.js';
import { shimEndpoint } from '../simulator/carla/shim.js';
import type { SimulatorHost } from '../simulator/simulator.js';
import { type CarlaOptions, DEFAULT_CARLA, parseAddress, STAND_IN } from './options.js';

export interface CarlaServer {
  readonly session: SessionOptions;
  close(): Promise<void>;
}

export function printNotice(sentence: string): void {
  console.error(sentence);
}

/** The server that the options name. The bundled stand-in is started, in this process. */
export async function openCarlaServer(options: CarlaOptions): Promise<CarlaServer> {
  const { carla = DEFAULT_CARLA, carlaTimeout: timeout, attach, tickOwner, allowVersionMismatch } = options;
  if (tickOwner === 'other' && attach === undefined) {
    throw new InputError('the warm-up needs the tick; add --attach ROLE', { file: '--tick-owner other' });
  }
  const { attachWait } = options;
  if (attachWait !== undefined && attach === undefined) {
    throw new InputError('add --attach ROLE, to say which vehicle to wait for', { file: '--attach-wait' });
  }
  const terms = { dt: TICK, timeout, attach, attachWait, tickOwner, allowVersionMismatch };
  if (carla === STAND_IN) {
    const standIn = await (await import('../stand-in/carla/server.js')).startStandIn({ port: 0 });
    return { session: { ...terms, host: standIn.host, port: standIn.port }, close: () => standIn.close() };
  }
  const address = parseAddress(carla);
  if (!address) throw new InputError(`give HOST:PORT or ${STAND_IN}`, { file: `--carla ${carla}` });
  return { session: { ...terms, ...address }, close: async () => {} };
}

/** The shim starts with the first run and serves the later ones. A run that breaks it gets it replaced. */
export async function openCarlaHost(options: CarlaOptions): Promise<SimulatorHost> {
  const { shim, python, blueprint, spectator, drawPlan } = options;
  const server = await openCarlaServer(options);
  const endpoint = shimEndpoint({ shim, python, onNotice: printNotice });
  return {
    create: () =>
      new CarlaSimulator(endpoint, {
        ...server.session,
        blueprint,
        spectator,
        drawPlan,
        onNotice: printNotice,
      }),
    async close() {
      await endpoint.close();
      await server.close();
    },
  };
}
