import { messageOf, SimulatorError } from '../../input/errors.js';
import { Listener } from '../listener.js';
import { Clock } from './clock.js';
import { Dispatcher } from './dispatcher.js';
import { type Inspection, inspect } from './inspection.js';
import { Maps } from './maps.js';
import { carlaMethods } from './methods.js';
import { reportObstacles } from './obstacle-sensor.js';
import { Refusal } from './rpc.js';
import { Streams } from './streams.js';
import { World, type WorldOptions } from './world.js';

const LABEL = '-stand-in';

export interface StandInOptions extends WorldOptions {
  /** Default: 127.0.0.1. */
  readonly host?: string;
  /** For RPC; streams use the next one. Default: 0, which takes any two free ports. */
  readonly port?: number;
  /** OpenDRIVE text by the name that `load_world` takes. */
  readonly towns?: Readonly<Record<string, string>>;
  /** Reported in place of 0.9.16, still with "-stand-in" after it. The protocol does not change. */
  readonly version?: string;
  /** `get_physics_control` with physics off ends the server, as on CARLA 0.9.15. Otherwise it is an error. */
  readonly crashOnPhysicsRead?: boolean;
}

export interface StandIn {
  readonly host: string;
  readonly port: number;
  readonly version: string;
  /** Resolves once the server has ended, by `close` or by its crash. */
  readonly closed: Promise<void>;
  inspect(): Inspection;
  /** From now on connections stay open, but nothing is answered and no frame passes. */
  hang(): void;
  /** Drops every connection, as a killed server does. May be called again. */
  close(): Promise<void>;
}

/** A server with no GPU that the unmodified `carla` 0.9.16 client can drive. See docs/stand-in.md. */
export async function startStandIn(options: StandInOptions = {}): Promise<StandIn> {
  const { host = '127.0.0.1', port = 0, late = true, version: number = '0.9.16' } = options;
  const version = number.endsWith(LABEL) ? number : number + LABEL;
  const streams = new Streams();
  const maps = new Maps(options.towns);
  const world = new World(maps.load(), streams, options);
  const clock = new Clock((delta, simulated) => {
    world.step(delta, simulated);
    reportObstacles(world, streams);
    dispatcher.landLateCalls();
  });
  const dispatcher = new Dispatcher(
    carlaMethods({ version, world, clock, maps, streams, onPhysicsOffRead }),
    late,
  );
  const rpc = new Listener((socket) => dispatcher.serve(socket));

  let markClosed: () => void;
  const closed = new Promise<void>((resolve) => {
    markClosed = resolve;
  });

  function hang(): void {
    clock.stop();
    dispatcher.isHung = true;
  }

  async function close(): Promise<void> {
    hang();
    await Promise.all([rpc.close(), streams.listener.close()]);
    markClosed();
  }

  function onPhysicsOffRead(): never {
    if (options.crashOnPhysicsRead) void close();
    throw new Refusal('The physics control of a vehicle cannot be read while its physics is off');
  }

  try {
    await streams.listener.listen(host, port === 0 ? 0 : port + 1);
    await rpc.listen(host, port);
  } catch (error) {
    await close();
    throw new SimulatorError(
      `the stand-in cannot listen (${messageOf(error)}); choose another --port or --host`,
    );
  }
  clock.runFrame();
  clock.start();
  return {
    host,
    port: rpc.port,
    version,
    closed,
    inspect: () => inspect(world, clock.settings, dispatcher.counts),
    hang,
    close,
  };
}
