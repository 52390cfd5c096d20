import { halfExtents, type Pose, rotateInto } from '../../../geometry/box.js';
import { signedDistance } from '../../../geometry/box-distance.js';
import type { XmlElement } from '../../../input/xml.js';
import { norm, wrapAngle } from '../../../math/scalar.js';
import { flag } from '../elements.js';
import { type Entity, type Spot, velocityOf, type WorldView } from './entity.js';
import { hasLevels, onOtherLevels } from './height.js';
import { type LanePlace, lateralOf, poseOf, senseOf } from './lane-place.js';
import { levelWith } from './lane-walk.js';
import { boxAround, type Outline, POINT } from './reference-point.js';

export interface Measure {
  readonly system: 'entity' | 'road' | 'lane';
  readonly direction: 'longitudinal' | 'lateral' | 'straight';
  /** Between the boxes, and not the reference points. */
  readonly freespace: boolean;
}

export interface Separation {
  /** Never negative. It is infinite to an entity on another level, which cannot be reached. */
  readonly distance: number;
  /** 1 if the other is ahead or, measured laterally, to the left; otherwise −1. */
  readonly side: number;
  /** The distance, continued below zero where the boxes overlap. */
  readonly clearance: number;
  /** How much of the distance between the boxes' centres the boxes themselves take up. */
  readonly bulk: number;
  /** How fast the distance shrinks, m/s. */
  readonly closing: number;
  /** 1 if the two face the same way in the measure's axes, otherwise −1. */
  readonly sense: number;
}

/** Axes with the first reference point at their origin: the other's pose there, and the first's heading. */
interface Frame extends Pose {
  readonly ownHeading: number;
}

export function readMeasure(element: XmlElement, direction?: Measure['direction']): Measure {
  // Revision 1.0 has alongRoute in place of both attributes.
  const alongRoute = flag(element, 'alongRoute', false);
  const system = element.word('coordinateSystem', ['entity', 'road', 'lane'], alongRoute ? 'road' : 'entity');
  const type = element.word(
    'relativeDistanceType',
    ['longitudinal', 'lateral', 'cartesianDistance', 'euclidianDistance', 'euclideanDistance'],
    alongRoute ? 'longitudinal' : 'euclidianDistance',
  );
  return {
    system,
    direction: direction ?? (type === 'longitudinal' || type === 'lateral' ? type : 'straight'),
    freespace: flag(element, 'freespace'),
  };
}

function entityFrame(from: Pose, to: Pose): Frame {
  const { x, y } = rotateInto(from.heading, to.x - from.x, to.y - from.y);
  return { x, y, heading: to.heading - from.heading, ownHeading: 0 };
}

/** The lane of `own` is the x axis, as if it were straight. */
function roadFrame(
  world: WorldView,
  from: Pose,
  own: LanePlace,
  to: Pose,
  other: LanePlace,
  byLane: boolean,
): Frame | undefined {
  const level = levelWith(world.network, own, other);
  if (!level) return undefined;
  const [here, there] = [poseOf(own).heading, poseOf(level.place).heading];
  // A path at a distance t to the left of the reference line is shorter than it by t for each radian turned.
  const shortening = byLane ? senseOf(own) * lateralOf(own) * wrapAngle(there - here) : 0;
  return {
    x: level.ahead - shortening,
    y: senseOf(level.place) * (lateralOf(other) - lateralOf(level.place)),
    heading: to.heading - there,
    ownHeading: from.heading - here,
  };
}

function frameOf(world: WorldView, from: Entity, to: Entity | Spot, { system, direction }: Measure): Frame {
  if (system === 'entity' || direction === 'straight') return entityFrame(from, to);
  const own = world.placeOf(from);
  const other = 'role' in to ? world.placeOf(to) : to.place;
  return (own && other && roadFrame(world, from, own, to, other, system === 'lane')) ?? entityFrame(from, to);
}

function passOverEachOther(world: WorldView, from: Entity, to: Entity): boolean {
  if (!hasLevels(world.network)) return false;
  const [own, other] = [world.placeOf(from), world.placeOf(to)];
  return own !== undefined && other !== undefined && onOtherLevels(world.network, own, other);
}

export function separation(world: WorldView, from: Entity, to: Entity | Spot, measure: Measure): Separation {
  const found = inPlan(world, from, to, measure);
  return 'role' in to && passOverEachOther(world, from, to)
    ? { ...found, distance: Number.POSITIVE_INFINITY, closing: 0 }
    : found;
}

/** Where no lane leads from one to the other, they are measured in the first entity's own axes. */
function inPlan(world: WorldView, from: Entity, to: Entity | Spot, measure: Measure): Separation {
  const frame = frameOf(world, from, to, measure);
  const outlineOf = (body: Entity | Spot): Outline =>
    measure.freespace && 'role' in body ? body.role.outline : POINT;
  const own = boxAround({ x: 0, y: 0, heading: frame.ownHeading }, outlineOf(from));
  const other = boxAround(frame, outlineOf(to));
  const [x, y] = [other.x - own.x, other.y - own.y];
  const ours = velocityOf(from, own.heading);
  const theirs = 'role' in to ? velocityOf(to, other.heading) : { x: 0, y: 0 };
  const [vx, vy] = [ours.x - theirs.x, ours.y - theirs.y];

  const sense = Math.cos(other.heading - own.heading) < 0 ? -1 : 1;
  const lateral = measure.direction === 'lateral';
  const side = (lateral ? y : x) < 0 ? -1 : 1;
  if (measure.direction === 'straight') {
    const between = norm(x, y);
    const clearance = measure.freespace ? signedDistance(own, other) : between;
    const closing = between > 0 ? (x * vx + y * vy) / between : 0;
    return { distance: Math.max(0, clearance), side, clearance, bulk: between - clearance, closing, sense };
  }
  const [a, b] = [halfExtents(own, own.heading), halfExtents(other, other.heading)];
  const bulk = lateral ? a.across + b.across : a.along + b.along;
  const clearance = Math.abs(lateral ? y : x) - bulk;
  return {
    distance: Math.max(0, clearance),
    side,
    clearance,
    bulk,
    closing: side * (lateral ? vy : vx),
    sense,
  };
}
