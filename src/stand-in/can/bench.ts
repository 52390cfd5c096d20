import { InputError } from '../../input/errors.js';
import { Random } from '../../math/random.js';
import { BUILT_IN } from './built-in.js';
import { Car, type CarOptions, type CarState, type Gear } from './car.js';
import { type Description, switchesOf } from './description.js';
import { DriveByWire, type UnitFault, type UnitState } from './drive-by-wire.js';
import { FaultSchedule } from './fault-schedule.js';
import type { RigFault } from './faults.js';
import { FaultyWire } from './faulty-wire.js';
import type { CanFrame } from './frame.js';
import type { Controls } from './inner-loops.js';
import { controlsFor } from './inner-loops.js';
import { Reporter } from './reporter.js';

export const CYCLE_MS = 10;

/** A host that stalls holds up the sender too, so only this much of a stall counts towards the time-out. */
const MOST_BLAMED_MS = 30;

/** `time` is in seconds since the rig started. */
export interface RigEvent {
  readonly time: number;
  readonly what: UnitState | 'standing';
  readonly fault?: UnitFault;
}

export interface BenchOptions extends CarOptions {
  /** The mapping whose far side the unit plays. Default: the shipped one. */
  readonly description?: Description;
  /** What the car does once the unit has let go of it, unless the driver has taken over. Default: brake. */
  readonly whenDisabled?: 'brake' | 'coast';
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
  readonly fault?: UnitFault;
  /** Frames that clients have sent, whatever became of them. */
  readonly receivedFrames: number;
  /** Commands dropped as bad. */
  readonly rejectedFrames: number;
}

/** The car, its unit and the wires to the bus, on a clock that only `advance` moves. */
export class Bench {
  readonly #car: Car;
  readonly #description: Description;
  readonly #coasts: boolean;
  readonly #unit: DriveByWire;
  readonly #commands: FaultyWire;
  readonly #feedback: FaultyWire;
  readonly #onEvent: BenchOptions['onEvent'];
  readonly #faults = new FaultSchedule();
  readonly #reporter: Reporter;
  #nowMs = 0;
  #engagedAtMs: number | undefined;
  #announcedState: UnitState = 'standby';
  #isStanding: boolean;
  #receivedFrames = 0;

  constructor({
    description = BUILT_IN,
    whenDisabled,
    faults = [],
    seed = 1,
    onEvent,
    ...car
  }: BenchOptions = {}) {
    const { commands, reports, steeringRatio } = description;
    // No car is put into reverse on the move.
    const startsInReverse = faults.some(({ kind, after }) => kind === 'reverse' && after === undefined);
    const speed = startsInReverse ? 0 : car.speed;
    const awaitsGear = !speed && switchesOf(commands, 'gear').length > 0;
    this.#description = description;
    this.#coasts = whenDisabled === 'coast';
    this.#car = new Car({ ...car, speed }, steeringRatio, awaitsGear ? 'neutral' : 'drive');
    this.#unit = new DriveByWire(commands);
    this.#reporter = new Reporter(reports, new Random(~seed));
    // A stream each, so that the timing of one direction does not change the other's draws.
    this.#commands = new FaultyWire('commands', commands, new Random(2 * seed));
    this.#feedback = new FaultyWire('feedback', reports, new Random(2 * seed + 1));
    this.#onEvent = onEvent;
    this.#isStanding = this.#car.state.speed === 0;
    for (const fault of faults) this.inject(fault);
  }

  /** Refuses a fault that the mapping cannot show. */
  inject(fault: RigFault): void {
    const wires = [this.#commands, this.#feedback];
    if (fault.kind === 'frozen-counter' && !wires.some((wire) => wire.hasCounterFor(fault))) {
      throw new InputError('the mapping has no counter in that direction; add one, or inject silence', {
        file: `--inject ${fault.kind}`,
      });
    }
    this.#reporter.check(fault);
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
    // A command bears the time of the cycle before it, and came up to a cycle later.
    const commands = this.#commands.takeArrivals(this.#nowMs - CYCLE_MS);
    this.#unit.step(commands, Math.min(elapsedMs, MOST_BLAMED_MS), faults);
    if (this.#unit.state === 'engaged') this.#engagedAtMs ??= this.#nowMs;
    this.#setControls();
    const inspection = this.inspect();
    this.#announce(inspection);
    for (const frame of this.#reporter.takeDue(this.#nowMs, inspection, faults))
      this.#feedback.send(frame, this.#nowMs, faults);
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
    const car = this.#car;
    const { demand, state, asksForDrive } = this.#unit;
    if (demand) {
      if (asksForDrive) car.shiftToDrive();
      car.drive(controlsFor(demand, Math.abs(car.state.speed), this.#description));
    } else if (state === 'standby' && this.#engagedAtMs === undefined) car.cruise();
    else if (this.#coasts && state !== 'overridden') car.coast();
    else car.stop();
  }

  #announce({ time, state, fault, speed }: RigInspection): void {
    if (state !== this.#announcedState) this.#onEvent?.({ time, what: state, fault });
    if (speed === 0 && !this.#isStanding) this.#onEvent?.({ time, what: 'standing' });
    this.#announcedState = state;
    this.#isStanding = speed === 0;
  }
}
