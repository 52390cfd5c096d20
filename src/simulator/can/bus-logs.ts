import { resolve } from 'node:path';

/** Where a run's bus traffic goes. Absolute, since the gateway writes them. */
export function busLogsIn(folder: string): { candump: string; asc: string } {
  return { candump: resolve(folder, 'bus.log'), asc: resolve(folder, 'bus.asc') };
}
