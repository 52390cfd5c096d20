import type { XmlElement } from '../../../input/xml.js';
import { clamp } from '../../../math/scalar.js';
import { interpolate } from '../../../math/table.js';
import { LIMITS } from '../../format.js';
import { bound, magnitude } from '../elements.js';
import { SPEED } from '../motion/entity.js';
import { NEGLIGIBLE } from '../motion/transition.js';
import { presentEntity } from '../positions.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

/** An entry's time counts from the entry before. With none, or too little, the change is as quick as is allowed. */
export function readSpeedProfile(element: XmlElement, reading: Reading): PrivateAction {
  element.child('SpeedProfileEntry');
  const entries = element.all('SpeedProfileEntry').map((entry) => {
    const speed = entry.number('speed');
    if (Math.abs(speed) > LIMITS.speed)
      throw entry.error(`speed is ${speed}; it is in m/s, and at most ${LIMITS.speed}`);
    return { speed, time: entry.has('time') ? magnitude(entry, 'time') : undefined };
  });
  const follows = element.word('followingMode', ['position', 'follow']) === 'follow';
  const constraints = element.find('DynamicConstraints');
  const [maxSpeed, maxAcceleration, maxDeceleration] = ['maxSpeed', 'maxAcceleration', 'maxDeceleration'].map(
    (name) => bound(constraints, name),
  );
  const reference = element.has('entityRef') ? reading.entities.one(element) : undefined;
  return {
    effect: 'changeSpeed',
    start(actor, start) {
      const base = reference ? presentEntity(start, reference, element).speed : 0;
      const { limits } = actor.role;
      const fastest = Math.min(maxSpeed, limits.maxSpeed);
      const [times, speeds] = [[start.time], [actor.speed]];
      for (const [i, { speed, time }] of entries.entries()) {
        const [from, to] = [speeds[speeds.length - 1], clamp(base + speed, -fastest, fastest)];
        // An entry at time 0 says where the profile starts; one that is followed starts from the present speed.
        if (i === 0 && time === 0) {
          if (!follows) speeds[0] = to;
          continue;
        }
        const limit =
          Math.abs(to) > Math.abs(from)
            ? Math.min(maxAcceleration, limits.maxAcceleration)
            : Math.min(maxDeceleration, limits.maxDeceleration);
        const quickest = to === from ? 0 : Math.abs(to - from) / limit;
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
