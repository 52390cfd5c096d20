import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/math/random.js';
import { LeadIn } from '../../../src/simulator/can/lead-in.js';
import { SpeedFilter } from '../../../src/simulator/can/speed-filter.js';
import { deriveProfile } from '../../../src/vehicle/derive-profile.js';
import { SEDAN } from '../../../src/vehicle/sedan.js';

const DT = 0.05;
const PROFILE = deriveProfile(SEDAN);
const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);

describe('the speed filter', () => {
  /** The errors of its acceleration, for a car that starts to brake at 3 m/s² after 4 s. */
  function errorsUnder(noise) {
    const random = new Random(1);
    const filter = new SpeedFilter(20);
    let speed = 20;
    return Array.from({ length: 160 }, (_, tick) => {
      const acceleration = tick < 80 ? 0 : -3;
      speed += acceleration * DT;
      filter.update(speed + noise * random.normal(), DT);
      return filter.acceleration - acceleration;
    });
  }

  it('passes a clean signal with no lag', () => {
    expect(rms(errorsUnder(0))).toBeLessThan(1e-9);
  });

  it('takes most of the noise out of the acceleration, which a plain difference would put at 1.4 m/s²', () => {
    const errors = errorsUnder(0.05);
    expect(rms([...errors.slice(0, 80), ...errors.slice(100)])).toBeLessThan(0.2);
  });
});

it('the lead-in arrives through noise beyond its tolerances, and knows the course better than one report does', () => {
  const random = new Random(1);
  const errors = Array.from({ length: 30 }, () => {
    const reportAt = (time) => {
      const heading = 3 + 0.1 * time + 0.005 * random.normal();
      const speed = 20 + 0.1 * random.normal();
      const [vx, vy] = [speed * Math.cos(heading), speed * Math.sin(heading)];
      return { x: 0, y: 0, heading, vx, vy, yawRate: 0.1 + 0.012 * random.normal(), acceleration: 0 };
    };
    const leadIn = new LeadIn(reportAt(0), { speed: 20, yawRate: 0.1 }, PROFILE, DT);
    let time = 0;
    for (; !leadIn.hasArrived; time += DT) leadIn.command(reportAt(time));
    expect(time).toBeLessThan(2);
    return leadIn.course - (3 + 0.1 * (time - DT));
  });
  expect(rms(errors)).toBeLessThan(0.003);
});
