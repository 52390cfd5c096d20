import type { Size } from '../../geometry/box.js';
import { SimulatorError } from '../../input/errors.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import { type EgoState, speedOf } from '../../vehicle/state.js';
import type { LastWord } from './bus-summary.js';
import type { Gateway } from './gateway.js';
import { type Kit, periodsOf } from './kit.js';
import { Pacer } from './pacer.js';
import type { Feedback, Order, Params } from './protocol.js';

/** The time that the car has to report, and to be fit to engage, s. */
const PATIENCE = 5;
const POLL = 0.1; // s
const SLOWEST_FLAG = 0.3; // s
/** A stop is followed for no longer, s. The gateway gives up well before. */
const LONGEST_STOP = 60;

export interface SessionOptions {
  readonly dt: number;
  readonly size: Size;
  readonly signal?: AbortSignal;
  sleep(seconds: number): Promise<void>;
}

/** One opening of a bus: it follows the gateway's state, and throws when that is not what was asked for. */
export class BusSession {
  /** All changes of state so far, and the rest as the gateway last told it. */
  lastWord: LastWord = { changes: [], standing: false, counters: {}, commandToReport: null };
  /** The gateway's answers, a tick apart, before time zero and from the end of control on. */
  readonly leadIn: Feedback[] = [];
  readonly stop: Feedback[] = [];
  #record: Feedback[] | undefined = this.leadIn;
  readonly #gateway: Gateway;
  readonly #options: SessionOptions;
  #kit: Kit | undefined;
  #engaged = false;
  /** On the gateway's clock, and when the car's time to get ready runs out. */
  #now = 0;
  #deadline: number | undefined;

  constructor(gateway: Gateway, options: SessionOptions) {
    this.#gateway = gateway;
    this.#options = options;
  }

  get wasEngaged(): boolean {
    return this.#engaged;
  }

  /** Whether the car was driven, and is neither seen to stand nor in its driver's hands. */
  get leftMoving(): boolean {
    const { standing, changes } = this.lastWord;
    return this.#engaged && !standing && changes.at(-1)?.to !== 'overridden';
  }

  /** Why control ended in any way but a requested stop that came to a stand. */
  get mishap(): string | undefined {
    const unasked = this.lastWord.changes.find(({ cause }) => cause !== 'request' && cause !== 'stop');
    return unasked?.reason ?? (this.leftMoving ? 'The car was not seen to stand.' : undefined);
  }

  async open(params: Params['open']): Promise<{ kit: Kit; versions: object }> {
    const versions = await this.#gateway.call('hello', {});
    const kit = await this.#gateway.call('open', params);
    this.#kit = kit;
    return { kit, versions };
  }

  /** Starts the ticks at the next report to arrive. `profile` is that of a car that is to be driven. */
  async listen(profile?: VehicleProfile): Promise<Pacer> {
    const { signal, ...options } = this.#options;
    const periods = periodsOf(this.#kit as Kit);
    let former: number | undefined;
    do {
      if (signal?.aborted) throw new SimulatorError('Interrupted.');
      const feedback = await this.#gateway.call('feedback', { wait: POLL });
      await this.#follow(feedback);
      const { ego } = feedback;
      if (ego && former !== undefined && ego.stamp > former) {
        const onFeedback = (later: Feedback): Promise<void> => this.#follow(later);
        return new Pacer(this.#gateway, ego, { ...options, ...periods, profile, onFeedback });
      }
      former = ego?.stamp;
    } while (!this.#isLate || (former !== undefined && this.#now - former < POLL));
    const { received = 0, corrupt = 0 } = this.lastWord.counters;
    throw new SimulatorError(
      `The car's reports did not arrive within ${PATIENCE} s (${received} frames received, ${corrupt} corrupt). ` +
        'Check --can, the bit rate and --mapping.',
    );
  }

  /** False if the gateway refuses and there is time to ask again. The plan starts where the car is. */
  async engage(ego: EgoState, order: Order, { wheelbase, understeer }: VehicleProfile): Promise<boolean> {
    const expected = { speed: speedOf(ego), x: ego.x, y: ego.y, heading: ego.heading };
    try {
      await this.#gateway.call('engage', { ...order, expected, vehicle: { wheelbase, understeer } });
      this.#engaged = true;
    } catch (refusal) {
      if (this.#gateway.isBroken || this.#isLate) throw refusal;
    }
    return this.#engaged;
  }

  /** The scenario's own ticks are recorded by the loop. */
  endLeadIn(): void {
    this.#record = undefined;
  }

  /** Stops the car, and follows it until it has stood for long enough or the gateway gives up. */
  async close(): Promise<void> {
    try {
      if (!this.#kit) return;
      await this.#gateway.call('stop', {});
      if (this.#engaged) await this.#followStop();
      this.lastWord = await this.#gateway.call('close', {});
    } catch (error) {
      if (!(error instanceof SimulatorError)) throw error;
      // With the gateway gone, nothing more is known of the car.
      this.lastWord = { ...this.lastWord, standing: false };
    } finally {
      this.#gateway.disconnect();
    }
  }

  get #isLate(): boolean {
    return this.#now > (this.#deadline ?? Infinity);
  }

  async #followStop(): Promise<void> {
    const { dt, sleep } = this.#options;
    this.#record = this.stop;
    for (let left = LONGEST_STOP / dt; left > 0; left--) {
      const feedback = await this.#gateway.call('feedback', {});
      this.#note(feedback);
      if (feedback.settled) return;
      await sleep(dt);
    }
  }

  #note(feedback: Feedback): void {
    const { time, changes } = feedback;
    this.#now = time;
    this.#deadline ??= time + PATIENCE;
    this.lastWord = { ...feedback, changes: [...this.lastWord.changes, ...changes] };
    // The pacer may ask twice in a tick.
    const since = time - (this.#record?.at(-1)?.time ?? -Infinity);
    if (since > this.#options.dt / 2) this.#record?.push(feedback);
  }

  async #follow(feedback: Feedback): Promise<void> {
    this.#note(feedback);
    if (feedback.state === (this.#engaged ? 'engaged' : 'standby')) return;
    const { state, reason } =
      feedback.changes.at(-1)?.cause === 'unit-disabled' ? await this.#awaitCause() : feedback;
    throw new SimulatorError(`The gateway's state is ${state}. ${reason}`);
  }

  /** A unit may drop out in one frame, and tell of the override or fault behind it in a later one. */
  async #awaitCause(): Promise<Feedback> {
    await this.#options.sleep(SLOWEST_FLAG);
    const feedback = await this.#gateway.call('feedback', {});
    this.#note(feedback);
    return feedback;
  }
}
