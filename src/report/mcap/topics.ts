import type { FrameTransform, SceneUpdate, Time } from '@foxglove/schemas';
import type { Signals } from './signals.js';

export const MAP_FRAME = 'map';
export const EGO_FRAME = 'ego';

export const SCENE_TOPICS = ['/scene/road', '/scene/actors', '/scene/plan', '/scene/predictions'] as const;
type SceneTopic = (typeof SCENE_TOPICS)[number];

export type Message =
  | readonly [topic: '/tf', FrameTransform]
  | readonly [topic: '/ego', Signals]
  | readonly [topic: SceneTopic, SceneUpdate];
export type Topic = Message[0];

export function nanosecondsOf(seconds: number): bigint {
  // Whole microseconds hide the rounding error that a clock gathers over a long run.
  return BigInt(Math.round(seconds * 1e6)) * 1000n;
}

export function stampOf(seconds: number): Time {
  const nanoseconds = nanosecondsOf(seconds);
  return { sec: Number(nanoseconds / 1_000_000_000n), nsec: Number(nanoseconds % 1_000_000_000n) };
}
