import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { noPython } from '../../support/can-python.js';
import { cutIn, driveKit, loadKit, testKit } from '../../support/kit-run.js';
import { openVirtualCan } from '../../support/virtual-can.js';

const KITS = ['pacmod3', 'raptor', 'raptor-speed', 'dataspeed2', 'pix', 'toyota'];
const CUT_IN = cutIn({ speed: 8, otherSpeed: 3, ahead: 14, duration: 4 });
const ORDINARY = ['noise', 'delay=0.02', 'loss=0.02'];

describe.skipIf(noPython)('the bridge, the gateway and the rig on a virtual clock', () => {
  const kits = {};
  let can: Awaited<ReturnType<typeof openVirtualCan>>;
  beforeAll(async () => {
    can = await openVirtualCan();
    await Promise.all(KITS.map(async (name) => (kits[name] = await loadKit(testKit(`like-${name}`)))));
  });
  afterAll(() => can.close());

  test('the cut-in is a collision for a car that does not answer', async () => {
    const options = { speed: 8, driver: 'cruise' };
    expect((await driveKit(can, kits.pix, CUT_IN, options)).result.collision).not.toBeNull();
  });

  test.each(KITS)('a kit like %s starts from a stand, passes a cut-in and stops', async (name) => {
    const { result, causes, truth } = await driveKit(can, kits[name], CUT_IN, { faults: ORDINARY });
    expect(result).toMatchObject({ verdict: 'pass', reasons: [] });
    expect(causes).toEqual(['request', 'stop']);
    expect(truth.rejectedFrames).toBe(0);
    expect(Math.abs(truth.speed)).toBeLessThan(0.05);
  });

  test('a latched override is cleared, and the run goes on', async () => {
    const { result } = await driveKit(can, kits.pacmod3, CUT_IN, { speed: 8, faults: ['override+0.02'] });
    expect(result).toMatchObject({ verdict: 'pass', reasons: [] });
  });

  test.each([
    ['toyota', 'override:Column.Hands@1', 'override'],
    ['dataspeed2', 'override=bad-checksum:BrakeState.Driver@1', 'override'],
    ['pacmod3', 'override=out-of-range:GasState.Taken@1', 'override'],
    ['pacmod3', 'invalid:speed@1', 'corrupt-feedback'],
    ['raptor', 'neutral@1', 'wrong-gear'],
    ['raptor', 'unit-fault:WheelState.Broken@1', 'unit-fault'],
    ['raptor-speed', 'dead:speed@1', 'implausible-feedback'],
  ])('on a kit like %s, %s ends the run as %s', async (name, fault, cause) => {
    const { causes } = await driveKit(can, kits[name], CUT_IN, { speed: 8, faults: [fault] });
    expect(causes).toContain(cause);
  });
});
