import { hostname } from 'node:os';
import { ProcessDriver } from '../../driver/process/process-driver.js';
import { simulatorName } from '../../hosts/open-host.js';
import { InputError, SimulatorError } from '../../input/errors.js';
import { packageVersion } from '../../input/package-files.js';
import { printable } from '../../input/words.js';
import { chooseDriver } from '../../loop/drivers.js';
import { resolveSettings } from '../../settings/layers.js';
import { connect } from '../../suite/queue/connection.js';
import { QueueWorker } from '../../suite/queue/queue-worker.js';
import { liveWorkers } from '../../suite/queue/roster.js';
import { checkDrivers } from '../choices.js';
import { localExecutor } from '../executor.js';
import { EXIT, interruptSignal } from '../exit-status.js';
import type { WorkerOptions } from '../options/worker.js';

const SHORTEST_LOCK = 0.5; // s

function log(line: string): void {
  console.error(printable(line));
}

async function check(url: string): Promise<number> {
  const { redis, label } = await connect(url, log);
  const workers = await liveWorkers(redis).finally(() => redis.disconnect());
  if (workers.some(({ host, down }) => host === hostname() && !down)) return EXIT.passed;
  throw new SimulatorError(`No worker of this machine is at ${label} with a working simulator.`);
}

export async function worker(options: WorkerOptions): Promise<number> {
  if (options.check) return check(options.queue);
  if (options.lockTimeout < SHORTEST_LOCK)
    throw new InputError(`give ${SHORTEST_LOCK} s or more`, { file: '--lock-timeout' });
  const simulator = simulatorName(options);
  checkDrivers(options);
  const chosen = chooseDriver(options.driver, options.driverPython);
  const driver = chosen instanceof ProcessDriver ? chosen : undefined;
  await driver?.tryLoading(resolveSettings([]).planner.timeout);
  const executor = await localExecutor(options, driver);
  const connection = await connect(options.queue, log).catch(async (error: unknown) => {
    await executor.close();
    throw error;
  });
  const signal = interruptSignal();
  const drivers = `the built-in drivers${driver ? ` and ${driver.name}` : ''}`;
  log(
    `Taking cases of cilqr ${packageVersion()} from ${connection.label}: ${simulator} simulator, ${drivers}.`,
  );
  const lockTimeout = Math.round(options.lockTimeout * 1000);
  const setup = { connection, executor, simulator, driverDigest: driver?.spec.digest, lockTimeout, log };
  await new QueueWorker(setup).serve(signal);
  log('Stopped.');
  return EXIT.passed;
}
