import type { XmlElement } from '../../../input/xml.js';
import { choiceIn, entryFor } from '../elements.js';
import { absentEntity, progressOf } from '../motion/entity.js';
import { tow, tractorOf } from '../motion/towing.js';
import type { World } from '../motion/world.js';
import type { Reading } from '../reading.js';
import { type ValueKind, valueLike } from '../values.js';
import type { Action } from './action.js';
import { readTeleport } from './teleport.js';

function backstage(element: XmlElement, start: (world: World) => void): Action {
  return { element, effect: undefined, moves: [], start };
}

export function cosmetic(element: XmlElement, { notes }: Reading): Action {
  notes.ignore(element);
  return backstage(element, () => undefined);
}

function entityAction(element: XmlElement, reading: Reading): Action {
  const role = reading.entities.one(element);
  const change = choiceIn(element);
  const adds = entryFor(change, { AddEntityAction: true, DeleteEntityAction: false });
  const teleport = adds ? readTeleport(change, reading) : undefined;
  return {
    element: change,
    // Clearing away what has played its part tests nothing.
    effect: teleport?.effect,
    moves: [role],
    start(world) {
      const entity = world.entities[role.index];
      if (teleport) {
        // A trajectory that starts at this same instant has brought it in already.
        if (progressOf(entity) && entity.travelled === 0) return;
        if (entity.present)
          throw change.error(`adds ${role.name}, which is in the scene already; delete it first`);
        teleport.start(entity, world);
      } else {
        world.interrupt(entity, () => true);
        Object.assign(entity, absentEntity(role));
        const tractor = tractorOf(entity, world);
        if (tractor) tractor.trailer = undefined;
      }
      tow(world, 0);
    },
  };
}

function valueAction(element: XmlElement, { values }: Reading, kind: ValueKind): Action {
  const slot = values.slotOf(element, kind);
  const change = choiceIn(element);
  if (entryFor(change, { SetAction: true, ModifyAction: false })) {
    const value = valueLike(values.initial[slot], change);
    return backstage(element, (world) => {
      world.values[slot] = value;
    });
  }
  if (typeof values.initial[slot] !== 'number')
    throw change.error(`needs a ${kind} that is a number; use <SetAction>`);
  const rule = choiceIn(change.child('Rule'));
  const adds = entryFor(rule, { AddValue: true, MultiplyByValue: false });
  const operand = rule.number('value');
  return backstage(element, (world) => {
    const value = world.values[slot] as number;
    world.values[slot] = adds ? value + operand : value * operand;
  });
}

function environmentAction(element: XmlElement, { notes }: Reading): Action {
  const environment = element.child('Environment');
  for (const part of environment.children)
    if (part.name === 'Weather' || part.name === 'TimeOfDay') notes.ignore(part);
  const friction = environment.find('RoadCondition')?.number('frictionScaleFactor');
  return backstage(element, (world) => {
    world.friction = friction ?? world.friction;
  });
}

const READERS: Readonly<Record<string, (element: XmlElement, reading: Reading) => Action>> = {
  EntityAction: entityAction,
  ParameterAction: (element, reading) => valueAction(element, reading, 'parameter'),
  VariableAction: (element, reading) => valueAction(element, reading, 'variable'),
  EnvironmentAction: environmentAction,
  SetMonitorAction: cosmetic,
};

/** A `<GlobalAction>` or a `<UserDefinedAction>`. */
export function readGlobalAction(wrapper: XmlElement, reading: Reading): Action {
  if (wrapper.name === 'UserDefinedAction') {
    reading.notes.add('Custom commands are never run', wrapper);
    return backstage(wrapper, () => undefined);
  }
  const element = choiceIn(wrapper);
  return entryFor(element, READERS)(element, reading);
}
