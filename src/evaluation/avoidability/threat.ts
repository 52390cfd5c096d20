import { halfExtents } from '../../geometry/box.js';
import { perceptible, type Sight } from '../../prediction/sensor.js';
import type { Road } from '../../road/road.js';
import { inLaneFrame, type Straightened } from '../lane-frame.js';
import type { Snapshot } from './aftermath.js';

const LOOK_AHEAD = 6; // s
const LEVEL = 2; // m along the road within which two cars count as side by side
const NEXT_LANE = 4; // m across it
const DRIFT = 0.1; // m/s across the road that can be seen
const BRAKING = 0.5; // m/s² that can be seen
const JUMP = 1; // m across in one tick
/** A threat that lets up for no longer than this is still the same one. */
const LULL = 1; // s

/** `move`: the traffic does something that endangers the ego. `course`: the two only keep going as they are. */
type Danger = 'move' | 'course' | undefined;

/** `before` is the actor `dt` earlier, if it was there to be seen. */
function dangerFrom(
  ego: Straightened,
  actor: Straightened,
  before: Straightened | undefined,
  dt: number,
): Danger {
  const own = halfExtents(ego, ego.heading);
  const other = halfExtents(actor, actor.heading);
  const side = Math.sign(actor.x - ego.x);
  const gap = Math.abs(actor.x - ego.x) - own.along - other.along;
  const pressing = before ? (side * (before.vx - actor.vx)) / dt : 0;
  const closing = side * (ego.vx - actor.vx) + (Math.max(0, pressing) * LOOK_AHEAD) / 2;
  if (gap > LEVEL + Math.max(0, closing) * LOOK_AHEAD) return undefined;

  const beside = Math.abs(actor.y - ego.y) - own.across - other.across;
  if (beside > 0) {
    const inwards = Math.sign(ego.y - actor.y) * actor.vy;
    return inwards > DRIFT && beside < NEXT_LANE + inwards * LOOK_AHEAD ? 'move' : undefined;
  }
  const appears = !before || Math.abs(actor.y - before.y) > JUMP;
  return appears || pressing > BRAKING || Math.abs(actor.vy) > DRIFT ? 'move' : 'course';
}

/** Any actor's move counts, since the ego may have hit one while it dodged another. */
function dangerOn(road: Road, now: Snapshot, former: Snapshot, hit: string, sensor: Sight): Danger {
  const straighten = inLaneFrame(road, now.ego, now.s);
  const seenIn = ({ ego, actors, s }: Snapshot): Straightened[] =>
    perceptible(ego, actors, sensor).map((actor) => straighten(actor, s));
  const ego = straighten(now.ego, now.s);
  const earlier = new Map(seenIn(former).map((actor) => [actor.id, actor]));
  let danger: Danger;
  for (const actor of seenIn(now)) {
    const found = dangerFrom(ego, actor, earlier.get(actor.id), now.time - former.time);
    if (found === 'move') return found;
    if (actor.id === hit) danger = found;
  }
  return danger;
}

/**
 * When the threat first showed: the start of the last spell of danger, if the traffic began that with a move.
 * Otherwise nothing surprised the ego, and the threat was there for all of the `history`. An actor that is out of
 * range or hidden has not shown yet.
 */
export function threatTime(road: Road, history: readonly Snapshot[], hit: string, sensor: Sight): number {
  let first: { time: number; danger: Danger } = { time: history[history.length - 1].time, danger: undefined };
  for (let i = history.length - 1; i > 0 && first.time - history[i].time <= LULL; i--) {
    const danger = dangerOn(road, history[i], history[i - 1], hit, sensor);
    if (danger) first = { time: history[i].time, danger };
  }
  return first.danger === 'move' ? first.time : history[0].time;
}
