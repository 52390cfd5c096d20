import { describe, expect, it } from 'vitest';
import { parseDocument } from '../../../src/input/document.js';
import { labelled } from '../../../src/input/located.js';
import { LIMITS } from '../../../src/scenario/format.js';
import { buildScenario } from '../../../src/scenario/native/build.js';
import { resolveSettings } from '../../../src/settings/layers.js';

const FILE = `version: 1
duration: 8
road: { lanes: 3, laneWidth: 4 }
ego: { lane: 2, speed: 20 }
traffic:
  - id: a
    lane: 1
    ahead: 15
    speed: 10
    events:
      - { at: 0, changeLane: { to: 2, duration: 2 } }
      - { at: 1, changeSpeed: { to: 5, rate: 2 } }
  - { id: b, lane: 3, ahead: 0, speed: 10 }
config: { limits: { decel: 3 } }
`;

const edited = (from, to) => buildScenario(parseDocument(FILE.replace(from, to), 'cut.yaml'));

describe('buildScenario', () => {
  it('names a scenario after its file', () => {
    expect(edited('', '').name).toBe('cut');
  });

  it('places the ego by lane and offset', () => {
    const { ego } = edited(
      'lane: 2, speed: 20',
      'lane: 1, offset: -50 cm, speed: 0, desiredSpeed: 54 km/h, length: 4',
    );
    expect(ego).toEqual({
      x: 0,
      y: -4.5,
      heading: 0,
      s: 0,
      lane: 0,
      speed: 0,
      desiredSpeed: 15,
      length: 4,
      width: 2,
    });
  });

  it('lays segments end to end, with left positive', () => {
    const quarter = 50 * Math.PI;
    const segments = `[{ length: 10 }, { length: ${quarter}, turn: left, radius: 100 }, { length: ${quarter}, turn: right, radius: 100 }]`;
    const { x, y, heading } = edited('lanes: 3', `lanes: 3, segments: ${segments}`).road.line.poseAt(
      15 + 2 * quarter,
    );
    expect([x, y, heading]).toEqual([215, 200, 0].map((value) => expect.closeTo(value, 9)));
  });

  it('makes friction a setting beside those of config', () => {
    const settings = resolveSettings(edited('lanes: 3', 'lanes: 3, friction: 0.5').config);
    expect(settings).toMatchObject({ road: { friction: 0.5 }, limits: { decel: 3 } });
  });

  it('stores only the settings that the file gives, tidied', () => {
    expect(edited('decel: 3', 'Decel: "3"').source.config).toEqual({ limits: { decel: 3 } });
  });

  it.each([
    ['version: 1', 'version: 2\nweather: rain', ':1: version is 2'],
    ['duration: 8', 'duration: 25 h', ':2: duration is 90000; it must be at most 86400'],
    ['laneWidth', 'laneWitdh', ':3: unknown key "laneWitdh" in road; did you mean "laneWidth"?'],
    ['lanes: 3', 'lanes: 3, friction: 0', ':3: road.friction is 0; it must be at least'],
    ['lanes: 3', 'lanes: 3, curve: { turn: left, radius: 10 }', ':3: road.curve.radius is 10 m, too tight'],
    [
      'lanes: 3',
      'lanes: 3, curve: { turn: left, radius: 99 }, segments: []',
      ':3: road.curve cannot go with',
    ],
    [
      'lanes: 3',
      'lanes: 3, segments: [{ length: 9, radius: 99 }]',
      ':3: road.segments[0] has a radius but no turn',
    ],
    [
      'lanes: 3',
      'lanes: 3, segments: [{ length: 9, turn: left }]',
      ':3: road.segments[0] has a turn but no radius',
    ],
    [
      /4 }(.*)limits: { decel: 3/s,
      '4, friction: 1 }$1road: { friction: 1',
      ':3: road.friction is also given',
    ],
    ['lane: 2', 'lane: 0', ':4: ego.lane is 0, but the road has lanes 1 (rightmost) to 3'],
    ['lane: 2', 'lane: 1, offset: -1.5', ':4: ego starts 0.5 m off the road'],
    ['id: a', 'id: Ego', ':6: traffic[0].id is "Ego", the name of the vehicle under test'],
    ['id: a', 'id: "a\\nb"', ':6: traffic[0].id must be one line'],
    ['lane: 1', 'lane: 4', ':7: traffic[0].lane is 4, but the road has'],
    ['ahead: 15', 'ahead: .nan', ':8: traffic[0].ahead is NaN'],
    ['ahead: 15', 'ahead: 15\n    length: -5', ':9: traffic[0].length is -5; it must be at least 0.1'],
    [
      'ahead: 15',
      'ahead: 15\n    offset: -7',
      ':9: traffic[0].offset is -7 m, which is over 4 m off the road',
    ],
    ['ahead: 15', 'ahead: 15\n    desiredSpeed: 5', ':9: traffic[0].desiredSpeed would have no effect'],
    ['to: 2', 'to: 4', ':11: traffic[0].events[0].changeLane.to is 4, but the road has'],
    ['at: 0, ', '', ':11: traffic[0].events[0] needs exactly one trigger'],
    ['at: 0', 'at: 0, when: { gapBelow: 1 }', ':11: traffic[0].events[0] needs exactly one trigger'],
    ['at: 0', 'when: {}', ':11: traffic[0].events[0].when is empty'],
    ['at: 0', 'at: 0, changeSpeed: { to: 1, rate: 1 }', ':11: traffic[0].events[0] needs exactly one action'],
    ['at: 0', 'id: x, after: x', ':11: traffic[0].events[0].after can never happen'],
    [
      /at: 0(.*)at: 1/s,
      'id: swerve, at: 0$1after: swerv',
      ':12: traffic[0].events[1].after is "swerv", but no event has that id; did you mean "swerve"?',
    ],
    [/at: /g, 'id: x, at: ', ':12: traffic[0].events[1].id is "x", like traffic[0].events[0]'],
    [
      /at: 0.*} }\n(?= {6})/,
      'at: 1, changeSpeed: { to: 1, rate: 1 } }\n',
      ':12: traffic[0].events[1] starts with traffic[0].events[0]',
    ],
    ['rate: 2', 'rate: -2', ':12: traffic[0].events[1].changeSpeed.rate is -2'],
    ['id: b', 'id: a', ':13: traffic[1].id is "a", like an earlier'],
    ['lane: 3, ahead: 0', 'lane: 2, ahead: -4.9', ':13: traffic[1] ("b") overlaps "ego" at the start'],
    ['lane: 3, ahead: 0', 'lane: 1, ahead: 19.9', ':13: traffic[1] ("b") overlaps "a" at the start'],
    ['decel: 3', 'decl: 3', ':14: unknown key "decl" in limits; did you mean "decel"?'],
  ])('refuses %s written as %j', (from, to, message) => {
    expect(() => edited(from, to)).toThrow(`cut.yaml${message}`);
  });

  describe('at the limits', () => {
    const crowd = (count, events = []) => {
      const traffic = Array.from({ length: count }, (_, i) => ({
        id: `car${i}`,
        lane: 1,
        ahead: 5.01 * i,
        speed: 1,
        events,
      }));
      const spec = { duration: 1, road: { lanes: 2 }, ego: { lane: 2, speed: 0 }, traffic };
      return buildScenario(labelled(spec, 'crowd'));
    };
    const stops = (count) =>
      Array.from({ length: count }, (_, at) => ({ at, changeSpeed: { to: 0, rate: 1 } }));

    it('takes the most actors and events, bumper to bumper', () => {
      const { actors, events } = crowd(LIMITS.actors, stops(2)).createDirector();
      expect([actors.length, events.length]).toEqual([LIMITS.actors, LIMITS.events]);
    });

    it('refuses more', () => {
      expect(() => crowd(LIMITS.actors + 1)).toThrow('traffic has 5001 entries; it must have at most 5000');
      expect(() => crowd(101, stops(100))).toThrow(
        'traffic[100].events[0] is over the limit of 10000 events',
      );
    });
  });
});
