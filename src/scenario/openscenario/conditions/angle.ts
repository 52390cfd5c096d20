import type { XmlElement } from '../../../input/xml.js';
import { wrapAngle } from '../../../math/scalar.js';
import { poseOn } from '../curves/curve.js';
import { magnitude } from '../elements.js';
import type { Entity } from '../motion/entity.js';
import { progressOf } from '../motion/entity.js';
import { occupied, poseOf, withTraffic } from '../motion/lane-place.js';
import { NEGLIGIBLE } from '../motion/transition.js';
import type { World } from '../motion/world.js';
import type { Reading } from '../reading.js';

/** The heading of each system's first axis at an entity; NaN where it has none. */
const AXES = {
  world: () => 0,
  entity: ({ heading }) => heading,
  road(entity, world) {
    const place = world.placeOf(entity);
    return place ? place.road.poseAt(place.s).heading : Number.NaN;
  },
  lane(entity, world) {
    const place = world.placeOf(entity);
    return place ? poseOf(withTraffic(occupied(place))).heading : Number.NaN;
  },
  trajectory(entity) {
    const progress = progressOf(entity);
    return progress ? poseOn(progress.curve, progress.distance).heading : Number.NaN;
  },
} satisfies Record<string, (entity: Entity, world: World) => number>;

/** An `<AngleCondition>`, or a `<RelativeAngleCondition>`, which takes off the angle of another entity. */
export function readAngleCondition(
  element: XmlElement,
  { entities, dialect }: Reading,
): (entity: Entity, world: World) => boolean {
  const type = element.word('angleType', ['heading', 'pitch', 'roll']);
  if (type !== 'heading')
    throw element.error(`tests ${type}, which traffic does not have here; test its heading`);
  const angle = dialect.handedness * element.number('angle');
  const tolerance = magnitude(element, 'angleTolerance');
  const other = element.name === 'RelativeAngleCondition' ? entities.one(element) : undefined;
  const system = element.word('coordinateSystem', Object.keys(AXES) as (keyof typeof AXES)[], 'world');
  // Two entities are compared in the axes of one, which is the same as in the world's.
  const axis = AXES[other && system === 'entity' ? 'world' : system];
  return (entity, world) => {
    const angleOf = (body: Entity): number => (body.present ? body.heading - axis(body, world) : Number.NaN);
    const measured = angleOf(entity) - (other ? angleOf(world.entities[other.index]) : 0);
    return Math.abs(wrapAngle(measured - angle)) <= tolerance + NEGLIGIBLE;
  };
}
