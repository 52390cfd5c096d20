import type { XmlElement } from '../../../input/xml.js';
import { ACTION_GROUPS, choiceIn, entryFor } from '../elements.js';
import { presentEntity } from '../lookup.js';
import type { Role } from '../motion/entity.js';
import type { Reading } from '../reading.js';
import type { Action, PrivateAction } from './action.js';
import { checkControllers } from './controllers.js';
import { readLateralDistance, readLongitudinalDistance } from './distance.js';
import { readLaneChange, readLaneOffset } from './lateral.js';
import { ROUTING, readRouting } from './routing.js';
import { readSpeedAction } from './speed.js';
import { readSpeedProfile } from './speed-profile.js';
import { readSynchronize } from './synchronize.js';
import { readTeleport } from './teleport.js';
import { readTrailerAction } from './trailer.js';
import { readFollowTrajectory } from './trajectory.js';

type Reader = (element: XmlElement, reading: Reading, actors: readonly Role[]) => PrivateAction;

export const LEFT_TO_DRIVER =
  'Only the driver under test moves the ego, so for it these actions end at once, undone';

const NOTHING: PrivateAction = { effect: undefined, start: () => undefined };

const controlling: Reader = (element, reading, actors) => {
  checkControllers(element, actors, reading);
  return NOTHING;
};

const cosmetic: Reader = (element, { notes }) => {
  notes.ignore(element);
  return NOTHING;
};

const READERS: Readonly<Record<string, Reader>> = {
  SpeedAction: readSpeedAction,
  SpeedProfileAction: readSpeedProfile,
  SynchronizeAction: readSynchronize,
  LongitudinalDistanceAction: readLongitudinalDistance,
  LaneChangeAction: readLaneChange,
  LaneOffsetAction: readLaneOffset,
  LateralDistanceAction: readLateralDistance,
  TeleportAction: readTeleport,
  FollowTrajectoryAction: readFollowTrajectory,
  AssignRouteAction: readRouting,
  AcquirePositionAction: readRouting,
  TrailerAction: readTrailerAction,
  ControllerAction: controlling,
  ActivateControllerAction: controlling,
  AppearanceAction: cosmetic,
  VisibilityAction: cosmetic,
};

/** The action itself, within a `<PrivateAction>`. */
export function actionIn(wrapper: XmlElement): XmlElement {
  const element = choiceIn(wrapper);
  return ACTION_GROUPS.includes(element.name) ? choiceIn(element) : element;
}

function bind(element: XmlElement, action: PrivateAction, actors: readonly Role[]): Action {
  // Only a vehicle can cut in.
  const walks = action.effect === 'changeLane' && actors.every(({ kind }) => kind !== 'vehicle');
  const moves = action.effect ? actors : [];
  return {
    element,
    effect: actors.length === 0 ? undefined : walks ? 'other' : action.effect,
    moves,
    start(world, owner) {
      for (const role of moves) {
        const entity = action.places ? world.entities[role.index] : presentEntity(world, role, element);
        const task = action.start(entity, world);
        if (task) entity.assignments = [...entity.assignments, { task, element, owner }];
      }
    },
  };
}

/** An action of Init, where even the ego is scripted. */
export function readInitialAction(element: XmlElement, role: Role, reading: Reading): Action {
  return bind(element, entryFor(element, READERS)(element, reading, [role]), [role]);
}

/** An action of a story. For the ego it does nothing and ends at once, so that what is chained to it starts. */
export function readStoryAction(element: XmlElement, actors: readonly Role[], reading: Reading): Action {
  const { entities, notes } = reading;
  const action = entryFor(element, READERS)(element, reading, actors);
  if (action.effect && actors.length === 0)
    throw element.error('has no actor; add an <EntityRef> to <Actors>');
  const involvesEgo = actors.includes(entities.ego);
  if (action.effect && involvesEgo && !ROUTING.includes(element.name)) notes.add(LEFT_TO_DRIVER, element);
  return {
    ...bind(
      element,
      action,
      actors.filter((role) => role !== entities.ego),
    ),
    involvesEgo,
  };
}
