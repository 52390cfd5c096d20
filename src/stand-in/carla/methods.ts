// The calls of LibCarla 0.9.16's client/detail/Client.cpp that the stand-in answers.
import * as z from 'zod';
import { ACTOR_COMMANDS, applyBatch, asVehicle, Batch } from './actor-commands.js';
import { UNTURNED, ZERO } from './axes.js';
import { actorDefinitions } from './blueprints.js';
import { mapMethods } from './map-methods.js';
import { action, checked, ignored, query, type Simulation } from './method.js';
import { projectPoint } from './rays.js';
import { type Method, voidResponse } from './rpc.js';
import { WORLD_STREAM } from './streams.js';
import {
  BoundingBox,
  DebugShape,
  Description,
  Id,
  PhysicsControl,
  Settings,
  Transform,
  Vector,
} from './structures.js';
import { trafficMethods } from './traffic-methods.js';

/** CARLA's answer for an actor that is gone. */
const NO_BOX: BoundingBox = { location: ZERO, extent: ZERO, rotation: UNTURNED, actorId: 0 };

function episodeMethods({ version, world, clock, streams }: Simulation): Record<string, Method> {
  /** Returns the frame that the client should wait for. */
  function tickCue(): number {
    const next = world.time.frame + 1;
    if (clock.settings.synchronousMode) clock.runFrame();
    return next;
  }

  return {
    version: query([], () => version),
    get_episode_info: query([], () => [world.time.episode, [streams.token(WORLD_STREAM)]]),
    get_sensor_token: query([Id], (stream) => [streams.token(stream)]),
    get_episode_settings: query([], () => Settings.encode(clock.settings)),
    set_episode_settings: query([Settings], (settings) => {
      clock.settings = settings;
      return world.time.frame;
    }),
    tick_cue: query([], tickCue),
    apply_batch: checked([Batch, z.boolean()], (batch, thenTick) => {
      const responses = applyBatch(world, batch);
      if (thenTick) tickCue();
      return responses;
    }),

    // There is no navigation mesh to fetch, and there are no street lights.
    get_required_files: query([z.string()], () => []),
    query_lights_state: query([z.string()], () => []),
    draw_debug_shape: action([DebugShape], (shape) => world.draw(shape)),
  };
}

function actorMethods({ world, onPhysicsOffRead }: Simulation): Record<string, Method> {
  const setters = ACTOR_COMMANDS.map(({ method, apply }): [string, Method] => [
    method,
    ([id, value]) => voidResponse(() => apply(world.actor(Id.parse(id)), value)),
  ]);
  return {
    ...Object.fromEntries(setters),
    get_actor_definitions: query([], actorDefinitions),
    get_spectator: query([], () => world.spectator.record()),
    get_actors_by_id: query([z.array(Id)], (ids) =>
      ids.filter((id) => world.find(id)).map((id) => world.actor(id).record()),
    ),
    get_actor_bounding_box: query([Id], (id) => BoundingBox.encode(world.find(id)?.boundingBox ?? NO_BOX)),
    spawn_actor: query([Description, Transform], (...args) => world.spawn(...args).record()),
    spawn_actor_with_parent: query(
      [Description, Transform, Id, ignored, ignored],
      (description, at, parent) => world.spawn(description, at, parent).record(),
    ),
    destroy_actor: query([Id], (id) => {
      world.destroy(id);
      return true;
    }),
    get_physics_control: query([Id], (id) => {
      const vehicle = asVehicle(world.actor(id));
      return vehicle.hasPhysics ? PhysicsControl.encode(vehicle.physics) : onPhysicsOffRead();
    }),
    project_point: query([Vector, Vector, z.number()], (...ray) => {
      const found = projectPoint(world, ...ray);
      return [found !== undefined, [Vector.encode(found?.point ?? ZERO), found?.label ?? 0]];
    }),
    get_wheel_steer_angle: query([Id, z.int().min(0).max(3)], (id, wheel) =>
      asVehicle(world.actor(id)).wheelAngle(wheel),
    ),
  };
}

export function carlaMethods(simulation: Simulation): ReadonlyMap<string, Method> {
  return new Map(
    Object.entries({
      ...episodeMethods(simulation),
      ...mapMethods(simulation),
      ...actorMethods(simulation),
      ...trafficMethods(simulation),
    }),
  );
}
