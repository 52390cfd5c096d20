import { setImmediate as turn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Slots } from '../../../src/suite/queue/slots.js';

test('a claim on every slot runs alone, and later claims do not overtake it', async () => {
  const slots = new Slots(2);
  const events = [];
  const claim = (name, count) =>
    slots.holding(count, async () => {
      events.push(`+${name}`);
      await turn();
      events.push(`-${name}`);
    });
  await Promise.all([claim('a', 1), claim('all', 2), claim('b', 1), claim('c', 1)]);
  expect(events.join(' ')).toBe('+a -a +all -all +b +c -b -c');
});

test('a failure frees its slot, and growing admits those that wait', async () => {
  const slots = new Slots(1);
  await expect(slots.holding(1, () => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  const large = slots.holding(3, async () => 'admitted');
  slots.resize(3);
  expect(await large).toBe('admitted');
});
