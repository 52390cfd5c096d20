import type { XmlElement } from '../../../input/xml.js';
import { interpolate } from '../../../math/table.js';
import { magnitude, speedValue } from '../elements.js';
import { presentEntity } from '../lookup.js';
import { SPEED } from '../motion/entity.js';
import { capped, limitOn, readLimits, tighter } from '../motion/limits.js';
import { NEGLIGIBLE } from '../motion/transition.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

/** An entry's time counts from the entry before. With none, or too little, the change is as quick as is allowed. */
export function readSpeedProfile(element: XmlElement, reading: Reading): PrivateAction {
  element.child('SpeedProfileEntry');
  const entries = element.all('SpeedProfileEntry').map((entry) => ({
    speed: speedValue(entry, 'speed'),
    time: entry.has('time') ? magnitude(entry, 'time') : undefined,
  }));
  const follows = element.word('followingMode', ['position', 'follow']) === 'follow';
  const constraints = readLimits(element.find('DynamicConstraints'));
  const reference = element.has('entityRef') ? reading.entities.one(element) : undefined;
  return {
    effect: 'changeSpeed',
    start(actor, start) {
      const base = reference ? presentEntity(start, reference, element).speed : 0;
      const limits = tighter(constraints, actor.role.limits);
      const [times, speeds] = [[start.time], [actor.speed]];
      for (const [i, { speed, time }] of entries.entries()) {
        const [from, to] = [speeds[speeds.length - 1], capped(base + speed, limits)];
        // An entry at time 0 says where the profile starts; one that is followed starts from the present speed.
        if (i === 0 && time === 0) {
          if (!follows) speeds[0] = to;
          continue;
        }
        const quickest = to === from ? 0 : Math.abs(to - from) / limitOn(from, to, limits);
        times.push(times[times.length - 1] + Math.max(time ?? 0, quickest));
        speeds.push(to);
      }
      start.makeWay(actor, SPEED);
      actor.speed = interpolate(times, speeds, start.time);
      return {
        ...SPEED,
        step(entity, { time }) {
          entity.speed = interpolate(times, speeds, time);
          return time >= times[times.length - 1] - NEGLIGIBLE;
        },
      };
    },
  };
}
