import { InputError } from '../../input/errors.js';
import type { XmlElement } from '../../input/xml.js';
import type { Entity, Role, WorldView } from './motion/entity.js';
import { type LanePlace, lanePlace } from './motion/lane-place.js';

/** The entity of a role, for an element that cannot do without it. */
export function presentEntity(world: WorldView, role: Role, element: XmlElement): Entity {
  const entity = world.entities[role.index];
  if (entity.present) return entity;
  throw element.error(`needs ${role.name}, which is not in the scene; place it first`);
}

export function placeOnRoad(world: WorldView, role: Role, element: XmlElement): LanePlace {
  const place = world.placeOf(presentEntity(world, role, element));
  if (place) return place;
  throw element.error(`needs the lane of ${role.name}, which is on no road; move it onto one`);
}

/** The centre of another lane at the same s. */
export function inLane(place: LanePlace, lane: number, element: XmlElement): LanePlace {
  const { road, section, s } = place;
  const { lanes } = road.sections[section];
  if (lanes.has(lane)) return lanePlace({ ...place, lane }, s, 0);
  const ids = [...lanes.keys()].sort((a, b) => a - b).join(', ');
  throw element.error(
    `needs lane ${lane}, which road ${road.id} lacks at s = ${s.toFixed(1)}; it has ${ids}`,
  );
}

/** For what is asked at every tick, and may lead nowhere for a while. */
export function unlessImpossible<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
