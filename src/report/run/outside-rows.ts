// The lead-in and the stop of a run on a bus, as a table and for the page.

import { stringify } from 'csv-stringify/sync';
import type { Size } from '../../geometry/box.js';
import type { Road } from '../../road/road.js';
import type { OutsideSample } from '../../simulator/simulator.js';
import { EGO_ID } from '../../vehicle/state.js';
import { roundingTo } from '../figure.js';
import { type Recording, type ReplayFrame, type Sample, SIGNALS, type Signal } from './replay-data.js';

/** A report older than this, s, is not plotted as the car's motion. */
const STALE = 0.35;
const CONTROLS = ['throttle', 'brake', 'steer'] as const;
const COLUMNS = [
  ...['time', 'phase', 'state', 'x', 'y', 'heading', 'speed', 'yaw_rate', 'report_age'],
  ...['sent', 'reported'].flatMap((source) => CONTROLS.map((control) => `${source}_${control}`)),
];

const coarse = roundingTo(3);
const fine = roundingTo(4);

export function outsideCsv(samples: readonly OutsideSample[]): string {
  const rows = samples.map(({ time, phase, state, x, y, heading, speed, yawRate, age, sent, reported }) => {
    const controls = [sent, reported].flatMap((source) => CONTROLS.map((control) => source[control]));
    const figures = [x, y, heading, speed, yawRate, age, ...controls];
    return [coarse(time), phase, state, ...figures.map((value) => (value === undefined ? '' : fine(value)))];
  });
  return stringify([COLUMNS, ...rows]);
}

function sampleOf({ time, speed, yawRate, age, sent, reported }: OutsideSample): Sample {
  const known: Partial<Record<Signal, number>> = {
    ...(age < STALE && { speed, yawRate }),
    ...sent,
    reportedThrottle: reported.throttle,
    reportedBrake: reported.brake,
    reportedSteer: reported.steer,
  };
  const values = SIGNALS.map((signal) => known[signal]);
  return { time: coarse(time), values: values.map((value) => (value === undefined ? null : fine(value))) };
}

/** The recording with the lead-in before its ticks and the stop after them. */
export function withOutside(
  recording: Recording,
  outside: readonly OutsideSample[],
  road: Road,
  start: Size & { readonly s: number },
): Recording {
  const { frames, samples } = recording;
  const [first, last] = [frames.at(0)?.time ?? Infinity, frames.at(-1)?.time ?? Infinity];
  const before = outside.filter(({ time }) => coarse(time) < first);
  const after = outside.filter(({ time }) => coarse(time) > last);
  const frameOf = (
    { time, phase, state, x, y, heading, speed, age }: OutsideSample,
    s: number,
  ): ReplayFrame => ({
    time: coarse(time),
    s: coarse(s),
    ego: [EGO_ID, coarse(x), coarse(y), fine(heading), start.length, start.width, coarse(speed)],
    actors: [],
    status: 'unchecked',
    plan: [],
    predictions: [],
    outside: { phase, state, stale: age >= STALE },
  });
  let s = frames.at(-1)?.s ?? start.s;
  const stop = after.map((sample) => {
    s = road.line.project(sample, s).s;
    return frameOf(sample, s);
  });
  return {
    ...recording,
    frames: [...before.map((sample) => frameOf(sample, start.s)), ...frames, ...stop],
    samples: [...before.map(sampleOf), ...samples, ...after.map(sampleOf)],
  };
}
