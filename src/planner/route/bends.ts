import type { DrivingTask } from '../../driver/contract.js';
import { ordinaryLimits } from '../../driver/grip.js';
import { offsetFrom } from '../../geometry/box.js';
import { clamp, lerp, norm } from '../../math/scalar.js';
import { interpolate } from '../../math/table.js';
import type { ControlLimits } from '../../vehicle/control-limits.js';
import type { Lanes } from '../optimiser/path.js';
import type { Kernel } from '../optimiser/wasm/instance.js';
import type { DrivingLine, Profile } from '../optimiser/wasm/tables.js';
import { type Corridor, TIGHT_CURVATURE } from './corridor.js';
import { type Footprint, LineFitter } from './line-fitter.js';

export const SPEED_TIME = 1.5; // s, the time constant with which the ego comes to any speed that it wants
export const BEND_DECEL = 1.5; // m/s², for slowing before a bend
const BEND_ACCEL = 3; // m/s²
const TURN_ACCEL = 2.5; // m/s², in a turn that takes more than `limits.yawRate`
/** In a hurry, bends are taken up to this much faster, as far as the limits are above `accel`, and braked for later. */
const HURRIED = { most: 1.15, accel: 3.2, decel: 2.5, settling: 0.5 }; // m/s², m/s², share of the usual
const BEND_SHARE = 0.85; // of the steering limits
const STEERING_SHARE = 0.6; // of the steering's greatest rate
/** Before and after a tight bend, the line may be off the lane's centre over this length. */
const LEAD = 14; // m
/** With no room to spare a bend is taken at a crawl, and each metre of room allows this much more. */
const CRAWL = 1.8; // m/s
const SPEED_PER_ROOM = 8; // 1/s
/** The room that the barriers want beside the body: at an edge of the road, and at a line between lanes. */
const WANTED = { edge: 0.35, line: 0.1 }; // m
/** With less room than this at an edge, the line no longer keeps to its lane. */
const IN_LANE = 0.2; // m
const EASING_SLOPE = 0.05;
const BEVEL = 0.6; // slope
const PINCH = 0.5; // m to either side
const OUTLINE = [-0.5, -0.4, -0.3, -0.2, -0.1, 0, 0.1, 0.25, 0.5]; // shares of the length, from the centre
/** The ego's centre stops this far short of where it would no longer fit. */
const SHORT_OF = 4; // m
const STANDING = 0.1; // m/s
/** By how much a car is off its line, and how far it must have moved to be given a new one again. */
const ASTRAY = { offset: 0.1, course: 0.1, again: 0.5 }; // m, rad, m
const BRAKING_TIME = 0.5; // s

/** How to take one lane's bends. */
export interface Passage extends DrivingLine {
  /** The greatest speed at each place from which the ego can slow for every later bend, or stop for one too tight. */
  readonly speed: Profile;
  /** The same in a hurry. */
  readonly hurried: Profile;
}

/** The greatest acceleration that the bends allow, with an `urgency` from 0 to 1. */
export function accelForBends(
  { speed: usual, hurried }: Passage,
  s: number,
  speed: number,
  urgency = 0,
  step = 0,
): number {
  const limitAt = (at: number): number =>
    urgency > 0 ? lerp(usual.at(at), hurried.at(at), urgency) : usual.at(at);
  const settling = Math.max(step, SPEED_TIME * lerp(1, HURRIED.settling, urgency));
  const near = Math.max(speed, CRAWL) * BRAKING_TIME;
  return Math.min(
    (limitAt(s + speed * settling) - speed) / settling,
    (limitAt(s + near) ** 2 - speed ** 2) / (2 * near),
  );
}

/** A point on the body's side: 1 is the left. */
interface Flank {
  readonly s: number;
  readonly offset: number;
  readonly side: number;
}

/** The ego at the start of a plan, and the corridor round it. */
interface Whereabouts extends Lanes, Omit<Footprint, 'state'> {
  readonly corridor: Corridor;
  readonly start: Footprint['state'];
}

interface Known {
  readonly corridor: Corridor;
  readonly lanes: Passage[];
  borders?: Profile[];
}

/** Raises values in place, until none lies more than `fall` below its neighbour. */
function spread(values: number[], fall: number): number[] {
  for (let i = 1; i < values.length; i++) values[i] = Math.max(values[i], values[i - 1] - fall);
  for (let i = values.length - 2; i >= 0; i--) values[i] = Math.max(values[i], values[i + 1] - fall);
  return values;
}

/** Each lane's line and speed through the present corridor, worked out when they are first asked for. */
export class Bends {
  readonly #kernel: Kernel;
  readonly #task: DrivingTask;
  readonly #route: Whereabouts;
  readonly #limits: ControlLimits;
  #fitter: LineFitter | undefined;
  #known: Known | undefined;
  /** Where the line of the ego's lane was last begun from the ego itself. */
  #begunAt: number | undefined;

  constructor(kernel: Kernel, task: DrivingTask, route: Whereabouts) {
    this.#kernel = kernel;
    this.#task = task;
    this.#route = route;
    this.#limits = ordinaryLimits(task.settings, task.profile);
  }

  passageOf(lane: number): Passage {
    const { corridor } = this.#route;
    if (this.#known?.corridor !== corridor) this.#known = { corridor, lanes: [] };
    const { lanes } = this.#known;
    if (this.#isAstray(lane, lanes[lane])) lanes[lane] = this.#workOut(lane, true);
    lanes[lane] ??= this.#workOut(lane, false);
    return this.#known.lanes[lane];
  }

  /** A car that starts in a tight bend, or has stopped in one off its line, needs a line from where it is. */
  #isAstray(lane: number, known: Passage | undefined): boolean {
    const { corridor, s, offset, start } = this.#route;
    const isFirst = this.#begunAt === undefined;
    if (!isFirst && (start[2] > STANDING || !known || Math.abs(s - (this.#begunAt as number)) < ASTRAY.again))
      return false;
    if (this.#task.road.laneAt(s, offset) !== lane) return false;
    const isOff =
      !known ||
      Math.abs(offset - known.centre.at(s)) > ASTRAY.offset ||
      Math.abs(start[3] - known.course.at(s)) > ASTRAY.course;
    if (!isOff) return false;
    this.#begunAt = s;
    const near = corridor.curvature.values.subarray(corridor.indexOf(s - LEAD), corridor.indexOf(s + LEAD));
    return near.some((curvature) => Math.abs(curvature) > TIGHT_CURVATURE);
  }

  #workOut(lane: number, fromEgo: boolean): Passage {
    const { corridor } = this.#route;
    const { stations, spacing } = corridor;
    const plain = corridor.centreLine(lane);
    const offsets = Array.from(plain.centre.values);
    const courses = Array.from(plain.course.values);
    const speeds = Array.from(corridor.curvature.values, (bend, i) =>
      this.#speedFor(bend / Math.max(1 - bend * offsets[i], Number.EPSILON)),
    );
    const stretches = this.#fit(lane, fromEgo);
    for (const prints of stretches) {
      const along = prints.map(({ s }) => s);
      const within = stations.flatMap((s, i) => (s >= along[0] && s <= along[along.length - 1] ? i : []));
      const fill = (table: number[], values: readonly number[]): void => {
        for (const i of within) table[i] = interpolate(along, values, stations[i]);
      };
      fill(
        offsets,
        prints.map(({ offset }) => offset),
      );
      fill(
        courses,
        prints.map(({ state }) => state[3]),
      );
      fill(
        speeds,
        prints.map((print, k) => this.#speedAt(lane, print, prints[k === 0 ? 1 : k - 1])),
      );
    }
    // A car that is over an edge already may drive back onto the road.
    const least = fromEgo && stretches.length > 0 && this.#roomAt(stretches[0][0]) < 0 ? -Infinity : 0;
    for (const print of stretches.flat().filter((each) => this.#isStuck(lane, each, least))) {
      const last = corridor.indexOf(print.s);
      speeds.fill(0, corridor.indexOf(print.s - SHORT_OF), last + 1);
    }
    const haste = clamp(Math.sqrt(this.#limits.lateralAccel / HURRIED.accel), 1, HURRIED.most);
    const braked = (factor: number, decel: number): Profile => {
      const limits = speeds.map((speed) => factor * speed);
      for (let i = limits.length - 2; i >= 0; i--)
        limits[i] = Math.min(limits[i], Math.sqrt(limits[i + 1] ** 2 + 2 * decel * spacing));
      return corridor.profileOf(limits);
    };
    const limits = {
      speed: braked(1, BEND_DECEL),
      hurried: braked(haste, clamp(this.#limits.decel, BEND_DECEL, HURRIED.decel)),
    };
    if (stretches.length === 0) return { ...plain, ...limits };
    const flanks = stretches.flat().flatMap((print) => this.#flanksOf(print));
    const borders = corridor.borders.map((_, border) => this.#eased(border, border > lane ? 1 : -1, flanks));
    return { centre: corridor.profileOf(offsets), course: corridor.profileOf(courses), borders, ...limits };
  }

  /** The line wherever the lane bends tightly. Where the body does not fit the lane, it may use the lanes beside it. */
  #fit(lane: number, fromEgo: boolean): Footprint[][] {
    const { corridor, usableLanes } = this.#route;
    const { road, size } = this.#task;
    const isThere = (s: number): boolean => road.lanes[lane].width(s) > size.width;
    const tight = corridor.stations.filter(
      (s, i) => Math.abs(corridor.curvature.values[i]) > TIGHT_CURVATURE && isThere(s),
    );
    if (tight.length === 0) return [];
    const plain = { ...corridor.centreLine(lane), borders: this.#bevelled() };
    const leastRoom = usableLanes.first < usableLanes.last ? IN_LANE : Number.NEGATIVE_INFINITY;
    const stretches: Footprint[][] = [];
    const { start: state, slip, s: egoS, offset } = this.#route;
    let last: Footprint | undefined = fromEgo ? { state, slip, s: egoS, offset } : undefined;
    for (const bend of tight) {
      while (!last || last.s < Math.min(bend + LEAD, corridor.to)) {
        const s = Math.max(corridor.from, bend - LEAD);
        const { x, y } = road.line.poseAt(s, plain.centre.at(s));
        const onCentre = {
          state: [x, y, 0, plain.course.at(s)],
          slip: 0,
          s,
          offset: plain.centre.at(s),
        } as const;
        const start: Footprint = last && last.s >= s ? last : onCentre;
        this.#fitter ??= new LineFitter(this.#kernel, this.#task, this.#route);
        let prints = this.#fitter.fit(lane, plain, start, true);
        if (prints.some((print) => !isThere(print.s) || this.#roomAt(print) < leastRoom))
          prints = this.#fitter.fit(lane, plain, start, false);
        // A car that cannot make the bend may be carried away from it, and then gets no further along the road.
        const lost = prints.findIndex((print, k) => k > 0 && !(print.s > prints[k - 1].s));
        stretches.push(lost < 0 ? prints : prints.slice(0, Math.max(2, lost)));
        if (lost >= 0) return stretches;
        last = prints[prints.length - 1];
      }
    }
    return stretches;
  }

  /** The borders, with each step in an edge cut back to a slope. A barrier sees a step only once a corner is beyond it. */
  #bevelled(): Profile[] {
    const { corridor, usableLanes } = this.#route;
    const known = this.#known as Known;
    known.borders ??= corridor.borders.map((border, index) => {
      const side = Number(index === usableLanes.last + 1) - Number(index === usableLanes.first);
      if (side === 0) return border;
      // A pinch is made as long as a step of a plan, or a corner could pass it between two.
      const inwards = corridor.stations.map((s) =>
        Math.max(...[-PINCH, 0, PINCH].map((by) => -side * border.at(s + by))),
      );
      return corridor.profileOf(spread(inwards, BEVEL * corridor.spacing).map((value) => -side * value));
    });
    return known.borders;
  }

  #speedFor(curvature: number): number {
    const { lateralAccel, yawRate, turnYawRate } = this.#limits;
    const radius = 1 / Math.max(Math.abs(curvature), 1e-5);
    const within = (accel: number, rate: number): number =>
      Math.min(Math.sqrt(Math.min(accel, BEND_SHARE * lateralAccel) * radius), BEND_SHARE * rate * radius);
    return Math.max(within(BEND_ACCEL, yawRate), within(TURN_ACCEL, turnYawRate));
  }

  /** What the bend, the room beside the body and the rate of the steering allow. */
  #speedAt(lane: number, print: Footprint, next: Footprint): number {
    const { profile, road, size } = this.#task;
    const length = norm(next.state[0] - print.state[0], next.state[1] - print.state[1]);
    const curvature = (next.state[3] - print.state[3]) / length;
    // The wheel angle is about twice the slip angle.
    const steeringPerMetre = (2 * Math.abs(next.slip - print.slip)) / length;
    const steeringRate = profile
      ? profile.steering.rate * profile.steering.gains[0]
      : Number.POSITIVE_INFINITY;
    // Only the room that the bend takes counts: a lane that is narrow throughout is no reason to crawl.
    const room = this.#roomAt(print);
    const isSqueezed = room < Math.min(WANTED.edge, (road.lanes[lane].width(print.s) - size.width) / 3);
    return Math.min(
      this.#speedFor(curvature),
      Math.max(CRAWL, (STEERING_SHARE * steeringRate) / steeringPerMetre),
      isSqueezed ? CRAWL + SPEED_PER_ROOM * Math.max(0, room) : Number.POSITIVE_INFINITY,
    );
  }

  /** A lane that has ended is no bend too tight: it is left, or waited at. */
  #isStuck(lane: number, print: Footprint, leastRoom: number): boolean {
    const { road, size } = this.#task;
    const { s } = print;
    const near = 2 * size.length;
    const ends = road.lanes[lane].narrowsAt(s - near, s + near, size.width) < s + near;
    return !ends && this.#roomAt(print) < leastRoom;
  }

  #flanksOf({ state: [x, y, , course], slip, s }: Footprint): Flank[] {
    const { road, size } = this.#task;
    const body = { x, y, heading: course - slip };
    return [1, -1].flatMap((side) =>
      OUTLINE.map((share) => {
        const point = offsetFrom(body, share * size.length, (side * size.width) / 2);
        const place = road.line.project(point, s + share * size.length);
        return { s: place.s, offset: place.offset, side };
      }),
    );
  }

  /** Between the body and the nearer edge of the lanes that it may use. */
  #roomAt(print: Footprint): number {
    const { first, last } = this.#route.usableLanes;
    const borders = this.#bevelled();
    const [right, left] = [borders[first], borders[last + 1]];
    return Math.min(
      ...this.#flanksOf(print).map(({ s, offset, side }) =>
        side > 0 ? left.at(s) - offset : offset - right.at(s),
      ),
    );
  }

  /** A barrier asks for no more room than the line affords, or the ego would rather stand than take the bend. */
  #eased(border: number, side: number, flanks: readonly Flank[]): Profile {
    const { corridor, usableLanes } = this.#route;
    const given = this.#bevelled()[border];
    const isEdge = border === usableLanes.first || border === usableLanes.last + 1;
    const wanted = isEdge ? WANTED.edge : WANTED.line;
    const ease = corridor.stations.map(() => 0);
    for (const { s, offset } of flanks.filter((flank) => flank.side === side)) {
      const lack = wanted - side * (given.at(s) - offset);
      const i = corridor.indexOf(s);
      ease[i] = Math.max(ease[i], isEdge ? clamp(lack, 0, wanted) : lack);
    }
    spread(ease, EASING_SLOPE * corridor.spacing);
    return corridor.profileOf(ease.map((by, i) => given.values[i] + side * by));
  }
}
