import { GRAVITY, lerp } from '../../math/scalar.js';
import { interpolate } from '../../math/table.js';
import { pedalFor } from '../../vehicle/profile.js';
import type { EgoRow } from './ego-trace.js';
import type { StoredRun } from './stored-run.js';

const PERIOD = 0.01; // s

/** Seconds of frames with enable at 0, before the run and after the stop. */
export const DISABLED_TIME = 0.5;
/** In the lead-in, the unit is asked to forget an earlier override, where a mapping has a signal for that. */
const CLEAR = { from: 0.1, until: 0.3 }; // s

const STOP_DECELERATION = 3; // m/s²
const STOP_GRIP = 0.6; // the most of the road's friction that the stop asks for
const STOP_RAMP = 0.5; // s
/** Playback cannot see the car stand, so it brakes for this many times as long as it should need. */
const STOP_MARGIN = 1.5;
const STOP_HOLD = 1; // s

/** What goes on the bus in one period. */
export interface BusCommand {
  /** From the start of the log, s. */
  readonly time: number;
  readonly enable: boolean;
  readonly clear: boolean;
  readonly throttle: number;
  readonly brake: number;
  /** Mean angle of the front wheels, rad. */
  readonly wheelAngle: number;
  /** The run's own, for a unit that takes no pedals; in the stop, what that should give. m/s and m/s². */
  readonly speed: number;
  readonly acceleration: number;
}

type Controls = Omit<BusCommand, 'time' | 'enable' | 'clear'>;
type Car = Pick<StoredRun, 'profile' | 'friction'>;

/** From some time on the log's clock until `end`, the controls as a function of that clock. */
interface Stretch {
  readonly end: number;
  readonly enable: boolean;
  controls(time: number): Controls;
}

function controlsOf(row: EgoRow, { profile: { steering } }: Car): Controls {
  const { throttle, brake, steer, speed, acceleration } = row;
  const wheelAngle = steer * interpolate(steering.speeds, steering.gains, speed);
  return { throttle, brake, wheelAngle, speed, acceleration };
}

function* controlledStop(start: number, last: EgoRow, car: Car): Generator<Stretch> {
  const from = controlsOf(last, car);
  const deceleration = Math.min(STOP_DECELERATION, STOP_GRIP * car.friction * GRAVITY);
  // At a stand the map has no drag in it, so this pedal brakes at least as hard at any speed.
  const brake = Math.max(from.brake, pedalFor(car.profile.brake, -deceleration, 0));
  const end = start + STOP_RAMP + (STOP_MARGIN * last.speed) / deceleration + STOP_HOLD;
  const controls = (time: number): Controls => {
    const elapsed = time - start;
    const share = Math.min(1, elapsed / STOP_RAMP);
    const speedLost = deceleration * (share * elapsed - (share ** 2 * STOP_RAMP) / 2);
    return {
      wheelAngle: from.wheelAngle,
      throttle: 0,
      brake: lerp(from.brake, brake, share),
      speed: Math.max(0, from.speed - speedLost),
      acceleration: lerp(Math.min(0, from.acceleration), -deceleration, share),
    };
  };
  yield { end, enable: true, controls };
  yield { end: end + DISABLED_TIME, enable: false, controls };
}

async function* stretchesOf(rows: AsyncIterable<EgoRow>, car: Car): AsyncGenerator<Stretch> {
  let offset = 0;
  let tick = 0;
  let previous: EgoRow | undefined;
  const holding = (row: EgoRow, until: number): Stretch => {
    const controls = controlsOf(row, car);
    return { end: until + offset, enable: true, controls: () => controls };
  };
  for await (const row of rows) {
    if (previous) {
      tick = row.time - previous.time;
      yield holding(previous, row.time);
    } else {
      offset = DISABLED_TIME - row.time;
      yield {
        ...holding({ ...row, throttle: 0, acceleration: Math.min(0, row.acceleration) }, row.time),
        enable: false,
      };
    }
    previous = row;
  }
  if (!previous) return;
  const final = holding(previous, previous.time + tick);
  yield final;
  yield* controlledStop(final.end, previous, car);
}

/** A run's commands, each held until the next, between an enable edge and a controlled stop. */
export async function* playback(rows: AsyncIterable<EgoRow>, car: Car): AsyncGenerator<BusCommand> {
  let count = 0;
  for await (const { end, enable, controls } of stretchesOf(rows, car)) {
    // The allowance keeps a period that falls on a tick with that tick, whatever the rounding.
    for (; count < end / PERIOD - 1e-6; count++) {
      const time = count * PERIOD;
      yield { time, enable, clear: time >= CLEAR.from && time < CLEAR.until, ...controls(time) };
    }
  }
}
