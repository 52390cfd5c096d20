import type { Size } from '../../geometry/box.js';
import { SimulatorError } from '../../input/errors.js';
import { norm } from '../../math/scalar.js';
import type { VehicleProfile } from '../../vehicle/profile.js';
import { EGO_ID, type EgoState } from '../../vehicle/state.js';
import { carry } from '../../vehicle/trajectory.js';
import type { TickTiming } from '../simulator.js';
import type { Gateway } from './gateway.js';
import type { Feedback, Order, Report } from './protocol.js';
import { SpeedFilter } from './speed-filter.js';

/** A report is carried no further than this to a tick's instant, s, or than so many of its periods. */
const LONGEST_CARRY = 0.25;
const MOST_PERIODS = 4;
/** The weight of one tick in the running mean of the command delay. */
const SMOOTHING = 0.1;

export interface PacerOptions {
  /** Of a tick, of the gateway's steps, of its slowest command message, and of the car's speed reports, s. */
  readonly dt: number;
  readonly period: number;
  readonly commandPeriod: number;
  readonly reportPeriod: number;
  readonly size: Size;
  /** Of the car, if the commands reach it. */
  readonly profile?: VehicleProfile;
  sleep(seconds: number): Promise<void>;
  /** Sees every answer first, and may throw. */
  onFeedback(feedback: Feedback): Promise<void>;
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
  readonly #filter: SpeedFilter;
  #filteredAt: number;
  /** One way across the bus, and from a tick's instant until the gateway has its command, s. */
  #transit = 0;
  #answerTime = 0;

  constructor(gateway: Gateway, report: Report, options: PacerOptions) {
    this.#gateway = gateway;
    this.#options = options;
    this.#origin = this.#readAt = this.#filteredAt = report.stamp;
    this.#report = report;
    this.#filter = new SpeedFilter(norm(report.vx, report.vy), options.profile);
  }

  /** The instant of the present tick. */
  get due(): number {
    return this.#origin + this.#ticks * this.#options.dt;
  }

  /** From a tick's instant until its command is at the car. It waits half a period for a frame, on average. */
  get commandDelay(): number {
    return Math.max(0, this.#answerTime + this.#options.commandPeriod / 2 + this.#transit);
  }

  /** The car at the present tick's instant, in its own coordinates. */
  get ego(): EgoState {
    const { stamp, x, y, heading, yawRate } = this.#report;
    const { length, width } = this.#options.size;
    const { acceleration } = this.#filter;
    const speed = Math.max(0, this.#filter.speed + acceleration * (stamp - this.#filteredAt));
    const scale = speed / (norm(this.#report.vx, this.#report.vy) || Infinity);
    const [vx, vy] = [scale * this.#report.vx, scale * this.#report.vy];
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
    const { dt, period, reportPeriod, sleep } = this.#options;
    const answered = await this.send(order);
    this.#answerTime += SMOOTHING * (answered - this.due - this.#answerTime);
    this.#filter.press(order.command, dt);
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
    this.#transit = Math.max(0, (commandToReport ?? 0) - reportPeriod) / 2;
    this.#take(ego ?? this.#report);
    return timing;
  }

  /** With the report that arrives within half a step of the tick, or at once with the latest if none is due then. */
  async #nearestFeedback(): Promise<Feedback> {
    const { period, reportPeriod } = this.#options;
    const early = await this.#feedback(0);
    const wait = this.due + period / 2 - early.time;
    const stamp = early.ego?.stamp ?? -Infinity;
    const isAwaited = stamp < this.due - period / 2 && stamp + reportPeriod < this.due + period;
    return isAwaited && wait > 0 ? this.#feedback(wait) : early;
  }

  async #feedback(wait: number): Promise<Feedback> {
    const feedback = await this.#gateway.call('feedback', { wait });
    await this.#options.onFeedback(feedback);
    return feedback;
  }

  #take(report: Report): void {
    const { dt, reportPeriod } = this.#options;
    const oldest = Math.max(LONGEST_CARRY, MOST_PERIODS * reportPeriod);
    if (this.#readAt - report.stamp > oldest) {
      throw new SimulatorError(`The car sent no valid report for ${oldest.toFixed(2)} s. Check the bus.`);
    }
    if (this.#readAt - this.due > LONGEST_CARRY) {
      throw new SimulatorError(
        `The loop fell ${LONGEST_CARRY} s behind the clock. Free a core for it, or set planner.deadline.`,
      );
    }
    const elapsed = report.stamp - this.#filteredAt;
    // Over a shorter span, as when late ticks catch up, the jitter of the stamps would swamp the change.
    if (elapsed > dt / 2) {
      this.#filter.update(norm(report.vx, report.vy), elapsed);
      this.#filteredAt = report.stamp;
    }
    this.#report = report;
  }
}
