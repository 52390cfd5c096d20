import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../../src/scenario/format.js';
import { dueTimeOf } from '../../../src/scenario/openscenario/conditions/trigger.js';
import { declare, parameter } from '../../support/xosc.js';
import {
  byValue,
  event,
  globally,
  lane,
  onState,
  play,
  position,
  road,
  speed,
  story,
  tag,
  teleport,
} from './writing.js';

const COUNT = LIMITS.actors - 2; // beside Ego and Car
const each = (make) => Array.from({ length: COUNT }, (_, i) => make(`car${i}`, i));
const roads = [road({ length: 60_000 })];

describe('with the most entities', () => {
  it('Init places each from the next', () => {
    const where = (i) =>
      i === COUNT - 1 ? lane(-1, 200) : position('RelativeRoad', { entityRef: `car${i + 1}`, ds: 10, dt: 0 });
    const init = Object.fromEntries(each((name, i) => [name, [teleport(where(i))]]));
    expect(play({ roads, init }, 0).car(0, 'car0').x).toBe(200 + 10 * (COUNT - 1));
  });

  it('a story adds each on a parameter, and then speeds it up', () => {
    const switchedOn = byValue('Parameter', { parameterRef: 'on', rule: 'equalTo', value: true });
    const stories = each((entityRef, i) => {
      const add = globally('EntityAction', { entityRef }, tag('AddEntityAction', {}, lane(-1, 200 + 10 * i)));
      return story(entityRef, [
        event('add', add, switchedOn),
        event('go', speed(9, ['linear', 'rate', 2]), onState('add')),
      ]);
    });
    const head = declare(parameter('on', 'boolean', true));
    const { frames } = play(
      { roads, head, init: Object.fromEntries(each((name) => [name, []])), stories },
      0.5,
    );
    expect(frames.at(-1).filter(({ vx }) => vx === 1)).toHaveLength(COUNT);
  });
});

it('finds when a trigger is due among more groups than a call takes arguments', () => {
  const groups = Array.from({ length: 200_000 }, (_, i) => [{ dueAt: 5 + i, delay: 1 }]);
  expect(dueTimeOf({ groups })).toBe(6);
});
