// What a vehicle takes on by driving into a place: a sign's speed limit, or a trigger's friction.
import type { Actor } from './actor.js';
import { plus, turned } from './axes.js';
import type { Vector } from './structures.js';
import { Vehicle } from './vehicle.js';
import type { World } from './world.js';

const CENTIMETRES = 100;
const SIGN_BOX = 1.2; // m, half the side of the box that a sign has on a lane of 3.5 m

/** The tyres that the last vehicle brought into a trigger. CARLA keeps one set, whoever leaves. */
interface Visit {
  readonly inside: WeakSet<Vehicle>;
  former: readonly number[];
}

function isWithin({ transform }: Actor, point: Vector, extent: Vector): boolean {
  const { x, y, z } = turned(plus(point, transform.location, -1), -transform.rotation.yaw);
  return Math.abs(x) <= extent.x && Math.abs(y) <= extent.y && Math.abs(z) <= extent.z;
}

function grown({ x, y, z }: Vector, by: number): Vector {
  return { x: x + by, y: y + by, z: z + by };
}

/** CARLA reads these attributes as C does, so "3.5f" is a number. */
function figure(trigger: Actor, attribute: string): number {
  return Math.max(0, Number.parseFloat(trigger.attribute(attribute) ?? '') || 0);
}

export class Triggers {
  readonly #visits = new WeakMap<Actor, Visit>();

  act({ actors, map }: World): void {
    const vehicles = actors.filter((actor) => actor instanceof Vehicle);
    for (const { location, limit } of map.signs) {
      for (const vehicle of vehicles) {
        if (isWithin(vehicle, location, grown(vehicle.blueprint.extent, SIGN_BOX)))
          vehicle.speedLimit = limit;
      }
    }
    for (const actor of actors) {
      if (actor.blueprint.id === 'static.trigger.friction') this.#changeGrip(actor, vehicles);
    }
  }

  /** After the server's Trigger/FrictionTrigger.cpp, but by a vehicle's origin and not its whole body. */
  #changeGrip(trigger: Actor, vehicles: readonly Vehicle[]): void {
    const visit = this.#visits.get(trigger) ?? { inside: new WeakSet(), former: [] };
    this.#visits.set(trigger, visit);
    const [x, y, z] = ['x', 'y', 'z'].map((axis) => figure(trigger, `extent_${axis}`) / CENTIMETRES);
    for (const vehicle of vehicles) {
      if (!isWithin(trigger, vehicle.transform.location, { x, y, z })) {
        if (visit.inside.delete(vehicle)) vehicle.tyreFriction = visit.former;
      } else if (!visit.inside.has(vehicle)) {
        visit.inside.add(vehicle);
        visit.former = vehicle.tyreFriction;
        vehicle.tyreFriction = visit.former.map(() => figure(trigger, 'friction'));
      }
    }
  }
}
