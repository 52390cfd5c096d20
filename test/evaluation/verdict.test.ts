import { describe, expect, it } from 'vitest';
import { BuiltinSimulator } from '../../src/simulator/builtin/builtin-simulator.js';
import { changeLane, drive } from '../support/scenarios.js';

const cruise = async (source) => (await drive(source, { driver: 'cruise' })).result;

describe('the verdict', () => {
  it('finds a collision that falls between two ticks', async () => {
    // At 4 m a tick, the two small bodies overlap at no tick.
    const traffic = [{ kind: 'object', ahead: 42, speed: 0 }];
    const result = await cruise({ ego: { speed: 80, length: 1, width: 1 }, traffic, duration: 1 });
    expect(result).toMatchObject({
      verdict: 'fail',
      minClearance: 0,
      collision: { with: 'car1', atFault: true },
    });
    expect(result.collision.time).toBeCloseTo(41 / 80, 2);
  });

  it.each([
    ['running into a slower car', { ahead: 20, speed: 10 }, true],
    ['being hit from behind', { ahead: -20, speed: 30 }, false],
    ['being hit from the side', { lane: 1, ahead: 0, speed: 20, events: [changeLane(0, 3)] }, false],
  ])('tells whether %s is the fault of the ego', async (_, actor, atFault) => {
    expect((await cruise({ ego: { speed: 20 }, traffic: [actor] })).collision.atFault).toBe(atFault);
  });

  it('measures the clearance, and has none without traffic', async () => {
    const passing = await cruise({ ego: { speed: 20 }, traffic: [{ lane: 1, ahead: 30, speed: 10 }] });
    expect(passing.minClearance).toBeCloseTo(1.5, 3);
    expect((await cruise({ ego: { speed: 20 } })).minClearance).toBeNull();
  });

  it('fails a car that slides off the road', async () => {
    const road = {
      lanes: 1,
      friction: 0.2,
      segments: [{ length: 20 }, { length: 200, turn: 'left', radius: 80 }],
    };
    const result = await cruise({ road, ego: { speed: 25 }, duration: 4 });
    expect(result).toMatchObject({
      verdict: 'fail',
      offRoad: true,
      reasons: [expect.stringMatching(/^Left the road/)],
    });
  });

  it('fails a run whose event never fired', async () => {
    const traffic = [
      {
        lane: 1,
        ahead: 90,
        speed: 25,
        events: [{ when: { gapBelow: 5 }, changeLane: { to: 2, duration: 2 } }],
      },
    ];
    const result = await cruise({ ego: { speed: 20 }, traffic });
    expect(result).toMatchObject({ verdict: 'fail', reasons: [expect.stringContaining('never fired')] });
  });
});

describe('with a collision sensor', () => {
  /** The built-in simulator, with a sensor that reports `contact` 0.1 s after it happens. */
  function sensing(contact) {
    const inner = new BuiltinSimulator();
    const step = (input) => {
      const frame = inner.step(input);
      return {
        ...frame,
        contacts: contact && Math.abs(frame.time - contact.time - 0.1) < 1e-6 ? [contact] : [],
      };
    };
    return { start: (setup) => inner.start(setup), step, stop: () => inner.stop() };
  }
  const rearEnd = { ego: { speed: 20 }, traffic: [{ ahead: 15.2, speed: 10 }] };

  it.each([
    [{ time: 1.05, with: 'car1' }, { with: 'car1', detectedBy: ['boxes', 'sensor'] }, 1.15],
    [undefined, { with: 'car1', detectedBy: ['boxes'] }, 1.3],
    [{ time: 0.5, with: 'static.wall' }, { with: 'static.wall', time: 0.5, detectedBy: ['sensor'] }, 0.8],
  ])('waits a little for the other witness of %j', async (contact, collision, simSeconds) => {
    const { result } = await drive(rearEnd, { driver: 'cruise', simulator: sensing(contact) });
    expect(result).toMatchObject({ verdict: 'fail', collision, simSeconds });
  });
});
