import { describe, expect, it } from 'vitest';
import { idmAcceleration, USUAL } from '../../src/vehicle/idm.js';

describe('idmAcceleration', () => {
  it('starts at a and settles at the desired speed on a free road', () => {
    expect(idmAcceleration(0, 30, Infinity, 0)).toBe(USUAL.accel);
    expect(idmAcceleration(30, 30, Infinity, 0)).toBe(0);
  });

  it('rests at the equilibrium gap (s₀ + vT) / √(1 − (v/v₀)⁴)', () => {
    const gap = (2 + 20) / Math.sqrt(1 - (20 / 30) ** 4);
    expect(idmAcceleration(20, 30, gap, 0)).toBeCloseTo(0, 12);
  });

  it('adds v·Δv / 2√(ab) to the wanted gap when closing', () => {
    const parameters = { ...USUAL, accel: 2, comfortDecel: 2 };
    expect(idmAcceleration(20, 20, 36, 10, parameters)).toBeCloseTo(-2 * ((2 + 20 + 50) / 36) ** 2, 12);
  });

  it('does not brake harder for a leader that pulls away faster', () => {
    expect(idmAcceleration(20, 20, 20, -50)).toBeCloseTo(-0.01, 12);
  });

  it('stops comfortably and stays put when the desired speed is zero', () => {
    expect(idmAcceleration(20, 0, Infinity, 0)).toBe(-USUAL.comfortDecel);
    expect(idmAcceleration(0, 0, Infinity, 0)).toBe(0);
  });

  it.each([0, -1])('brakes hard but finitely at a gap of %d m', (gap) => {
    const acceleration = idmAcceleration(10, 20, gap, 0);
    expect(acceleration).toBeLessThan(-100);
    expect(acceleration).toBeGreaterThan(-Infinity);
  });
});
