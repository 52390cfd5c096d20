// The lead-in and the stop: what the car did on the bus before and after the scenario.

import { type Box, corners, rotateInto } from '../../geometry/box.js';
import { norm } from '../../math/scalar.js';
import type { Road } from '../../road/road.js';
import type { OutsideSample, Stand } from '../simulator.js';
import type { Anchor } from './anchor.js';
import type { Feedback } from './protocol.js';

/** `origin` is the instant of time zero on the gateway's clock. An answer with no report in it gives no sample. */
export function outsideSamples(
  phase: OutsideSample['phase'],
  answers: readonly Feedback[],
  anchor: Anchor,
  origin: number,
): OutsideSample[] {
  return answers.flatMap(({ time, state, ego, sent, actual }) => {
    if (!ego) return [];
    const { x, y, heading, vx, vy, yawRate } = anchor.toScenario(ego);
    const speed = Math.sign(rotateInto(heading, vx, vy).x) * norm(vx, vy);
    const motion = { x, y, heading, speed, yawRate, age: time - ego.stamp };
    return { time: time - origin, phase, state, ...motion, sent: sent ?? {}, reported: actual ?? {} };
  });
}

/** Where a car that stands at the end of `track` is on the road. `near` is the s of the track's start. */
export function standOn(road: Road, track: readonly Box[], near: number): Stand {
  const s = track.reduce((former, body) => road.line.project(body, former).s, near);
  const body = track[track.length - 1];
  const { offset } = road.line.project(body, s);
  const index = road.laneAt(s, offset);
  const margins = corners(body).map((corner) => road.marginAt(road.line.project(corner, s)));
  return {
    x: body.x,
    y: body.y,
    lane: road.lanes.slice(0, index).filter((lane) => lane.width(s) > 0).length + 1,
    laneOffset: offset - road.lanes[index].centre(s),
    edgeClearance: Math.min(...margins),
  };
}
