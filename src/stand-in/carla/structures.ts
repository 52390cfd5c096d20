// The structures of LibCarla 0.9.16's rpc/*.h and geom/*.h. Lengths are in m and angles in degrees unless noted.
import * as z from 'zod';

/** A C++ struct, which travels as an array of its fields in order. */
function struct<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const keys = Object.keys(shape);
  return z.codec(z.array(z.unknown()).length(keys.length), z.object(shape), {
    decode: (values) => {
      const fields: Record<string, unknown> = {};
      for (let i = 0; i < keys.length; i++) fields[keys[i]] = values[i];
      return fields as z.input<z.ZodObject<Shape>>;
    },
    encode: (fields) => keys.map((key) => (fields as Record<string, unknown>)[key]),
  });
}

const float = z.number();
const positive = float.positive();
const magnitude = float.nonnegative();
const flag = z.boolean();

export const Id = z.uint32();

export const OptionalNumber = z.codec(
  z.union([z.tuple([z.literal(false)]), z.tuple([z.literal(true), magnitude])]),
  magnitude.nullable(),
  {
    decode: ([, value]) => value ?? null,
    encode: (value): [false] | [true, number] => (value === null ? [false] : [true, value]),
  },
);

export const Vector = struct({ x: float, y: float, z: float });
export type Vector = z.output<typeof Vector>;

export const Rotation = struct({ pitch: float, yaw: float, roll: float });
export type Rotation = z.output<typeof Rotation>;

export const Transform = struct({ location: Vector, rotation: Rotation });
export type Transform = z.output<typeof Transform>;

export const BoundingBox = struct({ location: Vector, extent: Vector, rotation: Rotation, actorId: Id });
export type BoundingBox = z.output<typeof BoundingBox>;

export const Settings = struct({
  synchronousMode: flag,
  noRenderingMode: flag,
  fixedDeltaSeconds: OptionalNumber,
  substepping: flag,
  maxSubstepDeltaTime: magnitude,
  maxSubsteps: z.int().nonnegative(),
  maxCullingDistance: float,
  deterministicRagdolls: flag,
  tileStreamDistance: float,
  actorActiveDistance: float,
  spectatorAsEgo: flag,
});
export type Settings = z.output<typeof Settings>;

export const Description = struct({
  uid: Id,
  id: z.string(),
  attributes: z.array(struct({ id: z.string(), type: z.int(), value: z.string() })),
});
export type Description = z.output<typeof Description>;

export const VehicleControl = struct({
  throttle: float,
  steer: float,
  brake: float,
  handBrake: flag,
  reverse: flag,
  manualGearShift: flag,
  gear: z.int32(),
});
export type VehicleControl = z.output<typeof VehicleControl>;

export const WalkerControl = struct({ direction: Vector, speed: float, jump: flag });
export type WalkerControl = z.output<typeof WalkerControl>;

const Curve = z.array(struct({ x: float, y: float })).min(1);
export type Curve = z.output<typeof Curve>;

const WheelPhysics = struct({
  tireFriction: magnitude,
  dampingRate: magnitude,
  maxSteerAngle: magnitude,
  /** cm. */
  radius: positive,
  maxBrakeTorque: magnitude,
  maxHandbrakeTorque: magnitude,
  latStiffMaxLoad: positive,
  latStiffValue: positive,
  longStiffValue: positive,
  /** In the world, cm. */
  position: Vector,
});
export type WheelPhysics = z.output<typeof WheelPhysics>;

export const PhysicsControl = struct({
  /** N·m over rpm. */
  torqueCurve: Curve,
  maxRpm: positive,
  moi: positive,
  dampingFullThrottle: magnitude,
  dampingClutchEngaged: magnitude,
  dampingClutchDisengaged: magnitude,
  useGearAutobox: flag,
  gearSwitchTime: magnitude,
  clutchStrength: magnitude,
  finalRatio: positive,
  forwardGears: z.array(struct({ ratio: positive, downRatio: float, upRatio: float })).min(1),
  mass: positive,
  dragCoefficient: magnitude,
  /** An offset from the engine's own estimate, not a position. */
  centerOfMass: Vector,
  /** The share of the steering that is left, over km/h. */
  steeringCurve: Curve,
  /** Front left, front right, rear left, rear right. */
  wheels: z.array(WheelPhysics).length(4),
  useSweepWheelCollision: flag,
});
export type PhysicsControl = z.output<typeof PhysicsControl>;

const Line = struct({ begin: Vector, end: Vector, thickness: float });

function primitive<Kind extends string, Fields extends object>(
  index: number,
  kind: Kind,
  fields: z.ZodType<Fields>,
): z.ZodType<{ kind: Kind } & Fields> {
  return z.tuple([z.literal(index), fields]).transform(([, values]) => ({ kind, ...(values as Fields) }));
}

export const DebugShape = struct({
  primitive: z.union([
    primitive(0, 'point', struct({ location: Vector, size: float })),
    primitive(1, 'line', Line),
    primitive(2, 'arrow', struct({ line: Line, arrowSize: float })),
    primitive(3, 'box', struct({ box: BoundingBox, rotation: Rotation, thickness: float })),
    primitive(4, 'string', struct({ location: Vector, text: z.string(), drawShadow: flag })),
  ]),
  color: struct({ r: z.int(), g: z.int(), b: z.int() }),
  lifeTime: float,
  persistentLines: flag,
});
export type DebugShape = z.output<typeof DebugShape>;
