import { describe, expect, it } from 'vitest';
import {
  at,
  build,
  byEntity,
  byValue,
  event,
  globally,
  laneChange,
  MARK,
  onState,
  play,
  speed,
  story,
  TICK,
  tag,
} from './writing.js';

const until = (value, timing?) => byValue('SimulationTime', { value, rule: 'lessThan' }, timing);
const firing = (when) => play({ events: event('it', MARK, when) }).firedAt('it');
const faster = speed({ entityRef: 'Car', value: 1, speedTargetValueType: 'delta', continuous: false }, [
  'linear',
  'time',
  1,
]);

describe('triggers', () => {
  it.each([
    ['rising', at(2, { edge: 'rising' }), 2],
    ['falling', until(2, { edge: 'falling' }), 2],
    ['either', until(2, { edge: 'risingOrFalling' }), 2],
    ['no edge in what holds from the start', until(2, { edge: 'rising' }), null],
    ['a delayed pulse', at(2, { edge: 'rising', delay: 1.52 }), 3.55],
    ['all of a group', [[at(1), at(3)]], 3],
    ['any group', [[at(4)], [at(3)]], 3],
    ['a pulse that has passed', [[at(1, { edge: 'rising' }), at(3)]], null],
    ['a delayed value, not a latched one', [[until(1, { delay: 1 }), at(2)]], null],
  ])('fire on %s', (_, when, time) => {
    expect(firing(when)).toBe(time);
  });
});

describe('a rising edge of the clock', () => {
  it.each([
    [0, 0, 0],
    [2, 2, 2],
    [1, 2, null],
  ])('at %d s, in an act that starts at %d s, fires at %s', (time, start, expected) => {
    const stories = [story('Car', event('it', MARK, at(time, { edge: 'rising' })), { start: at(start) })];
    expect(play({ stories }).firedAt('it')).toBe(expected);
  });
});

describe('the life cycle', () => {
  const rivals = (priority) =>
    play({
      events: [
        event('first', speed(20, ['linear', 'rate', 2]), at(1)),
        event('second', laneChange(-2), at(2), { priority }),
        event('stopped', MARK, onState('first', 'stopTransition')),
        event('skipped', MARK, onState('second', 'skipTransition')),
      ],
    });

  it.each([
    ['parallel', 20, 2, null, null],
    ['override', 12, 2, 2, null],
    ['overwrite', 12, 2, 2, null],
    ['skip', 20, 6, null, 2],
  ])('honours the priority %s', (priority, finalSpeed, ...times) => {
    const { car, firedAt } = rivals(priority);
    expect(car(10).speed).toBeCloseTo(finalSpeed);
    expect(['second', 'stopped', 'skipped'].map(firedAt)).toEqual(times);
  });

  it('stops an action when a newer one takes over its part of the motion', () => {
    const { car, firedAt } = play({
      events: [
        event('a', speed(30, ['linear', 'rate', 1])),
        event('b', speed(5), at(2)),
        event('c', MARK, onState('a0', 'stopTransition', undefined, 'action')),
      ],
    });
    expect([car(9).speed, firedAt('c')]).toEqual([5, 2]);
  });

  it('repeats events and groups by their counts', () => {
    const events = event('e', faster, undefined, { maximumExecutionCount: 3 });
    expect(play({ events }).car(10).speed).toBeCloseTo(13);
    expect(play({ stories: [story('Car', events, { runs: 2 })] }).car(10).speed).toBeCloseTo(16);
  });

  it('sees a transition once', () => {
    const events = [
      event('again', faster, onState('once'), { maximumExecutionCount: 5 }),
      event('once', MARK, at(1)),
    ];
    expect(play({ events }).car(10).speed).toBeCloseTo(11);
  });

  it('holds events until their act starts, and stops them with it', () => {
    const { car } = play({
      stories: [
        story('Car', event('e', speed(30, ['linear', 'rate', 1]), at(1)), { start: at(3), stop: at(5) }),
      ],
    });
    expect([car(3).speed, car(9).speed]).toEqual([10, 12]);
  });

  it.each(['story', 'act', 'maneuverGroup', 'maneuver'])('completes a %s with its last event', (type) => {
    const { lasted } = play({
      events: event('e', laneChange(-2), at(1)),
      stop: onState('Car', 'completeState', { edge: 'rising', delay: 1 }, type),
    });
    expect(lasted).toBeCloseTo(4 + TICK);
  });

  it('takes the triggering entity as the actor', () => {
    const start = byEntity('Car', tag('TraveledDistanceCondition', { value: 10 }));
    expect(
      play({ stories: [story('', event('e', speed(3)), { name: 's', start, select: true })] }).car(2).speed,
    ).toBe(3);
  });

  it('tells namesakes apart by nearness or by a qualified name, or else refuses', () => {
    const stories = [1, 2].map((time) =>
      story('Car', [event('e', MARK, at(time)), event(`after${time}`, MARK, onState('e'))], {
        name: `s${time}`,
      }),
    );
    const { firedAt, lasted } = play({ stories, stop: onState('s2::e') });
    expect([firedAt('after1'), firedAt('after2'), lasted]).toEqual([1, 2, expect.closeTo(2.05)]);
    expect(() => build({ stories, stop: onState('e') })).toThrow(/names "e", as 2 events are called/);
  });

  it('ends actions on the ego at once, with a warning, and starts what is chained to them', () => {
    const { firedAt, scenario, director } = play({
      events: event('chained', MARK, onState('own')),
      stories: [story('Ego', event('own', laneChange(-3), at(1)))],
    });
    expect(firedAt('chained')).toBe(1.05);
    expect(director.events).toHaveLength(1);
    expect(scenario.warnings).toEqual([
      expect.stringMatching(/Only the driver under test moves the ego.*<LaneChangeAction> \(test.xosc:\d+\)/),
    ]);
  });

  it('forks in the middle of a move and a delay, and neither copy disturbs the other', () => {
    const spec = {
      events: [
        event('a', laneChange(-2), at(1)),
        event('b', speed(0, ['cubic', 'time', 3]), at(1, { edge: 'rising', delay: 2 })),
      ],
    };
    const { frames } = play(spec, 5);
    const { director, egoAt } = play(spec, 2);
    for (const copy of [director.fork(), director]) {
      for (let tick = 40; tick < 100; tick++) copy.advance(egoAt(tick * TICK), TICK);
      expect(copy.actors).toEqual(frames[100]);
    }
  });
});

describe('the events that a run must fire', () => {
  const listed = (spec) =>
    play({ stop: at(2), ...spec }).director.events.map(({ action, firedAt }) => [action, firedAt]);
  const never = byEntity('Car', tag('SpeedCondition', { value: 50, rule: 'greaterThan' }));

  it('include every lane change, and whatever waited for the traffic', () => {
    const events = [event('a', [speed(5), laneChange(-2)], at(5)), event('b', speed(5), never)];
    expect(listed({ events })).toEqual([
      ['changeLane', null],
      ['changeSpeed', null],
    ]);
  });

  it('count a lane change as unfired if the car never moves', () => {
    const events = [event('a', speed(0)), event('b', laneChange(-2), at(1))];
    expect(listed({ events })).toEqual([
      ['changeSpeed', 0],
      ['changeLane', null],
    ]);
  });

  it('leave out what moves nothing, and a change of speed that is timed after the stop', () => {
    const head =
      '<VariableDeclarations><VariableDeclaration name="v" variableType="boolean" value="false"/></VariableDeclarations>';
    const note = globally('VariableAction', { variableRef: 'v' }, '<SetAction value="true"/>');
    expect(listed({ head, events: [event('a', note, never), event('b', speed(5), at(5))] })).toEqual([]);
  });

  it.each([
    [false, []],
    [true, [['changeLane', 1]]],
  ])('leave out what a parameter switches off; on: %s', (value, expected) => {
    const head = tag(
      'ParameterDeclarations',
      {},
      tag('ParameterDeclaration', { name: 'on', parameterType: 'boolean', value }),
    );
    const start = byValue('Parameter', { parameterRef: 'on', rule: 'equalTo', value: true });
    expect(listed({ head, stories: [story('Car', event('a', laneChange(-2), at(1)), { start })] })).toEqual(
      expected,
    );
  });

  it('include a stop trigger that has not fired by the cap, but not by a duration that the user set', () => {
    const { director, scenario } = play({ stop: never }, 600);
    expect(scenario.duration).toBe(600);
    expect(director.events).toEqual([
      expect.objectContaining({ name: expect.stringMatching(/<StopTrigger>.*600 s/), firedAt: null }),
    ]);
    const bounded = build({ stop: never }, { duration: 1 }).createDirector();
    bounded.advance(scenario.ego, 1);
    expect(bounded.events).toEqual([]);
  });
});

describe('the length of a run', () => {
  it('follows a stop trigger on the clock past the cap', () => {
    expect(build({ stop: at(900, { delay: 5 }) }).duration).toBeGreaterThan(905);
  });

  it('is 10 s more than the stories take if nothing stops it', () => {
    const { lasted, scenario } = play({ stop: null, events: event('e', laneChange(-2), at(1)) }, 20);
    expect(lasted).toBeCloseTo(13 + TICK);
    expect(scenario.warnings[0]).toMatch(/Nothing stops the run/);
  });
});

it('starts the delays of a group afresh when it runs again', () => {
  const events = [
    event('up', speed(20, ['linear', 'time', 1]), at(0, { delay: 1 })),
    event('down', speed(10), onState('up', 'completeState', { delay: 1 })),
  ];
  const { car } = play({ stories: [story('Car', events, { runs: 2 })] });
  expect([2.5, 3.5, 5.5, 6.5].map((time) => Math.round(car(time).speed))).toEqual([20, 10, 20, 10]);
});
