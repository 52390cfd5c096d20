import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseFault } from '../../../src/cli/options/rig-faults.js';
import { writeCanLogs } from '../../../src/report/handoff/can-logs.js';
import { startRig } from '../../../src/stand-in/can/rig.js';
import { askPython, noPython, SHIPPED_DBC } from '../../support/can-python.js';
import { cilqr } from '../../support/cli.js';
import { scratchFile } from '../../support/scratch.js';
import { benchWithSender, commandFrames } from './sender.js';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

async function openRig(options) {
  const rig = await startRig(options);
  onTestFinished(rig.close);
  return rig;
}

function clientOf({ host, port }, opening = '< open rig >< rawmode >') {
  const socket = connect(port, host);
  onTestFinished(() => void socket.destroy());
  const client = { socket, heard: '', closed: new Promise((resolve) => socket.on('close', resolve)) };
  socket.on('data', (text) => (client.heard += text)).on('error', () => {});
  socket.write(opening);
  return client;
}

describe('with python-can and cantools', () => {
  test('their client engages the unit and drives the car', async ({ skip }) => {
    if (noPython) skip(noPython);
    const rig = await openRig({ speed: 10 });
    const address = [rig.host, `${rig.port}`, rig.channel];
    const { feedback, badCrcs } = await askPython('test/stand-in/can/client.py', SHIPPED_DBC, ...address);
    expect(badCrcs).toBe(0);
    // The angle outlasts a time-out, which a busy machine may cause.
    expect(feedback.SteeringWheelAngle).toBeCloseTo(-0.6, 6);
    expect(feedback.Y).toBeLessThan(0);
    expect(rig.inspect().rejectedFrames).toBe(0);
    await eventually(() => expect(rig.inspect()).toMatchObject({ state: 'fault', fault: 'time-out' }));
  });

  test("the feedback decodes to the model's values", async ({ skip }) => {
    if (noPython) skip(noPython);
    const { bench, engage, send } = benchWithSender({ x: -1234.5, y: 987.6, heading: -3.1 });
    const frames = [];
    const states = [];
    const sample = () => {
      frames.push(...send(1, { angle: -0.6 }).map((frame) => ({ ...frame, time: 0 })));
      states.push(bench.inspect());
    };
    engage();
    send(100, { angle: -0.6 });
    sample();
    bench.inject({ kind: 'override' });
    sample();
    const candump = scratchFile('feedback.log', '');
    await writeCanLogs(frames, { candump, asc: `${candump}.asc` });
    const decoded = await askPython('test/stand-in/can/read_log.py', SHIPPED_DBC, candump);
    expect(states[0].heading).toBeGreaterThan(0);
    states.forEach((state, i) => {
      expect(Object.assign({}, ...decoded.slice(5 * i, 5 * i + 5))).toMatchObject({
        Enabled: 1 - i,
        Override: i,
        Fault: 0,
        Throttle: expect.closeTo(state.throttle, 3),
        Brake: expect.closeTo(state.brake, 3),
        SteeringWheelAngle: expect.closeTo(-0.6, 6),
        Speed: expect.closeTo(state.speed, 4),
        YawRate: expect.closeTo(state.yawRate, 5),
        X: expect.closeTo(state.x, 3),
        Y: expect.closeTo(state.y, 3),
        Heading: expect.closeTo(state.heading, 5),
        SlipAngle: expect.closeTo(state.slipAngle, 5),
      });
    });
  });
});

describe('the socketcand server', () => {
  test('passes a frame to every client but its sender, however it is split', async () => {
    const rig = await openRig();
    const [sender, listener] = [clientOf(rig), clientOf(rig)];
    await eventually(() => expect(listener.heard).toMatch(/^< hi >< ok >< ok >< frame 210 /));
    sender.socket.write('< send 7FF 0  >\n< send 0000001A 3 1');
    await eventually(() => expect(listener.heard).toMatch(/< frame 7FF \d+\.\d{6} {2}>/));
    sender.socket.write(' ab 0 >');
    await eventually(() => expect(listener.heard).toMatch(/< frame 0000001A \d+\.\d{6} 01AB00 >/));
    expect(sender.heard).not.toContain('frame 7FF');
    expect(rig.inspect().receivedFrames).toBe(2);
  });

  test.each([
    ['GET / HTTP/1.1\r\n', 'not the socketcand protocol'],
    [`<${'x'.repeat(500)}`, 'not the socketcand protocol'],
    ['< open can0 >', 'expected open rig'],
    ['< open rig >< send 110 0 >', 'expected rawmode'],
    ['< open rig >< rawmode >< send 110 2 1 >', 'expected send'],
    ['< open rig >< rawmode >< send 800 1 1 >', 'expected send'],
    ['< open rig >< rawmode >< send 110 1 zz >', 'expected send'],
  ])('closes only the connection that sends garbage (%#)', async (garbage, reason) => {
    const rig = await openRig();
    const bystander = clientOf(rig, '< open rig >< rawmode >< send 001 0 >');
    const offender = clientOf(rig, garbage);
    await offender.closed;
    expect(offender.heard).toContain(reason);
    bystander.heard = '';
    await eventually(() => expect(bystander.heard).toContain('< frame 211 '));
  });

  test('says so when its port is taken', async () => {
    const { port } = await openRig();
    await expect(startRig({ port })).rejects.toThrow(/cannot listen.*--port/);
  });
});

describe('cilqr rig', () => {
  test('prints its port and each event, and ends with its input', async () => {
    const rig = cilqr('rig --port 0 --speed 2 --y -3 --inject override@0 --exit-with-stdin'.split(' '));
    onTestFinished(() => void rig.kill());
    let printed = '';
    rig.stdout.on('data', (text) => (printed += text));
    await once(rig.stdout, 'data');
    const [, host, port] = /emulated.*listening on (.+):(\d+)\n/.exec(printed);
    const sends = [...commandFrames(0, { enable: false }), ...commandFrames(1)].map(
      ({ id, data }) => `< send ${id.toString(16)} 8${data.toString('hex').replace(/../g, ' $&')} >`,
    );
    clientOf({ host, port }).socket.write(sends.join(''));
    await eventually(() => expect(printed).toMatch(/s: engaged\n.* s: overridden\n.* s: standing\n$/));
    rig.stdin.end();
    expect((await rig).exitCode).toBe(0);
  });

  test.each([
    ['delay=0.02', { kind: 'delay', seconds: 0.02 }],
    ['loss=.5:feedback@3', { kind: 'loss', probability: 0.5, direction: 'feedback', after: 3 }],
    ['frozen-counter:commands', { kind: 'frozen-counter', direction: 'commands' }],
    ['override@1.5', { kind: 'override', after: 1.5 }],
    ['offset=-2:pose@1+0.5', { kind: 'offset', by: -2, sensor: 'pose', after: 1, lasts: 0.5 }],
    ['override=bad-checksum:Brake.Taken', { kind: 'override', flaw: 'bad-checksum', signal: 'Brake.Taken' }],
  ])('reads --inject %s', (text, fault) => {
    expect(parseFault(text)).toEqual(fault);
  });

  test.each([
    ['delay=20', 'in seconds'],
    ['loss', 'a probability'],
    ['loss=2%', 'a probability'],
    ['silence:up', 'commands, feedback, both'],
    ['silence@soon', 'after the @'],
    ['override:feedback', 'override@SECONDS'],
    ['dead', 'speed, yaw-rate'],
    ['noise=2', 'Drop =2'],
    ['silence+0', 'after the +'],
    ['fire', 'frozen-counter'],
  ])('refuses --inject %s', (text, cure) => {
    expect(() => parseFault(text)).toThrow(cure);
  });
});
