import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parseBus } from '../../../src/hosts/options.js';
import { cilqr } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

it('hands --can-arg on with its types', () => {
  const { arguments: given } = parseBus('pcan:PCAN_USBBUS1', ['state=PASSIVE', 'fd=True', 'f_clock_mhz=80']);
  expect(given).toEqual({ state: 'PASSIVE', fd: true, f_clock_mhz: 80 });
});

it.each([
  ['run curve --sim can --can-arg fd', /Give KEY=VALUE/],
  ['run curve --sim can --can-arg fd=true', /add --can/],
  ['run curve --sim can --can virtual:0', /add --shadow to listen only, or --engage/],
  ['run curve --sim can --shadow --engage', /cannot be used with/],
  ['run curve --shadow', /add --sim can/],
  ['run curve --sim can --mapping absent.yaml', /--mapping absent.yaml: there is no such file/],
  ['run curve --inject noise', /add --sim can/],
  ['run curve --sim can --inject fire', /the kinds are/],
  ['run curve --sim can --can virtual:0 --shadow --inject noise', /only the emulated rig takes faults/],
  ['calibrate --sim can --shadow', /has to drive the car/],
])('refuses %s', async (line, complaint) => {
  const { exitCode, stderr } = await cilqr([...line.split(' '), '--out', join(scratchFolder(), 'out')]);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(complaint)]);
});
