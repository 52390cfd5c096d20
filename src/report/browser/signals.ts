import { lerp } from '../../math/scalar.js';
import { intervalOf } from '../../math/table.js';
import {
  type ReplayBody,
  type ReplayData,
  type ReplayFrame,
  SIGNALS,
  type Signal,
} from '../run/replay-data.js';

// The most characters of an actor's name: in the picture, and on a line that a phone must fit.
const MAX_NAME = 24;
export const CRAMPED_NAME = 16;

/** A recorded signal, or the speed of the actor that matters. */
export type Plotted = Signal | 'otherSpeed';

export function shortName(id: string, most = MAX_NAME): string {
  return id.length > most ? `${id.slice(0, most - 1)}…` : id;
}

export function actorIn(frame: ReplayFrame | undefined, id: string | null): ReplayBody | undefined {
  return frame?.actors.find(([name]) => name === id);
}

/** Which actor matters is known only when a run is over, so its speed is taken from the frames. */
function otherSpeeds({ frames, samples, other }: ReplayData): (number | null)[] {
  const times = frames.map(({ time }) => time);
  const speeds = frames.map((frame) => actorIn(frame, other)?.[6]);
  return samples.map(({ time }) => {
    const index = intervalOf(times, time);
    const [from, to] = [speeds[index], speeds.at(index + 1)];
    if (from === undefined || to === undefined) return from ?? null;
    return lerp(from, to, (time - times[index]) / (times[index + 1] - times[index]));
  });
}

/** A value for each sample. */
export function columnOf(data: ReplayData, signal: Plotted): (number | null)[] {
  if (signal === 'otherSpeed') return otherSpeeds(data);
  const place = SIGNALS.indexOf(signal);
  return data.samples.map(({ values }) => values[place] ?? null);
}
