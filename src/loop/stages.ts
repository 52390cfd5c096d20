import { steadySlip } from '../control/body-slip.js';
import { Controller } from '../control/controller.js';
import { MotionController } from '../control/motion-controller.js';
import type { Decision } from '../driver/answer.js';
import { after, type CheckedDriver, type CheckedFactory } from '../driver/checked-driver.js';
import type { DrivingTask, MaybePromise, Situation } from '../driver/contract.js';
import type { Size } from '../geometry/box.js';
import { DriverError } from '../input/errors.js';
import type { Horizon, Prediction } from '../prediction/prediction.js';
import { Predictor } from '../prediction/predictor.js';
import { type Observation, Sensor } from '../prediction/sensor.js';
import type { LaneGraph } from '../road/lane-graph.js';
import { routeAlong } from '../road/route.js';
import type { Director, Scenario } from '../scenario/scenario.js';
import type { Settings } from '../settings/schema.js';
import type { Frame } from '../simulator/simulator.js';
import type { VehicleProfile } from '../vehicle/profile.js';
import { type Command, type Motion, speedOf } from '../vehicle/state.js';
import { carry, stateAfterLag } from '../vehicle/trajectory.js';
import { turningCircleOf } from '../vehicle/turning-circle.js';
import { exactPredictions } from './exact-predictions.js';
import { TICK, type Tick } from './tick.js';

export interface RunSetup {
  readonly scenario: Scenario;
  readonly settings: Settings;
  readonly driver: CheckedFactory;
  readonly seed: number;
  /** In place of the one that the simulator offers. */
  readonly profile?: VehicleProfile;
}

export interface StagesSetup {
  readonly task: Pick<DrivingTask, 'road' | 'settings' | 'profile'>;
  readonly driver: CheckedDriver;
  readonly seed: number;
  /** Near the ego's first place along the road. */
  readonly s?: number;
  /** Of a car without a profile, s. */
  readonly lag?: number;
  /** For predictions through junctions. */
  readonly laneGraph?: LaneGraph;
  /** For exact predictions. */
  readonly director?: Director;
}

interface Perceived {
  readonly frame: Frame;
  readonly observation: Observation;
}

interface Predicted {
  readonly frame: Frame;
  readonly situation: Situation;
}

export interface Planned extends Predicted {
  readonly plan: Decision;
  readonly planMs: number;
}

const NO_PEDALS: Command = { throttle: 0, brake: 0, steer: 0 };

/** All that a driver learns of a scenario. A simulator's car may be of another size than the scenario's. */
export function taskOf(
  { road, route, goal, ego, duration }: Scenario,
  settings: Settings,
  profile: VehicleProfile | null,
  { length, width }: Size = ego,
): DrivingTask {
  const reach = 2 * Math.max(ego.speed, ego.desiredSpeed) * duration;
  return {
    road,
    route: route ?? routeAlong(road, ego.lane, ego.s, reach),
    ...(goal && { goal: goal.target }),
    lane: ego.lane,
    speed: ego.desiredSpeed,
    size: { length, width },
    profile,
    settings,
  };
}

export function horizonFrom(startTime: number, { planner }: Settings): Horizon {
  return { startTime, dt: planner.dt, steps: Math.round(planner.horizon / planner.dt) };
}

/** The four stages between a frame and a command, with the state that they keep from tick to tick. */
export class Stages {
  readonly #setup: StagesSetup;
  readonly #lag: number;
  readonly #sensor: Sensor;
  readonly #predictor: Predictor;
  #controller: Controller | undefined;
  #motionController: MotionController | undefined;
  #s: number | undefined;

  constructor(setup: StagesSetup) {
    const { road, settings, profile } = setup.task;
    this.#setup = setup;
    this.#lag = profile?.lag ?? setup.lag ?? 0;
    this.#sensor = new Sensor(settings.sensor, setup.seed);
    this.#predictor = new Predictor(road, settings, setup.laneGraph);
    this.#s = setup.s;
  }

  readonly perceive = (frame: Frame): Perceived => ({
    frame,
    observation: this.#sensor.observe(frame.time, frame.ego, frame.actors),
  });

  readonly predict = ({ frame, observation }: Perceived): Predicted => {
    const { road, settings } = this.#setup.task;
    const { time, ego, commandDelay = 0 } = frame;
    const { s } = road.line.project(ego, this.#s);
    const horizon = horizonFrom(time + commandDelay + this.#lag, settings);
    const predictions = this.#forecast(frame, observation, s, horizon);
    const slip =
      this.#controller?.slip ??
      steadySlip(turningCircleOf(this.#setup.task.profile), ego.yawRate, speedOf(ego));
    const start = stateAfterLag(carry(ego, commandDelay), this.#lag, slip);
    this.#s = s;
    return { frame, situation: { time, ego, s, actors: observation.actors, horizon, start, predictions } };
  };

  readonly plan = ({ frame, situation }: Predicted): MaybePromise<Planned> => {
    const began = performance.now();
    return after(this.#setup.driver.plan(situation), (plan) => ({
      frame,
      situation,
      plan,
      planMs: performance.now() - began,
    }));
  };

  readonly control = (planned: Planned): Tick => {
    const { frame, situation, plan, planMs } = planned;
    const { time, ego, actors, contacts, commandDelay = 0, timing, outcome } = frame;
    const { profile } = this.#setup.task;
    return {
      time,
      ego,
      actors,
      contacts,
      commandDelay,
      timing,
      outcome,
      s: situation.s,
      predictions: situation.predictions,
      plan,
      planMs,
      command: frame.autopilot ?? (profile ? this.#command(planned, profile) : NO_PEDALS),
      motion: profile ? undefined : this.motion(planned),
    };
  };

  /** What a car without pedals is to do until the next tick. */
  motion({ frame: { time, commandDelay = 0 }, situation, plan }: Planned): Motion {
    if (plan.command) {
      throw new DriverError(
        `At ${time.toFixed(2)} s the driver gave pedals to a simulator that has none; give { acceleration, yawRate }.`,
      );
    }
    this.#motionController ??= new MotionController(TICK);
    return this.#motionController.motion(plan, situation.start, time + commandDelay + this.#lag);
  }

  #command({ frame: { time, ego, commandDelay = 0 }, plan }: Planned, profile: VehicleProfile): Command {
    if (plan.command) {
      // Its models of the actuators would go stale, so a new one takes over from the car as it then is.
      this.#controller = undefined;
      return plan.command;
    }
    this.#controller ??= new Controller(profile, TICK);
    return this.#controller.command(
      plan,
      carry(ego, commandDelay),
      time + commandDelay,
      plan.isHeld ? 'body' : 'course',
    );
  }

  #forecast(frame: Frame, observation: Observation, s: number, horizon: Horizon): readonly Prediction[] {
    const { task, director } = this.#setup;
    const { mode, variance } = task.settings.prediction;
    if (mode !== 'exact' || !director) return this.#predictor.predict(observation, frame, s, horizon);
    const { time, ego, actors } = frame;
    return exactPredictions(director, task.road, { time, ego, actors, s }, horizon, variance);
  }
}
