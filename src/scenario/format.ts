import * as z from 'zod';
import { quantity, toJsonSchema } from '../input/quantity.js';
import type { Dimension } from '../input/units.js';
import { settingsSchema } from '../settings/schema.js';

export const SCENARIO_VERSION = 1;

export const LIMITS = {
  /** s. */
  duration: 24 * 3600,
  /** m/s. */
  speed: 100,
  /** m, for `ahead`, gaps, radii and the length of a segment. */
  distance: 1e6,
  lanes: 20,
  segments: 1000,
  actors: 5000,
  managedVehicles: 500,
  /** Vehicles an hour in one lane. */
  flow: 2400,
  /** Of all actors together. */
  events: 10_000,
} as const;

function measure(dimension: Dimension, low: number, high: number, meaning: string): z.ZodNumber {
  return quantity(dimension, z.number().min(low).max(high).describe(meaning));
}

const speed = (meaning: string): z.ZodNumber => measure('speed', 0, LIMITS.speed, `${meaning}, m/s`);
const time = (least: number, meaning: string): z.ZodNumber =>
  measure('time', least, LIMITS.duration, `${meaning}, s`);
const distance = (least: number, meaning: string): z.ZodNumber =>
  measure('length', least, LIMITS.distance, `${meaning}, m`);

const name = z
  .string()
  .min(1)
  .max(200)
  .refine((text) => !/\p{Cc}/u.test(text), 'must be one line, without control characters');
const lane = z.int().describe('1 is the rightmost lane').meta({ minimum: 1, maximum: LIMITS.lanes });
const fromCentre = measure('length', -200, 200, "To the left of the lane's centre, m");
const offset = fromCentre.default(0);
const length = measure('length', 0.1, 60, 'm');
const width = measure('length', 0.1, 10, 'm');
const turn = z.enum(['left', 'right']);
const radius = distance(1, "Of the road's middle");

const road = z.strictObject({
  lanes: z.int().min(1).max(LIMITS.lanes).optional().describe('All run in the direction of travel'),
  laneWidth: measure('length', 1, 20, 'm; 3.5 by default').optional(),
  segments: z
    .array(
      z.strictObject({
        length: distance(0.1, "Along the road's middle"),
        turn: turn.optional(),
        radius: radius.optional(),
      }),
    )
    .max(LIMITS.segments)
    .optional()
    .describe('Straights and arcs from the ego onwards; the road is straight before and after them'),
  curve: z.strictObject({ turn, radius }).optional().describe('One endless arc, in place of segments'),
  file: z.string().min(1).optional().describe('An OpenDRIVE map, relative to this file, in place of lanes'),
  town: name.optional().describe("A map of the CARLA server's, such as Town04, in place of lanes"),
  friction: z.number().optional().describe('Short for config.road.friction: 1 is dry, 0.5 wet'),
});

const coordinate = measure('length', -1e8, 1e8, 'Right-handed, as in OpenDRIVE, m').optional();
const start = z.strictObject({
  x: coordinate,
  y: coordinate,
  heading: z.number().min(-7).max(7).optional().describe("rad, counter-clockwise; the lane's by default"),
  road: name.optional().describe('An OpenDRIVE road id'),
  lane: z.int().optional().describe('An OpenDRIVE lane id'),
  s: distance(0, 'Along that road').optional(),
});

const goal = start.extend({
  lane: z
    .int()
    .optional()
    .describe("An OpenDRIVE lane id; on the scenario's own road, 1 is the rightmost lane"),
  s: distance(0, "Along that road; on the scenario's own, from the ego's start").optional(),
});

const ego = z.strictObject({
  lane: lane.optional(),
  offset: fromCentre.optional(),
  start: start.optional().describe('On a map, in place of lane: x and y, or road, lane and s'),
  goal: goal.optional().describe('Written like start. The run ends there, and fails if it ends elsewhere'),
  speed: speed('At the start'),
  desiredSpeed: speed('The speed to keep, if not the one at the start').optional(),
  length: length.default(5),
  width: width.default(2),
});

const condition = z.strictObject({
  gapBelow: distance(0, 'Bumper gap to the ego along the road, ahead or behind').optional(),
  ttcBelow: time(0, 'That gap over the speed at which it closes').optional(),
  aheadBy: distance(0, "Least distance from the ego's front bumper forward to the actor's rear").optional(),
});

const event = z.strictObject({
  id: name.optional().describe('For `after` to name'),
  at: time(0, 'Trigger: from the start of the run').optional(),
  when: condition.optional().describe('Trigger: the first tick on which all of these hold'),
  after: name.optional().describe('Trigger: the end of the event with this id'),
  delay: time(0, 'From the trigger to the action').optional(),
  changeLane: z
    .strictObject({
      to: lane,
      offset,
      duration: time(0.1, 'Of a move that is half a cosine in time').optional(),
      speed: measure('speed', 0.001, 20, 'In place of a duration: a steady sideways speed, m/s').optional(),
      accel: measure('acceleration', 0.001, 100, 'Of the run-up to that speed, m/s²').optional(),
    })
    .optional()
    .describe('Action: a move across, from the present offset'),
  changeSpeed: z
    .strictObject({
      to: speed('The new speed'),
      rate: measure('acceleration', 0.001, 100, 'A magnitude, m/s²'),
    })
    .optional()
    .describe('Action: constant acceleration until the speed is reached'),
});

const actor = z.strictObject({
  id: name.describe('Its name in traces and reports'),
  kind: z.enum(['vehicle', 'pedestrian', 'object']).default('vehicle'),
  lane,
  offset,
  ahead: distance(-LIMITS.distance, "From the ego's centre to its own, along its lane"),
  speed: speed('Along its lane'),
  length: length.optional(),
  width: width.optional(),
  driver: z
    .enum(['script', 'idm'])
    .default('script')
    .describe('`script` ignores the others; `idm` follows what is ahead in its lane'),
  desiredSpeed: speed('What `driver: idm` aims for, if not the speed at the start').optional(),
  turns: z.boolean().optional().describe('false keeps its box along the road while it changes lanes'),
  events: z.array(event).max(LIMITS.events).default([]),
});

/** m/s. */
export const LEAST_TRAFFIC_SPEED = 1;

const flow = (meaning: string): z.ZodNumber =>
  z
    .number()
    .min(0)
    .refine(
      (value) => value <= LIMITS.flow,
      `must be at most ${LIMITS.flow}; it is of each lane, not of the whole road`,
    )
    .meta({ maximum: LIMITS.flow, description: `Vehicles an hour in each ${meaning}` });
const share = quantity('ratio', z.number().min(0).max(1e6)).optional();

const sumo = z.strictObject({
  flow: flow('lane'),
  rampFlow: flow('entry, exit or ramp lane of a map; a third of `flow` by default').optional(),
  speed: measure(
    'speed',
    LEAST_TRAFFIC_SPEED,
    60,
    "What its drivers want on average; by default the ego's, m/s",
  ).optional(),
  mix: z
    .strictObject({ car: share, van: share, truck: share, bus: share, motorcycle: share })
    .refine((mix) => Object.values(mix).some((each) => each > 0), 'needs a share above 0, such as "car: 1"')
    .optional()
    .describe('Shares of the flow, in proportion to each other; only cars by default'),
  seed: z.int().min(0).optional().describe("By default the run's"),
  timeout: measure('time', 0.01, 3600, 'For one step; 10 by default, s').optional(),
});

const trafficManager = z.strictObject({
  vehicles: z.int().min(1).max(LIMITS.managedVehicles).describe('How many are kept within `range`'),
  range: measure(
    'length',
    50,
    2000,
    'From the ego; by default enough for them, and at least 250, m',
  ).optional(),
  speed: sumo.shape.speed,
  seed: sumo.shape.seed,
});

/** One key for each source. */
const background = z
  .strictObject({
    sumo: sumo.optional().describe("SUMO's drivers, who react to the ego"),
    trafficManager: trafficManager.optional().describe("CARLA's own drivers, with --sim carla"),
  })
  .refine((sources) => !sources.sumo !== !sources.trafficManager, 'needs either sumo or trafficManager');

/** The native scenario file. What ties one key to another is checked where it is put to use. */
export const scenarioSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.int().min(SCENARIO_VERSION).max(SCENARIO_VERSION).default(SCENARIO_VERSION),
  name: name.optional().describe("By default the file's name"),
  description: z.string().max(10_000).optional(),
  duration: time(0.05, 'Of the run'),
  until: z
    .enum(['duration', 'settled'])
    .optional()
    .describe('`settled` ends the run once nothing more can happen'),
  road: road.default({}),
  ego,
  traffic: z.array(actor).max(LIMITS.actors).default([]),
  background: background.optional().describe('Traffic that fills the road and drives itself'),
  // Checked as a layer, so that the keys that it leaves out are not filled with defaults.
  config: z.unknown().optional(),
});

export type ScenarioSpec = z.output<typeof scenarioSchema>;
export type RoadSpec = z.output<typeof road>;
export type PlaceSpec = z.output<typeof start>;
export type ActorSpec = z.output<typeof actor>;
export type EventSpec = z.output<typeof event>;
export type BackgroundSpec = z.output<typeof background>;
export type TrafficManagerSpec = z.output<typeof trafficManager>;
export type SumoSpec = z.output<typeof sumo>;
export type Condition = z.output<typeof condition>;

/** The content of docs/scenario.schema.json. */
export function scenarioJsonSchema(): object {
  const config = settingsSchema.optional().describe('The same keys as --config and --set');
  return toJsonSchema(scenarioSchema.extend({ config }).meta({ title: 'cilqr scenario' }));
}
