// How futures and branches look, in the replay and in an MCAP recording alike.

import type { Point } from '../geometry/box.js';
import type { ReplayCourse } from './run/replay-data.js';

/** So that the remotest future can still be made out. */
const FAINTEST = 0.3;

export function pointsOf([, , , path]: ReplayCourse): Point[] {
  return Array.from({ length: path.length / 2 }, (_, k) => ({ x: path[2 * k], y: path[2 * k + 1] }));
}

export function opacityOf([, , weight]: ReplayCourse): number {
  return FAINTEST + (1 - FAINTEST) * weight;
}

/** As in "truck: brake 4%". It never rounds to certainty, or to nothing. */
export function futureLabel([actor, intent, weight]: ReplayCourse, name = actor): string {
  const percent = Math.round(100 * weight);
  if (percent === 0) return `${name}: ${intent} <1%`;
  return `${name}: ${intent} ${percent === 100 ? '>99' : percent}%`;
}

/** It repeats the label of the future that the branch answers. */
export function branchLabel(branch: ReplayCourse, name?: string): string {
  return `if ${futureLabel(branch, name)}`;
}
