import { wrapAngle } from '../../math/scalar.js';
import type { Lane } from '../../road/road.js';
import type { ActorState } from '../../vehicle/state.js';
import type { Course } from './course.js';
import type { Action, Role } from './script.js';
import { type Shift, shiftBetween } from './shift.js';

/** Below this speed, m/s, a vehicle turns as if it had it: else a lane change at rest would spin it round. */
const CREEP_SPEED = 1;

/** One actor's motion in road coordinates. It keeps its own clock, so that it can act between ticks. */
export class Mover {
  readonly role: Role;
  readonly #course: Course;
  s: number;
  /** Along the lane. */
  speed: number;
  /** What the script asks for at present: `speed` itself, unless the role follows. */
  scriptedSpeed: number;
  /** For a role that follows; held over a tick. */
  acceleration = 0;
  #lane: Lane;
  #fromCentre: number;
  #time = 0;
  #ramp: { readonly speed: number; readonly rate: number } | undefined;
  /** In distances from the centre of `#lane`. */
  #shift: (Shift & { readonly start: number }) | undefined;

  constructor(role: Role, course: Course) {
    this.role = role;
    this.#course = course;
    this.s = role.s;
    this.#lane = course.road.lanes[role.lane];
    this.#fromCentre = role.fromCentre;
    this.speed = role.speed;
    this.scriptedSpeed = role.scriptedSpeed;
  }

  /** From the reference line. */
  get offset(): number {
    return this.#lane.centre(this.s) + this.#fromCentre;
  }

  copy(): Mover {
    const copy = Object.assign(new Mover(this.role, this.#course), this);
    copy.#lane = this.#lane;
    copy.#fromCentre = this.#fromCentre;
    copy.#time = this.#time;
    copy.#ramp = this.#ramp;
    copy.#shift = this.#shift;
    return copy;
  }

  /** Starts an action in place of any of its type that is under way. Returns when it will end. */
  begin(action: Action, time: number): number {
    this.moveTo(time);
    if (action.type === 'changeLane') {
      const { offset } = this;
      this.#lane = this.#course.road.lanes[action.lane];
      this.#fromCentre = offset - this.#lane.centre(this.s);
      this.#shift = { start: time, ...shiftBetween(this.#fromCentre, action.fromCentre, action.timing) };
      return time + this.#shift.duration;
    }
    this.#ramp = action;
    return time + Math.abs(action.speed - this.scriptedSpeed) / action.rate;
  }

  moveTo(time: number): void {
    const span = time - this.#time;
    if (span <= 0) return;
    const scripted = this.#runRamp(span);
    const distance = this.role.follows ? this.#accelerate(span) : scripted;
    if (!this.role.follows) this.speed = this.scriptedSpeed;
    // Exact, except during a lane change in a bend, where the midpoint rule errs by under a millimetre.
    this.s = this.#course.advance(
      this.s,
      this.#lane.centre(this.s) + this.#fromCentreAt(time - span / 2),
      distance,
    );
    this.#fromCentre = this.#fromCentreAt(time);
    this.#time = time;
    if (this.#shift && time >= this.#shift.start + this.#shift.duration) this.#shift = undefined;
  }

  state(): ActorState {
    const { id, kind, length, width, turns } = this.role;
    const { x, y, heading } = this.#course.road.line.poseAt(this.s, this.offset);
    const cos = Math.cos(heading);
    const sin = Math.sin(heading);
    const along = this.speed;
    const across =
      (this.#shift?.speed(this.#time - this.#shift.start) ?? 0) + along * this.#lane.slope(this.s);
    const yaw =
      across === 0 || !turns
        ? 0
        : Math.atan2(across, kind === 'pedestrian' ? along : Math.max(along, CREEP_SPEED));
    const vx = along * cos - across * sin;
    const vy = along * sin + across * cos;
    return { id, kind, x, y, heading: wrapAngle(heading + yaw), length, width, vx, vy };
  }

  /** Moves the scripted speed on by `span` seconds, and returns its integral. */
  #runRamp(span: number): number {
    const before = this.scriptedSpeed;
    if (!this.#ramp) return before * span;
    const { speed, rate } = this.#ramp;
    const needed = Math.abs(speed - before) / rate;
    if (needed > span) {
      this.scriptedSpeed += Math.sign(speed - before) * rate * span;
      return ((before + this.scriptedSpeed) / 2) * span;
    }
    this.scriptedSpeed = speed;
    this.#ramp = undefined;
    return ((before + speed) / 2) * needed + speed * (span - needed);
  }

  /** Applies `acceleration` for `span` seconds or until standstill, and returns the distance. */
  #accelerate(span: number): number {
    const before = this.speed;
    this.speed = Math.max(0, before + this.acceleration * span);
    const moving = this.acceleration < 0 ? Math.min(span, before / -this.acceleration) : span;
    return ((before + this.speed) / 2) * moving;
  }

  #fromCentreAt(time: number): number {
    return this.#shift ? this.#shift.position(time - this.#shift.start) : this.#fromCentre;
  }
}
