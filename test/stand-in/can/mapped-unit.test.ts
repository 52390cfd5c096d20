import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseFault } from '../../../src/cli/options/rig-faults.js';
import { InputError } from '../../../src/input/errors.js';
import { Bench } from '../../../src/stand-in/can/bench.js';
import { BUILT_IN } from '../../../src/stand-in/can/built-in.js';
import { hasIdOf, writeField, writeSignal } from '../../../src/stand-in/can/frame.js';
import { protect } from '../../../src/stand-in/can/protection.js';
import { noPython, SHIPPED_DBC } from '../../support/can-python.js';
import { cilqr } from '../../support/cli.js';
import { loadKit, testKit } from '../../support/kit-run.js';
import { scratchFile } from '../../support/scratch.js';
import { heard } from './sender.js';

const SHIPPED_MAPPING = SHIPPED_DBC.replace(/dbc$/, 'yaml');

/** A sender that keeps the mapping's periods. `wanted` has quantities and switches by their roles. */
function benchFor(description, options = {}) {
  const bench = new Bench({ description, speed: 10, ...options });
  const sent = new Map();
  let nowMs = 0;
  function frameOf(message, wanted, spoil) {
    const data = Buffer.alloc(message.length);
    for (const { signal, value } of message.constants) writeSignal(data, signal, value);
    for (const { role, signal, on, off } of message.switches)
      writeSignal(data, signal, wanted[role] ? on : off);
    for (const { role, signal, factor } of message.analogues)
      writeSignal(data, signal, (wanted[role] ?? 0) / factor);
    sent.set(message.id, (sent.get(message.id) ?? -1) + 1);
    return spoil(message, protect(message, data, sent.get(message.id)), sent.get(message.id));
  }
  /** `spoil` gives other bytes for a frame, or none. */
  function send(seconds, wanted = {}, spoil = (_, data) => data) {
    return Array.from({ length: Math.round(100 * seconds) }, () => {
      for (const message of description.commands.filter(({ periodMs }) => nowMs % periodMs < 10)) {
        const data = frameOf(message, { enable: true, gear: true, ...wanted }, spoil);
        if (data) bench.receive({ id: message.id, extended: message.extended, data });
      }
      nowMs += 10;
      return bench.advance();
    }).flat();
  }
  function engage(wanted = {}) {
    send(0.1, { enable: false });
    send(0.1, wanted);
  }
  const inject = (text) => bench.inject(parseFault(text));
  return {
    send,
    engage,
    inject,
    truth: () => bench.inspect(),
    said: (wanted) => heard(description, send(0.3, wanted)),
  };
}

describe.skipIf(noPython)('the description of a mapping', () => {
  test('is the built-in one for the shipped mapping', async () => {
    expect((await loadKit(SHIPPED_MAPPING)).description).toEqual(BUILT_IN);
  });

  test('gives a mode signal a value for each flag, and one that sets none', async () => {
    const { description } = await loadKit(SHIPPED_DBC.replace('cilqr.dbc', 'kit.yaml'));
    const values = description.reports.flatMap(({ switches }) =>
      switches.map(({ role, on, off }) => [role, on, off]),
    );
    expect(values).toEqual([
      ['enabled', 2, 0],
      ['override', 3, 0],
      ['fault', 15, 0],
    ]);
  });

  test('is what `cilqr rig --mapping` plays', async () => {
    const { exitCode, stderr } = await cilqr(
      'rig --port 0 --mapping kit --inject override:KitReport.Mood'.split(' '),
    );
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('did you mean "KitReport.Mode"')]);
  });

  test('refuses CAN FD by name', async () => {
    const dbc = scratchFile('fd.dbc', readFileSync(SHIPPED_DBC, 'utf8').replace('Motion: 8', 'Motion: 16'));
    const refusal = await loadKit(SHIPPED_MAPPING, dbc).catch((error) => error);
    expect(refusal).toBeInstanceOf(InputError);
    expect(refusal.message).toContain('cilqr.yaml: Motion is CAN FD');
  });
});

describe.skipIf(noPython)('the unit of a kit', () => {
  const kits = {};
  beforeAll(() =>
    Promise.all(
      ['pacmod3', 'raptor-speed', 'dataspeed2', 'toyota'].map(async (name) => {
        kits[name] = (await loadKit(testKit(`like-${name}`))).description;
      }),
    ),
  );

  function engaged(name, options = {}, wanted = {}) {
    const rig = benchFor(kits[name], options);
    rig.engage(wanted);
    expect(rig.truth().state).toBe('engaged');
    return rig;
  }

  test('sends each report at its own period', () => {
    const frames = benchFor(kits.toyota).send(3);
    const counts = Object.fromEntries(
      kits.toyota.reports.map((each) => [each.name, frames.filter((frame) => hasIdOf(each, frame)).length]),
    );
    expect(counts).toMatchObject({ Travel: 120, Cruise: 100, Column: 150, Lever: 12 });
  });

  test('gives a slow command three of its periods', () => {
    const { send, truth } = engaged('dataspeed2');
    const withoutLever = ({ name }, data) => name !== 'LeverOrder' && data;
    send(0.2, {}, withoutLever);
    expect(truth().state).toBe('engaged');
    send(0.02, {}, withoutLever);
    expect(truth().fault).toBe('time-out');
  });

  test.each([
    ['pacmod3', 'WheelOrder', 'bad constant', ({ constants }) => constants.at(-1).signal],
    ['raptor-speed', 'WheelOrder', 'bad multiplexer', ({ constants }) => constants[0].signal],
    ['pacmod3', 'Heartbeat', 'bad counter', ({ counter }) => counter.complement],
    ['toyota', 'LaneOrder', 'bad CRC', ({ checksum }) => checksum.field],
  ])('like %s faults when %s has a %s', (name, spoilt, fault, fieldOf) => {
    const { send, truth } = engaged(name);
    send(0.2, {}, (message, data, sequence) => {
      if (message.name !== spoilt) return data;
      writeField(data, fieldOf(message), 0);
      return fault === 'bad multiplexer' ? protect(message, data, sequence) : data;
    });
    expect(truth()).toMatchObject({ state: 'fault', fault });
  });

  test('latches an override on its one signal until a clear comes after the driver has let go', () => {
    const { send, said, inject, engage, truth } = engaged('pacmod3');
    inject('override:BrakeState.Taken+0.3');
    send(0.2, { enable: false, clear: true });
    send(0.5, { enable: false });
    engage();
    expect(said()).toMatchObject({ 'BrakeState.Taken': 1, 'GasState.Taken': 0, 'GasState.Engaged': 0 });
    send(0.1, { enable: false, clear: true });
    engage();
    expect(truth().state).toBe('engaged');
    expect(said()['BrakeState.Taken']).toBe(0);
  });

  test('moves off only once it has been asked for drive, and reports reverse with its sign', () => {
    const { send, said, inject, truth } = engaged('pacmod3', { speed: 0 }, { gear: false });
    send(1, { gear: false, throttle: 0.5 });
    expect(truth()).toMatchObject({ gear: 'neutral', speed: 0 });
    send(0.4);
    expect(said()['LeverState.Value']).toBe(2);
    inject('reverse');
    send(1, { throttle: 0.5 });
    const { speed, 'LeverState.Value': lever } = said();
    expect(speed).toBeLessThan(-1);
    expect(lever).not.toBe(2);
  });

  test.each([
    ['frozen-counter:feedback', 'no counter in that direction'],
    ['dead:pose', 'reports no pose'],
    ['override=bad-checksum:GasState.Taken', 'GasState has no checksum'],
  ])('refuses %s where the mapping cannot show it', (fault, cure) => {
    expect(() => benchFor(kits.pacmod3).inject(fault)).toThrow(cure);
  });

  test('follows each page of a command that has two, under one counter', () => {
    const [pedals, steering] = BUILT_IN.commands;
    const selector = { ...pedals.switches[0].signal, start: 25 };
    const pages = [pedals, steering].map((message, value) => ({
      ...pedals,
      name: message.name,
      analogues: message.analogues,
      constants: [{ signal: selector, value, isMultiplexer: true }],
    }));
    const { send, engage, truth } = benchFor({ ...BUILT_IN, commands: pages });
    engage({ throttle: 0.25, steeringWheelAngle: 1 });
    expect(truth()).toMatchObject({ throttle: 0.25, steeringWheelAngle: 1, rejectedFrames: 0 });
    send(0.2, {}, ({ name }, data) => name === pedals.name && data);
    expect(truth().fault).toBe('time-out');
  });

  test.each([1.5, -4])('holds an acceleration of %d m/s²', (acceleration) => {
    const { send, truth } = engaged('toyota');
    send(0.5, { acceleration });
    const { speed } = truth();
    send(1, { acceleration });
    expect(truth().speed - speed).toBeCloseTo(acceleration, 1);
  });

  test('holds a speed and a curvature, and a speed of 0 is a stand', () => {
    const { send, truth } = engaged('raptor-speed');
    send(4, { speed: 12, curvature: -0.01 });
    expect(truth().speed).toBeCloseTo(12, 1);
    expect(truth().yawRate / truth().speed).toBeCloseTo(-0.01, 3);
    send(4, { speed: 0 });
    expect(truth().speed).toBe(0);
  });
});
