import { offsetFrom, rotateInto } from '../../src/geometry/box.js';
import type { Frame, Simulator, SimulatorSetup, SimulatorStart, StepInput } from '../../src/index.js';
import { deriveProfile } from '../../src/vehicle/derive-profile.js';
import { Actuator } from '../../src/vehicle/dynamics/actuator.js';
import { MAX_STEP } from '../../src/vehicle/dynamics/vehicle-model.js';
import type { VehicleParameters } from '../../src/vehicle/parameters.js';
import { EGO_ID, speedOf } from '../../src/vehicle/state.js';
import type { Plant, PlantInput } from './plant.js';

/** The car that `plant` has loaded, behind pedals and steering that lag. It starts in a straight line. */
export class MultiBodySimulator implements Simulator {
  readonly #plant: Plant;
  readonly #car: VehicleParameters;
  /** How far the box's centre, midway between the axles, is ahead of the centre of mass, m. */
  readonly #middle: number;
  readonly #actuators: Readonly<Record<keyof StepInput['command'], Actuator>>;
  #run: { readonly dt: number; frame: Frame } | undefined;

  constructor(plant: Plant, car: VehicleParameters) {
    const { throttle, brake, steer } = car.actuators;
    this.#plant = plant;
    this.#car = car;
    this.#middle = (car.front.distance - car.rear.distance) / 2;
    this.#actuators = {
      throttle: new Actuator(throttle),
      brake: new Actuator(brake),
      steer: new Actuator(steer),
    };
  }

  async start({ scenario, traffic, dt }: SimulatorSetup): Promise<SimulatorStart> {
    const { x, y, heading, length, width, speed } = scenario.ego;
    await this.#plant.place({ ...offsetFrom(scenario.ego, -this.#middle, 0), heading }, speed);
    for (const actuator of Object.values(this.#actuators)) actuator.set(0);
    const { x: vx, y: vy } = rotateInto(-heading, speed, 0);
    const frame: Frame = {
      time: 0,
      ego: { id: EGO_ID, kind: 'vehicle', x, y, heading, length, width, vx, vy, yawRate: 0, acceleration: 0 },
      actors: traffic,
    };
    this.#run = { dt, frame };
    return { frame, profile: deriveProfile(this.#car), info: { name: 'multi-body' } };
  }

  async step({ command, traffic }: StepInput): Promise<Frame> {
    if (!this.#run) throw new Error('Call start() before step().');
    const { dt, frame: before } = this.#run;
    const steps = Math.round(dt / MAX_STEP);
    const inputs = Array.from({ length: steps }, () =>
      this.#actuate(command, speedOf(before.ego), dt / steps),
    );
    const body = (await this.#plant.drive(inputs, dt / steps))[steps - 1];
    const { heading, yawRate } = body;
    const { x: vx, y: vy } = rotateInto(-heading, body.forward, body.leftward + yawRate * this.#middle);
    const acceleration = (Math.hypot(vx, vy) - speedOf(before.ego)) / dt;
    const ego = {
      ...before.ego,
      ...offsetFrom(body, this.#middle, 0),
      heading,
      vx,
      vy,
      yawRate,
      acceleration,
    };
    this.#run.frame = { time: Math.round((before.time + dt) * 1e9) / 1e9, ego, actors: traffic };
    return this.#run.frame;
  }

  stop(): void {
    this.#run = undefined;
  }

  #actuate(command: StepInput['command'], speed: number, dt: number): PlantInput {
    const { mass, wheelRadius, front, rear, powertrain, steering } = this.#car;
    const [throttle, brake, steer] = (['throttle', 'brake', 'steer'] as const).map((name) => {
      const actuator = this.#actuators[name];
      actuator.target = command[name];
      actuator.step({ dt });
      return actuator.position;
    });
    const torque =
      powertrain.torque(throttle, speed / wheelRadius) - 2 * brake * (front.brakeTorque + rear.brakeTorque);
    return { angle: steering.angle(steer, speed), acceleration: torque / (mass * wheelRadius) };
  }
}
