import { packageVersion } from '../../input/package-files.js';

/** Every key in Redis starts with it. */
export const PREFIX = 'cilqr';

/** One queue for each version and user's driver, so that a job meets only workers that can run it. */
export function queueName(driverDigest?: string): string {
  return `cases-${packageVersion()}-${driverDigest ?? 'builtin'}`;
}

export const KEYS = {
  /** The set of the workers' ids. */
  roster: `${PREFIX}:workers`,
  worker: (id: string): string => `${PREFIX}:worker:${id}`,
  /** Exists while the suite's coordinator lives. */
  lease: (suite: string): string => `${PREFIX}:suite:${suite}`,
  replies: (suite: string): string => `${PREFIX}:suite:${suite}:replies`,
};

/** How long a lease, and replies that nobody collects, outlast their last renewal, ms. */
export const LEASE = 30_000;
