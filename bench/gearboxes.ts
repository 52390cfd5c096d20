// How the bridge drives cars with several gears, on the stand-in. Usage: npm run bench:gearboxes [-- NAME…]
import { openCarlaHost } from '../dist/hosts/carla-host.js';
import { run, type Simulator } from '../dist/index.js';
import { type StandInOptions, startStandIn } from '../dist/stand-in/carla/server.js';
import { speedOf } from '../dist/vehicle/state.js';

const SPEEDS = [3, 5, 8, 10, 12, 15, 20, 25, 30, 35]; // m/s
const BUNDLED = [
  'curve',
  'idm-traffic',
  'on-ramp',
  'paper-one-car',
  'paper-three-cars',
  'stop-and-go',
  'triggered-cut-in',
  'wet-road',
];

function box(ratios: number[], downRatio: number, upRatio: number) {
  return ratios.map((ratio) => ({ ratio, downRatio, upRatio }));
}

/** After the stand-in's own cars come PhysX's default gearbox, and a made-up truck's. */
const CARS: Record<string, { blueprint: string; physics?: StandInOptions['physics'] }> = {
  model3: { blueprint: 'vehicle.tesla.model3' },
  a2: { blueprint: 'vehicle.audi.a2' },
  mkz: { blueprint: 'vehicle.lincoln.mkz_2020' },
  physx: {
    blueprint: 'vehicle.lincoln.mkz_2020',
    physics: { maxRpm: 5730, finalRatio: 4, forwardGears: box([4, 2, 1.5, 1.1, 1], 0.5, 0.65) },
  },
  truck: {
    blueprint: 'vehicle.carlamotors.firetruck',
    physics: {
      torqueCurve: [{ x: 0, y: 2500 }],
      maxRpm: 4000,
      gearSwitchTime: 0.8,
      finalRatio: 3.5,
      forwardGears: box([6, 4.2, 3, 2.1, 1.5, 1.1, 0.8], 0.35, 0.65),
    },
  },
};

async function drive(simulator: Simulator, speed: number, desiredSpeed: number, duration: number) {
  const speeds: number[] = [];
  const scenario = { duration, road: { lanes: 1, laneWidth: 4.5 }, ego: { lane: 1, speed, desiredSpeed } };
  const result = await run(scenario, { simulator, onTick: ({ ego }) => speeds.push(speedOf(ego)) });
  const errors = speeds.map((each) => Math.abs(each - desiredSpeed));
  return { result, errors };
}

const names = process.argv.slice(2);
for (const name of names.length > 0 ? names : Object.keys(CARS)) {
  const { blueprint, physics } = CARS[name];
  const server = await startStandIn({ physics });
  const host = await openCarlaHost({ carla: `${server.host}:${server.port}`, blueprint });
  console.log(`${name}\n  m/s  error at the start, and the greatest in 10 s`);
  for (const speed of SPEEDS) {
    const { result, errors } = await drive(host.create(), speed, speed, 10);
    const figures = errors.length > 0 ? [errors[0], Math.max(...errors)].map((each) => each.toFixed(3)) : [];
    console.log(
      `  ${String(speed).padStart(3)}  ${[...figures, result.verdict, ...result.reasons].join('  ')}`,
    );
  }
  const { result, errors } = await drive(host.create(), 0, 35, 40);
  const settled = errors.findLastIndex((error) => error > 0.2) * 0.05;
  console.log(`  0 to 35 m/s: within 0.2 from ${settled.toFixed(1)} s, ${result.verdict}`, ...result.reasons);
  for (const scenario of BUNDLED) {
    const { verdict, reasons } = await run(scenario, { simulator: host.create() });
    console.log(`  ${scenario}: ${verdict}`, ...reasons);
  }
  await host.close();
  await server.close();
}
