// Against a fake process. real-sumo.test.ts has the real one.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { exitStatusOf } from '../../../src/cli/exit-status.js';
import { plan, run } from '../../../src/index.js';
import { scratchFolder } from '../../support/scratch.js';

const FAKE = fileURLToPath(new URL('fake-sumo.mjs', import.meta.url));

function scenario(sumo = {}, more = {}) {
  const background = { sumo: { flow: 1200, ...sumo } };
  return { duration: 3, road: { lanes: 3 }, ego: { lane: 2, speed: 20 }, background, ...more };
}

async function drive(source, { fault = '', python = FAKE, onTick = () => {}, ...options } = {}) {
  const out = join(scratchFolder(), 'out');
  const log = join(scratchFolder(), 'log');
  vi.stubEnv('CILQR_SUMO_PYTHON', python);
  vi.stubEnv('FAKE_SUMO_FAULT', fault);
  vi.stubEnv('FAKE_SUMO_LOG', log);
  onTestFinished(() => void vi.unstubAllEnvs());
  const ticks = [];
  const result = await run(source, {
    driver: 'cruise',
    out,
    onTick: (tick) => onTick(tick, ticks.push(tick)),
    ...options,
  });
  const lines = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : [];
  const [start, ...steps] = lines.map((line) => JSON.parse(line));
  if (start) {
    expect(() => process.kill(start.pid, 0)).toThrow('ESRCH');
    expect(existsSync(start.folder)).toBe(false);
  }
  return { result, ticks, start, steps, trace: readFileSync(join(out, 'trace.csv'), 'utf8') };
}

describe("SUMO's traffic", () => {
  it('is beside the script from time zero, on time, by box centres, and comes and goes', async () => {
    const traffic = [{ id: 'lorry', lane: 1, ahead: 60, speed: 20 }];
    const { result, ticks } = await drive(scenario({}, { traffic }));
    expect(result).toMatchObject({ verdict: 'pass', warnings: [] });
    expect(result.background).toEqual({ source: 'sumo', version: 'fake', seed: 1, vehicles: 2 });
    for (const { time, actors } of ticks) {
      expect(actors.slice(0, 2).map(({ id }) => id)).toEqual(['lorry', 'sumo.car.1']);
      expect(actors[1].x).toBeCloseTo(38 + 20 * time, 9);
      expect(actors[1].vx).toBeCloseTo(20, 9);
    }
    const withVan = ticks.filter(({ actors }) => actors.length === 3).map(({ time }) => time);
    expect([withVan[0], withVan.at(-1)]).toEqual([1.25, 1.8]);
  });

  it("is shown the front bumpers of the ego and the script, as they will be at each step's end", async () => {
    const events = [{ at: 0, changeSpeed: { to: 0, rate: 4 } }];
    const traffic = [
      { id: 'braking', lane: 1, ahead: 60, speed: 8, length: 10, events },
      { id: 'far', lane: 1, ahead: 5000, speed: 20 },
    ];
    const { steps } = await drive(scenario({}, { traffic }));
    for (const [index, { guests }] of steps.entries()) {
      const time = 0.2 * (index - 1);
      expect(guests.map(([id]) => id)).toEqual(['ego', 'braking']);
      expect(guests[0][1]).toBeCloseTo(2.5 + 20 * time, 1);
      if (time < 0.5) continue; // It had not yet braked when these were asked for.
      const braked = Math.min(time, 2);
      expect(guests[1][1]).toBeCloseTo(65 + 8 * braked - 2 * braked ** 2, 6);
      expect(guests[1][4]).toBeCloseTo(8 - 4 * braked, 6);
    }
  });

  it("takes its own seed, or else the run's", async () => {
    expect((await drive(scenario({}, { duration: 0.1 }), { seed: 5 })).start).toMatchObject({
      seed: 5,
      speed: 20,
      mix: { car: 1 },
    });
    const own = scenario(
      { seed: 9, speed: '90 km/h', mix: { car: '80 %', Truck: '20 %' } },
      { duration: 0.1 },
    );
    expect((await drive(own, { seed: 5 })).start).toMatchObject({
      seed: 9,
      speed: 25,
      mix: { car: 0.8, truck: 0.2 },
    });
  });

  it('warns once that its drivers did not see the ego', async () => {
    const { result } = await drive(scenario(), { fault: 'blind 9' });
    expect(result.warnings).toEqual([expect.stringContaining("The ego was off SUMO's lanes at 1.00 s")]);
  });

  it('has a collision with one of its cars judged', async () => {
    const { result } = await drive(scenario({}, { duration: 6, ego: { lane: 3, speed: 30 } }));
    expect(result.collision).toMatchObject({ with: 'sumo.car.1', atFault: true, avoidable: true });
  });
});

describe('a SUMO that fails', () => {
  it.each([
    ['die 9', 'SUMO ended with status 7, at 1.00 s: Error: out of luck.'],
    ['hang 9', 'SUMO gave no answer for 0.5 s at 1.00 s.'],
    ['babble 9', 'SUMO\'s answer at 1.00 s makes no sense: "Loading net...".'],
  ])('gives exit 3 and keeps the trace: %s', async (fault, reason) => {
    const { result, trace } = await drive(scenario({ timeout: fault === 'hang 9' ? 0.5 : 10 }), { fault });
    expect(exitStatusOf(result)).toBe(3);
    expect(result.reasons).toEqual([expect.stringContaining(reason)]);
    expect(trace.trim().split('\n').at(-1)).toMatch(/^1(\.0+)?,sumo\.car\.1,/);
  });

  it.each([
    [{ fault: 'die 0' }, 'with status 7, while starting'],
    [{ python: '/no/such/python' }, 'ENOENT'],
  ])('gives exit 3 at the start: %o', async (options, reason) => {
    const { result } = await drive(scenario(), options);
    expect(exitStatusOf(result)).toBe(3);
    expect(result.reasons[0]).toContain(reason);
  });

  it('is not waited for after Ctrl-C', async () => {
    const controller = new AbortController();
    const onTick = ({ time }) => time === 1 && setTimeout(() => controller.abort(), 20);
    const options = { fault: 'hang 9', signal: controller.signal, onTick };
    expect((await drive(scenario({ timeout: 3600 }), options)).result.error).toBe('interrupted');
  });
});

describe('what cannot go with it', () => {
  it.each([
    [scenario({}, { config: { prediction: { mode: 'exact' } } }), /prediction.mode "exact".*background.sumo/],
    [scenario({}, { until: 'settled' }), /until is "settled"/],
    [scenario({}, { ego: { lane: 1, speed: 0 } }), /background.sumo.speed is missing/],
    [scenario({ rampFlow: 300 }), /rampFlow would have no effect/],
    [scenario({ mix: { car: 0 } }), /mix needs a share above 0/],
    [scenario({ mix: { lorry: 1 } }), /lorry/],
    [scenario({ flow: 4500 }), /flow .*at most 2400.*each lane/],
    [scenario({}, { traffic: [{ id: 'sumo.car.1', lane: 1, ahead: 9, speed: 0 }] }), /begins with "sumo."/],
  ])('is refused by name: %#', async (source, message) => {
    await expect(drive(source)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  it('includes a single plan', () => {
    expect(() => plan(scenario())).toThrow(/a single plan.*background.sumo/);
  });
});
