import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { run } from '../../../src/index.js';
import { loadScenario } from '../../../src/scenario/load.js';
import { draftOfCase } from '../../../src/suite/cases/case-draft.js';
import {
  act,
  at,
  body,
  build,
  byValue,
  event,
  globally,
  lane,
  onState,
  play,
  position,
  saved,
  speed,
  tag,
  teleport,
} from './writing.js';

const controlled = (properties, name = 'Agent') =>
  body() +
  tag(
    'ObjectController',
    {},
    tag(
      'Controller',
      { name },
      tag(
        'Properties',
        {},
        Object.entries(properties).map(([name, value]) => tag('Property', { name, value })),
      ),
    ),
  );

describe('a box that does not hold its reference point', () => {
  const shifted = (axle) =>
    body('Vehicle', `<Axles><RearAxle positionX="${axle}"/></Axles>`).replace('x="1.5"', 'x="51.5"');
  const centre = (scenario) => scenario.createDirector().actors[0].x;

  it('is measured from the rear axle, if that is in it', () => {
    const scenario = build({ bodies: { Car: shifted(50) } });
    expect(centre(scenario)).toBeCloseTo(151.5);
    expect(scenario.warnings).toEqual([expect.stringMatching(/from the rear axle.*Car/)]);
  });

  it('otherwise stays where it is, with a warning', () => {
    const scenario = build({ bodies: { Car: shifted(0) } });
    expect(centre(scenario)).toBeCloseTo(201.5);
    expect(scenario.warnings).toEqual([expect.stringMatching(/away from their positions.*Car/)]);
  });

  it('is no cause to move one that does, whatever the axle', () => {
    const scenario = build({ bodies: { Car: body('Vehicle', '<Axles><RearAxle positionX="1"/></Axles>') } });
    expect([centre(scenario), scenario.warnings]).toEqual([151.5, []]);
  });
});

it('gives a pedestrian of no size a small box, with a warning', () => {
  const point = body('Pedestrian').replace('length="4" width="2"', 'length="0" width="0"');
  const scenario = build({ bodies: { Car: point } });
  expect(scenario.createDirector().actors).toMatchObject([{ length: 0.5, width: 0.5 }]);
  expect(scenario.warnings).toContainEqual(expect.stringMatching(/no size.*Car/));
});

it("lets a story's teleport bring in an entity that Init does not place", () => {
  const { car } = play({ init: { Car: [] }, events: event('in', teleport(lane(-1, 300)), at(1)) }, 2);
  expect([car(0.5), car(2).x]).toEqual([undefined, 300]);
});

describe('what would never act is no cause for refusal', () => {
  it.each(['', '<PrivateAction/>', '<GlobalAction/>'])('an <Action> that holds "%s"', (content) => {
    const events = [event('idle', content, at(1)), event('next', speed(3), onState('idle'))];
    const { car, scenario } = play({ events }, 2);
    expect(car(2).speed).toBe(3);
    expect(scenario.warnings).toEqual([expect.stringMatching(/move nothing.*Action>/)]);
  });

  it("a catalog's old header", () => {
    const file = saved({
      head: '<CatalogLocations><VehicleCatalog><Directory path="cars"/></VehicleCatalog></CatalogLocations>',
      bodies: { Car: '<CatalogReference catalogName="cars" entryName="body"/>' },
    });
    mkdirSync(join(dirname(file), 'cars'));
    writeFileSync(
      join(dirname(file), 'cars/cars.xosc'),
      `<OpenSCENARIO><FileHeader revMajor="0" revMinor="9"/><Catalog name="cars">${body()}</Catalog></OpenSCENARIO>`,
    );
    expect(loadScenario(file).createDirector().actors).toHaveLength(1);
  });

  it("a bad parameter of the ego's controller, though it is of one on traffic", () => {
    const broken = controlled({ module: '$Missing' });
    expect(build({ bodies: { Ego: broken } }).warnings).toEqual([expect.stringMatching(/"Agent"/)]);
    expect(() => build({ bodies: { Car: broken } })).toThrow(/uses \$Missing, which is not declared/);
  });

  it('an entity that never enters the scene', () => {
    const global = globally('EntityAction', { entityRef: 'Car' }, '<DeleteEntityAction/>');
    const scenario = build({ global, init: { Car: [], Spare: [] } }, {}, (text) =>
      text.replaceAll(/<Private entityRef="\w+"><\/Private>/g, ''),
    );
    expect(scenario.createDirector().actors).toEqual([]);
    expect(scenario.warnings).toEqual([expect.stringMatching(/never enter the scene.*Car.*Spare/)]);
  });
});

describe('a refusal', () => {
  it('lists all blockers, each once', () => {
    const spec = {
      init: { Van: [teleport(position('Geo', {}))] },
      bodies: { Car: controlled({}) },
      events: [
        event('swarm', globally('TrafficAction', {}), byValue('TrafficSignal', {})),
        event('signal', globally('InfrastructureAction', {})),
      ],
      stop: byValue('TimeOfDay', {}),
    };
    expect(() => build(spec)).toThrow(
      /^6 things[^\n]*\n.*<Controller>.*\n.*<GeoPosition>.*\n.*<TrafficSignalCondition>.*\n.*<TrafficAction>.*\n.*<InfrastructureAction>.*\n.*<TimeOfDayCondition>.*$/,
    );
  });

  it('suggests another element for a slip, and none for one of the standard', () => {
    const placed = (kind) => () => build({ init: { Car: [teleport(position(kind, {}))] } });
    expect(placed('Rood')).toThrow('did you mean "RoadPosition"');
    expect(placed('Geo')).toThrow(/is not supported; (?!did you mean|use one of)/);
    expect(() => build({ events: event('e', act('RoutingAction/RandomRouteAction')) })).toThrow(
      /is not supported; (?!did you mean|use one of)/,
    );
  });
});

describe('a controller on traffic', () => {
  it.each([
    { module: 'npc_vehicle_control', unread: 'x' },
    { module: 'a/simple_vehicle_control.py', consider_obstacles: 'false', attach_camera: 'true' },
  ])('that only follows the script gives way to ours: %j', (properties) => {
    expect(build({ bodies: { Car: controlled(properties) } }).warnings).toEqual([
      expect.stringMatching(/follows its script exactly/),
    ]);
  });

  it.each([
    { module: 'carla_autopilot' },
    { module: 'simple_vehicle_control', consider_obstacles: 'True' },
    { module: 'simple_vehicle_control', max_deceleration: '2' },
  ])('that drives in its own way is refused: %j', (properties) => {
    expect(() => build({ bodies: { Car: controlled(properties) } })).toThrow('--ignore-controllers');
  });

  it('is ignored on request, in a suite and in the repeat of a result too', async () => {
    const file = saved({ bodies: { Car: controlled({}) }, stop: at(0.2) });
    const warnings = [expect.stringMatching(/ignored, as asked.*"Agent" on Car/)];
    const result = await run(file, { driver: 'cruise', ignoreControllers: true });
    expect(result.warnings).toEqual(warnings);
    expect((await run(result.scenario, { driver: 'cruise' })).warnings).toEqual(warnings);
    expect(draftOfCase({ name: 'c', file }, { ignoreControllers: true }).build().warnings).toEqual(warnings);
  });
});

describe('an empty action in Init', () => {
  it('is left out with a warning', () => {
    const Ego = ['<PrivateAction/>', teleport(lane(-2, 100)), act('LateralAction'), speed(20)];
    const { ego, warnings } = build({ init: { Ego }, global: '<GlobalAction/>' });
    expect(ego.speed).toBe(20);
    expect(warnings.join()).toMatch(/move nothing.*<GlobalAction>.*<PrivateAction>/);
  });
});
