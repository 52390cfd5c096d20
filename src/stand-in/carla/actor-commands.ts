// What a client can do to one actor, by a call of its own or in a batch: LibCarla 0.9.16's rpc/Command.h.
import * as z from 'zod';
import type { Actor } from './actor.js';
import { Walker } from './actor.js';
import { plus } from './axes.js';
import { Refusal, response } from './rpc.js';
import {
  Description,
  Id,
  OptionalNumber,
  PhysicsControl,
  Transform,
  Vector,
  VehicleControl,
  WalkerControl,
} from './structures.js';
import { Vehicle } from './vehicle.js';
import type { World } from './world.js';

const SPAWN = 0;
const DESTROY = 1;

export interface ActorCommand {
  readonly method: string;
  /** Its place in the variant of batch commands, if it has one. */
  readonly index?: number;
  apply(actor: Actor, value: unknown): void;
}

export function asVehicle(actor: Actor): Vehicle {
  if (actor instanceof Vehicle) return actor;
  throw new Refusal(`Actor is not a Vehicle. Actor Id: ${actor.id}`);
}

function asWalker(actor: Actor): Walker {
  if (actor instanceof Walker) return actor;
  throw new Refusal(`Actor is not a Walker. Actor Id: ${actor.id}`);
}

function command<Value>(
  method: string,
  index: number | undefined,
  schema: z.ZodType<Value>,
  apply: (actor: Actor, value: Value) => void,
): ActorCommand {
  return {
    method,
    index,
    apply(actor: Actor, value: unknown): void {
      const parsed = schema.safeParse(value);
      if (!parsed.success) throw new Refusal(`${method}: ${z.prettifyError(parsed.error)}`);
      apply(actor, parsed.data);
    },
  };
}

/** The call wraps the flags in a struct, and the batch command does not. */
const LightState = z.union([z.uint32(), z.tuple([z.uint32()]).transform(([flags]) => flags)]);

export const ACTOR_COMMANDS: readonly ActorCommand[] = [
  command('apply_control_to_vehicle', 2, VehicleControl, (actor, control) => {
    asVehicle(actor).control = control;
  }),
  command('apply_control_to_walker', 4, WalkerControl, (actor, control) => {
    asWalker(actor).control = control;
  }),
  command('apply_physics_control', 5, PhysicsControl, (actor, physics) => {
    asVehicle(actor).physics = physics;
  }),
  command('set_actor_transform', 6, Transform, (actor, transform) => {
    actor.transform = transform;
  }),
  command('set_actor_target_velocity', 8, Vector, (actor, velocity) => {
    actor.velocity = velocity;
  }),
  command('set_actor_target_angular_velocity', 9, Vector, (actor, velocity) => {
    actor.angularVelocity = velocity;
  }),
  command('add_actor_impulse', 10, Vector, (actor, impulse) => {
    if (actor.hasPhysics) actor.velocity = plus(actor.velocity, impulse, 1 / actor.mass);
  }),
  command('set_actor_simulate_physics', 14, z.boolean(), (actor, enabled) => actor.simulatePhysics(enabled)),
  command('set_actor_enable_gravity', 15, z.boolean(), (actor, enabled) => {
    actor.hasGravity = enabled;
  }),
  // The Traffic Manager, in the client, does the driving.
  command('set_actor_autopilot', 16, z.boolean(), (actor, enabled) => {
    asVehicle(actor).hasAutopilot = enabled;
  }),
  command('set_vehicle_light_state', 18, LightState, (actor, lights) => {
    asVehicle(actor).lights = lights;
  }),
  command('set_actor_location', 19, Vector, (actor, location) => {
    actor.transform = { ...actor.transform, location };
  }),
  command('set_actor_collisions', undefined, z.boolean(), (actor, enabled) => {
    actor.hasCollisions = enabled;
  }),
  command('enable_actor_constant_velocity', undefined, Vector, (actor, velocity) => {
    asVehicle(actor).constantVelocity = velocity;
  }),
  command('disable_actor_constant_velocity', undefined, z.undefined(), (actor) => {
    asVehicle(actor).constantVelocity = undefined;
  }),
];

const BY_INDEX = new Map(ACTOR_COMMANDS.map((entry) => [entry.index, entry]));

export const Batch = z.array(z.tuple([z.tuple([z.int(), z.array(z.unknown())])]));
type Batch = z.output<typeof Batch>;

const SpawnFields = z.tuple([Description, Transform, OptionalNumber, z.unknown(), z.string(), Batch]);

/** Returns the id of the actor concerned. A command that follows a spawn acts on the `spawned` actor. */
function execute(world: World, [[index, fields]]: Batch[number], spawned?: number): number {
  if (index === SPAWN) {
    const [description, transform, parent, , , followers] = SpawnFields.parse(fields);
    const { id } = world.spawn(description, transform, parent);
    // CARLA drops the errors of these.
    for (const follower of followers) response(() => execute(world, follower, id));
    return id;
  }
  const entry = BY_INDEX.get(index);
  if (!entry && index !== DESTROY) throw new Refusal(`The stand-in does not have batch command ${index}`);
  const id = spawned ?? Id.parse(fields[0]);
  if (entry) entry.apply(world.actor(id), fields[1]);
  else world.destroy(id);
  return id;
}

/** A batch is not atomic: each command has its own response, and a failure stops nothing. */
export function applyBatch(world: World, batch: Batch): unknown[] {
  return batch.map((entry) => response(() => execute(world, entry)));
}
