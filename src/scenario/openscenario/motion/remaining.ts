import { rotateInto } from '../../../geometry/box.js';
import { norm } from '../../../math/scalar.js';
import { type Curve, opposes, projectOn } from '../curves/curve.js';
import { type Entity, type Progress, progressOf, type Spot, type WorldView } from './entity.js';
import { poseOf } from './lane-place.js';
import { levelWith } from './lane-walk.js';

/** A spot that may be given by its distance along a trajectory. */
export interface Destination extends Spot {
  readonly on?: Pick<Progress, 'curve' | 'distance'>;
}

/** Within this of a trajectory, as in the next lane, the ego counts as driving along it, m. */
const BESIDE = 5;

/**
 * Measures the way that an entity still has to go to a spot, which is negative once that is behind it: along its
 * trajectory, or else its lanes, or else straight. The ego is on no trajectory, so it takes that of the spot.
 */
export function remainingTo(target: Destination): (entity: Entity, world: WorldView) => number {
  const levels = new WeakMap<Curve, number>();
  return (entity, world) => {
    const progress = progressOf(entity);
    if (progress) {
      const { curve, distance, sense } = progress;
      const level = levels.get(curve) ?? projectOn(curve, target).distance;
      levels.set(curve, level);
      return sense * (level - distance);
    }
    const isEgo = entity.role.index === world.egoIndex;
    if (isEgo && target.on) {
      const { curve } = target.on;
      const { distance, gap } = projectOn(curve, entity);
      if (gap <= BESIDE) return target.on.distance - distance;
    }
    const place = isEgo || entity.followsLane ? world.placeOf(entity) : undefined;
    const level = place && target.place && levelWith(world.network, place, target.place);
    if (level) return opposes(entity.heading, poseOf(place).heading) ? -level.ahead : level.ahead;
    const { x, y } = rotateInto(entity.heading, target.x - entity.x, target.y - entity.y);
    return x < 0 ? -norm(x, y) : norm(x, y);
  };
}
