import { expect, test } from 'vitest';
import { crc16, hasValidCrc, withProtection } from '../../../src/stand-in/can/e2e.js';

const blank = { id: 0x1234, data: Buffer.alloc(8) };

test('the CRC has the check value of CRC-16/CCITT-FALSE', () => {
  expect(crc16(Buffer.from('123456789'))).toBe(0x29b1);
});

// From the tests of zariiii9003/autosar-e2e (MIT).
test.each([
  [0, '1cca000000000000'],
  [1, 'cf8d010000000000'],
])('profile 5 with counter %i gives %s', (counter, hex) => {
  expect(withProtection(blank, counter).data.toString('hex')).toBe(hex);
});

test('any flipped bit, another ID and a stump of a frame are all noticed', () => {
  const frame = withProtection(blank, 7);
  expect(hasValidCrc(frame)).toBe(true);
  for (let bit = 0; bit < 64; bit++) {
    const data = Buffer.from(frame.data);
    data[bit >> 3] ^= 1 << (bit & 7);
    expect(hasValidCrc({ ...frame, data })).toBe(false);
  }
  expect(hasValidCrc({ ...frame, id: 0x1235 })).toBe(false);
  expect(hasValidCrc({ ...frame, data: Buffer.alloc(1) })).toBe(false);
});
