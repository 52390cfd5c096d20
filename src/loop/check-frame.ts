import { SimulatorError } from '../input/errors.js';
import type { Frame } from '../simulator/simulator.js';

const OF_ACTOR = ['x', 'y', 'heading', 'vx', 'vy', 'length', 'width'] as const;
const OF_EGO = [...OF_ACTOR, 'yawRate', 'acceleration'] as const;

function faultOf(frame: Frame | undefined, before: Frame | undefined): string | undefined {
  if (!frame?.ego || !Array.isArray(frame.actors)) return 'has no ego or no list of actors';
  if (!Number.isFinite(frame.time) || (before && frame.time <= before.time)) {
    return `has the time ${frame.time}; it must be finite, and rise with each step`;
  }
  const ofEgo = OF_EGO.find((key) => !Number.isFinite(frame.ego[key]));
  if (ofEgo) return `has ego.${ofEgo} = ${frame.ego[ofEgo]}; it must be a finite number`;
  for (const actor of frame.actors) {
    const key = OF_ACTOR.find((key) => !Number.isFinite(actor[key]));
    if (key) return `has ${key} = ${actor[key]} for ${actor.id}; it must be a finite number`;
  }
  return undefined;
}

/** A NaN would be judged as a collision, and a clock that stands would never end the run. */
export function checkFrame(frame: Frame, before?: Frame): Frame {
  const fault = faultOf(frame, before);
  if (fault === undefined) return frame;
  const which = before ? `frame after ${before.time.toFixed(2)} s` : 'first frame';
  throw new SimulatorError(`The simulator's ${which} ${fault}.`);
}
