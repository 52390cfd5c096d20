import type { NamedDriver } from '../dist/driver/checked-driver.js';
import type { DriverFactory } from '../dist/driver/contract.js';
import { builtinDriver, DRIVERS } from '../dist/loop/drivers.js';

/** The default planner with one part taken out. */
const ABLATIONS: Readonly<Record<string, DriverFactory>> = {
  'no-ilqr': (task) =>
    DRIVERS.mrr({
      ...task,
      settings: { ...task.settings, planner: { ...task.settings.planner, iterations: 0 } },
    }),
  'one-future': (task) => {
    const driver = DRIVERS.mrr(task);
    return {
      plan: (situation) =>
        driver.plan({
          ...situation,
          predictions: situation.predictions.map((one) => ({ ...one, alternatives: [] })),
        }),
    };
  },
};

/** An ablation, or a built-in driver. */
export function driverOrAblation(name: string): NamedDriver {
  return name in ABLATIONS ? { name, create: ABLATIONS[name] } : builtinDriver(name);
}
