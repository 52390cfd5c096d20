#!/usr/bin/env node
// Speaks for cilqr_shim.sumo_traffic. One car keeps 20 m/s from 40 m along x, and another comes and goes.
// FAKE_SUMO_FAULT is what goes wrong, and at which request, such as "hang 9". FAKE_SUMO_LOG gets all requests.
import { appendFileSync, mkdirSync } from 'node:fs';
import { createInterface } from 'node:readline';

const [fault, at] = (process.env.FAKE_SUMO_FAULT ?? '').split(' ');
let count = 0;
for await (const line of createInterface(process.stdin)) {
  const request = JSON.parse(line);
  appendFileSync(process.env.FAKE_SUMO_LOG, `${JSON.stringify({ pid: process.pid, ...request })}\n`);
  if (request.folder) mkdirSync(request.folder);
  const wrong = count === Number(at) && fault;
  if (wrong === 'die') {
    console.error('Error: out of luck');
    process.exit(7);
  }
  if (wrong === 'hang') {
    process.on('SIGTERM', () => {});
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  }
  const time = 0.2 * (count - 2);
  const vehicles = [
    ['sumo.car.1', 40 + 20 * time, 3.5, 0, 20, 4, 1.8],
    ...(time > 0.9 && time < 2.1 ? [['sumo.van.2', 20 * time, -3.5, 0, 20, 6, 2]] : []),
  ];
  const answer = count === 0 ? { version: 'fake' } : { vehicles, seen: wrong !== 'blind' };
  console.log(wrong === 'babble' ? 'Loading net...' : JSON.stringify(answer));
  count++;
}
