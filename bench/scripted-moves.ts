import { TICK } from '../src/loop/tick.js';
import type { Prediction } from '../src/prediction/prediction.js';
import { Predictor } from '../src/prediction/predictor.js';
import { Sensor } from '../src/prediction/sensor.js';
import { ReferenceLine } from '../src/road/reference-line.js';
import { Road } from '../src/road/road.js';
import type { Settings } from '../src/settings/schema.js';
import { type ActorState, EGO_ID } from '../src/vehicle/state.js';

export const LANE = 3.5; // m
/** Four lanes, with a car's usual place, y = 0, in the middle of the rightmost. */
export const ROAD = Road.uniform(
  ReferenceLine.fromSegments({ x: 0, y: 1.5 * LANE, heading: 0 }, []),
  4,
  LANE,
);
export const NOISY = {
  positionNoise: 0.2,
  velocityNoise: 0.3,
  headingNoise: 0.02,
  delay: 0.1,
  dropout: 0.05,
};

/** The share of a sideways move that is done, against the share of its duration. */
export const SHAPES = {
  linear: (u: number) => u,
  cosine: (u: number) => (1 - Math.cos(Math.PI * u)) / 2,
  cubic: (u: number) => u * u * (3 - 2 * u),
  quintic: (u: number) => u ** 3 * (10 - 15 * u + 6 * u * u),
  /** Steers in harder than it straightens out. */
  skewed: (u: number) => u * u * (6 - 8 * u + 3 * u * u),
};
export type Shape = keyof typeof SHAPES;

/** A place at each time. */
export type Course = (time: number) => number;

export function move(shape: Shape, start: number, duration: number, distance: number): Course {
  return (time) => distance * SHAPES[shape](Math.min(1, Math.max(0, (time - start) / duration)));
}

export function braking(speed: number, start: number, decel: number): Course {
  return (time) => {
    const t = Math.min(Math.max(0, time - start), speed / decel);
    return speed * (Math.min(time, start) + t) - (decel * t * t) / 2;
  };
}

export interface Scripted extends Partial<Pick<ActorState, 'kind' | 'length' | 'width'>> {
  readonly x: Course;
  readonly y: Course;
}

function stateOf({ x, y, ...body }: Scripted, id: string, time: number): ActorState {
  const h = 1e-4;
  const [vx, vy] = [(x(time + h) - x(time)) / h, (y(time + h) - y(time)) / h];
  const pose = { x: x(time), y: y(time), heading: Math.atan2(vy, vx) };
  return { id, kind: 'vehicle', length: 4.6, width: 1.9, ...body, ...pose, vx, vy };
}

export interface Watched {
  readonly time: number;
  readonly actors: readonly ActorState[];
  readonly predictions: readonly Prediction[];
}

/** Runs the sensor and the predictor alone. The ego is by default 30 m behind the first actor, in the second lane. */
export function watchScripted(
  scripts: readonly Scripted[],
  seconds: number,
  settings: Settings,
  {
    seed = 1,
    road = ROAD,
    ego = { x: (time: number) => scripts[0].x(time) - 30, y: () => LANE } as Scripted,
  } = {},
): Watched[] {
  const sensor = new Sensor(settings.sensor, seed);
  const predictor = new Predictor(road, settings);
  return Array.from({ length: Math.round(seconds / TICK) + 1 }, (_, i) => {
    const time = i * TICK;
    const now = { time, ego: stateOf(ego, EGO_ID, time) };
    const actors = scripts.map((script, index) => stateOf(script, `${index}`, time));
    const horizon = { startTime: time, dt: 0.25, steps: 20 };
    return {
      time,
      actors,
      predictions: predictor.predict(sensor.observe(time, now.ego, actors), now, now.ego.x, horizon),
    };
  });
}

/** The weight of all of an actor's futures that pass a test. */
export function weightOf(
  prediction: Prediction,
  test: (future: Pick<Prediction, 'intent' | 'y'>) => boolean,
): number {
  return [prediction, ...(prediction.alternatives ?? [])].reduce(
    (sum, future) => sum + (test(future) ? (future.weight ?? 1) : 0),
    0,
  );
}
