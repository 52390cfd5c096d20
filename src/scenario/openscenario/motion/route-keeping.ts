import { type Entity, isSteered, type WorldView } from './entity.js';
import { heldBy } from './lane-place.js';
import { exitOf } from './lane-walk.js';
import { shifting } from './shift.js';
import { SINUSOID } from './transition.js';

const TIME_PER_LANE = 3; // s

/** Starts a lane change that an entity's route needs. It waits until the last moment, so a story's own comes first. */
export function keepToRoute(entity: Entity, world: WorldView): void {
  const { place, laneChanges, assignments, followsLane, speed } = entity;
  if (!place || !followsLane || isSteered(entity)) return;
  const due = laneChanges.find(
    ({ into }) =>
      into.road === place.road && into.section === place.section && into.forward === place.forward,
  );
  if (!due || due.into.lane === place.lane) return;
  const extent = TIME_PER_LANE * Math.abs(due.into.lane - place.lane);
  if (Math.abs(exitOf(place) - place.s) > speed * extent) return;
  entity.laneChanges = laneChanges.filter((change) => change !== due);
  const shift = { shape: SINUSOID, to: () => 0, extent, changesLane: true };
  const task = shifting(entity, world, heldBy(place, due.into.lane), shift);
  if (task) entity.assignments = [...assignments, { task, element: due.element, owner: undefined }];
}
