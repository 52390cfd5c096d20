// Packed little-endian payloads, after LibCarla 0.9.16's sensor/s11n/*.h and sensor/data/ActorDynamicState.h.
// The client casts them unchecked, so a wrong type or size crashes it.
import msgpack from 'msgpack-lite';
import type { Actor } from './actor.js';
import { Walker } from './actor.js';
import { ORIGIN } from './axes.js';
import { type Transform, Vector } from './structures.js';
import { Vehicle } from './vehicle.js';

/** Positions in sensor/SensorRegistry.h. */
const SENSOR_TYPE = { collision: 0n, obstacle: 7n, snapshot: 17n };
const BYTES = { sensorHeader: 48, episodeHeader: 36, actor: 119 };
const ACTIVE = 1;
const GREEN = 2;

export interface Timestamp {
  readonly episode: number;
  readonly frame: number;
  /** Since the episode began, s. */
  readonly elapsed: number;
  readonly delta: number;
}

class Packer {
  readonly bytes: Buffer;
  offset = 0;
  readonly #view: DataView;

  constructor(size: number) {
    this.bytes = Buffer.alloc(size);
    this.#view = new DataView(this.bytes.buffer, this.bytes.byteOffset, size);
  }

  u8(value: number | boolean): this {
    this.#view.setUint8(this.#take(1), Number(value));
    return this;
  }

  i32(value: number): this {
    this.#view.setInt32(this.#take(4), value, true);
    return this;
  }

  u64(value: bigint | number): this {
    this.#view.setBigUint64(this.#take(8), BigInt(value), true);
    return this;
  }

  f32(value: number): this {
    this.#view.setFloat32(this.#take(4), value, true);
    return this;
  }

  f64(value: number): this {
    this.#view.setFloat64(this.#take(8), value, true);
    return this;
  }

  vector({ x, y, z }: Vector): this {
    return this.f32(x).f32(y).f32(z);
  }

  transform({ location, rotation }: Transform): this {
    return this.vector(location).f32(rotation.pitch).f32(rotation.yaw).f32(rotation.roll);
  }

  #take(size: number): number {
    this.offset += size;
    return this.offset - size;
  }
}

function sensorMessage(type: bigint, time: Timestamp, transform: Transform, bodyBytes: number): Packer {
  const packer = new Packer(BYTES.sensorHeader + bodyBytes);
  return packer.u64(type).u64(time.frame).f64(time.elapsed).transform(transform);
}

function packActor(packer: Packer, actor: Actor): void {
  packer.i32(actor.id).u8(ACTIVE).transform(actor.transform);
  packer.vector(actor.velocity).vector(actor.angularVelocity).vector(actor.acceleration);
  if (actor instanceof Vehicle) {
    const { throttle, steer, brake, handBrake, reverse, manualGearShift, gear } = actor.appliedControl;
    packer.f32(throttle).f32(steer).f32(brake).u8(handBrake).u8(reverse).u8(manualGearShift).i32(gear);
    packer.f32(actor.speedLimit).u8(GREEN);
  } else if (actor instanceof Walker) {
    packer.vector(actor.control.direction).f32(actor.control.speed).u8(actor.control.jump);
  }
}

export function snapshotMessage(time: Timestamp, actors: readonly Actor[]): Buffer {
  const bodyBytes = BYTES.episodeHeader + actors.length * BYTES.actor;
  const packer = sensorMessage(SENSOR_TYPE.snapshot, time, ORIGIN, bodyBytes);
  // The map's origin and the flags, which follow these, stay zero.
  packer.u64(time.episode).f64(process.uptime()).f32(time.delta);
  for (const [index, actor] of actors.entries()) {
    packer.offset = BYTES.sensorHeader + BYTES.episodeHeader + index * BYTES.actor;
    packActor(packer, actor);
  }
  return packer.bytes;
}

function eventMessage(type: bigint, time: Timestamp, own: Actor, other: Actor, measured: unknown): Buffer {
  const body = msgpack.encode([own.record(), other.record(), measured]);
  const { bytes, offset } = sensorMessage(type, time, own.transform, body.length);
  body.copy(bytes, offset);
  return bytes;
}

export function collisionMessage(time: Timestamp, own: Actor, other: Actor, impulse: Vector): Buffer {
  return eventMessage(SENSOR_TYPE.collision, time, own, other, Vector.encode(impulse));
}

export function obstacleMessage(time: Timestamp, sensor: Actor, other: Actor, distance: number): Buffer {
  return eventMessage(SENSOR_TYPE.obstacle, time, sensor, other, distance);
}
