import { describe, expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { packageFile } from '../../../src/input/package-files.js';
import { resolveSettings } from '../../../src/settings/layers.js';
import {
  act,
  at,
  body,
  build,
  byEntity,
  byValue,
  draft,
  event,
  globally,
  lane,
  laneChange,
  MARK,
  onState,
  play,
  position,
  speed,
  story,
  tag,
  teleport,
  xodr,
} from './writing.js';

describe('the ego', () => {
  const unnamed = { Ego: null, Van: [teleport(lane(-3, 50)), speed(5)] };

  it('is found by its name, by a property, as the only vehicle, or by the option', () => {
    const marked = body('Vehicle', '<Properties><Property name="type" value="ego_vehicle"/></Properties>');
    expect(build({}).ego.speed).toBe(20);
    expect(build({ init: unnamed, bodies: { Van: marked } }).ego.speed).toBe(5);
    expect(build({ init: unnamed, bodies: { Van: body('Pedestrian') } }).ego.speed).toBe(10);
    expect(
      build({}, { ego: 'Car' })
        .createDirector()
        .actors.map(({ id }) => id),
    ).toEqual(['Ego']);
  });

  it('is refused, with the candidates, if that is unclear', () => {
    expect(() => build({ init: unnamed })).toThrow('choose one of Car, Van with --ego');
    expect(() => build({}, { ego: 'Cat' })).toThrow('did you mean "Car"?');
  });

  it('wants the speed that Init ramps to, or else the first of a story, or else 50 km/h', () => {
    const placed = teleport(lane(-2, 100));
    const speeds = (spec) => [build(spec).ego.speed, build(spec).ego.desiredSpeed];
    expect(speeds({ init: { Ego: [placed, speed(25, ['cubic', 'time', 4])] } })).toEqual([0, 25]);
    expect(
      speeds({ init: { Ego: [placed] }, stories: [story('Ego', event('go', speed(9), at(1)))] }),
    ).toEqual([0, 9]);
    expect(speeds({ init: { Ego: [placed] } })).toEqual([0, 50 / 3.6]);
    expect(speeds({ init: { Ego: [placed, speed(0)] } })).toEqual([0, 0]);
  });

  it('never wants more than its top speed', () => {
    const spec = {
      init: { Ego: [teleport(lane(-2, 100))] },
      bodies: { Ego: body('Vehicle', '<Performance maxSpeed="8"/>') },
    };
    for (const stories of [[], [story('Ego', event('go', speed(30), at(1)))]])
      expect(build({ ...spec, stories }).ego.desiredSpeed).toBe(8);
  });

  it.each([
    [{ x: 10, y: -30 }, /on no driving lane.*"CARLA:"/],
    [{ x: 10, y: 2 }, /heading across or against lane 1 of road 1/],
  ])('cannot start at %j', (pose, message) => {
    expect(() => build({ init: { Ego: [teleport(position('World', pose))] } })).toThrow(message);
  });

  it('shares its road with a case that starts nearby', () => {
    const starting = (s) => build({ init: { Ego: [teleport(lane(-2, s)), speed(20)] } });
    expect(starting(110).road).toBe(starting(130).road);
    expect(starting(130).ego.s - starting(110).ego.s).toBeCloseTo(20);
  });
});

describe('the map', () => {
  it("comes from a simulator's survey if a town has no file", () => {
    const onTown = draft({ map: 'Town99' });
    const survey = { mapName: 'Town99', openDrive: xodr({}) };
    expect(onTown.town.name).toBe('Town99');
    expect(() => onTown.build()).toThrow(/run with --sim carla/);
    expect(onTown.build(survey).map).toEqual({ text: survey.openDrive, surveyed: true });
    expect(() => onTown.build({ ...survey, ego: build({}).ego })).toThrow(/cannot be an attached vehicle/);
  });

  it('is carried as text, with the friction as a setting', () => {
    const global = globally(
      'EnvironmentAction',
      {},
      '<Environment name="wet"><RoadCondition frictionScaleFactor="0.5"/></Environment>',
    );
    const { map, config } = build({ global });
    expect(map).toEqual({ text: xodr({}), surveyed: false });
    expect(resolveSettings(config).road.friction).toBe(0.5);
  });
});

describe("scenario_runner's dialect", () => {
  it('latches conditions, holds a step of speed, and leaves the criteria to the settings', () => {
    const rising = { edge: 'rising' };
    const start = [
      [
        byValue('SimulationTime', { value: 0, rule: 'equalTo' }, rising),
        byEntity('Ego', tag('TraveledDistanceCondition', { value: 20 }), rising),
      ],
    ];
    const events = [
      event('go', speed(5, ['step', 'distance', 10])),
      event('then', MARK, onState('go', 'completeState', rising)),
    ];
    const { firedAt, scenario, lasted } = play(
      {
        description: 'CARLA:test',
        stories: [story('Car', events, { start, stop: at(8) })],
        stop: byValue(
          'Parameter',
          { parameterRef: '', value: '', rule: 'lessThan' },
          { name: 'criteria_CollisionTest' },
        ),
      },
      30,
    );
    expect([firedAt('go'), firedAt('then'), lasted]).toEqual([1, 3, expect.closeTo(18.05)]);
    expect(scenario.warnings[0]).toMatch(/settings judge the run, in place of: criteria_CollisionTest/);
  });
});

describe('slips', () => {
  it.each([
    [/StartTrigger/g, 'StartTriger', /<StartTriger> does not belong in <Event>; did you mean "StartTrigger"/],
    ['targetLaneOffset', 'targetOffset', /unknown attribute "targetOffset"/],
    ['</Init>', '</Init><StopTrigger/>', /<StopTrigger> comes twice/],
    ['"sinusoidal"', '"sine"', /dynamicsShape is "sine"/],
    [
      '<EntityRef entityRef="Car">',
      '<EntityRef entityRef="Cat">',
      /"Cat", which is no entity; did you mean "Car"/,
    ],
    ['<EntityRef entityRef="Car"></EntityRef>', '', /<LaneChangeAction> has no actor/],
    ['name="Car"', 'name="Ego"', /is named "Ego", like an earlier one/],
    ['length="4"', 'length="0"', /length is 0/],
    ['delay="0"', 'delay="-1"', /delay is -1; it cannot be negative/],
  ])('refuses %s written as %s', (from, to, message) => {
    const spec = { events: event('e', laneChange(-2, undefined, 0.2), at(1)) };
    expect(() => build(spec, {}, (text) => text.replace(from, to))).toThrow(message);
  });

  it('refuses an entity that is never placed', () => {
    expect(() => build({ init: { Car: [speed(3)] } })).toThrow(/Car has no position/);
  });

  it('warns of a route strategy and a following mode that are not kept', () => {
    const waypoint = tag('Waypoint', { routeStrategy: 'fastest' }, lane(-1, 500));
    const route = act('RoutingAction/AssignRouteAction', tag('Route', { name: 'r' }, waypoint));
    const loosely = laneChange(-2).replace('dynamicsShape', 'followingMode="follow" dynamicsShape');
    expect(build({ events: event('e', [route, loosely]) }).warnings).toEqual([
      expect.stringMatching(/no driver model: <LaneChangeActionDynamics>/),
      expect.stringMatching(/shortest way, in place of: "fastest"/),
    ]);
  });

  it.each([
    ['assignedRoute', [expect.stringMatching(/measured the shortest way, in place of: "assignedRoute"/)]],
    ['shortest', []],
  ])('says whether it keeps the routing algorithm %s', (routingAlgorithm, warnings) => {
    const measure = { entityRef: 'Car', value: 9, rule: 'lessThan', freespace: true, routingAlgorithm };
    const near = byEntity('Ego', tag('RelativeDistanceCondition', measure));
    expect(build({ events: event('e', speed(3), near) }).warnings).toEqual(warnings);
  });

  it('gives one warning for all that moves nothing', () => {
    const global = globally(
      'EnvironmentAction',
      {},
      '<Environment name="e"><TimeOfDay/><Weather/></Environment>',
    );
    const lights = act('AppearanceAction/LightStateAction');
    expect(build({ global, events: event('e', [lights, lights]) }).warnings).toEqual([
      expect.stringMatching(
        /^These move nothing and are left out: <TimeOfDay> .*<Weather> .*<AppearanceAction> \(test.xosc:\d+\)\.$/,
      ),
    ]);
  });
});

it('ships an example that a cruising driver fails and the default driver passes', async () => {
  const example = packageFile('examples/cut-in.xosc');
  expect((await run(example, { driver: 'cruise' })).collision).toMatchObject({ with: 'Cutter' });
  expect(await run(example)).toMatchObject({ verdict: 'pass', warnings: [] });
});
