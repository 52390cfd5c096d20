import { Random } from '../../math/random.js';
import { Car, type CarOptions, type CarState, type Controls, type Gear } from './car.js';
import type { ReceiverFault } from './command-receiver.js';
import { DriveByWire, type UnitState } from './drive-by-wire.js';
import { withProtection } from './e2e.js';
import { FaultSchedule } from './fault-schedule.js';
import { latest, type RigFault } from './faults.js';
import { FaultyWire } from './faulty-wire.js';
import type { CanFrame } from './messages.js';
import { feedbackFrames } from './messages.js';
import { type Reading, SENSOR_OF, Sensors } from './sensors.js';

export const CYCLE_MS = 10;

/** A host that stalls holds up the sender too, so only this much of a stall counts towards the time-out. */
const MOST_BLAMED_MS = 30;

/** `time` is in seconds since the rig started. */
export interface RigEvent {
  readonly time: number;
  readonly what: UnitState | 'standing';
  readonly fault?: ReceiverFault;
}

export interface BenchOptions extends CarOptions {
  readonly faults?: readonly RigFault[];
  /** For loss, corruption and noise. Default: 1. */
  readonly seed?: number;
  /** Called when the unit changes state, and when the car comes to a stand. */
  readonly onEvent?: (event: RigEvent) => void;
}

export interface RigInspection extends CarState, Controls {
  readonly time: number;
  readonly gear: Gear;
  readonly state: UnitState;
  readonly fault?: ReceiverFault;
  /** Frames that clients have sent, whatever became of them. */
  readonly receivedFrames: number;
  /** Commands dropped for their CRC or counter. */
  readonly rejectedFrames: number;
}

/** The car, its unit and the wires to the bus, on a clock that only `advance` moves. */
export class Bench {
  readonly #car: Car;
  readonly #unit = new DriveByWire();
  readonly #commands: FaultyWire;
  readonly #feedback: FaultyWire;
  readonly #onEvent: BenchOptions['onEvent'];
  readonly #faults = new FaultSchedule();
  readonly #sensors: Sensors;
  #nowMs = 0;
  #engagedAtMs: number | undefined;
  #announcedState: UnitState = 'standby';
  #isStanding: boolean;
  #counter = 0;
  #receivedFrames = 0;

  constructor({ faults = [], seed = 1, onEvent, ...car }: BenchOptions = {}) {
    // No car is put into reverse on the move.
    const startsInReverse = faults.some(({ kind, after }) => kind === 'reverse' && after === undefined);
    this.#car = new Car(startsInReverse ? { ...car, speed: 0 } : car);
    this.#sensors = new Sensors(new Random(~seed));
    // A stream each, so that the timing of one direction does not change the other's draws.
    this.#commands = new FaultyWire('commands', new Random(2 * seed));
    this.#feedback = new FaultyWire('feedback', new Random(2 * seed + 1));
    this.#onEvent = onEvent;
    this.#isStanding = this.#car.state.speed === 0;
    for (const fault of faults) this.inject(fault);
  }

  inject(fault: RigFault): void {
    this.#faults.add(fault, this.#nowMs);
  }

  receive(frame: CanFrame): void {
    this.#receivedFrames++;
    this.#commands.send(frame, this.#nowMs, this.#faults.active);
  }

  /**
   * Returns the frames that reach the bus. With several `cycles`, the car covers them all, but the unit runs
   * and reports once, so that a late timer brings no burst of old feedback.
   */
  advance(cycles = 1): CanFrame[] {
    const elapsedMs = cycles * CYCLE_MS;
    this.#car.advance(elapsedMs / 1000);
    this.#nowMs += elapsedMs;
    this.#faults.advance(this.#nowMs, this.#engagedAtMs);
    const faults = this.#faults.active;
    this.#car.suffer(faults);
    if (latest(faults, 'override')) this.#unit.override();
    if (latest(faults, 'unit-fault')) this.#unit.fail();
    // A command bears the time of the cycle before it, and came up to a cycle later.
    const commands = this.#commands.takeArrivals(this.#nowMs - CYCLE_MS);
    this.#unit.step(commands, Math.min(elapsedMs, MOST_BLAMED_MS));
    if (this.#unit.state === 'engaged') this.#engagedAtMs ??= this.#nowMs;
    this.#setControls();
    const inspection = this.inspect();
    this.#announce(inspection);
    this.#report(inspection);
    return this.#feedback.takeArrivals(this.#nowMs);
  }

  inspect(): RigInspection {
    const { state, fault, rejectedFrames } = this.#unit;
    return {
      time: this.#nowMs / 1000,
      gear: this.#car.gear,
      state,
      fault,
      receivedFrames: this.#receivedFrames,
      rejectedFrames,
      ...this.#car.state,
      ...this.#car.controls,
    };
  }

  #setControls(): void {
    const { controls, state } = this.#unit;
    if (controls) this.#car.drive(controls);
    else if (state === 'standby' && this.#engagedAtMs === undefined) this.#car.cruise();
    else this.#car.stop();
  }

  #announce({ time, state, fault, speed }: RigInspection): void {
    if (state !== this.#announcedState) this.#onEvent?.({ time, what: state, fault });
    if (speed === 0 && !this.#isStanding) this.#onEvent?.({ time, what: 'standing' });
    this.#announcedState = state;
    this.#isStanding = speed === 0;
  }

  #report(inspection: RigInspection): void {
    const { state } = inspection;
    const flags = {
      enabled: state === 'engaged',
      override: state === 'overridden',
      fault: state === 'fault',
    };
    const faults = this.#faults.active;
    const readings = { ...inspection };
    if (readings.speed < 0)
      Object.assign(readings, { speed: -readings.speed, slipAngle: readings.slipAngle + Math.PI });
    for (const name of Object.keys(SENSOR_OF) as Reading[])
      readings[name] = this.#sensors.read(name, readings[name], faults);
    const flaw = latest(faults, 'override')?.flaw;
    if (flaw === 'out-of-range') readings.steeringWheelAngle = Infinity;
    const frames = feedbackFrames({ ...readings, ...flags }).map((frame) =>
      withProtection(frame, this.#counter),
    );
    if (flaw === 'bad-checksum') frames[0].data[0] ^= 1;
    for (const frame of frames) this.#feedback.send(frame, this.#nowMs, faults);
    this.#counter++;
  }
}
