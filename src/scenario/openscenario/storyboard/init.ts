import type { XmlElement } from '../../../input/xml.js';
import type { Action } from '../actions/action.js';
import { checkControllers } from '../actions/controllers.js';
import { readGlobalAction } from '../actions/global-action.js';
import { actionIn, readInitialAction } from '../actions/private-action.js';
import { descendants, entryFor } from '../elements.js';
import { absentEntity, NEVER, type Role } from '../motion/entity.js';
import { World } from '../motion/world.js';
import type { Reading } from '../reading.js';

/** Init happens all at once, so what is written first may depend on what is written later. */
const STAGES: Readonly<Record<string, number>> = {
  TeleportAction: 0,
  AddEntityAction: 0,
  FollowTrajectoryAction: 0,
  SpeedAction: 1,
};
const LAST_STAGE = 2;

function readActions(init: XmlElement, reading: Reading): Action[] {
  return init.child('Actions').children.flatMap((element) => {
    if (!entryFor(element, { Private: true, GlobalAction: false, UserDefinedAction: false }))
      return readGlobalAction(element, reading);
    return reading.cast
      .all(element)
      .flatMap((role) =>
        element.all('PrivateAction').map((wrapper) => readInitialAction(actionIn(wrapper), role, reading)),
      );
  });
}

function namesIn(element: XmlElement): string[] {
  return [
    ...(element.has('entityRef') ? [element.string('entityRef')] : []),
    ...element.children.flatMap(namesIn),
  ];
}

/** In the order of the file, except that an action follows those that move the entities which it names. */
function inOrderOfNeed(actions: readonly Action[]): Action[] {
  const byActor = new Map<string | undefined, Action[]>();
  for (const action of actions)
    byActor.set(action.moves[0], [...(byActor.get(action.moves[0]) ?? []), action]);
  const ordered: Action[] = [];
  const visit = (actor: string | undefined): void => {
    const own = byActor.get(actor) ?? [];
    byActor.delete(actor);
    for (const { element } of own) for (const name of namesIn(element)) visit(name);
    // An entity is placed before it sets out on a trajectory.
    const isTrajectory = ({ element }: Action): number => Number(element.name === 'FollowTrajectoryAction');
    ordered.push(...own.toSorted((a, b) => isTrajectory(a) - isTrajectory(b)));
  };
  for (const { moves } of actions) visit(moves[0]);
  return ordered;
}

/** A timed trajectory sets the speed itself, and an initial speed does not take that from it. */
function isSuperseded({ element, moves }: Action, world: World): boolean {
  const entity =
    element.name === 'SpeedAction' ? world.entities.find(({ role }) => role.name === moves[0]) : undefined;
  return entity?.assignments.some(({ task }) => task.steers && task.setsSpeed) ?? false;
}

function checkPlaced(world: World, storyboard: XmlElement, { cast }: Reading): void {
  const isAddedLater = (role: Role): boolean =>
    descendants(storyboard, 'EntityAction').some(
      (action) => action.find('AddEntityAction') && cast.one(action) === role,
    );
  for (const { present, role } of world.entities) {
    if (present || (role !== cast.ego && isAddedLater(role))) continue;
    throw role.element.error(`${role.name} has no position; give it a <TeleportAction> in <Init>`);
  }
}

/** The world as Init leaves it. */
export function playInit(storyboard: XmlElement, reading: Reading): World {
  const { network, cast, values } = reading;
  for (const role of cast.roles) checkControllers(role.element, [role], reading);
  const entities = cast.roles.map(absentEntity);
  const world = new World({
    network,
    entities,
    egoIndex: cast.ego.index,
    values: values.initial,
    time: 0,
    formerTime: -NEVER,
  });
  const actions = readActions(storyboard.child('Init'), reading);
  for (let stage = 0; stage <= LAST_STAGE; stage++) {
    const due = actions.filter(({ element }) => (STAGES[element.name] ?? LAST_STAGE) === stage);
    for (const action of inOrderOfNeed(due)) if (!isSuperseded(action, world)) action.start(world);
    if (stage === 0) checkPlaced(world, storyboard, reading);
  }
  for (const entity of world.entities) world.noteStanding(entity);
  return world;
}
