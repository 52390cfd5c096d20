import type { XmlElement } from '../../../input/xml.js';
import { putAt } from '../motion/drive.js';
import { STEERING } from '../motion/entity.js';
import { readPosition } from '../positions/position.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

export function readTeleport(element: XmlElement, reading: Reading): PrivateAction {
  const position = readPosition(element, reading);
  return {
    effect: 'other',
    places: true,
    start(entity, world) {
      const spot = position(world);
      world.makeWay(entity, STEERING);
      putAt(entity, spot);
      return undefined;
    },
  };
}
