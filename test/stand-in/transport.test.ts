import { once } from 'node:events';
import { connect } from 'node:net';
import fc from 'fast-check';
import msgpack from 'msgpack-lite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MAX_REQUEST_BYTES, RequestSplitter } from '../../src/stand-in/carla/request-splitter.js';
import { startStandIn } from '../../src/stand-in/carla/server.js';
import { standIn } from './probe.js';

const request = (method, args = [], unacknowledged = false) =>
  msgpack.encode([0, 7, method, [[unacknowledged], ...args]]);

async function dial({ host, port }) {
  const socket = connect(port, host).on('error', () => {});
  onTestFinished(() => socket.destroy());
  await once(socket, 'connect');
  return {
    socket,
    closed: new Promise((resolve) => socket.on('close', resolve)),
    async call(...parts) {
      socket.write(request(...parts));
      const [, , error, result] = msgpack.decode((await once(socket, 'data'))[0]);
      return { error, result };
    },
  };
}

describe('RequestSplitter', () => {
  it('finds the same requests wherever the stream is cut', () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(null, true, false),
        fc.integer(),
        fc.double(),
        fc.string({ maxLength: 300, size: 'max' }),
        fc.uint8Array({ maxLength: 300, size: 'max' }).map(Buffer.from),
        fc.array(tie('value'), { maxLength: 20, size: 'max' }),
      ),
    }));
    const requests = fc.array(value.map((argument) => request('method', [argument])));
    fc.assert(
      fc.property(requests, fc.integer({ min: 1, max: 400 }), (sent, size) => {
        const stream = Buffer.concat(sent);
        const splitter = new RequestSplitter();
        const found = [];
        for (let i = 0; i < stream.length; i += size)
          found.push(...splitter.push(stream.subarray(i, i + size)));
        expect(found.map((bytes) => bytes.toString('hex'))).toEqual(
          sent.map((bytes) => bytes.toString('hex')),
        );
      }),
    );
  });
});

describe('the RPC port', () => {
  it.each([
    ['text', Buffer.from('GET / HTTP/1.1\r\n\r\n')],
    ['an unused msgpack type', Buffer.from([0x94, 0xc1])],
    ['msgpack that is no request', msgpack.encode([1, 2, 3, 4])],
    ['a string that claims 4 GB', Buffer.from([0x94, 0, 1, 0xdb, 0xff, 0xff, 0xff, 0xff])],
    ['arrays that each claim 56,540 more', Buffer.concat([Buffer.from([0x94]), Buffer.alloc(3000, 0xdc)])],
    ['arrays nested 100,000 deep', Buffer.from([0x94, 0, 1, 0xa0, ...Array(1e5).fill(0x91), 0])],
    ['an oversized request', request('version', [Buffer.alloc(MAX_REQUEST_BYTES)])],
  ])('closes only the connection that sends %s', async (_, bytes) => {
    const server = await standIn();
    const [good, bad] = [await dial(server), await dial(server)];
    bad.socket.write(bytes);
    await bad.closed;
    expect((await good.call('version')).result).toEqual([[1, '0.9.16-stand-in']]);
  });

  it('answers unknown methods and wrong arguments with an error', async () => {
    const client = await dial(await standIn());
    expect((await client.call('constructor')).error).toContain("could not find function 'constructor'");
    expect((await client.call('destroy_actor', ['ego'])).error).toContain('expected number');
    const { result } = await client.call('set_actor_location', [1, [Number.NaN, 0, 0]]);
    expect(result).toEqual([[true, [expect.stringContaining('NaN')]]]);
  });

  it('lands the late calls of a client that leaves without a tick', async () => {
    const server = await standIn();
    const client = await dial(server);
    await client.call('set_episode_settings', [
      [true, false, [true, 0.05], true, 0.01, 10, 0, true, 1, 1, true],
    ]);
    await client.call('set_actor_location', [1, [4, 0, 0]], true);
    expect(server.inspect().spectator.location.x).toBe(0);
    client.socket.end();
    await expect.poll(() => server.inspect().spectator.location.x, { timeout: 30_000 }).toBe(4);
  });

  it('answers nothing once hung, and drops its clients when closed', async () => {
    const server = await standIn();
    const client = await dial(server);
    server.hang();
    const { frame } = server.inspect();
    client.socket.resume().end(request('tick_cue'));
    await client.closed;
    expect([client.socket.bytesRead, server.inspect().frame]).toEqual([0, frame]);

    const waiting = await dial(server);
    await server.close();
    await waiting.closed;
  });

  it('says what to do when its port is taken', async () => {
    const { port } = await standIn();
    await expect(startStandIn({ port })).rejects.toThrow(/EADDRINUSE.*another --port/);
  });
});
