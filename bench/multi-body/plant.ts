import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { execa, type ResultPromise } from 'execa';
import type { Pose } from '../../src/geometry/box.js';
import { SimulatorError } from '../../src/index.js';
import { type PythonNeeds, pythonEnvironment } from '../../src/simulator/link/python-environment.js';
import type { PackageCar } from './package-car.js';

export const PLANT_PYTHON: PythonNeeds = {
  extras: ['multi-body'],
  versions: ['3.13', '3.12', '3.11', '3.10'],
};

export interface PlantInput {
  /** The road-wheel angle to reach by the end of the step, as far as the package's rate limit allows, rad. */
  readonly angle: number;
  /** The wheels' total torque over mass times wheel radius, m/s². Negative torque goes to the brakes. */
  readonly acceleration: number;
}

/** At the end of a step. Pose and velocity are those of the sprung body's centre. */
export interface PlantSample extends Pose {
  readonly forward: number;
  readonly leftward: number;
  readonly yawRate: number;
  readonly angle: number;
  /** Of the whole car's centre of mass, over the step, m/s². */
  readonly lateralAcceleration: number;
}

/** The multi-body model in a Python process. Calls take turns. */
export class Plant {
  readonly #process: ResultPromise<{ reject: false; buffer: { stdout: false } }>;
  readonly #replies: AsyncIterator<string>;

  /** Installs the package on first use. */
  static async open(): Promise<Plant> {
    return new Plant(await pythonEnvironment(PLANT_PYTHON));
  }

  private constructor(python: string) {
    const script = fileURLToPath(new URL('plant.py', import.meta.url));
    this.#process = execa(python, [script], { reject: false, buffer: { stdout: false } });
    this.#replies = createInterface(this.#process.stdout)[Symbol.asyncIterator]();
  }

  /** Chooses a car by its number in the package. */
  load(vehicle: number): Promise<PackageCar> {
    return this.#call('load', { vehicle });
  }

  /** Starts the car in a straight line. */
  place({ x, y, heading }: Pose, speed: number): Promise<void> {
    return this.#call('place', { x, y, heading, speed });
  }

  /** Holds each input for `dt`. */
  drive(inputs: readonly PlantInput[], dt: number): Promise<PlantSample[]> {
    return this.#call('drive', { inputs, dt });
  }

  async close(): Promise<void> {
    this.#process.stdin.end();
    await this.#process;
  }

  async #call<Reply>(method: string, parameters: object): Promise<Reply> {
    this.#process.stdin.write(`${JSON.stringify([method, parameters])}\n`);
    const { done, value } = await this.#replies.next();
    if (done) throw new SimulatorError(`The multi-body model stopped: ${(await this.#process).stderr}`);
    return JSON.parse(value);
  }
}
