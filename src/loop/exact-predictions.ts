import { wrapAngle } from '../math/scalar.js';
import { blankPrediction, type Horizon, type Prediction } from '../prediction/prediction.js';
import type { Road } from '../road/road.js';
import type { Director } from '../scenario/scenario.js';
import { type ActorState, speedOf } from '../vehicle/state.js';
import { TICK } from './tick.js';

/**
 * The paper's exact futures: a copy of the script is run ahead. Traffic that reacts to the ego sees it hold
 * its speed and its place across the road. An actor that leaves the script, or is the simulator's own, goes
 * on in a straight line.
 */
export function exactPredictions(
  director: Director,
  road: Road,
  now: {
    readonly time: number;
    readonly ego: ActorState;
    readonly actors: readonly ActorState[];
    readonly s: number;
  },
  horizon: Horizon,
  variance: number,
): Prediction[] {
  const script = director.fork();
  const speed = speedOf(now.ego);
  const { offset } = road.line.project(now.ego, now.s);
  const scripted = new Map(script.actors.map((actor) => [actor.id, actor]));
  const futures = now.actors
    .map((seen) => scripted.get(seen.id) ?? seen)
    .map((actor) => ({
      actor,
      s: now.s,
      prediction: blankPrediction(actor, horizon.steps),
    }));
  let { time } = now;
  for (let k = 0; k <= horizon.steps; k++) {
    const due = horizon.startTime + k * horizon.dt;
    const elapsed = due - time;
    while (time < due - 1e-9) {
      const { x, y, heading } = road.line.poseAt(now.s + speed * (time - now.time), offset);
      const step = Math.min(TICK, due - time);
      script.advance(
        { ...now.ego, x, y, heading, vx: speed * Math.cos(heading), vy: speed * Math.sin(heading) },
        step,
      );
      time += step;
    }
    const present = new Map(script.actors.map((actor) => [actor.id, actor]));
    for (const future of futures) {
      const { actor: before, prediction } = future;
      const actor = present.get(before.id) ?? {
        ...before,
        x: before.x + before.vx * elapsed,
        y: before.y + before.vy * elapsed,
      };
      const place = road.line.project(actor, future.s);
      future.actor = actor;
      future.s = place.s;
      prediction.x[k] = actor.x;
      prediction.y[k] = actor.y;
      prediction.heading[k] = actor.heading;
      prediction.varianceX[k] = variance;
      prediction.varianceY[k] = variance;
      prediction.covarianceXY[k] = 0;
      prediction.s[k] = place.s;
      prediction.offset[k] = place.offset;
      prediction.headingToRoad[k] = wrapAngle(actor.heading - place.heading);
    }
  }
  return futures.map(({ prediction }) => prediction);
}
