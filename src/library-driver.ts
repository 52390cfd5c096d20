import * as z from 'zod';
import type { Driver, Plan } from './driver/contract.js';
import type { Size } from './geometry/box.js';
import { checkInput } from './input/check.js';
import { InputError } from './input/errors.js';
import { labelled } from './input/located.js';
import { faultOf } from './loop/check-frame.js';
import { builtinFactory, type DriverName } from './loop/drivers.js';
import { type Planned, Stages } from './loop/stages.js';
import type { Prediction } from './prediction/prediction.js';
import type { Goal } from './road/goal.js';
import { Road, type RoadData } from './road/road.js';
import { type Route, routeAlong } from './road/route.js';
import { buildScenario } from './scenario/native/build.js';
import { resolveSettings } from './settings/layers.js';
import type { SettingsInput } from './settings/schema.js';
import type { Frame } from './simulator/simulator.js';
import type { VehicleProfile } from './vehicle/profile.js';
import { profileSchema } from './vehicle/profile-schema.js';
import type { Command, Motion } from './vehicle/state.js';

/** A `DrivingTask` is one too, also after a trip through JSON. */
export interface TaskInput {
  /** A task's road, or a scenario file's `road` with a number of `lanes`. */
  readonly road: RoadData | ({ readonly lanes: number } & Readonly<Record<string, unknown>>);
  /** Index into the lanes, from 0 on the right. */
  readonly lane: number;
  readonly speed: number;
  /** Default: 5 by 2 m. */
  readonly size?: Size;
  readonly settings?: SettingsInput;
  /** With one, each step has a `command` too. */
  readonly profile?: VehicleProfile | null;
  /** A task's route is followed if it has `gates`. Without them, the driver keeps its lane. */
  readonly route?: unknown;
  readonly goal?: Goal;
}

export interface Step extends Motion {
  readonly plan: Plan;
  readonly predictions: readonly Prediction[];
  readonly command?: Command;
}

/** One of our drivers. Call either `step`, which predicts the traffic first, or `plan`. */
export interface SteppedDriver extends Driver {
  step(frame: Pick<Frame, 'time' | 'ego' | 'actors'>): Step;
}

const numbers = z.array(z.number()).min(1);
const arc = z.object({
  s: z.number(),
  x: z.number(),
  y: z.number(),
  heading: z.number(),
  curvature: z.number(),
});
const rises = (values: readonly number[]): boolean =>
  values.every((value, i) => i === 0 || value >= values[i - 1]);
const shape = z
  .object({ stations: numbers.refine(rises, 'must rise'), right: numbers, left: numbers })
  .refine(
    ({ stations, right, left }) => right.length === stations.length && left.length === stations.length,
    'needs a right and a left border for each station',
  );

const roadSchema = z.object({
  line: z.object({
    arcs: z
      .array(arc)
      .min(1)
      .refine((arcs) => rises(arcs.map(({ s }) => s)), 'must rise in s'),
  }),
  lanes: z.array(z.object({ shape })).min(1),
  junctions: z.array(z.object({ from: z.number(), to: z.number() })).optional(),
  end: z
    .custom<number | null>((end) => end === null || (typeof end === 'number' && !Number.isNaN(end)))
    .optional(),
});

const taskSchema = z.strictObject({
  road: z.custom<TaskInput['road']>((road) => typeof road === 'object' && road !== null, 'must be an object'),
  lane: z.int().min(0),
  speed: z.number().min(0),
  size: z.strictObject({ length: z.number().positive(), width: z.number().positive() }).optional(),
  settings: z.custom<SettingsInput>().optional(),
  profile: profileSchema.nullish(),
  route: z.unknown().optional(),
  goal: z.custom<Goal>().optional(),
});

/** The route and the goal of a task, whose lanes must be among the road's. */
function journeyIn(input: TaskInput, road: Road): { route: Route; goal?: Goal } {
  const lane = z
    .int()
    .min(0)
    .max(road.lanes.length - 1);
  const lanes = z.object({ s: z.number(), first: lane, last: lane });
  const inOrder = ({ first, last }: { first: number; last: number }): boolean => first <= last;
  const rising = (places: readonly { s: number }[]): boolean => rises(places.map(({ s }) => s));
  const interval = z.object({ from: z.number(), to: z.number() });
  const routeSchema = z.object({
    points: z.array(arc.extend({ lane })).refine(rising, 'must rise in s').optional(),
    gates: z.array(lanes.refine(inOrder, 'has first above last')).refine(rising, 'must rise in s'),
  });
  const goalSchema = z.strictObject({
    place: lanes
      .extend({ x: z.number(), y: z.number(), stretch: interval })
      .refine(inOrder, 'has first above last')
      .optional(),
    time: interval.optional(),
    speed: interval.optional(),
    heading: interval.optional(),
  });
  const goal = input.goal && checkInput(goalSchema, labelled(input.goal, 'task.goal'));
  const hasGates = typeof input.route === 'object' && input.route !== null && 'gates' in input.route;
  const given = hasGates ? checkInput(routeSchema, labelled(input.route, 'task.route')) : undefined;
  const { s = 0, first = 0, last = 0 } = goal?.place ?? {};
  const gates = given?.gates ?? (goal?.place ? [{ s, first, last }] : []);
  const route = given?.points
    ? { points: given.points, gates }
    : routeAlong(road, input.lane, 0, 0, { gates, changes: [] });
  return { route, ...(goal && { goal }) };
}

/** Starts one of our own drivers, for a program that has its own loop, or a driver that builds on ours. */
export function createDriver(name: DriverName, given: TaskInput): SteppedDriver {
  const input = checkInput(taskSchema, labelled(given, 'task'));
  const { lane, speed, size = { length: 5, width: 2 }, profile = null } = input;
  const { road, config } =
    'line' in input.road
      ? { road: Road.fromData(checkInput(roadSchema, labelled(input.road, 'task.road'))), config: [] }
      : buildScenario(labelled({ duration: 1, road: input.road, ego: { lane: 1, speed: 0 } }, 'task'));
  if (lane >= road.lanes.length)
    throw new InputError(`lane is ${lane}; this road has lanes 0 to ${road.lanes.length - 1}`, {
      file: 'task',
    });
  const settings = resolveSettings([...config, labelled(input.settings ?? {}, 'task.settings')]);
  const task = { road, ...journeyIn(input, road), lane, speed, size, profile, settings };
  const driver = builtinFactory(name)(task);
  const stages = new Stages({ task, driver, seed: 1 });
  let before: Frame | undefined;

  return {
    plan: (situation) => driver.plan(situation),
    step(frame) {
      const fault = faultOf(frame, before);
      if (fault) throw new InputError(`the frame ${fault}`, { file: 'step' });
      if (settings.prediction.mode === 'exact')
        throw new InputError('there is no script to give exact predictions; use fixed', {
          file: 'task.settings',
        });
      // A caller may well move its own objects on, and the sensor keeps these.
      before = structuredClone({ time: frame.time, ego: frame.ego, actors: frame.actors });
      const planned = stages.plan(stages.predict(stages.perceive(before))) as Planned;
      const { plan, predictions, command, motion = stages.motion(planned) } = stages.control(planned);
      return { ...motion, plan, predictions, ...(profile && { command }) };
    },
  };
}
