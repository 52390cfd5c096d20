import { idmAcceleration } from '../../vehicle/idm.js';
import type { Body } from './body.js';
import type { Course } from './course.js';
import type { Mover } from './mover.js';

const HARDEST_BRAKING = 9; // m/s², a full stop on a dry road

/**
 * Sets the acceleration of each mover that drives by IDM, from the nearest body ahead in every lane that it
 * touches. `bodies` are those of the movers, in order, and then the ego's.
 */
export function follow(movers: readonly Mover[], bodies: readonly Body[], course: Course): void {
  const { road, lap } = course;
  const stations = bodies.map(({ s }) => course.sameLap(s, 0));
  const frontToBack = bodies.map((_, index) => index).sort((a, b) => stations[b] - stations[a]);
  const leaders: ({ body: Body; station: number } | undefined)[] = [];

  // On a circular road a sweep of the next lap comes first, which gives the foremost their leaders.
  for (const shift of Number.isFinite(lap) ? [lap, 0] : [0]) {
    for (const index of frontToBack) {
      const body = bodies[index];
      const station = stations[index] + shift;
      const driver = shift === 0 && movers[index]?.role.follows ? movers[index] : undefined;
      let acceleration = driver ? idmAcceleration(driver.speed, driver.scriptedSpeed, Infinity, 0) : 0;
      for (const [laneIndex, lane] of road.lanes.entries()) {
        if (Math.abs(body.offset - lane.centre(body.s)) >= body.across + lane.width(body.s) / 2) continue;
        const leader = leaders[laneIndex];
        leaders[laneIndex] = { body, station };
        if (!driver || !leader || leader.body === body) continue;
        const gap = course.distance(station, leader.station, body.offset) - body.along - leader.body.along;
        const closing = body.speed - leader.body.speed;
        acceleration = Math.min(
          acceleration,
          idmAcceleration(driver.speed, driver.scriptedSpeed, gap, closing),
        );
      }
      if (driver) driver.acceleration = Math.max(acceleration, -HARDEST_BRAKING);
    }
  }
}
