import { messageOf, SimulatorError } from '../../input/errors.js';
import { Listener } from '../listener.js';
import { Bench, type BenchOptions, CYCLE_MS, type RigInspection } from './bench.js';
import type { RigFault } from './faults.js';
import { startMetronome } from './metronome.js';
import { SocketcandBus } from './socketcand.js';

const HOST = '127.0.0.1';
const CHANNEL = 'rig';

export interface RigOptions extends BenchOptions {
  /** Default: 0, which takes any free port. */
  readonly port?: number;
}

export interface Rig {
  readonly host: string;
  readonly port: number;
  /** The name of the bus, for python-can's `socketcand` interface. */
  readonly channel: string;
  inspect(): RigInspection;
  inject(fault: RigFault): void;
  close(): Promise<void>;
}

/** The built-in vehicle behind an emulated drive-by-wire unit, on the wall clock and a socketcand server. */
export async function startRig({ port = 0, ...options }: RigOptions = {}): Promise<Rig> {
  const bench = new Bench(options);
  const bus = new SocketcandBus(CHANNEL, (frame) => bench.receive(frame));
  const listener = new Listener((socket) => bus.serve(socket));
  try {
    await listener.listen(HOST, port);
  } catch (error) {
    throw new SimulatorError(`the rig cannot listen (${messageOf(error)}); choose another --port`);
  }
  const stopClock = startMetronome(CYCLE_MS, (cycles) => bus.broadcast(bench.advance(cycles)));
  return {
    host: HOST,
    port: listener.port,
    channel: CHANNEL,
    inspect: () => bench.inspect(),
    inject: (fault) => bench.inject(fault),
    close() {
      stopClock();
      return listener.close();
    },
  };
}
