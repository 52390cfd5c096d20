import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { PLAN_STATUSES } from '../../src/driver/contract.js';
import { lineOf, PROTOCOL, packedRequest, unpackedSituation } from '../../src/driver/process/protocol.js';
import { run } from '../../src/index.js';
import { packageFile } from '../../src/input/package-files.js';
import { INTENTS } from '../../src/prediction/prediction.js';

const number = z.number();
const numbers = z.array(number);
const each = (schema, keys) => Object.fromEntries(keys.split(' ').map((key) => [key, schema]));
const named = { id: z.string(), kind: z.enum(['vehicle', 'pedestrian', 'object']) };
const state = z.tuple([number, number, number, number]).describe('x, y, speed, heading');
const weighed = { intent: z.enum(INTENTS), weight: number.min(0).max(1) };

/** `object` is strict to check that nothing is left out, and loose in the file, since later releases may add fields. */
function schemaOf(object) {
  const actor = { ...named, ...each(number, 'x y heading length width vx vy') };
  const lists = each(
    numbers.optional(),
    'x y heading varianceX varianceY covarianceXY s offset headingToRoad',
  );
  const prediction = object({
    ...named,
    ...each(number, 'length width'),
    ...object(weighed).partial().shape,
    ...lists,
    alternatives: z.array(object({ ...weighed, ...lists })).optional(),
  });
  const branch = object({
    actor: z.string(),
    ...weighed,
    fork: z.int().min(0),
    states: z.array(state).min(2).max(500),
  });
  const remarks = {
    status: z.enum(PLAN_STATUSES).optional(),
    ...each(number.optional(), 'cost iterations'),
    branches: z.array(branch).max(32).optional(),
  };
  const interval = object(each(number, 'from to'));
  const lanes = { s: number, first: z.int(), last: z.int() };
  const task = object({
    road: object({
      line: object({ arcs: z.array(object(each(number, 's x y heading curvature'))) }),
      lanes: z.array(object({ shape: object(each(numbers, 'stations right left')) })),
      end: number.nullable(),
      junctions: z.array(object(each(number, 'from to'))).optional(),
    }),
    route: object({
      points: z.array(object({ ...each(number, 's x y heading curvature'), lane: z.int() })),
      gates: z.array(object(lanes)),
    }),
    goal: object({
      place: object({ ...each(number, 'x y'), ...lanes, stretch: interval }).optional(),
      ...each(interval.optional(), 'time speed heading'),
    }).optional(),
    lane: z.int(),
    speed: number,
    size: object(each(number, 'length width')),
    profile: z.looseObject({}).nullable().describe('See vehicle.md'),
    settings: z.looseObject({}).describe('See settings.md'),
  });
  const situation = object({
    time: number,
    ego: object({ ...actor, ...each(number, 'yawRate acceleration') }),
    s: number,
    actors: z.array(object(actor)),
    horizon: object({ startTime: number, dt: number, steps: z.int() }),
    start: state,
    predictions: z.array(prediction).describe('Without their lists if packed'),
  });
  const ending = object({ time: number, verdict: z.enum(['pass', 'fail', 'error']).nullable() });
  const request = z.union([
    object({ type: z.literal('hello'), protocol: z.literal(PROTOCOL) }),
    object({ type: z.literal('start'), task }),
    object({ type: z.literal('plan'), situation, packed: z.string().optional() }),
    object({ type: z.literal('end'), ending }),
  ]);
  const pedal = number.min(0).max(1);
  const reply = z.union([
    z.strictObject({ protocol: z.literal(PROTOCOL), packed: z.boolean().optional() }).describe('To hello'),
    z.strictObject({}).describe('To start and end'),
    object({ ...each(number, 'acceleration yawRate'), ...remarks }),
    object({ throttle: pedal, brake: pedal, steer: number.min(-1).max(1), ...remarks }),
    object({
      states: z.array(state).min(2).max(10_000),
      controls: z.array(z.tuple([number, number]).describe('acceleration, yawRate')).optional(),
      dt: number.positive().optional(),
      startTime: number.optional(),
      ...remarks,
    }),
    z.strictObject({ error: z.string() }),
  ]);
  const [requests, replies] = [request, reply].map((schema) => ({
    anyOf: z.toJSONSchema(schema, { target: 'draft-7' }).anyOf,
  }));
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: PROTOCOL,
    description: 'One line between cilqr and a driver. driver-reference.md has the units and frames.',
    anyOf: [{ $ref: '#/definitions/request' }, { $ref: '#/definitions/reply' }],
    definitions: { request: requests, reply: replies },
  };
}

async function seenIn(source) {
  const seen = {};
  const driver = (task) => ({
    plan(situation) {
      Object.assign(seen, { task, situation });
      return { acceleration: 0, yawRate: 0 };
    },
    end: (ending) => Object.assign(seen, { ending }),
  });
  await run(source, { driver, duration: 0.1 });
  return seen;
}

it('the published schema is the present one', async () => {
  const text = `${JSON.stringify(schemaOf(z.looseObject), null, 1)}\n`;
  await expect(text).toMatchFileSnapshot(packageFile('docs/driver.schema.json'));
});

const WITH_A_GOAL = { duration: 1, road: { lanes: 2 }, ego: { lane: 1, speed: 9, goal: { lane: 2, s: 90 } } };

it.each(['curve', packageFile('examples/cut-in.xosc'), WITH_A_GOAL])(
  'holds every field that %s sends',
  async (source) => {
    const { task, situation, ending } = await seenIn(source);
    const validate = new Ajv({ strict: false }).compile(schemaOf(z.strictObject).definitions.request);
    const requests = [
      { type: 'start', task },
      { type: 'plan', situation },
      packedRequest(situation),
      { type: 'end', ending },
    ];
    for (const request of requests)
      expect(validate(JSON.parse(lineOf(request))) || validate.errors).toBe(true);
    expect(unpackedSituation(JSON.parse(lineOf(requests[2])))).toEqual(situation);
  },
);

it('packs the alternatives after all the predictions', async () => {
  const { situation } = await seenIn('paper-three-cars');
  const futures = situation.predictions.flatMap(({ alternatives }) => alternatives);
  expect(futures.length).toBeGreaterThan(1);
  const request = JSON.parse(lineOf(packedRequest(situation)));
  const numbers = Buffer.from(request.packed, 'base64');
  expect(numbers.readDoubleLE(8 * 9 * 21 * 3)).toBe(futures[0].x[0]);
  expect(numbers.length).toBe(8 * 9 * 21 * (3 + futures.length));
  expect(JSON.stringify(unpackedSituation(request).predictions.map(({ alternatives }) => alternatives))).toBe(
    JSON.stringify(situation.predictions.map(({ alternatives }) => alternatives)),
  );
});

it("the reference page names each of the schema's fields", () => {
  const page = readFileSync(packageFile('docs/driver-reference.md'), 'utf8');
  const fields = new Set();
  JSON.stringify(schemaOf(z.looseObject), (key, value) => {
    if (key === 'properties') for (const field of Object.keys(value)) fields.add(field);
    return value;
  });
  expect([...fields].filter((field) => !new RegExp(`[\`."{ ]${field}[\`.", [(]`).test(page))).toEqual([]);
});
