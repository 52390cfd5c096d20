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
import { Triggers } from './triggers.js';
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
  /** Told once of each method that is asked for and not served. A client that does not wait never learns of it. */
  readonly onUnserved?: (method: string) => void;
}

export interface StandIn {
  readonly host: string;
  readonly port: number;
  readonly version: string;
  /** Resolves once the server has ended, by `close` or by a crash; then to the crash's cause. */
  readonly closed: Promise<string | undefined>;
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
  const triggers = new Triggers();
  const clock = new Clock((delta, simulated) => {
    world.step(delta, simulated);
    triggers.act(world);
    reportObstacles(world, streams);
    dispatcher.landLateCalls();
  });
  const dispatcher = new Dispatcher(
    carlaMethods({ version, world, clock, maps, streams, onPhysicsOffRead, crash }),
    late,
    options.onUnserved,
  );
  const rpc = new Listener((socket) => dispatcher.serve(socket));

  let crashCause: string | undefined;
  let markClosed: (cause: string | undefined) => void;
  const closed = new Promise<string | undefined>((resolve) => {
    markClosed = resolve;
  });

  function hang(): void {
    clock.stop();
    dispatcher.isHung = true;
  }

  async function close(): Promise<void> {
    hang();
    await Promise.all([rpc.close(), streams.listener.close()]);
    markClosed(crashCause);
  }

  function crash(cause: string): never {
    crashCause = cause;
    void close();
    throw new Refusal(cause);
  }

  function onPhysicsOffRead(): never {
    if (options.crashOnPhysicsRead) crash('--crash-on-physics-read asked it to');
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
