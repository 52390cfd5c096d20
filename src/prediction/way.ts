import type { Point, Pose } from '../geometry/box.js';
import { clamp, lerp, wrapAngle } from '../math/scalar.js';
import type { LaneSegment } from '../road/lane-graph.js';
import type { Motion } from './motion.js';

const SPACING = 1; // m between the samples of a lane
const MOST_SAMPLES = 2000;
const BEND_BASE = 2; // samples to either side over which a curvature is taken
const MOST_HOPS = 6;
/** What a driver accepts: sideways in a bend, to slow for one, and to pick up speed after it. */
const BEND_ACCEL = 4; // m/s²
const BEND_DECEL = 2;
const RECOVERY = 1;
const SLOWEST_BEND = 3; // m/s
const COMMITTED = 3; // m into a bend
const LIMIT_SPACING = 2; // m
const STEP = 0.25; // s

/** A segment's centre line, sampled evenly. It runs on straight beyond both ends. */
export class Centreline {
  static readonly #known = new WeakMap<LaneSegment, Centreline>();

  static of(segment: LaneSegment): Centreline {
    const line = Centreline.#known.get(segment) ?? new Centreline(segment);
    Centreline.#known.set(segment, line);
    return line;
  }

  readonly segment: LaneSegment;
  readonly length: number;
  /** From its start to its end, rad. */
  readonly turn: number;
  /** The greatest magnitude of its curvature. */
  readonly tightest: number;
  readonly #spacing: number;
  readonly #poses: Pose[] = [];
  readonly #curvatures: number[];

  private constructor(segment: LaneSegment) {
    const poses = this.#poses;
    const steps = clamp(Math.ceil(segment.length / SPACING), 1, MOST_SAMPLES);
    this.segment = segment;
    this.length = segment.length;
    this.#spacing = Math.max(segment.length / steps, Number.EPSILON);
    for (let i = 0; i <= steps; i++) {
      const { x, y, heading } = segment.poseAt((segment.length * i) / steps);
      const before = poses[i - 1]?.heading ?? heading;
      poses.push({ x, y, heading: before + wrapAngle(heading - before) });
    }
    this.#curvatures = poses.map((_, i) => {
      const [from, to] = [Math.max(0, i - BEND_BASE), Math.min(steps, i + BEND_BASE)];
      return (
        Math.abs(poses[to].heading - poses[from].heading) / Math.max((to - from) * this.#spacing, BEND_BASE)
      );
    });
    this.turn = poses[steps].heading - poses[0].heading;
    this.tightest = Math.max(...this.#curvatures);
  }

  poseAt(distance: number): Pose {
    const poses = this.#poses;
    const within = clamp(distance, 0, this.length);
    const i = Math.min(Math.floor(within / this.#spacing), poses.length - 2);
    const share = within / this.#spacing - i;
    const heading = lerp(poses[i].heading, poses[i + 1].heading, share);
    const x = lerp(poses[i].x, poses[i + 1].x, share);
    const y = lerp(poses[i].y, poses[i + 1].y, share);
    const beyond = distance - within;
    if (beyond === 0) return { x, y, heading };
    return { x: x + beyond * Math.cos(heading), y: y + beyond * Math.sin(heading), heading };
  }

  /** Its magnitude. */
  curvatureAt(distance: number): number {
    return this.#curvatures[Math.round(distance / this.#spacing)] ?? 0;
  }

  /** The foot of the perpendicular, from a distance `near` it. */
  project(point: Point, near: number): { distance: number; offset: number; heading: number } {
    let distance = near;
    for (let hops = 0; ; hops++) {
      const { x, y, heading } = this.poseAt(distance);
      const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
      const along = (point.x - x) * cos + (point.y - y) * sin;
      distance += along;
      if (Math.abs(along) < SPACING / 10 || hops === MOST_HOPS)
        return { distance, offset: (point.y - y) * cos - (point.x - x) * sin, heading };
    }
  }
}

/** One way on through the lane graph. Distances count from `start` m along its first lane. */
export class Way {
  readonly length: number;
  readonly #lanes: readonly Centreline[];
  readonly #start: number;
  /** The speed from which a driver can slow for the bends ahead. Empty if none is tight enough to matter. */
  readonly #limits: number[] = [];

  /** For a vehicle at `speed`, which goes no further than `reach`. */
  constructor(lanes: readonly Centreline[], start: number, speed: number, reach: number) {
    this.#lanes = lanes;
    this.#start = start;
    this.length = lanes.reduce((sum, { length }) => sum + length, -start);
    // One that is in a bend already shows what it accepts.
    const accel = Math.max(BEND_ACCEL, speed ** 2 * lanes[0].curvatureAt(start - COMMITTED));
    if (lanes.every(({ tightest }) => tightest * (speed + SLOWEST_BEND) ** 2 < accel)) return;
    let limit = Number.POSITIVE_INFINITY;
    for (let i = Math.ceil(reach / LIMIT_SPACING); i >= 0; i--) {
      const [lane, distance] = this.#placeAt(i * LIMIT_SPACING);
      const inBend = Math.max(SLOWEST_BEND, Math.sqrt(accel / lane.curvatureAt(distance)));
      limit = Math.min(inBend, Math.sqrt(limit ** 2 + 2 * BEND_DECEL * LIMIT_SPACING));
      this.#limits.push(limit);
    }
    this.#limits.reverse();
  }

  poseAt(distance: number): Pose {
    const [lane, along] = this.#placeAt(distance);
    return lane.poseAt(along);
  }

  limitAt(distance: number): number {
    return this.#limits[Math.max(0, Math.round(distance / LIMIT_SPACING))] ?? Number.POSITIVE_INFINITY;
  }

  /** A motion along it, slowed for its bends. */
  slowed(free: Motion): Motion {
    return this.#limits.length > 0 ? new Slowed(free, this) : free;
  }

  #placeAt(distance: number): [Centreline, number] {
    const lanes = this.#lanes;
    let left = this.#start + distance;
    let i = 0;
    while (i < lanes.length - 1 && left > lanes[i].length) left -= lanes[i++].length;
    return [lanes[i], left];
  }
}

/** Falls behind a free motion where the way's limit is lower. It is integrated, so times are best asked for in order. */
class Slowed implements Motion {
  position = 0;
  velocity = 0;
  readonly #free: Motion;
  readonly #way: Way;
  #time = Number.POSITIVE_INFINITY;
  /** By how much it is slower, and how far behind. */
  #slower = 0;
  #behind = 0;

  constructor(free: Motion, way: Way) {
    this.#free = free;
    this.#way = way;
  }

  moveTo(time: number): void {
    const free = this.#free;
    if (time < this.#time) this.#time = this.#slower = this.#behind = 0;
    do {
      const dt = Math.min(STEP, time - this.#time);
      const before = this.#slower;
      this.#time += dt;
      free.moveTo(this.#time);
      const excess = free.velocity - this.#way.limitAt(free.position - this.#behind - before * dt);
      this.#slower = clamp(
        clamp(excess, before - RECOVERY * dt, before + BEND_DECEL * dt),
        0,
        Math.max(0, free.velocity),
      );
      this.#behind += ((before + this.#slower) * dt) / 2;
    } while (this.#time < time - 1e-9);
    this.position = free.position - this.#behind;
    this.velocity = free.velocity - this.#slower;
  }
}
