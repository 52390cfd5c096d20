import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { checkInput, checkVersion } from '../../src/input/check.js';
import { parseDocument } from '../../src/input/document.js';
import { quantity } from '../../src/input/quantity.js';

const schema = z
  .strictObject({
    name: z.string(),
    topSpeed: quantity('speed', z.number().min(0)).describe('m/s'),
    count: z.int().max(9),
    gain: z.number().positive(),
    side: z.enum(['left', 'right']),
    enabled: z.boolean(),
    parts: z.array(z.strictObject({ size: z.number() })).max(2),
    signals: z.record(z.string(), z.number()),
    range: z.union([z.number(), z.array(z.number()), z.strictObject({ from: z.number().min(0) })]),
  })
  .partial();

const check = (text) => checkInput(schema, parseDocument(text, 'a.yaml'));

describe('checkInput', () => {
  it.each([
    ['TOP_SPEED: 1', { topSpeed: 1 }],
    ['topSpeed: 72 km/h', { topSpeed: 20 }],
    ['topSpeed: 50MPH', { topSpeed: 22.352 }],
    ['topSpeed: 2,5 m/s', { topSpeed: 2.5 }],
    ['gain: " 1e-3 "', { gain: 0.001 }],
    ['gain: 0,125', { gain: 0.125 }],
    ['count: 08', { count: 8 }],
    ['name: 007', { name: '007' }],
    ['name: 12', { name: '12' }],
    ['name:', { name: '' }],
    ['side: ｌｅｆｔ', { side: 'left' }],
    ['side: Left', { side: 'left' }],
    ['enabled: No', { enabled: false }],
    ['parts:', { parts: [] }],
    ['parts: [{ Size: "2" }]', { parts: [{ size: 2 }] }],
    ['signals: { Brake: "1" }', { signals: { Brake: 1 } }],
    ['range: ["1", 2]', { range: [1, 2] }],
    ['range: { From: "1" }', { range: { from: 1 } }],
  ])('reads %s', (text, expected) => {
    expect(check(text)).toEqual(expected);
  });

  it.each([
    ['topSped: 1', 'unknown key "topSped"; did you mean "topSpeed"?'],
    ['parts: [{ colour: 1 }]', 'unknown key "colour" in parts[0]; use one of size'],
    ['parts: [{ size:1 }]', 'unknown key "size:1" in parts[0]; put a space after the colon'],
    ['__proto__: { count: 1 }', 'unknown key "__proto__"'],
    ['constructor: 1', 'unknown key "constructor"'],
    ['Name: b', 'Name is given twice, in different spellings'],
    ['side: lfet', 'side is "lfet"; did you mean "left"?'],
    ['side: 3', 'side is 3; use one of left, right'],
    ['gain: .nan', 'gain is NaN; it must be a finite number'],
    ['gain: NaN', 'gain is "NaN"; it must be a number'],
    ['gain: "1e999"', 'gain is Infinity; it must be a finite number'],
    ['gain:', 'gain is empty; it must be a finite number'],
    ['gain: ""', 'gain is ""; it must be a number'],
    ['gain: 0', 'gain is 0; it must be more than 0'],
    ['gain: 1,234', 'gain is "1,234"; the comma is ambiguous, so write 1.234 or 1234'],
    ['gain: 1.234,5', 'gain is "1.234,5"; write one decimal point and no thousands separators'],
    ['gain: 2 m', 'gain is "2 m"; it must be a plain number'],
    ['topSpeed: 2 m', 'topSpeed is "2 m"; the units of speed are m/s, km/h'],
    ['topSpeed: -36 km/h', 'topSpeed is -10; it must be at least 0'],
    ['count: 1.5', 'count is 1.5; it must be a whole number'],
    ['count: 10', 'count is 10; it must be at most 9'],
    ['parts: [{}]', 'parts[0].size is missing'],
    ['parts: { size: 1 }', 'parts is a mapping; it must be a list'],
    ['parts: [{ size: 1 }, { size: 1 }, { size: 1 }]', 'parts has 3 entries; it must have at most 2'],
    ['range: { from: -1 }', 'range.from is -1; it must be at least 0'],
    ['range: { fron: 1 }', 'unknown key "fron" in range; did you mean "from"?'],
  ])('refuses %s', (text, message) => {
    expect(() => check(`name: a\n${text}`)).toThrow(`a.yaml:2: ${message}`);
  });

  it('refuses a document that is no mapping', () => {
    expect(() => check('hello')).toThrow('a.yaml:1: the top level is "hello"; it must be a mapping');
  });
});

describe('checkVersion', () => {
  const version = (text) => () => checkVersion(parseDocument(text, 'a.yaml'), 1);

  it('accepts the known version, or none', () => {
    expect(version('Version: "1"')).not.toThrow();
    expect(version('a: 1')).not.toThrow();
  });

  it('tells a newer version from a wrong one', () => {
    expect(version('a: 1\nversion: 2')).toThrow(/:2: version is 2, .* upgrade cilqr/);
    expect(version('version: 0')).toThrow('write "version: 1"');
  });
});
