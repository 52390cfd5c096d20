import { type Box, corners, offsetFrom } from '../../geometry/box.js';
import { signedDistance } from '../../geometry/box-distance.js';
import { clamp, norm, wrapAngle } from '../../math/scalar.js';
import { parallelCurvature, type RoadPosition } from '../../road/reference-line.js';
import type { Lane, Road } from '../../road/road.js';
import type { MotionState } from '../../vehicle/trajectory.js';
import type { Snapshot, Traffic } from './aftermath.js';
import type { Envelope, Manoeuvre } from './manoeuvres.js';

/** The gap that an escape keeps to traffic and to the road's edge, which covers what a real car does differently. It is asked for by degrees. */
const CLEAR = 0.3; // m
const CLEAR_AFTER = 0.5; // s
const HEADING_GAIN = 4; // 1/s
const OFFSET_GAIN = 1.8; // 1/s
const STRAIGHTENING = 0.5; // share of the lateral acceleration with which a move across is ended
const STEEPEST = 0.35; // rad to the lane
const ROLLING = 1; // m/s, above which the velocity gives the direction of travel

export interface Ground {
  readonly road: Road;
  /** Those that the ego may use, from right to left. */
  readonly lanes: readonly Lane[];
}

/** A kinematic car with lagged controls, driven from a true state of the ego through the traffic as it was. */
export class Trial {
  readonly #ground: Ground;
  readonly #envelope: Envelope;
  readonly #start: Snapshot;
  readonly #traffic: readonly Traffic[];
  /** A car that starts nearer to an edge must keep half of its gap, and one that is over it may go no further. */
  readonly #allowed: number;

  /** `traffic` begins with the tick after `start`. */
  constructor(ground: Ground, envelope: Envelope, start: Snapshot, traffic: readonly Traffic[]) {
    this.#ground = ground;
    this.#envelope = envelope;
    this.#start = start;
    this.#traffic = traffic;
    const atStart = this.#overhang(start.ego, ground.road.line.project(start.ego, start.s));
    this.#allowed = Math.max(-CLEAR, atStart / 2, atStart);
  }

  /** Whether it keeps clear and on the road throughout. `states` gets the start, and the state on each tick. */
  survives(manoeuvre: Manoeuvre, states?: MotionState[]): boolean {
    const { ego, time: began, s } = this.#start;
    const { line } = this.#ground.road;
    const { lag, slipLag } = this.#envelope;
    let speed = norm(ego.vx, ego.vy);
    let { acceleration: accel, yawRate } = ego;
    const heading =
      speed > ROLLING ? ego.heading + wrapAngle(Math.atan2(ego.vy, ego.vx) - ego.heading) : ego.heading;
    const body = { x: ego.x, y: ego.y, heading, length: ego.length, width: ego.width };
    let place = line.project(body, s);
    let now = began;
    let trailingOffset = place.offset;
    let overshoot = 0;
    states?.push([body.x, body.y, speed, body.heading]);
    for (const { time, actors } of this.#traffic) {
      const dt = time - now;
      const pedal = now - began < manoeuvre.seconds ? manoeuvre.accel : 0;
      // The mean of a first-order lag over the step, and its value at the end.
      const settled = 1 - Math.exp(-dt / lag);
      const mean = 1 - (settled * lag) / dt;
      const steering = this.#steering(
        manoeuvre,
        body.heading,
        place,
        speed,
        Math.max(Math.abs(pedal), Math.abs(accel)),
      );
      const nextSpeed = Math.max(0, speed + (accel + mean * (pedal - accel)) * dt);
      const turn = speed > 0 ? (yawRate + mean * (steering - yawRate)) * dt : 0;
      const distance = ((speed + nextSpeed) / 2) * dt;
      body.x += distance * Math.cos(body.heading + turn / 2);
      body.y += distance * Math.sin(body.heading + turn / 2);
      body.heading += turn;
      accel += settled * (pedal - accel);
      yawRate += settled * (steering - yawRate);
      speed = nextSpeed;
      now = time;

      place = line.project(body, place.s);
      // A real car's moves across the road come up to `slipLag` late, and end too far over by as much as it trailed.
      trailingOffset += ((place.offset - trailingOffset) * dt) / (slipLag + dt);
      if (Math.abs(place.offset - trailingOffset) > Math.abs(overshoot))
        overshoot = place.offset - trailingOffset;
      if (this.#overhang(body, place, overshoot) > this.#allowed) return false;
      const trailing = { ...body, ...offsetFrom(body, 0, trailingOffset - place.offset) };
      const gap = CLEAR * Math.min(1, (now - began) / CLEAR_AFTER);
      if (comesWithin(gap, body, actors) || comesWithin(gap, trailing, actors)) return false;
      states?.push([body.x, body.y, speed, body.heading]);
    }
    return true;
  }

  /** The yaw rate towards the manoeuvre's line, with the grip that the pedals leave. */
  #steering(
    { lane, offset }: Manoeuvre,
    heading: number,
    place: RoadPosition,
    speed: number,
    pedal: number,
  ): number {
    const { grip, lateralAccel, yawRate, curvature } = this.#envelope;
    const pace = Math.max(speed, ROLLING);
    const lateral = Math.min(lateralAccel, Math.sqrt(Math.max(0, grip * grip - pedal * pedal)));
    const limit = Math.min(yawRate, curvature * speed, lateral / pace);
    const error = lane.centre(place.s) + offset - place.offset;
    const across = Math.min(
      OFFSET_GAIN * Math.abs(error),
      Math.sqrt(2 * STRAIGHTENING * limit * pace * Math.abs(error)),
    );
    const slant = Math.sign(error) * Math.min(STEEPEST, across / pace) + lane.slope(place.s);
    const correction = HEADING_GAIN * (slant - wrapAngle(heading - place.heading));
    return clamp(speed * parallelCurvature(place) + correction, -limit, limit);
  }

  /** How far a corner lies beyond the road, or an upper bound where it is well inside. */
  #overhang(body: Box, centre: RoadPosition, overshoot = 0): number {
    const inside = this.#beyond(centre, overshoot) + norm(body.length, body.width) / 2;
    if (inside < -2 * CLEAR) return inside;
    return Math.max(
      ...corners(body).map((corner) =>
        this.#beyond(this.#ground.road.line.project(corner, centre.s), overshoot),
      ),
    );
  }

  #beyond({ s, offset }: RoadPosition, overshoot: number): number {
    const { road, lanes } = this.#ground;
    const left = offset + Math.max(0, overshoot) - lanes[lanes.length - 1].left(s);
    const right = lanes[0].right(s) - offset - Math.min(0, overshoot);
    return Math.max(left, right, s - road.end);
  }
}

function comesWithin(gap: number, body: Box, actors: readonly Box[]): boolean {
  for (const actor of actors) {
    const reach = gap + (body.length + body.width + actor.length + actor.width) / 2;
    if (Math.abs(actor.x - body.x) > reach || Math.abs(actor.y - body.y) > reach) continue;
    if (signedDistance(body, actor) <= gap) return true;
  }
  return false;
}
