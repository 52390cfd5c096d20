import * as z from 'zod';
import { BUS_ARGUMENT } from './hosts/options.js';
import { checkInput } from './input/check.js';
import { labelled } from './input/located.js';
import type { SimulatorHost } from './simulator/simulator.js';

const text = z.string().min(1).optional();

const choiceSchema = z.discriminatedUnion('sim', [
  z.strictObject({ sim: z.literal('builtin') }),
  z.strictObject({ sim: z.literal('carla'), carla: text, shim: text, blueprint: text, python: text }),
  z
    .strictObject({
      sim: z.literal('can'),
      can: text,
      bitrate: z.int().positive().optional(),
      inject: z.array(z.string()).optional(),
      canArg: z.array(z.string().regex(BUS_ARGUMENT)).optional(),
      mapping: text,
      dbc: text,
      shadow: z.boolean().optional(),
      engage: z.boolean().optional(),
      python: text,
    })
    .refine(({ shadow, engage }) => !(shadow && engage), 'give shadow or engage, not both'),
]);

/** Each key means what the command line's option of that name does. */
export type SimulatorChoice = Readonly<z.input<typeof choiceSchema>>;

/** Gives a simulator for each run, one run at a time. Close it in the end, since it keeps a Python process. */
export async function openSimulator(choice: SimulatorChoice): Promise<SimulatorHost> {
  const options = checkInput(choiceSchema, labelled(choice, 'options'));
  const { openHost } = await import('./hosts/open-host.js');
  return openHost({ ...options, profilePerRun: true });
}
