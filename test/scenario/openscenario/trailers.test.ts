import { describe, expect, it } from 'vitest';
import {
  act,
  at,
  body,
  build,
  event,
  globally,
  lane,
  play,
  road,
  speed,
  story,
  tag,
  teleport,
} from './writing.js';

const HITCH = '<TrailerHitch dx="-1"/>';
const COUPLER = '<TrailerCoupler dx="5"/>';
const nested = (...more) =>
  tag('Trailer', {}, tag('Trailer', { name: 'box' }, body('Vehicle', COUPLER, ...more)));
const truck = body('Vehicle', HITCH, nested());
const towing = (entityRef) => tag('Trailer', {}, tag('TrailerRef', { entityRef }));
const connect = (trailerRef) => act('TrailerAction', tag('ConnectTrailerAction', { trailerRef }));

describe('a trailer', () => {
  it('starts in line behind its tractor, as an actor of its own, and may tow another', () => {
    const { car } = play({ bodies: { Car: body('Vehicle', HITCH, nested(HITCH, nested())) } }, 1);
    expect([car(0, 'Car+').x, car(0, 'Car++').x, car(0, 'Car++').speed]).toEqual([144, 138, 10]);
    expect(car(1, 'Car++').x).toBeCloseTo(148);
  });

  it('cuts a bend as its drawbar demands', () => {
    const roads = [road({ length: 150, shape: '<arc curvature="0.04"/>' })];
    const init = { Ego: [teleport(lane(-3, 5)), speed(0)], Car: [teleport(lane(-1, 20)), speed(3)] };
    const trailer = play({ roads, init, bodies: { Car: truck } }, 20).car(20, 'Car+');
    // In a steady turn, r² = R² + hitch² − drawbar².
    expect(Math.hypot(trailer.x, trailer.y - 25)).toBeCloseTo(Math.sqrt(27 ** 2 + 1 - 25), 1);
  });

  it('is teleported and deleted with its tractor', () => {
    const remove = globally('EntityAction', { entityRef: 'Car' }, '<DeleteEntityAction/>');
    const events = [event('jump', teleport(lane(-3, 20)), at(1)), event('go', remove, at(2))];
    const { car, frames } = play({ bodies: { Car: truck }, events }, 3);
    expect(car(1.5, 'Car+')).toMatchObject({ x: expect.closeTo(car(1.5).x - 6), heading: 0 });
    expect(frames.at(-1)).toEqual([]);
  });

  it('is connected, and rolls on once it is disconnected', () => {
    const { car } = play(
      {
        init: { Van: [teleport(lane(-1, 154))] },
        bodies: { Car: body('Vehicle', HITCH), Van: body('Vehicle', COUPLER) },
        events: [
          event('on', connect('Van'), at(1)),
          event('off', [act('TrailerAction/DisconnectTrailerAction'), speed(20)], at(2)),
        ],
      },
      3,
    );
    expect([1, 2, 3].map((time) => Math.round(car(time, 'Van').x))).toEqual([154, 164, 174]);
  });

  it('obeys no action while it is towed, and a warning says so', () => {
    const stories = [story('box', event('stop', speed(0, ['linear', 'time', 1])))];
    const { car, scenario } = play({ bodies: { Car: truck }, stories }, 1);
    expect(car(1, 'Car+').speed).toBeCloseTo(10);
    expect(scenario.warnings).toEqual([expect.stringMatching(/while it is towed.*<SpeedAction>/)]);
  });

  it('of the ego is left out, with a warning', () => {
    const scenario = build({ bodies: { Ego: truck } });
    expect(scenario.createDirector().actors.map(({ id }) => id)).toEqual(['Car']);
    expect(scenario.warnings).toEqual([expect.stringMatching(/ego is driven without.*Ego\+/)]);
  });

  it.each([
    [{ Car: body('Vehicle', nested()) }, 'Car has no <TrailerHitch>'],
    [{ Car: body('Vehicle', HITCH, COUPLER, towing('Car')) }, 'tow itself'],
    [{ Car: body('Vehicle', HITCH, towing('Ego')), Ego: body('Vehicle', COUPLER) }, 'has the ego towed'],
    [{ Car: body('Vehicle', HITCH, towing('Cat')) }, 'which is no entity'],
  ])('is refused where it cannot be towed: %#', (bodies, message) => {
    expect(() => build({ bodies })).toThrow(message);
  });
});
