import type { XmlElement } from '../../../input/xml.js';
import { choiceIn, entryFor } from '../elements.js';
import { checkCoupling, EGO_TRAILER } from '../entities.js';
import type { Entity, Role } from '../motion/entity.js';
import { tow, tractorOf } from '../motion/towing.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

/** Let go, a trailer rolls on at its speed, like any entity with no action. */
const DISCONNECT: PrivateAction = {
  effect: 'other',
  start(tractor) {
    tractor.trailer = undefined;
    return undefined;
  },
};

export function readTrailerAction(
  element: XmlElement,
  { entities, notes }: Reading,
  actors: readonly Role[],
): PrivateAction {
  const change = choiceIn(element);
  if (!entryFor(change, { ConnectTrailerAction: true, DisconnectTrailerAction: false })) return DISCONNECT;
  const role = entities.one(change, 'trailerRef');
  if (role === entities.ego) throw change.error('has the ego towed; choose another vehicle with --ego');
  for (const actor of actors) checkCoupling(actor, role, change);
  if (actors.includes(entities.ego)) notes.add(EGO_TRAILER, change, role.name);
  return {
    effect: 'other',
    start(tractor, world) {
      const trailer = world.entities[role.index];
      for (let ahead: Entity | undefined = tractor; ahead; ahead = tractorOf(ahead, world))
        if (ahead === trailer) throw change.error(`has ${role.name} tow itself; disconnect it first`);
      const former = tractorOf(trailer, world);
      if (former) former.trailer = undefined;
      tractor.trailer = role.index;
      tow(world, 0);
      return undefined;
    },
  };
}
