import type { XmlElement } from '../../../input/xml.js';
import { norm, wrapAngle } from '../../../math/scalar.js';
import { interpolate, intervalOf } from '../../../math/table.js';
import { type Curve, opposes, poseOn, type Timetable } from '../curves/curve.js';
import type { Shape } from '../curves/shape.js';
import { magnitude } from '../elements.js';
import { putAt, rejoinLane } from '../motion/drive.js';
import type { Entity, Progress, WorldView } from '../motion/entity.js';
import { remembering } from '../motion/task-state.js';
import { NEGLIGIBLE } from '../motion/transition.js';
import { readTrajectoryIn } from '../positions/position.js';
import type { Reading } from '../reading.js';
import type { PrivateAction } from './action.js';

/** How far apart the ends of a closed trajectory may be, m. */
const WIDEST_SEAM = 0.5;

/** Where an entity is due at `world.time`, having set its speed if that is timed; and whether that is the end. */
type Pace = (last: Progress, entity: Entity, world: WorldView, dt: number) => Progress & { done: boolean };

/** −1 where the file has an entity face back along the curve; undefined where it gives no heading. */
function writtenSense(curve: Curve, distance: number): number | undefined {
  const { heading, facing } = poseOn(curve, distance);
  return facing === undefined ? undefined : opposes(facing, heading) ? -1 : 1;
}

function put(entity: Entity, { curve, distance, sense }: Progress): void {
  const { x, y, heading, facing } = poseOn(curve, distance);
  const forwards = sense > 0 ? heading : heading + Math.PI;
  entity.x = x;
  entity.y = y;
  entity.heading = facing ?? forwards;
  entity.slip = wrapAngle(forwards - entity.heading);
  entity.followsLane = false;
}

/** With no heading written, an entity faces so that the speed with which it sets out takes it along the curve. */
function atOwnSpeed(closed: boolean, began: number): Pace {
  return ({ curve, distance: from, sense: former }, { speed }, world, dt) => {
    // Init gives the speed after the trajectory, so the first step decides again.
    const setsOut = dt === 0 || (began === 0 && world.formerTime === 0);
    const sense = setsOut ? (writtenSense(curve, from) ?? (speed < 0 ? -1 : 1)) : former;
    const step = sense * speed * dt;
    const distance = from + step;
    const { length } = curve;
    if (closed)
      return { curve, sense, distance: distance - length * Math.floor(distance / length), done: false };
    const done = step < 0 ? distance <= NEGLIGIBLE : distance >= length - NEGLIGIBLE;
    return { curve, sense, distance, done };
  };
}

/** The speed is negative wherever the entity faces back along the curve. */
function onSchedule(timetable: Timetable, skipped: number): Pace {
  const { times, distances } = timetable;
  const headStart = skipped > 0 ? interpolate(distances, times, skipped) - times[0] : 0;
  const last = times.length - 1;
  return ({ curve }, entity, world) => {
    const time = world.time + headStart;
    const i = Math.min(intervalOf(times, time), last - 1);
    const rate = time < times[0] ? 0 : (distances[i + 1] - distances[i]) / (times[i + 1] - times[i]);
    const overrun = time - times[last];
    const done = overrun >= -NEGLIGIBLE;
    const distance = done ? distances[last] + rate * overrun : interpolate(times, distances, time);
    const sense = writtenSense(curve, distance) ?? 1;
    entity.speed = rate === 0 ? 0 : sense * rate;
    return { curve, timetable, sense, distance, done };
  };
}

/** The times of the shape's points, given when the action starts. Undefined if the entity keeps its own speed. */
function readTimes(
  action: XmlElement,
  shape: Shape,
  { notes }: Reading,
): ((start: number) => number[]) | undefined {
  const timing = action.child('TimeReference').find('Timing');
  if (!timing) return undefined;
  const [scale, offset] = [magnitude(timing, 'scale'), timing.number('offset')];
  const isRelative = timing.word('domainAbsoluteRelative', ['absolute', 'relative']) === 'relative';
  const times = shape.times.map(([element, attribute]) => element.number(attribute) * scale + offset);
  const early = times.findIndex((time, i) => i > 0 && time <= times[i - 1]);
  if (early > 0) {
    const [element, attribute] = shape.times[early];
    throw element.error(`${attribute} is no later than the one before; make the times rise`);
  }
  if (!isRelative) return () => times;
  // As in esmini. Converted recordings keep each track's own times, and start its action at the first of them.
  const first = times[0] - offset;
  if (first > 0)
    notes.add(
      'Relative times count from the first point, so for a wait before it, give an offset to',
      timing,
    );
  return (start) => times.map((time) => start + time - Math.max(0, first));
}

function checkLoop(curve: Curve, element: XmlElement): void {
  const [first, last] = [curve.at(0), curve.at(curve.length)];
  const seam = norm(last.x - first.x, last.y - first.y);
  if (curve.length === 0) throw element.error('has a closed trajectory of no length; move its points apart');
  if (seam > WIDEST_SEAM)
    throw element.error(`has a closed trajectory whose ends are ${seam.toFixed(1)} m apart; make them meet`);
}

export function readFollowTrajectory(element: XmlElement, reading: Reading): PrivateAction {
  const shape = readTrajectoryIn(element, reading);
  const timesFrom = readTimes(element, shape, reading);
  const skipped = magnitude(element, 'initialDistanceOffset', 0);
  const mode = element.find('TrajectoryFollowingMode');
  if (mode?.word('followingMode', ['position', 'follow']) === 'follow')
    reading.notes.add('Trajectories are followed exactly, with no driver model', mode);
  const claims = { steers: true, setsSpeed: timesFrom !== undefined };
  return {
    effect: 'changeLane',
    places: true,
    start(actor, start) {
      const curve = shape.curveIn(start, actor.present ? actor : undefined);
      if (skipped > curve.length)
        throw element.error(
          `initialDistanceOffset is beyond the trajectory's ${curve.length.toFixed(1)} m; lower it`,
        );
      const times = timesFrom?.(start.time);
      if (shape.closed && !times) checkLoop(curve, element);
      start.makeWay(actor, claims);
      const pace = times ? onSchedule(curve.timetable(times), skipped) : atOwnSpeed(shape.closed, start.time);
      const first: Progress = pace({ curve, distance: skipped, sense: 1 }, actor, start, 0);
      if (shape.origin) putAt(actor, shape.origin(start));
      put(actor, first);
      const release = (entity: Entity): void => rejoinLane(entity, start.network);
      return remembering(
        first,
        (progress) => ({ ...claims, release, progress }),
        (last, entity, world, dt) => {
          const next = pace(last, entity, world, dt);
          put(entity, next);
          return next.done ? undefined : next;
        },
      );
    },
  };
}
