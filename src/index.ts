// All that is named here is public, and is described in docs/library.md.

export type {
  Answer,
  AnyDriver,
  AnyDriverFactory,
  Branch,
  Driver,
  DrivingTask as CompleteTask,
  Ending,
  Plan,
  PlanStatus,
  Situation,
} from './driver/contract.js';
export type { RunResult as CompleteResult, Verdict } from './evaluation/result.js';
export { InputError, SimulatorError } from './input/errors.js';
export { plan, run, type ScenarioSource } from './library.js';
export { createDriver, type SteppedDriver } from './library-driver.js';
export type { PlanOptions } from './library-options.js';
export type { DriverFactory, DrivingTask, RunOptions, RunResult } from './library-types.js';
export type { DriverName } from './loop/drivers.js';
export type { Tick } from './loop/tick.js';
export { openSimulator, type SimulatorChoice } from './open-simulator.js';
export type { Future, Horizon, Intent, Prediction } from './prediction/prediction.js';
export type { Road } from './road/road.js';
export type { SettingsInput, StoredSettings as Settings } from './settings/schema.js';
export type {
  Contact,
  Frame,
  MotionInput,
  MotionSimulator,
  MotionStart,
  Simulator,
  SimulatorHost,
  SimulatorInfo,
  SimulatorSetup,
  SimulatorStart,
  StepInput,
} from './simulator/simulator.js';
export type { VehicleProfile } from './vehicle/profile.js';
export { loadProfile } from './vehicle/profile-file.js';
export type { ActorState, Command, EgoState, Motion } from './vehicle/state.js';
export type { MotionControl, MotionState, Trajectory } from './vehicle/trajectory.js';
