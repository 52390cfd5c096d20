import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openCarlaHost } from '../../../src/hosts/carla-host.js';
import { run } from '../../../src/index.js';
import { parseXml } from '../../../src/input/xml.js';
import { readOpenDrive } from '../../../src/road/opendrive/reader.js';
import { checkedMap } from '../../../src/simulator/carla/map/check.js';
import { Placement } from '../../../src/simulator/carla/placement.js';
import { Session } from '../../../src/simulator/carla/session.js';
import { shimEndpoint } from '../../../src/simulator/carla/shim.js';
import { abortIn } from '../../../src/stand-in/carla/parser-aborts.js';
import { startStandIn } from '../../../src/stand-in/carla/server.js';
import { carlaPython, noCarlaWheel } from '../../support/python.js';
import { scratchFile } from '../../support/scratch.js';
import { actor, COAST, straightSetup } from './fixtures.js';

const fileOf = (name) => fileURLToPath(new URL(`maps/${name}`, import.meta.url));
const [NEAR, DIRECT, UTM] = ['near', 'direct', 'utm'].map((name) =>
  readFileSync(fileOf(`${name}.xodr`), 'utf8'),
);
const SECTION = /<laneSection.*<\/laneSection>/.exec(NEAR)[0];
const cubic = (name, s, a, b = 0) => `<${name} s="${s}" a="${a}" b="${b}" c="0" d="0"/>`;
const withProfile = (map, profile, record) =>
  map.replace('<lanes>', `<${profile}>${record}</${profile}><lanes>`);
const withSignals = (signals) => NEAR.replace('</lanes>', `</lanes><signals>${signals}</signals>`);
const near = (value, digits = 2) => expect.closeTo(value, digits);

/** Each ends the real parser with an exception or a segmentation fault. */
const ABORTING = {
  'a direct junction': DIRECT,
  'a link to no lane': NEAR.replace(
    SECTION,
    SECTION.replace('<width', '<link><successor id="-5"/></link><width') + SECTION.replace('s="0"', 's="50"'),
  ),
  'a late lane offset': NEAR.replace('<lanes>', `<lanes>${cubic('laneOffset', 10, 0, 0.01)}`),
  'a late width': NEAR.replace('sOffset="0"', 'sOffset="5"'),
  'a late elevation': withProfile(NEAR, 'elevationProfile', cubic('elevation', 10, 0)),
  'a late geometry': NEAR.replace('geometry s="0"', 'geometry s="0.001"'),
  'user data before a shape': NEAR.replace('<line/>', '<userData/><line/>'),
  'a section beyond the end': NEAR.replace(SECTION, SECTION + SECTION.replace('s="0"', 's="400.5"')),
  'a blank in the projection': NEAR.replace(
    '"4"/>',
    '"4"><geoReference>+lat_0= +lon_0=1</geoReference></header>',
  ),
};

/** The real parser takes each, and has the lane elsewhere or nowhere. */
const MISREAD = {
  'borders for widths': NEAR.replace(
    /<width.*?>/,
    '<border sOffset="0" a="-3.5" b="-0.01" c="2e-5" d="-3e-8"/>',
  ),
  'an arc without curvature': NEAR.replace('<line/>', '<arc curvature="0"/>'),
  'a very flat arc': UTM.replace(/x=".*?" y=".*?"/, 'x="0" y="0"').replace(
    '<line/>',
    '<arc curvature="3e-8"/>',
  ),
  'a spiral of one curvature': NEAR.replace('<line/>', '<spiral curvStart="0.001" curvEnd="0.001"/>'),
  'a name for an id': NEAR.replace('id="1"', 'id="main &amp; only"'),
};

describe.skipIf(noCarlaWheel)('maps for CARLA', () => {
  let [server, host, endpoint, session] = [];
  beforeAll(async () => {
    const python = await carlaPython();
    server = await startStandIn();
    host = await openCarlaHost({ carla: `${server.host}:${server.port}`, python });
    endpoint = shimEndpoint({ python });
    session = new Session(endpoint, { ...server, dt: 0.05 });
    await session.connect();
  });
  afterAll(async () => {
    await session.close();
    await Promise.all([host.close(), endpoint.close(), server.close()]);
  });

  const parse = (params) => session.call('parse', params);
  const failureOf = async (openDrive) => (await parse({ openDrive, probes: Buffer.alloc(0) })).failure;
  const sourceOf = (text) => ({
    text,
    network: readOpenDrive(text, 'map'),
    placement: new Placement(),
    start: { x: 100, y: 0 },
  });
  const check = (text, parser = parse, isOnWay = () => true) => checkedMap(sourceOf(text), parser, isOnWay);
  const onMap = (text, s, more = {}) => ({
    duration: 1,
    road: { file: scratchFile('map.xodr', text) },
    ego: { start: { road: 1, lane: -1, s }, speed: 15 },
    ...more,
  });

  async function drive(scenario, options = {}) {
    const ticks = [];
    const result = await run(scenario, {
      simulator: host.create(),
      onTick: (tick) => ticks.push(tick),
      ...options,
    });
    return { result, first: ticks[0], last: ticks.at(-1) };
  }

  async function byHand(setup, steps) {
    const simulator = host.create();
    try {
      await steps(simulator, (await simulator.start(setup)).frame);
    } finally {
      await simulator.stop();
    }
  }

  describe('the parser', () => {
    test.each(Object.entries(ABORTING))(
      'aborts on %s, as the stand-in does, but not once it is rewritten',
      async (_, map) => {
        expect(await failureOf(map)).toMatch(/it throws|SIGSEGV/);
        expect(abortIn(parseXml(map, 'map'))).toBeDefined();
        const { text, warnings } = await check(map);
        expect(warnings).toEqual([]);
        expect(abortIn(parseXml(text, 'map'))).toBeUndefined();
      },
    );

    test.each(Object.entries(MISREAD))(
      'misplaces a lane with %s, but not once it is rewritten',
      async (_, map) => {
        const unrewritten = ({ probes }) => parse({ openDrive: map, probes });
        const found = await check(map, unrewritten).then(({ warnings }) => warnings[0], String);
        expect(found).toMatch(/CARLA (puts|finds no place for) lane -1/);
        expect((await check(map)).warnings).toEqual([]);
      },
    );

    test('finds both ways through a direct junction that forks', async () => {
      const [ramp] = /<road id="2".*?<\/road>/s.exec(DIRECT);
      const [connection] = /<connection.*<\/connection>/.exec(DIRECT);
      const fork = DIRECT.replace(
        ramp,
        ramp + ramp.replace('id="2"', 'id="3"').replace('hdg="0"', 'hdg="-0.2"'),
      ).replace(connection, connection + connection.replace('linkedRoad="2"', 'linkedRoad="3"'));
      const script =
        'import sys, carla; start = carla.Map("fork", sys.stdin.read()).get_waypoint_xodr(1, -1, 190);' +
        'print(sorted((each.road_id, round(each.s)) for each in start.next(30)))';
      const { stdout } = await execa(await carlaPython(), ['-c', script], {
        input: (await check(fork)).text,
      });
      expect(stdout).toContain('[(2, 20), (3, 20)]');
    });

    test('gets a map without the signals that it fails on, with a warning', async () => {
      const { text, warnings } = await check(
        withSignals('<signalReference s="9" t="0" id="7" orientation="+"/>'),
      );
      expect(warnings).toEqual([
        expect.stringMatching(/fails on the map's signals or objects \(it ends with SIGSEGV/),
      ]);
      expect(text).not.toContain('signal');
      expect((await check(withSignals('<signal s="9" t="5" id="7" type="206"/>'))).text).toContain(
        '<signal ',
      );
    });

    test('builds no banking, which is told where it moves a lane that the ego may drive in', async () => {
      const banked = (angle) =>
        withProfile(
          NEAR.replace('<lanes>', `<lanes>${cubic('laneOffset', 0, -20)}`),
          'lateralProfile',
          cubic('superelevation', 0, angle),
        );
      expect((await check(banked(0.2))).warnings[0]).toMatch(/lane -1 of road 1 .* 0.43 m .* no banking/);
      await expect(check(banked(0.5))).rejects.toThrow(/2.66 m .* Remove its <superelevation>/);
      expect((await check(banked(0.5), parse, () => false)).warnings).toEqual([]);
    });

    test('keeps what cannot be mended from the server, and the road is named', async () => {
      const broken = DIRECT.replace(
        /<road id="2".*?<\/lanes>/s,
        `$&<lanes>${SECTION.replace('"-1"', '"-4"')}</lanes>`,
      );
      const sent = server.inspect().calls.copy_opendrive_to_file;
      await expect(drive(onMap(broken, 20))).rejects.toMatchObject({
        name: 'InputError',
        message: expect.stringMatching(/parser fails on road 2 .*it throws.* Check the records/),
      });
      await session.call('claim', { mark: 'test', dt: 0.05, tickOwner: 'bridge' });
      await expect(session.call('prepare', { openDrive: DIRECT })).rejects.toThrow(/would end the server/);
      await session.call('stop', {});
      expect(server.inspect().calls.copy_opendrive_to_file).toBe(sent);
    });
  });

  test.each([
    ['direct', 20, -1.75, 0],
    ['far', 20_020, -1.75, 0],
    ['utm', 690_016.424, 5_330_011.546, 0.7],
    ['edge', 0, -1.75, 0],
  ])("%s passes, in the scenario's coordinates", async (name, x, y, heading) => {
    const { result, first, last } = await drive(fileOf(`${name}.yaml`), { duration: 1 });
    expect(result).toMatchObject({ verdict: 'pass', warnings: [] });
    expect(first.ego).toMatchObject({ x: near(x, 1), y: near(y, 1), heading: near(heading) });
    expect(last.ego).toMatchObject({
      x: near(x + 15 * Math.cos(heading), 0),
      y: near(y + 15 * Math.sin(heading), 0),
    });
  });

  test('a far map at a great height keeps its traffic, its plan, its camera and its place on the earth', async () => {
    const high = withProfile(UTM, 'elevationProfile', cubic('elevation', 0, 12_000, 0.05));
    const showing = await openCarlaHost({
      carla: `${server.host}:${server.port}`,
      spectator: true,
      drawPlan: true,
    });
    const seen = {};
    const onTick = (tick) => Object.assign(seen, { tick }, server.inspect());
    const traffic = [{ id: 'lead', lane: 1, ahead: 60, speed: 15 }];
    const result = await run(onMap(high, 20, { traffic }), { simulator: showing.create(), onTick }).finally(
      () => showing.close(),
    );
    expect(result.verdict).toBe('pass');
    expect(seen.tick.actors[0]).toMatchObject({ heading: near(0.7), vx: near(15 * Math.cos(0.7)) });
    expect(
      Math.hypot(seen.tick.actors[0].x - seen.tick.ego.x, seen.tick.actors[0].y - seen.tick.ego.y),
    ).toBeCloseTo(60, 0);
    const { location, rotation } = seen.actors[0].transform;
    const { origin } = result.simulator;
    expect(location).toMatchObject({
      x: near(seen.tick.ego.x - origin.x, 0),
      z: near(12_000 + 0.05 * 35 - origin.z, 1),
    });
    expect(rotation.pitch).toBeCloseTo(2.86, 0);
    for (const { x, y, z } of [seen.spectator.location, seen.debugShapes.at(-1).primitive.begin])
      expect(Math.hypot(x - location.x, y - location.y, z - location.z)).toBeLessThan(100);

    const offset = UTM.replace('"4"/>', '"4"><offset x="10" y="20" z="0" hdg="0"/></header>');
    const placement = new Placement({ x: 690_000, y: 5_330_000, z: 0, heading: 0 });
    const { text } = await checkedMap({ ...sourceOf(offset), placement }, parse, () => true);
    expect(text).toContain('<offset x="690010" y="5330020"');
  });

  test.each([
    [700, 0],
    [950, Math.PI / 4],
  ])('a straight run of %d s is centred, and turned by %f', async (duration, heading) => {
    const [beside, beyond] = [
      actor('beside', { x: 9, y: 3.5, vx: 20 }),
      actor('beyond', { x: 90_000, vx: 20 }),
    ];
    await byHand(straightSetup({ duration, traffic: [beside, beyond] }), async (simulator) => {
      const frame = await simulator.step({ command: COAST, traffic: [beside, beyond] });
      expect(simulator.finalInfo.origin).toMatchObject({ x: near(13 * duration + 20, -2), heading });
      expect(frame.ego).toMatchObject({ x: near(1, 1), y: near(0), heading: near(0), vy: near(0) });
      expect(frame.actors).toMatchObject([
        { x: near(9), y: near(3.5), heading: near(0), vx: near(20), vy: near(0) },
        beyond,
      ]);
    });
  });

  test('a way that cannot fit is refused with the duration that would do', async () => {
    const long = NEAR.replaceAll('length="400"', 'length="60000"');
    await expect(drive(onMap(long, 20, { duration: 2000 }))).rejects.toThrow(
      /10.4 km .* --duration 1448 or less/,
    );
  });

  describe('the mesh', () => {
    const fall = async (simulator, command) => {
      for (let tick = 0; tick < 400; tick++) {
        const { outcome } = await simulator.step({ command, traffic: [] });
        if (outcome) return outcome;
      }
    };

    test('a driver that leaves it fails', () =>
      byHand(straightSetup(), async (simulator) => {
        expect(await fall(simulator, { ...COAST, throttle: 0.6, steer: 0.05 })).toEqual({
          verdict: 'fail',
          reason: expect.stringMatching(/drove off the road's mesh and fell, at x = /),
        });
      }));

    test('a driver that outruns a generated road is told so', () =>
      byHand(straightSetup({ duration: 1 }), (simulator) =>
        expect(fall(simulator, { ...COAST, throttle: 1 })).rejects.toThrow(
          /off the end of the road's mesh.*desiredSpeed/,
        ),
      ));

    test('a start with wheels beside it is told', async () => {
      const setup = straightSetup();
      const ego = { ...setup.scenario.ego, x: 20, y: -3 };
      const scenario = { ...setup.scenario, ego, map: { text: NEAR, surveyed: false } };
      await byHand({ ...setup, scenario }, ({ warnings }) =>
        expect(warnings).toEqual([expect.stringMatching(/wheels beside the map's outermost lane/)]),
      );
    });
  });
});
