import { clamp, lerp, wrapAngle } from '../../math/scalar.js';
import { intervalOf } from '../../math/table.js';
import type { ReplayBody, ReplayFrame } from '../run/replay-data.js';

/** Frames further apart, in s, are not blended: a straight line between them would invent a path. */
const MAX_BLEND = 0.25;

/** The replay's clock, which the picture, the controls and the plots all follow. */
export class Playback {
  readonly start: number;
  readonly end: number;
  /** Simulated seconds per second. */
  rate = 1;
  readonly #frames: readonly ReplayFrame[];
  readonly #times: readonly number[];
  readonly #listeners: (() => void)[] = [];
  #time: number;
  #animation: number | null = null;

  constructor(frames: readonly ReplayFrame[]) {
    this.#frames = frames;
    this.#times = frames.map((frame) => frame.time);
    this.start = this.#times[0];
    this.end = this.#times[frames.length - 1];
    this.#time = this.start;
  }

  get time(): number {
    return this.#time;
  }

  get playing(): boolean {
    return this.#animation !== null;
  }

  /** The latest recorded frame, with the bodies moved on to the present time. */
  get frame(): ReplayFrame {
    const index = intervalOf(this.#times, this.#time);
    const from = this.#frames[index];
    const to = this.#frames.at(index + 1);
    if (!to || to.time - from.time > MAX_BLEND) return from;
    const fraction = (this.#time - from.time) / (to.time - from.time);
    const later = [...to.actors, ...(to.otherLevels ?? [])];
    const blended = (actor: ReplayBody): ReplayBody =>
      blend(actor, later.find(([id]) => id === actor[0]) ?? actor, fraction);
    return {
      ...from,
      time: this.#time,
      s: lerp(from.s, to.s, fraction),
      ego: blend(from.ego, to.ego, fraction),
      actors: from.actors.map(blended),
      ...(from.otherLevels && { otherLevels: from.otherLevels.map(blended) }),
    };
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  seek(time: number): void {
    this.#time = clamp(time, this.start, this.end);
    this.#announce();
  }

  /** Pauses on the next or the previous recorded frame. */
  step(direction: 1 | -1): void {
    this.pause();
    this.seek(
      direction > 0
        ? (this.#times.find((time) => time > this.#time) ?? this.end)
        : (this.#times.findLast((time) => time < this.#time) ?? this.start),
    );
  }

  toggle(): void {
    if (this.playing) this.pause();
    else this.#play();
  }

  pause(): void {
    if (this.#animation !== null) cancelAnimationFrame(this.#animation);
    this.#animation = null;
    this.#announce();
  }

  #play(): void {
    let previous: number | undefined;
    const advance = (now: number): void => {
      const time = this.#time + ((now - (previous ?? now)) / 1000) * this.rate;
      previous = now;
      this.#animation = time < this.end ? requestAnimationFrame(advance) : null;
      this.seek(time);
    };
    this.#animation = requestAnimationFrame(advance);
    this.seek(this.#time < this.end ? this.#time : this.start);
  }

  #announce(): void {
    for (const listener of this.#listeners) listener();
  }
}

export function blend(from: ReplayBody, to: ReplayBody, fraction: number): ReplayBody {
  const [id, x, y, heading, length, width, speed] = from;
  const [, toX, toY, toHeading, , , toSpeed] = to;
  return [
    id,
    lerp(x, toX, fraction),
    lerp(y, toY, fraction),
    heading + wrapAngle(toHeading - heading) * fraction,
    length,
    width,
    lerp(speed, toSpeed, fraction),
  ];
}
