import { offsetFrom } from '../../../geometry/box.js';
import { wrapAngle } from '../../../math/scalar.js';
import { putAt } from './drive.js';
import { type Entity, odometerAfter, type WorldView } from './entity.js';
import { findPlace } from './lane-place.js';

/** What towing needs of the world. */
interface Scene extends WorldView {
  readonly ego: Entity;
  interrupt(entity: Entity, isStopped: () => boolean): void;
  noteStanding(entity: Entity): void;
}

/** A hitch that is further than this from its coupler, beyond what a step explains, has been teleported. m. */
const SLACK = 2;

/** The axle cannot slide sideways, so it moves on the line towards the hitch: a tractrix. */
function follow(trailer: Entity, tractor: Entity, world: Scene, dt: number): void {
  const drawbar = trailer.role.coupler ?? 0;
  const hitch = offsetFrom(tractor, tractor.role.hitch ?? 0, 0);
  const coupler = offsetFrom(trailer, drawbar, 0);
  const stretch = Math.hypot(hitch.x - coupler.x, hitch.y - coupler.y);
  const rolls = trailer.present && stretch <= SLACK + Math.abs(tractor.speed) * dt;
  const heading =
    rolls && drawbar > 0 ? Math.atan2(hitch.y - trailer.y, hitch.x - trailer.x) : tractor.heading;
  const { x, y } = offsetFrom({ ...hitch, heading }, -drawbar, 0);
  const measured = rolls && dt > 0;
  const rolled = (x - trailer.x) * Math.cos(heading) + (y - trailer.y) * Math.sin(heading);
  const speed = measured ? rolled / dt : tractor.speed;
  const yawRate = measured ? wrapAngle(heading - trailer.heading) / dt : 0;
  const acceleration = measured ? (speed - trailer.speed) / dt : 0;
  const pose = { x, y, heading };
  putAt(trailer, { ...pose, place: findPlace(world.network, pose, world.placeOf(tractor)) });
  Object.assign(trailer, { speed, yawRate, acceleration });
  trailer.travelled = odometerAfter(trailer, dt);
  world.noteStanding(trailer);
}

export function tractorOf(trailer: Entity, { entities }: WorldView): Entity | undefined {
  return entities.find((entity) => entity.trailer === trailer.role.index);
}

/** The indices of the entities that are hitched to another. */
export function towedIn({ entities }: WorldView): Set<number> {
  return new Set(entities.flatMap(({ trailer }) => trailer ?? []));
}

/**
 * Brings each trailer up behind what tows it, after that has moved for `dt` seconds. A trailer comes and goes with
 * its tractor. The ego's stays out of the scene, for no simulator here tows one.
 */
export function tow(world: Scene, dt: number): void {
  const towed = towedIn(world);
  if (towed.size === 0) return;
  for (let tractor of world.entities.filter(({ role }) => !towed.has(role.index))) {
    while (tractor.trailer !== undefined) {
      const trailer = world.entities[tractor.trailer];
      world.interrupt(trailer, () => true);
      if (tractor.present && tractor !== world.ego) follow(trailer, tractor, world, dt);
      else trailer.present = false;
      tractor = trailer;
    }
  }
}
