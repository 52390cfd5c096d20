import { halfExtents } from '../geometry/box.js';
import { clamp, wrapAngle } from '../math/scalar.js';
import { intervalOf } from '../math/table.js';
import { speedAlongRoad } from '../prediction/prediction.js';
import { parallelCurvature } from '../road/reference-line.js';
import { idmAcceleration } from '../vehicle/idm.js';
import { advance, type MotionControl, type MotionState } from '../vehicle/trajectory.js';
import type { Driver, DrivingTask, Plan, Situation } from './contract.js';
import { emergencyLimits, ordinaryLimits } from './grip.js';
import { yawRateTowards } from './lane-steering.js';

type SpeedLaw = (speed: number, s: number, elapsed: number) => number;

const ANTICIPATION = 1.5; // s; a point names its new lane only half way through a change

/** The task's lane or, on a route with gates, that of the route's points. It does not look for a gap. */
function laneChoice({ route, lane, settings }: DrivingTask): (situation: Situation) => number {
  if (route.gates.length === 0 || settings.planner.keepLane) return () => lane;
  const stations = route.points.map(({ s }) => s);
  return ({ s, start }) => route.points[intervalOf(stations, s + ANTICIPATION * start[2])].lane;
}

/** Steers along the centre of a lane, and leaves the pedals to `law`. */
function alongLane(
  { road, settings, profile }: DrivingTask,
  lane: number,
  situation: Situation,
  law: SpeedLaw,
): Plan {
  const { startTime, dt, steps } = situation.horizon;
  const steering = ordinaryLimits(settings, profile);
  const pedals = emergencyLimits(settings, 0);
  const states: MotionState[] = [situation.start];
  const controls: MotionControl[] = [];
  let { s } = situation;
  for (let k = 0; k < steps; k++) {
    const [x, y, speed, heading] = states[k];
    const place = road.line.project({ x, y }, s);
    s = place.s + speed * dt;
    const centre = road.lanes[lane].centre(place.s);
    const headingToLane = wrapAngle(heading - place.heading) - road.lanes[lane].slope(place.s);
    const bend = parallelCurvature(place);
    const yawRate = speed * bend + yawRateTowards(centre - place.offset, headingToLane, speed, 1) / 2;
    const turn = steering.yawRateAt(speed);
    const accel = clamp(law(speed, place.s, k * dt), pedals.lowestAccel(speed, dt), pedals.accel);
    controls.push([accel, clamp(yawRate, -turn, turn)]);
    states.push(advance(states[k], controls[k], dt));
  }
  return { startTime, dt, states, controls };
}

/** Holds its speed, and sees nothing. */
export function cruiseDriver(task: DrivingTask): Driver {
  const laneFor = laneChoice(task);
  return {
    plan: (situation) => alongLane(task, laneFor(situation), situation, (speed) => task.speed - speed),
  };
}

/** The paper's baseline: the Intelligent Driver Model behind whatever reaches into its lane now. */
export function idmDriver(task: DrivingTask): Driver {
  const laneFor = laneChoice(task);
  return {
    plan(situation) {
      const index = laneFor(situation);
      const lane = task.road.lanes[index];
      const leaders = situation.predictions.flatMap((prediction) => {
        const s = prediction.s[0];
        const { along, across } = halfExtents(prediction, prediction.headingToRoad[0]);
        const inLane = Math.abs(prediction.offset[0] - lane.centre(s)) - across < lane.width(s) / 2;
        const speed = Math.max(0, speedAlongRoad(prediction, 0, situation.horizon.dt));
        const ahead = s - speed * (situation.horizon.startTime - situation.time) > situation.s;
        return inLane && ahead ? [{ touchingAt: s - along - task.size.length / 2, speed }] : [];
      });
      return alongLane(task, index, situation, (speed, s, elapsed) => {
        let accel = idmAcceleration(speed, task.speed, Number.POSITIVE_INFINITY, 0);
        for (const leader of leaders) {
          const gap = Math.max(0.01, leader.touchingAt + leader.speed * elapsed - s);
          accel = Math.min(accel, idmAcceleration(speed, task.speed, gap, speed - leader.speed));
        }
        return accel;
      });
    },
  };
}
