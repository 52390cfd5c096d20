import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeResult } from '../../../src/cli/describe-result.js';
import { totalsOf } from '../../../src/evaluation/summary.js';
import { createDriver, run } from '../../../src/index.js';
import { labelled } from '../../../src/input/located.js';
import { buildScenario, draftScenario } from '../../../src/scenario/native/build.js';
import { corner, LANE_DROP, lane, map, ring, road, section, twoWay, width } from '../../road/maps.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

const onMap = (text, start, goal, more = {}) => ({
  duration: 30,
  road: { file: scratchFile('map.xodr', text) },
  ego: { start, goal, speed: 8, ...more },
});
const onOwnRoad = (goal, { road = { lanes: 3 }, ...more } = {}) => ({
  duration: 10,
  road,
  ego: { lane: 1, speed: 20, goal },
  ...more,
});
const build = (source) => buildScenario(labelled(source, 'test'));
const at = (road, lane, s) => ({ road, lane, s });
const straightOn = () => ({ plan: () => ({ acceleration: 0, yawRate: 0 }) });

async function drive(source, options) {
  const ticks = [];
  const result = await run(source, { ...options, onTick: (tick) => ticks.push(tick) });
  return { result, ego: ticks.at(-1).ego };
}

describe('the road and route to a goal', () => {
  /** Lanes are counted from the ego's first. */
  const gatesOf = ({ route, ego }) =>
    route.gates.map(({ s, first, last }) => [Math.round(s), first - ego.lane, last - ego.lane]);

  it('have gates round a turn, and points that change lane before them', () => {
    const scenario = build(onMap(ring(), at(1, -1, 50), at(5, -1, 40)));
    expect(gatesOf(scenario)).toEqual([
      [98, -2, -2],
      [116, -2, -2],
      [156, -2, -2],
    ]);
    const { points } = scenario.route;
    const yAt = (x) => points.find((point) => point.s >= 0 && point.x >= x).y;
    expect([50, 75, 100, 140].map(yAt)).toEqual(
      [-1.75, -5.25, -8.75, -8.75].map((y) => expect.closeTo(y, 0)),
    );
    const { road, goal } = scenario;
    expect(road.lanes[goal.target.place.first].centre(107)).toBeCloseTo(0, 2);
    expect(road.line.curvatureAt(107)).toBeCloseTo(-1 / 10.25, 3);
    expect(goal.target.place).toMatchObject({ x: expect.closeTo(160.25), y: expect.closeTo(-59) });
  });

  it('leave room at one gate for the changes that the next one needs', () => {
    const four = [-1, -2, -3, -4].map((id) => lane(id, id > -4 ? { to: id } : {}));
    const text = map(road(1, 900, [section(0, four), section(300, four.slice(0, 3))]));
    const [roomy, cramped] = [400, 330].map(
      (s) => gatesOf(build(onMap(text, at(1, -4, 0), at(1, -1, s))))[0],
    );
    expect([roomy.slice(1), cramped.slice(1)]).toEqual([
      [1, 3],
      [2, 3],
    ]);
  });

  it('keep their lanes in order over a lap that passes its own start', () => {
    const { road, route, goal } = build(onMap(ring(), at(1, -1, 125), at(5, -1, 40)));
    expect(goal.target.place.s).toBeGreaterThan(700);
    for (const { s, x, y, lane } of route.points.filter(({ s }) => s > 0 && s < goal.target.place.s)) {
      const place = road.line.project({ x, y }, s + 1);
      expect(place.s).toBeCloseTo(s, 1);
      expect(Math.abs(place.offset - road.lanes[lane].centre(s))).toBeLessThan(1.8);
      expect(road.lanes[lane].width(s)).toBeCloseTo(3.5, 1);
    }
  });

  it('widen a tight turn on its outside, only where the junction is paved', () => {
    const { road, ego } = build(onMap(corner(6.5), at(1, -1, 50), at(2, -1, 30)));
    const outside = (s) => road.leftEdge(s) - road.lanes[ego.lane].left(s);
    expect(outside(55)).toBeGreaterThan(0.6);
    for (let s = 48; s < 63; s++) expect(Math.abs(outside(s + 1) - outside(s))).toBeLessThan(0.31);
    for (const none of [outside(48), outside(63), road.rightEdge(55) + 1.75]) expect(none).toBeCloseTo(0, 1);
  });

  it('go round a turn that the car does not fit, and warn where they cannot', () => {
    const to = (radius, start, size) => build(onMap(corner(radius), start, at(2, -1, 30), size));
    expect(to(7, at(1, -1, 50)).goal.target.place.s).toBeLessThan(100);
    expect(to(2, at(1, -1, 50), { length: 2.5, width: 1.5 }).goal.target.place.s).toBeLessThan(100);
    const round = to(2, at(1, -1, 50));
    expect([round.goal.target.place.s > 200, round.warnings]).toEqual([true, []]);
    const cut = corner(2).replace(/<connection id="11".*?<\/connection>/, '');
    expect(build(onMap(cut, at(1, -1, 50), at(2, -1, 30))).warnings).toEqual([
      expect.stringMatching(/has a turn at \(101\.4, -2\.3\)/),
    ]);
  });

  it('round a corner whose inner edge is a point, so that road coordinates hold there', () => {
    const { road, ego } = build(
      onMap(corner(1.8).replace(/<connection id="11".*?<\/connection>/, ''), at(1, -1, 50), at(2, -1, 30)),
    );
    for (let s = 47; s < 56; s += 0.25) {
      expect(road.line.curvatureAt(s) * road.rightEdge(s)).toBeLessThan(0.7);
      expect(road.lanes[ego.lane].width(s)).toBeGreaterThan(3.2);
    }
  });

  it('do not depend on the duration', () => {
    const [short, long] = [10, 33.3].map(
      (duration) => build({ ...onMap(ring(), at(1, -1, 50.3)), duration }).road,
    );
    expect(short.line.poseAt(110)).toEqual(long.line.poseAt(110));
  });

  it('warn of a bend that is too tight outside a junction too, unless it lies behind', () => {
    const text = corner(2)
      .replace(/<connection id="11".*?<\/connection>/, '')
      .replaceAll('junction="9"', 'junction="-1"');
    const warningsFrom = (start) => build(onMap(text, start, at(2, -1, 30))).warnings.length;
    expect([at(1, -1, 50), at(2, -1, 5)].map(warningsFrom)).toEqual([1, 0]);
  });

  it("begin at an attached vehicle, on the simulator's map", () => {
    const draft = draftScenario(labelled({ duration: 9, ego: { speed: 8, goal: at(5, -1, 40) } }, 'test'));
    const ego = { x: 50, y: -8.75, heading: 0, vx: 3, vy: 0, length: 4, width: 2 };
    expect(draft.build({ mapName: 'Ring', openDrive: ring(), ego }).goal.target.place.s).toBeCloseTo(
      156.1,
      1,
    );
  });
});

describe('a run with a goal', () => {
  it('changes lanes, turns off, ends at the goal, and can be repeated', async () => {
    const out = scratchFolder();
    const { result, ego } = await drive(onMap(ring(), at(1, -2, 90), { x: 161, y: -35 }), { out });
    expect(result).toMatchObject({ verdict: 'pass', warnings: [], goal: { reached: true } });
    expect([ego.x, ego.y]).toEqual([expect.closeTo(160.25, 0), expect.closeTo(-33.2, 0)]);
    expect(result.simSeconds - result.goal.time).toBeLessThan(0.05);
    expect(describeResult(result)).toContain(`  goal      reached at ${result.goal.time.toFixed(2)} s`);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('id="layer-route"');
    expect((await run(join(out, 'result.json'))).goal).toEqual(result.goal);
  });

  it.each(['idm', 'cruise'])('has %s follow the lanes of the route', async (driver) => {
    const { result, ego } = await drive(onOwnRoad({ x: 180, y: 4 }), { driver });
    expect([result.verdict, ego.y]).toEqual(['pass', expect.closeTo(3.5, 0)]);
  });

  it('reaches one at a dead end, in left-hand traffic', async () => {
    const { result } = await drive(onMap(twoWay('LHT'), at(1, 1, 940), at(1, 2, 1000)));
    expect(result).toMatchObject({ verdict: 'pass', goal: { reached: true } });
  });

  it('times the arrival between ticks, at a speed that jumps the goal, and outlasts "settled"', async () => {
    const source = { ...onOwnRoad({ lane: 1, s: 302.5 }), until: 'settled' };
    const { result } = await drive({ ...source, ego: { ...source.ego, speed: 100 } }, { driver: 'cruise' });
    expect(result.goal.time).toBeCloseTo(300.5 / (result.distance / result.simSeconds), 1);
  });

  it.each([
    [{ lane: 3, s: 100 }, /^Missed the goal: the ego passed it 2 lanes to the right at 4\.9\d s\.$/],
    [{ lane: 1, s: 302 }, /^Missed the goal: the run ended (99|100|101) m before it\.$/],
  ])('fails if it ends elsewhere than %o, or warns on request', async (goal, text) => {
    const { result } = await drive(onOwnRoad(goal), { driver: straightOn });
    expect(result).toMatchObject({ verdict: 'fail', goal: { reached: false, time: null } });
    expect([result.failures.map(({ criterion }) => criterion), result.reasons[0]]).toEqual([
      ['goal'],
      expect.stringMatching(text),
    ]);
    const excused = await run(onOwnRoad(goal), { driver: straightOn, config: { criteria: { goal: false } } });
    expect([excused.verdict, excused.warnings.at(-1)]).toEqual([
      'pass',
      `${result.reasons[0]} criteria.goal would fail that.`,
    ]);
    const none = await run(onOwnRoad(undefined, { duration: 0.1 }), { driver: straightOn });
    expect([none.goal, totalsOf([none]).goals]).toEqual([null, undefined]);
    expect(totalsOf([none, result, { ...result, goal: { reached: true, time: 1 } }]).goals).toEqual({
      cases: 2,
      reached: 1,
    });
  });

  it('can be driven by createDriver, from a task that has been through JSON', async () => {
    const driver = (task) => createDriver('idm', JSON.parse(JSON.stringify(task)));
    expect((await run(onOwnRoad({ lane: 2, s: 120 }), { driver })).goal.reached).toBe(true);
    const task = { road: { lanes: 2 }, lane: 0, speed: 9, route: { gates: [{ s: 9, first: 1, last: 2 }] } };
    expect(() => createDriver('mrr', task)).toThrow(/task\.route: gates\[0\]\.last/);
  });
});

it('lets a driver that may overtake end in any lane', async () => {
  const plan = ({ time }) => ({ acceleration: 0, yawRate: time < 1 ? 0.17 : time < 2 ? -0.17 : 0 });
  const warningsWith = async (overtake) =>
    (
      await run(onOwnRoad(undefined, { duration: 3 }), {
        driver: () => ({ plan }),
        config: { planner: { overtake } },
      })
    ).warnings;
  expect(await warningsWith(false)).toEqual([expect.stringContaining('Ended outside its lane')]);
  expect(await warningsWith(true)).toEqual([]);
});

const TWO_ROADS = map(...[0, 50].map((y) => road(y, 200, [section(0, [lane(-1)])], { y })));

it.each([
  [() => onMap(twoWay(), at(1, -1, 300), at(1, -2, 200)), /ego\.goal lies 100 m behind/],
  [
    () => onMap(twoWay(), at(1, -1, 300), { x: 400, y: 2 }),
    /lane 1 of road 1, which is an oncoming lane.*lane -1 there/,
  ],
  [() => onMap(twoWay(), at(1, -1, 300), { x: 200, y: 2 }), /to which no lane leads/],
  [() => onMap(twoWay(), at(1, -1, 300), { x: 400, y: 2, heading: 0 }), /ego\.goal .*against lane 1/],
  [
    () => onMap(twoWay(), at(1, -1, 300), { x: 400, y: -9 }),
    /ego\.goal at \(400\.0, -9\.0\) is on no driving lane/,
  ],
  [() => onMap(twoWay(), at(1, -1, 300), at(1, -3, 400)), /ego\.goal\.lane is -3; the driving lanes/],
  [() => onMap(twoWay(), at(1, -1, 300), { lane: -1, s: 400 }), /ego\.goal needs either/],
  [() => onMap(ring(), at(1, -1, 50), at(1, -1, 49)), /is where the ego starts/],
  [() => onMap(TWO_ROADS, at(0, -1, 50), at(50, -1, 90)), /to which no lane leads/],
  [() => onMap(LANE_DROP, at(1, -1, 50), at(1, -2, 340)), /0\.7 m wide, narrower than the ego/],
  [() => onOwnRoad({ x: -30, y: 0 }), /lies 30 m behind/],
  [() => onOwnRoad({ x: 30, y: 7.25 }), /is 2\.0 m off the road/],
  [() => onOwnRoad({ x: 30, y: 0, heading: 3 }), /against the road/],
  [() => onOwnRoad({ lane: 4, s: 90 }), /ego\.goal\.lane is 4, but the road has lanes 1/],
  [() => onOwnRoad(at(1, 1, 90)), /a road id is only for a map/],
])('refuses a goal: %#, $1', (source, message) => {
  expect(() => build(source())).toThrow(message);
});

it('finds a goal behind the start of a circular road on its first lap', () => {
  const circle = { lanes: 1, curve: { turn: 'left', radius: 50 } };
  expect(build(onOwnRoad({ x: -50, y: 50 }, { road: circle })).goal.target.place.s).toBeCloseTo(
    75 * Math.PI,
    3,
  );
});

it.each([
  [
    '</lanes>',
    '</lanes><signals><signal s="9" t="-9" id="1" dynamic="yes"/></signals>',
    /^The map's signs and lights are ignored/,
  ],
  [width(3.5), `${width(3.5)}<speed sOffset="0" max="9"/>`, /^The map's speed limits are ignored/],
])('warns that the rules of a map are ignored: %#', (old, added, warning) => {
  const warningsOn = (text) => build(onMap(text, at(1, -1, 9))).warnings;
  expect(warningsOn(twoWay().replace('</lanes>', '</lanes><signals/>'))).toEqual([]);
  expect(warningsOn(twoWay().replace(old, added))).toEqual([expect.stringMatching(warning)]);
});
