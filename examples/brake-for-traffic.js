// A driver of your own. Try: npx cilqr suite cut-in-121 --driver examples/brake-for-traffic.js

/** @type {import('carla-cilqr-bridge').DriverFactory} */
export default function createDriver({ road, lane, speed: wanted, size, settings }) {
  const { accel: mostAccel, decel: mostDecel } = settings.limits;
  const centre = (s) => road.lanes[lane].centre(s);

  return {
    plan({ s: here, start, horizon, predictions }) {
      const { startTime, dt, steps } = horizon;
      let s = road.line.project({ x: start[0], y: start[1] }, here).s;
      let speed = start[2];
      const leaders = predictions.filter(
        (car) => car.s[0] > s && Math.abs(car.offset[steps] - centre(car.s[steps])) < 2,
      );

      // Along the lane's centre, one second behind whatever is predicted to end up in it.
      const states = [];
      const controls = [];
      for (let k = 0; k <= steps; k++) {
        const { x, y, heading, curvature } = road.line.poseAt(s, centre(s));
        const gaps = leaders.map((car) => car.s[k] - s - (car.length + size.length) / 2 - 3);
        const target = Math.max(0, Math.min(wanted, ...gaps));
        const accel = Math.max(-mostDecel, Math.min(mostAccel, target - speed));
        states.push([x, y, speed, heading]);
        if (k < steps) controls.push([accel, speed * curvature]);
        s += (speed + (accel * dt) / 2) * dt;
        speed += accel * dt;
      }
      return { startTime, dt, states, controls };
    },
  };
}
