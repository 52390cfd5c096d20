import type { Size } from '../../geometry/box.js';
import { clamp, wrapAngle } from '../../math/scalar.js';
import { parallelCurvature } from '../../road/reference-line.js';
import type { Lane, Road } from '../../road/road.js';
import type { Guide } from './stop-path.js';

/** Sideways acceleration per m from the lane's centre, and per m/s of sideways speed: 2 rad/s, damped 0.9. */
const STIFFNESS = 4;
const DAMPING = 3.6;
/** All of the grip may end a sideways motion, but only this share of it starts one. */
const PULL_SHARE = 0.45;
/** Below this speed, m/s, an error is closed over a fixed distance and not in a fixed time. */
const MANOEUVRING_SPEED = 6;
/** The car's present turn goes on for about this long, s. */
const REACTION = 0.25;
/** The road's curvature is taken this far ahead, s, which makes up for the lag of a turn. */
const PREVIEW = 0.12;
/** A lane is left this long before it gets too narrow, s. */
const MERGE_TIME = 3;
const EDGE_MARGIN = 0.3; // m
/** A car further off the road than this, m, or facing the other way, runs straight out. */
const ASTRAY = 10;

/** The lane nearest to `offset` that holds the car from `from` to `to`. */
function laneWithRoom(road: Road, offset: number, from: number, to: number, width: number): Lane | undefined {
  const away = (lane: Lane): number => Math.abs(lane.centre(from) - offset);
  return road.lanes
    .filter((lane) => lane.narrowsAt(from, to, width) > to)
    .sort((one, other) => away(one) - away(other))
    .at(0);
}

/**
 * Guides one stop to the centre of the lane in which the car's sideways motion would end, and along the road. It
 * takes the next lane where that one ends. `near` is the car's s, roughly, and `lateral` the grip, m/s².
 */
export function laneGuide(road: Road, near: number, { length, width }: Size, lateral: number): Guide {
  let along = near;
  let lane: Lane | undefined;
  return (place) => {
    const position = road.line.project(place, along);
    const { s, offset } = position;
    along = s;
    const angle = wrapAngle(place.heading - position.heading);
    const [right, left] = [road.rightEdge(s), road.leftEdge(s)];
    if (Math.abs(angle) > Math.PI / 2 || offset < right - ASTRAY || offset > left + ASTRAY) return 0;

    const speed = Math.max(place.speed, MANOEUVRING_SPEED);
    const bend = parallelCurvature({ ...position, curvature: road.line.curvatureAt(s + PREVIEW * speed) });
    const ahead = s + length + MERGE_TIME * place.speed;
    if (!lane) {
      const sideways = place.speed * (Math.sin(angle) + REACTION * place.speed * (place.curvature - bend));
      lane = road.lanes[road.laneAt(s, offset + sideways * (REACTION + Math.abs(sideways) / (2 * lateral)))];
    }
    if (lane.narrowsAt(s, ahead, width) <= ahead)
      lane = laneWithRoom(road, lane.centre(s), s, ahead, width) ?? lane;

    const inset = Math.min(width / 2 + EDGE_MARGIN, (left - right) / 2);
    const error = offset - clamp(lane.centre(s), right + inset, left - inset);
    const pull = clamp(-STIFFNESS * error, -PULL_SHARE * lateral, PULL_SHARE * lateral);
    const drift = speed * Math.sin(angle - Math.atan(lane.slope(s)));
    return bend + (pull - DAMPING * drift) / speed ** 2;
  };
}
