import { lerp } from '../math/scalar.js';
import type { Imm } from './imm.js';
import { ERRATIC } from './modes.js';

// Time constants, s.
const CALMING = 0.6;
const SUSPECTED = 1.5;
const FORGIVEN = 4;
const NEWCOMER = 0.5; // the memory of a track at first sight; it grows with its age
const TREND_LAG = 1.8;
const RECENT_LAG = 0.4;

const UNKNOWN = 0.15; // restlessness at first sight
const RECORD = 0.35; // restlessness from which a driver gets no benefit of the doubt
const STEADY_CROWD = 3; // steady drivers who are counted in with the traffic, so that two or three make no crowd
const WHOLE_CROWD = 0.55; // mean record at which all are taken to be erratic

/** What a driver's last seconds say of it. */
export class Habits {
  /** The recent mean of its acceleration. */
  trend = 0;
  /** The same over a moment, from the speeds alone: it also sees a timetable's steps. */
  recent = 0;
  /** Of the traffic as a whole. Drivers fidget together, so this tells of one that has not done so yet. */
  crowd = 0;
  /** The probability of the erratic mode, over a long memory and a short one. */
  #record = UNKNOWN;
  #lately = 0;
  #age = 0;
  #speed: number | undefined;

  /** The restlessness of some traffic. */
  static ofCrowd(drivers: readonly { readonly habits: Habits }[]): number {
    const sum = drivers.reduce((total, { habits }) => total + habits.#record, 0);
    return Math.min(1, sum / (drivers.length + STEADY_CROWD) / WHOLE_CROWD);
  }

  /** From 0 to 1; it sets the doubt in the forecasts. */
  get restless(): number {
    return Math.max(this.#record, this.crowd);
  }

  /** How little its acceleration tells of the future, from 0 to 1. */
  get erratic(): number {
    // The start of one manoeuvre looks erratic for a moment, so it takes a record as well.
    return Math.max(this.#lately, this.crowd) * Math.min(1, (this.restless / RECORD) ** 2);
  }

  update(dt: number, { probabilities, estimate }: Imm): void {
    const now = probabilities[ERRATIC];
    this.#age += dt;
    const memory = Math.min(this.#age + NEWCOMER, now > this.#record ? SUSPECTED : FORGIVEN);
    this.#record = lerp(this.#record, now, dt / (dt + memory));
    this.#lately = Math.max(now, lerp(this.#lately, now, dt / (dt + CALMING)));
    this.trend = lerp(this.trend, estimate.a, dt / (dt + TREND_LAG));
    const speed = Math.abs(estimate.v);
    this.recent = lerp(this.recent, (speed - (this.#speed ?? speed)) / dt, dt / (dt + RECENT_LAG));
    this.#speed = speed;
  }
}
