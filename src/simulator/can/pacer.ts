import type { Size } from '../../geometry/box.js';
import { SimulatorError } from '../../input/errors.js';
import { norm } from '../../math/scalar.js';
import { EGO_ID, type EgoState } from '../../vehicle/state.js';
import { carry } from '../../vehicle/trajectory.js';
import type { TickTiming } from '../simulator.js';
import type { Gateway } from './gateway.js';
import type { Feedback, Order, Report } from './protocol.js';

/** A report is carried no further than this to a tick's instant, s, in either direction. */
const LONGEST_CARRY = 0.25;
/** The weight of one tick in the running mean of the command delay. */
const SMOOTHING = 0.1;

export interface PacerOptions {
  /** Of a tick, and of the gateway's frames, s. */
  readonly dt: number;
  readonly period: number;
  readonly size: Size;
  sleep(seconds: number): Promise<void>;
  /** Sees every answer first, and may throw. */
  onFeedback(feedback: Feedback): void;
}

/**
 * Holds the loop to the gateway's clock. Tick k is due at `origin + k·dt`, and each sleep is measured to that
 * instant, so lateness never adds up. The origin is the arrival of a report, so that ticks find fresh ones.
 */
export class Pacer {
  readonly #gateway: Gateway;
  readonly #options: PacerOptions;
  readonly #origin: number;
  #ticks = 0;
  /** The report that the present tick rests on, and when it was read. */
  #report: Report;
  #readAt: number;
  #acceleration = 0;
  /** One way across the bus, and from a tick's instant until the gateway has its command, s. */
  #transit = 0;
  #answerTime = 0;

  constructor(gateway: Gateway, report: Report, options: PacerOptions) {
    this.#gateway = gateway;
    this.#options = options;
    this.#origin = this.#readAt = report.stamp;
    this.#report = report;
  }

  /** The instant of the present tick. */
  get due(): number {
    return this.#origin + this.#ticks * this.#options.dt;
  }

  /** From a tick's instant until its command is at the car. It waits half a period for a frame, on average. */
  get commandDelay(): number {
    return Math.max(0, this.#answerTime + this.#options.period / 2 + this.#transit);
  }

  /** The car at the present tick's instant, in its own coordinates. */
  get ego(): EgoState {
    const { stamp, x, y, heading, vx, vy, yawRate } = this.#report;
    const { length, width } = this.#options.size;
    const acceleration = this.#acceleration;
    return carry(
      { id: EGO_ID, kind: 'vehicle', x, y, heading, length, width, vx, vy, yawRate, acceleration },
      this.due - (stamp - this.#transit),
    );
  }

  /** Returns when the gateway had it. */
  async send(order: Order): Promise<number> {
    return (await this.#gateway.call('command', { ...order, basedOn: this.#report.stamp })).time;
  }

  /** Sends the present tick's command, and waits for the next tick. */
  async step(order: Order): Promise<TickTiming> {
    const { dt, period, sleep } = this.#options;
    const answered = await this.send(order);
    this.#answerTime += SMOOTHING * (answered - this.due - this.#answerTime);
    this.#ticks++;

    await sleep(this.due - period / 2 - answered);
    const { time, ego, commandToReport } = await this.#nearestFeedback();
    const timing = {
      jitter: Math.abs(time - this.#readAt - dt),
      latency: answered - this.#report.stamp,
      missedDeadline: answered > this.due,
    };
    this.#readAt = time;
    // Up to a period of the round trip is spent waiting for the unit's next report.
    this.#transit = Math.max(0, (commandToReport ?? 0) - period) / 2;
    this.#take(ego ?? this.#report);
    return timing;
  }

  /** With the report that arrives within half a period of the tick, or the latest if none does. */
  async #nearestFeedback(): Promise<Feedback> {
    const { period } = this.#options;
    const early = await this.#feedback(0);
    const wait = this.due + period / 2 - early.time;
    const isNear = early.ego !== null && early.ego.stamp >= this.due - period / 2;
    return isNear || wait <= 0 ? early : this.#feedback(wait);
  }

  async #feedback(wait: number): Promise<Feedback> {
    const feedback = await this.#gateway.call('feedback', { wait });
    this.#options.onFeedback(feedback);
    return feedback;
  }

  #take(report: Report): void {
    const { dt } = this.#options;
    if (this.#readAt - report.stamp > LONGEST_CARRY) {
      throw new SimulatorError(`The car sent no valid report for ${LONGEST_CARRY} s. Check the bus.`);
    }
    if (this.#readAt - this.due > LONGEST_CARRY) {
      throw new SimulatorError(
        `The loop fell ${LONGEST_CARRY} s behind the clock. Free a core for it, or set planner.deadline.`,
      );
    }
    const former = this.#report;
    const elapsed = report.stamp - former.stamp;
    // Over a shorter span, as when late ticks catch up, the jitter of the stamps would swamp the change.
    if (elapsed > dt / 2)
      this.#acceleration = (norm(report.vx, report.vy) - norm(former.vx, former.vy)) / elapsed;
    this.#report = report;
  }
}
