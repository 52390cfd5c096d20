import type { Actor } from './actor.js';
import type {
  DebugShape,
  PhysicsControl,
  Settings,
  Transform,
  Vector,
  VehicleControl,
} from './structures.js';
import { Vehicle } from './vehicle.js';
import type { World } from './world.js';

export interface ActorInspection {
  readonly id: number;
  readonly blueprint: string;
  readonly role?: string;
  readonly parent?: number;
  readonly transform: Transform;
  readonly velocity: Vector;
  readonly hasPhysics: boolean;
  readonly hasAutopilot?: boolean;
  readonly control?: VehicleControl;
  readonly physics?: PhysicsControl;
}

/** The server's state at one moment, in CARLA's axes and units. */
export interface Inspection {
  readonly frame: number;
  readonly map: string;
  readonly settings: Settings;
  /** Those that clients spawned. */
  readonly actors: readonly ActorInspection[];
  readonly spectator: Transform;
  readonly debugShapes: readonly DebugShape[];
  /** How often each RPC method has been called. */
  readonly calls: Readonly<Record<string, number>>;
}

function inspectActor(actor: Actor): ActorInspection {
  return {
    id: actor.id,
    blueprint: actor.blueprint.id,
    role: actor.attribute('role_name'),
    parent: actor.parent?.id,
    transform: actor.transform,
    velocity: actor.velocity,
    hasPhysics: actor.hasPhysics,
    ...(actor instanceof Vehicle && {
      hasAutopilot: actor.hasAutopilot,
      control: actor.control,
      physics: actor.physics,
    }),
  };
}

export function inspect(world: World, settings: Settings, calls: Inspection['calls']): Inspection {
  return {
    frame: world.time.frame,
    map: world.map.name,
    settings,
    actors: world.actors.filter((actor) => actor !== world.spectator).map(inspectActor),
    spectator: world.spectator.transform,
    debugShapes: [...world.debugShapes],
    calls: { ...calls },
  };
}
