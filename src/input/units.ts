import { show } from './located.js';

/** The size of each unit in SI. The first of a dimension is the SI unit itself. */
const UNITS = {
  length: { m: 1, km: 1000, cm: 0.01, ft: 0.3048 },
  time: { s: 1, ms: 0.001, min: 60, h: 3600 },
  speed: { 'm/s': 1, 'km/h': 1 / 3.6, kph: 1 / 3.6, mph: 0.44704 },
  acceleration: { 'm/s²': 1, 'm/s^2': 1, 'm/s2': 1 },
} as const;

export type Dimension = keyof typeof UNITS;

const NUMBER_AND_UNIT = /^([+-]?[.,]?\d[\d.,]*(?:e[+-]?\d+)?)\s*([^\d\s.,].*)?$/;
const THOUSANDS_OR_DECIMALS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

export function unitsOf(dimension: Dimension): string[] {
  return Object.keys(UNITS[dimension]);
}

/** Reads a number written as text, into SI. A problem is worded to follow the key's name. */
export function readNumber(text: string, dimension?: Dimension): number | { problem: string } {
  const [, digits, unit] = NUMBER_AND_UNIT.exec(text.trim().toLowerCase().replace('−', '-')) ?? [];
  const refuse = (cure: string): { problem: string } => ({ problem: `is ${show(text)}; ${cure}` });
  if (digits === undefined) return refuse('it must be a number');
  if (THOUSANDS_OR_DECIMALS.test(digits)) {
    return refuse(
      `the comma is ambiguous, so write ${digits.replace(',', '.')} or ${digits.replace(',', '')}`,
    );
  }
  const number = Number(digits.replace(',', '.'));
  if (Number.isNaN(number)) return refuse('write one decimal point and no thousands separators');
  if (unit === undefined) return number;
  if (!dimension) return refuse('it must be a plain number, without a unit');
  const units: Readonly<Record<string, number>> = UNITS[dimension];
  if (!Object.hasOwn(units, unit))
    return refuse(`the units of ${dimension} are ${unitsOf(dimension).join(', ')}`);
  // Fifteen digits drop the conversion's rounding error, so that "72 km/h" is exactly 20.
  return units[unit] === 1 ? number : Number((number * units[unit]).toPrecision(15));
}
