import type { XmlElement } from '../../../input/xml.js';
import type { Action } from '../actions/action.js';
import { checkControllers } from '../actions/controllers.js';
import { cosmetic, readGlobalAction } from '../actions/global-action.js';
import { actionIn, readInitialAction } from '../actions/private-action.js';
import { readSpeedTarget } from '../actions/speed.js';
import { readAll, readEach } from '../blockers.js';
import { descendants, entryFor, isEmptyAction } from '../elements.js';
import type { Entities } from '../entities.js';
import { absentEntity, NEVER, type Role } from '../motion/entity.js';
import { tow, towedIn } from '../motion/towing.js';
import { readDynamics, STEP } from '../motion/transition.js';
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
  return readEach(init.child('Actions').children, (element) => {
    if (isEmptyAction(element)) return cosmetic(element, reading);
    if (!entryFor(element, { Private: true, GlobalAction: false, UserDefinedAction: false }))
      return readGlobalAction(element, reading);
    return reading.entities
      .all(element)
      .flatMap((role) =>
        readEach(element.all('PrivateAction'), (wrapper) =>
          isEmptyAction(wrapper)
            ? cosmetic(wrapper, reading)
            : readInitialAction(actionIn(wrapper), role, reading),
        ),
      );
  }).flat();
}

function rolesIn(element: XmlElement, entities: Entities, counts = (_: XmlElement) => true): Role[] {
  return [
    ...(element.has('entityRef') && counts(element) ? entities.all(element) : []),
    ...element.children.flatMap((child) => rolesIn(child, entities, counts)),
  ];
}

/** In the order of the file, except that an action follows those that move the entities which it names. */
function inOrderOfNeed(actions: readonly Action[], entities: Entities): Action[] {
  const unvisited = new Map<Role | undefined, Action[]>();
  for (const action of actions) {
    const own = unvisited.get(action.moves[0]) ?? [];
    own.push(action);
    unvisited.set(action.moves[0], own);
  }
  // An entity is placed before it sets out on a trajectory.
  const isTrajectory = ({ element }: Action): number => Number(element.name === 'FollowTrajectoryAction');
  const ordered: Action[][] = [];
  // Depth first, on a stack of its own: each of thousands of entities may be placed from the next.
  const stack: (Role | undefined | Action[])[] = [...unvisited.keys()].reverse();
  while (stack.length > 0) {
    const next = stack.pop();
    if (Array.isArray(next)) {
      ordered.push(next.toSorted((a, b) => isTrajectory(a) - isTrajectory(b)));
      continue;
    }
    const own = unvisited.get(next) ?? [];
    unvisited.delete(next);
    stack.push(own);
    for (const role of own.flatMap(({ element }) => rolesIn(element, entities)).reverse()) stack.push(role);
  }
  return ordered.flat();
}

function setSpeed(action: Action, world: World, reading: Reading): void {
  const { element, moves } = action;
  const entity = world.entities[moves[0].index];
  // A timed trajectory sets the speed itself, and an initial speed does not take that from it.
  if (entity.assignments.some(({ task }) => task.steers && task.setsSpeed)) return;
  if (!entity.present) {
    // It has this speed once a story adds it.
    entity.speed = Math.min(readSpeedTarget(element, reading).speedIn(world), entity.role.limits.maxSpeed);
    return;
  }
  action.start(world);
  const { shape, dimension, value } = readDynamics(element.child('SpeedActionDynamics'));
  if (shape !== STEP && dimension === 'rate' && value === 0 && entity !== world.ego)
    reading.notes.add(
      'A rate of 0 never changes the speed; for a speed from the start, make a step of',
      element,
    );
}

function checkPlaced(world: World, storyboard: XmlElement, { entities, notes }: Reading): void {
  const added = new Set(
    descendants(storyboard, 'EntityAction')
      .filter((action) => action.find('AddEntityAction'))
      .map((action) => entities.one(action)),
  );
  for (const group of descendants(storyboard, 'ManeuverGroup'))
    if (['TeleportAction', 'FollowTrajectoryAction'].some((name) => descendants(group, name).length > 0))
      for (const role of entities.listedIn(group.child('Actors'))) if (role !== entities.ego) added.add(role);
  const used = new Set(
    storyboard.children.flatMap((part) => rolesIn(part, entities, ({ name }) => name !== 'EntityAction')),
  );
  const towed = towedIn(world);
  for (const { present, role } of world.entities) {
    if (present || added.has(role) || towed.has(role.index)) continue;
    if (role === entities.ego || used.has(role))
      throw role.element.error(`${role.name} has no position; give it a <TeleportAction> in <Init>`);
    notes.add('These have no position, so they never enter the scene', role.element, role.name);
  }
}

/** The world as Init leaves it. */
export function playInit(storyboard: XmlElement, reading: Reading): World {
  const { network, entities, values } = reading;
  const [, actions] = readAll(
    () => readEach(entities.roles, (role) => checkControllers(role.element, [role], reading)),
    () => readActions(storyboard.child('Init'), reading),
  );
  const absent = entities.roles.map((role) => ({
    ...absentEntity(role),
    trailer: entities.trailers.get(role)?.index,
  }));
  const world = new World({
    network,
    entities: absent,
    egoIndex: entities.ego.index,
    values: values.initial,
    friction: 1,
    time: 0,
    formerTime: -NEVER,
  });
  for (let stage = 0; stage <= LAST_STAGE; stage++) {
    const due = actions.filter(({ element }) => (STAGES[element.name] ?? LAST_STAGE) === stage);
    for (const action of inOrderOfNeed(due, entities)) {
      if (action.element.name === 'SpeedAction') setSpeed(action, world, reading);
      else action.start(world);
    }
    tow(world, 0);
    if (stage === 0) checkPlaced(world, storyboard, reading);
  }
  for (const entity of world.entities) world.noteStanding(entity);
  return world;
}
