// What the sensor and the predictor cost a tick. Usage: npx tsx bench/prediction-cost.ts
import { labelled } from '../src/input/located.js';
import { TICK } from '../src/loop/tick.js';
import { Predictor } from '../src/prediction/predictor.js';
import { Sensor } from '../src/prediction/sensor.js';
import { resolveSettings } from '../src/settings/layers.js';
import { type ActorState, EGO_ID } from '../src/vehicle/state.js';
import { LANE, NOISY, ROAD } from './scripted-moves.js';

const SPEED = 20; // m/s
const FORECASTS = 100_000;

/** `sway` is the amplitude of its wandering, m. */
function car(id: string, ahead: number, lane: number, sway: number, time: number): ActorState {
  const place = { x: ahead + SPEED * time, y: lane * LANE + sway * Math.sin(time), heading: 0 };
  return { id, kind: 'vehicle', length: 4.6, width: 1.9, ...place, vx: SPEED, vy: sway * Math.cos(time) };
}

const median = (ms: number[]): string => (1000 * ms.sort((a, b) => a - b)[ms.length >> 1]).toFixed(0);

for (const count of [3, 50]) {
  for (const [label, sensorSettings] of Object.entries({
    plain: {},
    noisy: NOISY,
    occlusion: { occlusion: true },
  })) {
    const settings = resolveSettings([labelled({ sensor: sensorSettings }, 'bench')]);
    const [sensor, predictor] = [new Sensor(settings.sensor, 1), new Predictor(ROAD, settings)];
    const [sensing, predicting]: number[][] = [[], []];
    for (let tick = 0; tick < FORECASTS / count; tick++) {
      const time = tick * TICK;
      const ego = car(EGO_ID, 0, 1, 0, time);
      const actors = Array.from({ length: count }, (_, i) =>
        car(`${i}`, (i % 2 ? -1 : 1) * (10 + 3 * i), (i >> 1) % 4, i % 3 ? 0 : 0.3, time),
      );
      const began = performance.now();
      const observation = sensor.observe(time, ego, actors);
      const sensed = performance.now();
      predictor.predict(observation, { time, ego }, ego.x, { startTime: time, dt: 0.25, steps: 20 });
      predicting.push(performance.now() - sensed);
      sensing.push(sensed - began);
    }
    console.log(
      `${count} actors, ${label}: sensor ${median(sensing)} µs, predictor ${median(predicting)} µs at the median`,
    );
  }
}
