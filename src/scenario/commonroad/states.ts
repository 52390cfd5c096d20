import type { Pose } from '../../geometry/box.js';
import type { XmlElement } from '../../input/xml.js';
import { norm } from '../../math/scalar.js';
import { LIMITS } from '../format.js';
import { positionIn } from './shapes.js';
import { middleAngleOf, middleOf } from './values.js';

/** What is uncertain is taken at its middle. */
export interface RecordedState extends Pose {
  /** In the file's time steps. */
  readonly step: number;
  /** Negative in reverse. */
  readonly speed?: number;
}

export function readState(element: XmlElement): RecordedState {
  const [forwards, sideways] = ['velocity', 'velocityY'].map((name) => {
    const velocity = element.find(name);
    return velocity && middleOf(velocity, -LIMITS.speed, LIMITS.speed);
  });
  return {
    ...positionIn(element.child('position')),
    heading: middleAngleOf(element.child('orientation')),
    step: middleOf(element.child('time'), 0),
    speed: forwards !== undefined && sideways ? norm(forwards, sideways) : forwards,
  };
}
