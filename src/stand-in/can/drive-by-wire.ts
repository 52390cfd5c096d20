import type { Controls } from './car.js';
import { CommandReceiver, type ReceiverFault } from './command-receiver.js';
import type { CanFrame } from './messages.js';
import { commandedControls, isEnabled, PEDAL_COMMAND, STEERING_COMMAND } from './messages.js';

/** `overridden` and `fault` last as long as the unit does. */
export type UnitState = 'standby' | 'engaged' | 'overridden' | 'fault';

/** Decides whether the commands on the bus may drive the car. It has no clock but the time given to `step`. */
export class DriveByWire {
  readonly #pedals = new CommandReceiver();
  readonly #steering = new CommandReceiver();
  readonly #receivers = [this.#pedals, this.#steering];
  #state: UnitState = 'standby';
  #fault: ReceiverFault | undefined;

  get state(): UnitState {
    return this.#state;
  }

  /** Why the state is `fault`. */
  get fault(): ReceiverFault | undefined {
    return this.#fault;
  }

  get rejectedFrames(): number {
    return this.#pedals.rejected + this.#steering.rejected;
  }

  /** undefined unless engaged. */
  get controls(): Controls | undefined {
    return this.#state === 'engaged' ? commandedControls(this.#pedals.data, this.#steering.data) : undefined;
  }

  override(): void {
    if (this.#state !== 'fault') this.#state = 'overridden';
  }

  fail(): void {
    this.#state = 'fault';
  }

  /** One cycle, with the frames that have arrived since the last. */
  step(frames: readonly CanFrame[], elapsedMs: number): void {
    for (const receiver of this.#receivers) receiver.age(elapsedMs);
    for (const frame of frames) {
      if (frame.extended) continue;
      if (frame.id === PEDAL_COMMAND) this.#pedals.receive(frame);
      if (frame.id === STEERING_COMMAND) this.#steering.receive(frame);
    }
    if (this.#state === 'standby') this.#awaitEdges();
    else if (this.#state === 'engaged') this.#supervise();
  }

  #awaitEdges(): void {
    if (this.#receivers.every(({ hasRisen }) => hasRisen)) this.#state = 'engaged';
  }

  #supervise(): void {
    this.#fault = this.#pedals.fault ?? this.#steering.fault;
    if (this.#fault) {
      this.#state = 'fault';
    } else if (!this.#receivers.every(({ data }) => isEnabled(data))) {
      this.#state = 'standby';
      for (const receiver of this.#receivers) receiver.forgetEdge();
    }
  }
}
