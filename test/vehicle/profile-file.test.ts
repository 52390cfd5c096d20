import { expect, test } from 'vitest';
import { formatProfile, loadProfile } from '../../src/vehicle/profile-file.js';
import { scratchFile } from '../support/scratch.js';

const SMALL = `version: 1
name: small
throttle:
  pedals: [0, 0.5, 1]
  speeds: [0, 72 km/h]
  accelerations:
    - [0, -0.5]
    - [2, 1]
    - [4, 3]
  lag: 80 ms
brake:
  pedals: [0, 1]
  speeds: [0, 30]
  accelerations:
    - [0, -0.6]
    - [-9, -9.5]
  lag: 0.1
steering: { speeds: [0], gains: [0.6], lag: 0.05, rate: 1.5 }
wheelbase: 2.9
understeer: 0.002
rearCompliance: 0.004
loadTransfer: 0.02
lag: 0.17
`;

test.each(['builtin', 'carla-model3'])('%s survives being written and read', (name) => {
  const profile = loadProfile(name);
  const text = formatProfile(profile, 'two\nlines');
  const read = loadProfile(scratchFile('car.yaml', text));
  expect(read.brake.accelerations[1][3]).toBeCloseTo(profile.brake.accelerations[1][3], 2);
  expect(formatProfile(read, 'two\nlines')).toBe(text);
});

test('reads JSON', () => {
  const profile = loadProfile('Carla_Model3');
  expect(loadProfile(scratchFile('car.json', JSON.stringify(profile)))).toEqual(profile);
});

test('reads units', () => {
  expect(loadProfile(scratchFile('car.yaml', SMALL)).throttle).toMatchObject({ speeds: [0, 20], lag: 0.08 });
});

test.each([
  ['version: 1', 'version: 2', ':1: version is 2, but only version 1 is known; upgrade'],
  ['[2, 1]', '[2]', ':8: throttle.accelerations[1] has 1 values; give one for each of the 2 speeds'],
  ['    - [2, 1]\n', '', ':6: throttle.accelerations has 2 rows; give one for each of the 3 pedals'],
  ['[4, 3]', '[4, 0.5]', ':9: throttle.accelerations[2][1] is 0.5, after 1 in the row above'],
  ['[-9, -9.5]', '[9, 9.5]', ':16: brake.accelerations[1][0] is 9, after 0 in the row above'],
  ['[-9, -9.5]', '[0, -0.6]', ':16: brake.accelerations[1] is the same as coasting'],
  ['[0, 30]', '[30, 0]', ':13: brake.speeds[1] is 0, after 30; list each once, in rising order'],
  ['[0, 0.5, 1]', '[0.1, 0.5, 1]', ':4: throttle.pedals must start at 0'],
  ['[0, 0.5, 1]', '[]', ':4: throttle.pedals has 0 entries'],
  ['[0.6]', '[35]', ':18: steering.gains[0] is 35; it must be at most 3'],
  ['[0.6]', '[-0.6]', ':18: steering.gains[0] is -0.6; it must be more than 0'],
  ['[0.6]', '[0.6, 0.5]', ':18: steering.gains has 2 values'],
  ['wheelbase', 'wheelbsae', ':19: unknown key "wheelbsae"; did you mean "wheelbase"?'],
  ['0.002', '-0.01', ':20: understeer is -0.01; it must be at least minus rearCompliance'],
  ['0.17', '0.05', ":23: lag is 0.05; it must be at least the slowest actuator's, 0.1"],
])('refuses %j changed to %j', (from, to, message) => {
  const file = scratchFile('car.yaml', SMALL.replace(from, to));
  expect(() => loadProfile(file)).toThrow(file + message);
});

test('suggests a bundled name', () => {
  expect(() => loadProfile('carla-model')).toThrow('did you mean "carla-model3"?');
});
