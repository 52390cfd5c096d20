import { lerp, norm } from '../../../math/scalar.js';
import { drive, putInLane } from './drive.js';
import { type Entity, odometerAfter, STEERING, type Task, type WorldView } from './entity.js';
import { type LanePlace, occupied } from './lane-place.js';
import { NEGLIGIBLE, type Shape, STEP, shareOf } from './transition.js';

export function offsetOf({ place }: Entity): number {
  return place?.offset ?? 0;
}

interface Shift {
  readonly shape: Shape;
  /** The offset to reach. */
  readonly to: (entity: Entity, world: WorldView) => number;
  /** s, or m along the lane. */
  readonly extent: number;
  readonly byDistance?: boolean;
  readonly continuous?: boolean;
  /** Whether the offset is from a lane that the entity has yet to reach. */
  readonly changesLane?: boolean;
}

/** The distance along the lane in which a path of the shift's shape grows to the length `path`. */
function distanceAlong({ shape, extent }: Shift, change: number, path: number): number {
  const pieces = 64;
  const run = extent / pieces;
  let left = path;
  for (let i = 0; i < pieces; i++) {
    const length = norm(run, change * (shape.at((i + 1) / pieces) - shape.at(i / pieces)));
    if (left < length) return run * (i + left / length);
    left -= length;
  }
  return extent;
}

/** Moves an entity from `place` across its lane. One that is too slow for the shape catches up with it later. */
export function shifting(actor: Entity, start: WorldView, place: LanePlace, shift: Shift): Task | undefined {
  const { shape, to, extent, byDistance, continuous, changesLane } = shift;
  actor.place = place;
  if (shape === STEP || extent === 0) {
    putInLane(actor, { ...place, offset: to(actor, start) });
    if (!continuous) return undefined;
  }
  const [from, began, odometer] = [offsetOf(actor), start.time, actor.travelled];
  return {
    ...STEERING,
    step(entity, world, dt) {
      const goal = to(entity, world);
      const path = odometerAfter(entity, dt) - odometer;
      const share = shareOf(
        byDistance ? distanceAlong(shift, goal - from, path) : world.time - began,
        extent,
      );
      const sideways = lerp(from, goal, shape.at(share)) - offsetOf(entity);
      drive(entity, world.network, { sideways, dt, time: world.time });
      return share === 1 && !continuous && Math.abs(sideways - entity.drift * dt) < NEGLIGIBLE;
    },
    release(entity) {
      const isShort = Math.abs(offsetOf(entity) - to(entity, start)) > NEGLIGIBLE;
      if (changesLane && isShort) entity.place &&= occupied(entity.place);
    },
  };
}
