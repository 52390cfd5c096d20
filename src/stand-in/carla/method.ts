// How the stand-in's calls are declared, and what they act on.
import * as z from 'zod';
import type { Clock } from './clock.js';
import type { Maps } from './maps.js';
import { type Method, response, voidResponse } from './rpc.js';
import type { Streams } from './streams.js';
import type { World } from './world.js';

export interface Simulation {
  readonly version: string;
  readonly world: World;
  readonly clock: Clock;
  readonly maps: Maps;
  readonly streams: Streams;
  /** Called for `get_physics_control` on a vehicle without physics, which crashes CARLA 0.9.15. */
  onPhysicsOffRead(): never;
  /** Ends the server, with the call unanswered. */
  crash(cause: string): never;
}

type Signature = [] | [z.ZodType, ...z.ZodType[]];
type Arguments<Schemas extends Signature> = { [Index in keyof Schemas]: z.output<Schemas[Index]> };

export function checked<Schemas extends Signature>(
  schemas: Schemas,
  run: (...args: Arguments<Schemas>) => unknown,
): Method {
  const tuple = z.tuple(schemas as [z.ZodType]);
  return (args) => run(...(tuple.parse(args) as Arguments<Schemas>));
}

export const query: typeof checked = (schemas, run) =>
  checked(schemas, (...args) => response(() => run(...args)));
export const action: typeof checked = (schemas, run) =>
  checked(schemas, (...args) => voidResponse(() => run(...args)));

export const ignored = z.unknown();
