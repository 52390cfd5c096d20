import type { Pose, Size } from '../../geometry/box.js';
import { clamp, lerp, norm, wrapAngle } from '../../math/scalar.js';
import { intervalOf } from '../../math/table.js';
import type { ActorKind, ActorState } from '../../vehicle/state.js';
import type { Director } from '../scenario.js';

const SAME_TIME = 1e-6; // s
const CREEPING = 0.5; // m/s; below this, the way from one position to the next is mostly noise

export interface Sample extends Pose {
  readonly time: number;
  readonly speed?: number;
}

export interface Identity extends Size {
  readonly id: string;
  readonly kind: ActorKind;
}

/** The recorded speed, in the direction in which the positions move: a box need not point where it goes. */
function velocityAt(samples: readonly Sample[], i: number): { vx: number; vy: number } {
  const { speed, heading } = samples[i];
  const [before, after] = [samples[i - 1] ?? samples[i], samples[i + 1] ?? samples[i]];
  const span = Math.max(after.time - before.time, SAME_TIME);
  const [vx, vy] = [(after.x - before.x) / span, (after.y - before.y) / span];
  if (speed === undefined) return { vx, vy };
  const pathSpeed = norm(vx, vy);
  if (pathSpeed < CREEPING) return { vx: speed * Math.cos(heading), vy: speed * Math.sin(heading) };
  return { vx: (vx * Math.abs(speed)) / pathSpeed, vy: (vy * Math.abs(speed)) / pathSpeed };
}

/** The cubic from `from` to `to` with the given slopes, at u from 0 to 1. */
function hermite(from: number, to: number, fromSlope: number, toSlope: number, u: number): number {
  return lerp(from, to, u * u * (3 - 2 * u)) + u * (1 - u) * (fromSlope * (1 - u) - toSlope * u);
}

/** One actor's recorded motion. It exists from its first sample to its last or, if it `stays`, for ever. */
export class Recording {
  readonly states: readonly ActorState[];
  readonly times: readonly number[];
  readonly #stays: boolean;

  constructor(identity: Identity, samples: readonly Sample[], stays: boolean) {
    this.times = samples.map(({ time }) => time);
    this.states = samples.map(({ x, y, heading }, i) => ({
      ...identity,
      x,
      y,
      heading,
      ...velocityAt(samples, i),
    }));
    this.#stays = stays;
  }

  /** A single state that falls after the tick at `since` shows on this one. */
  at(time: number, since: number): ActorState | undefined {
    const { times, states } = this;
    const last = times.length - 1;
    if (this.#stays) return { ...states[0] };
    const isFleeting = last === 0 && times[0] > since + SAME_TIME;
    if (time < times[0] - SAME_TIME || (time > times[last] + SAME_TIME && !isFleeting)) return undefined;
    const i = intervalOf(times, time);
    if (i === last) return { ...states[last] };
    const [from, to] = [states[i], states[i + 1]];
    const span = times[i + 1] - times[i];
    const u = clamp((time - times[i]) / span, 0, 1);
    return {
      ...from,
      x: hermite(from.x, to.x, from.vx * span, to.vx * span, u),
      y: hermite(from.y, to.y, from.vy * span, to.vy * span, u),
      heading: wrapAngle(from.heading + u * wrapAngle(to.heading - from.heading)),
      vx: lerp(from.vx, to.vx, u),
      vy: lerp(from.vy, to.vy, u),
    };
  }
}

/** Plays recordings back, whatever the ego does. */
export class ReplayDirector implements Director {
  readonly events = [];
  readonly finished = false;
  actors: readonly ActorState[];
  readonly #recordings: readonly Recording[];
  #time: number;

  constructor(recordings: readonly Recording[], time: number) {
    this.#recordings = recordings;
    this.#time = time;
    this.actors = this.#present(time);
  }

  advance(_ego: ActorState, dt: number): void {
    this.#time += dt;
    this.actors = this.#present(this.#time - dt);
  }

  fork(): Director {
    const copy = new ReplayDirector(this.#recordings, this.#time);
    copy.actors = this.actors;
    return copy;
  }

  #present(since: number): ActorState[] {
    return this.#recordings
      .map((recording) => recording.at(this.#time, since))
      .filter((actor) => actor !== undefined);
  }
}
