// The real bridge, the real Python gateway and the rig's bench in lock-step, on a virtual clock.

import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import msgpack from 'msgpack-lite';
import { InputError, SimulatorError } from '../../src/input/errors.js';
import { packageFile } from '../../src/input/package-files.js';
import { CanSimulator } from '../../src/simulator/can/can-simulator.js';
import { externalFarEnd } from '../../src/simulator/can/far-end.js';
import { CAN_PYTHON } from '../../src/simulator/can/gateway.js';
import { RESULTS } from '../../src/simulator/can/protocol.js';
import { packageVariables, pythonEnvironment } from '../../src/simulator/link/python-environment.js';

/** One gateway process, which serves runs in turn. Close it in the end. */
export async function openVirtualCan() {
  const script = packageFile('python-shim/tests/gateway/virtual.py');
  const child = spawn(await pythonEnvironment(CAN_PYTHON), [script], {
    env: { ...process.env, ...packageVariables() },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  async function exchange(message) {
    child.stdin.write(`${msgpack.encode(message).toString('hex')}\n`);
    const { value, done } = await lines.next();
    if (done) throw new Error('The virtual gateway ended.');
    return msgpack.decode(Buffer.from(value, 'hex'));
  }

  /**
   * A simulator for one run on `bench`. `onCycle` follows each 10 ms of the bench. After `kill()` the gateway
   * hears no more from the bridge, as on kill -9; `linkCloses: false` is a bridge that hangs instead. The run
   * then ends in an error, once the gateway has done all that it would.
   */
  function connect(bench, { onCycle = () => {}, ...options } = {}) {
    let death: { linkCloses: boolean } | undefined;
    let isBroken = false;

    async function ask(op, params) {
      let reply = await exchange({ id: 0, op, params });
      while (reply.frames) {
        for (const [id, extended, data] of reply.frames) bench.receive({ id, extended, data });
        const frames = bench.advance();
        onCycle();
        reply = await exchange(frames.map(({ id, extended = false, data }) => [id, extended, data]));
      }
      if (reply.error) throw new (reply.badInput ? InputError : SimulatorError)(reply.error);
      return reply.result;
    }

    async function whileAlive(op, params) {
      if (!death) return ask(op, params);
      if (!isBroken) {
        isBroken = true;
        if (!death.linkCloses) await ask('sleep', { seconds: 1 });
        await ask('disconnect', {});
      }
      throw new SimulatorError('The bridge was killed.');
    }

    const gateway = {
      get isBroken() {
        return isBroken;
      },
      call: async (op, params) => RESULTS[op].parse(await whileAlive(op, params)),
      disconnect() {},
    };
    const simulator = new CanSimulator({
      farEnd: externalFarEnd({ interface: 'virtual', channel: '0' }, false),
      mode: 'engage',
      connect: async () => gateway,
      sleep: (seconds) => whileAlive('sleep', { seconds }),
      ...options,
    });
    // No plan can be late on this clock, so the loop needs no warm-up.
    Object.assign(simulator, { realTime: false });
    function kill({ linkCloses = true } = {}) {
      death = { linkCloses };
    }
    return { simulator, kill };
  }

  return { connect, close: () => void child.stdin.end() };
}
