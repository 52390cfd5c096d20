import { availableParallelism } from 'node:os';
import type { NamedDriver } from '../driver/checked-driver.js';
import { ProcessDriver } from '../driver/process/process-driver.js';
import { openHost, simulatorIdentity, simulatorName } from '../hosts/open-host.js';
import type { SimulatorOptions } from '../hosts/options.js';
import { InputError } from '../input/errors.js';
import { DEFAULT_SEED } from '../report/run/recorded-run.js';
import { checkLayer } from '../settings/layers.js';
import type { Executor, JobOptions } from '../suite/job.js';
import { inlineExecutor, threadExecutor } from '../suite/local-executors.js';
import { loadProfile } from '../vehicle/profile-file.js';
import { chooseLayers } from './choices.js';
import type { LoopOptions } from './options/common.js';
import type { BatchOptions } from './options/suite.js';

/** Runs cases on this machine. A server or a rig is one world, so its cases take turns. */
export async function localExecutor(
  options: SimulatorOptions & { readonly workers?: number },
  userDriver: ProcessDriver | undefined,
): Promise<Executor> {
  const name = simulatorName(options);
  if (name === 'builtin') return threadExecutor(options.workers ?? availableParallelism(), userDriver?.spec);
  if ((options.workers ?? 1) > 1) {
    throw new InputError(
      `--sim ${name} runs one case at a time; for more, start a \`cilqr worker\` for each, and use --queue`,
    );
  }
  return inlineExecutor({ host: await openHost(options), userDriver });
}

export function ownDriver(driver: NamedDriver | undefined): ProcessDriver | undefined {
  return driver instanceof ProcessDriver ? driver : undefined;
}

export function jobOptions(options: LoopOptions & Pick<JobOptions, 'keep'>, driver: NamedDriver): JobOptions {
  const { seed = DEFAULT_SEED, duration, ego, ignoreControllers, keep, mcap } = options;
  return {
    driver: driver.name,
    driverDigest: ownDriver(driver)?.spec.digest,
    config: chooseLayers(options).map(checkLayer),
    profile: options.profile === undefined ? undefined : loadProfile(options.profile),
    seed,
    duration,
    ego,
    ignoreControllers,
    keep,
    mcap,
  };
}

export async function openExecutor(options: BatchOptions, driver: NamedDriver): Promise<Executor> {
  if (options.queue === undefined) return localExecutor(options, ownDriver(driver));
  return (await import('../suite/queue/queue-executor.js')).queueExecutor(options.queue, console.error);
}

/** Names where the cases run, for a journal. */
export function simulatorOf(options: BatchOptions): string {
  const local = simulatorIdentity(options);
  if (options.queue === undefined) return local;
  if (options.sim === undefined) return 'queue';
  throw new InputError(
    'with --queue each worker has its own simulator; give --sim to `cilqr worker` instead',
  );
}
