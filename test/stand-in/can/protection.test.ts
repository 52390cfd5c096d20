import { expect, test } from 'vitest';
import { BUILT_IN } from '../../../src/stand-in/can/built-in.js';
import { checksumOf, isIntact, protect } from '../../../src/stand-in/can/protection.js';

const [pedals] = BUILT_IN.commands;

// Names and check values as the crccheck package has them.
test.each([
  ['CRC-8/SAE-J1850', 8, 0x1d, 0xff, false, 0xff, 0x4b],
  ['CRC-8/AUTOSAR', 8, 0x2f, 0xff, false, 0xff, 0xdf],
  ['CRC-8/MAXIM-DOW', 8, 0x31, 0, true, 0, 0xa1],
  ['CRC-16/IBM-3740', 16, 0x1021, 0xffff, false, 0, 0x29b1],
  ['CRC-16/RIELLO', 16, 0x1021, 0xb2aa, true, 0, 0x63d0],
])('%s has its check value', (_, length, polynomial, initial, reflected, finalXor, check) => {
  const crc = {
    kind: 'crc',
    field: { length },
    polynomial,
    initial,
    reflectIn: reflected,
    reflectOut: reflected,
    finalXor,
  };
  expect(checksumOf(crc, Buffer.from('123456789'))).toBe(check);
});

test.each([
  ['sum', 0xdd],
  ['xor', 0x31],
])('the %s of 123456789 is %i', (kind, check) => {
  expect(checksumOf({ kind, field: { length: 8 }, initial: 0, finalXor: 0 }, Buffer.from('123456789'))).toBe(
    check,
  );
});

// From the tests of zariiii9003/autosar-e2e (MIT).
test.each([
  [0, '1cca000000000000'],
  [1, 'cf8d010000000000'],
])('profile 5 with counter %i gives %s', (counter, hex) => {
  const over = [2, 3, 4, 5, 6, 7, [0x34], [0x12]];
  const message = { ...pedals, checksum: { ...pedals.checksum, over } };
  expect(protect(message, Buffer.alloc(8), counter).toString('hex')).toBe(hex);
});

test('any flipped bit, another ID and a stump of a frame are all noticed', () => {
  const sound = protect(pedals, Buffer.alloc(8), 7);
  expect(isIntact(pedals, sound)).toBe(true);
  for (let bit = 0; bit < 64; bit++) {
    const data = Buffer.from(sound);
    data[bit >> 3] ^= 1 << (bit & 7);
    expect(isIntact(pedals, data)).toBe(false);
  }
  expect(isIntact(BUILT_IN.commands[1], sound)).toBe(false);
  expect(isIntact(pedals, Buffer.alloc(1))).toBe(false);
});
