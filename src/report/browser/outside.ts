// The lead-in and the stop of a run on a bus, which lie outside its scenario.

import type { ReplayFrame } from '../run/replay-data.js';
import type { Camera } from './camera.js';
import { boxOf } from './draw-frame.js';
import { theme } from './page.js';

export interface Stretch {
  readonly phase: string;
  readonly from: number;
  readonly to: number;
}

/** Each reaches to the scenario's tick beside it. */
export function stretchesOf(frames: readonly ReplayFrame[]): Stretch[] {
  return ['lead-in', 'stop'].flatMap((phase) => {
    const isIn = ({ outside }: ReplayFrame): boolean => outside?.phase === phase;
    const [first, last] = [frames.findIndex(isIn), frames.findLastIndex(isIn)];
    if (first < 0) return [];
    const from = frames[first - 1]?.outside ? frames[first] : (frames[first - 1] ?? frames[first]);
    return { phase, from: from.time, to: (frames[last + 1] ?? frames[last]).time };
  });
}

export function describeOutside({ phase, state, stale }: NonNullable<ReplayFrame['outside']>): string {
  return `${phase === 'stop' ? 'Stop' : 'Lead-in'}: ${state}${stale ? ', no fresh report' : ''}`;
}

/** A dot for each report of the phase, so that they crowd where the car is slow. */
export function drawTrack(camera: Camera, frames: readonly ReplayFrame[], { outside }: ReplayFrame): void {
  if (!outside) return;
  const { context } = camera;
  context.beginPath();
  for (const frame of frames) {
    if (!frame.outside) continue;
    const { x, y } = camera.pixelOf(boxOf(frame.ego));
    context.rect(x - 1, y - 1, 2, 2);
  }
  camera.fill(theme('outside'));
}
