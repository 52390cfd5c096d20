import { run } from '../../src/index.js';
import { speedOf } from '../../src/vehicle/state.js';

export const THREE_LANES = { lanes: 3, laneWidth: 3.5 };
export const ONE_LANE = { lanes: 1, laneWidth: 3.5 };
export const NOISY = { positionNoise: 0.2, velocityNoise: 0.3, delay: 0.1 };

export const changeLane = (at, duration, to = 2) => ({ at, changeLane: { to, duration } });
export const changeSpeed = (at, to, rate) => ({ at, changeSpeed: { to, rate } });

/** The ego, and any actor that names no lane, is in lane 2, or in lane 1 if that is the only one. */
export function scenario({ road = THREE_LANES, ego, traffic = [], duration = 12, config = {} }) {
  const lane = Math.min(2, road.lanes);
  return {
    duration,
    road,
    ego: { lane, ...ego },
    traffic: traffic.map((actor, index) => ({ id: `car${index + 1}`, lane, ...actor })),
    config,
  };
}

export async function drive(source, options = {}) {
  const ticks = [];
  const result = await run(typeof source === 'string' ? source : scenario(source), {
    ...options,
    onTick: (tick) => ticks.push(tick),
  });
  const last = ticks.at(-1);
  return {
    result,
    ticks,
    last,
    at: (time) => ticks[Math.round(time / 0.05)],
    speeds: ticks.map(({ ego }) => speedOf(ego)),
    widest: Math.max(...ticks.map(({ ego }) => Math.abs(ego.y - ticks[0].ego.y))),
  };
}
