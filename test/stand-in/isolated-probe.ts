// Run by probeIsolated in a network namespace: isolated-probe.ts PYTHON SCRIPT NAME ARGUMENTS OPTIONS.
import { execa } from 'execa';
import { startStandIn } from '../../src/stand-in/carla/server.js';

const [python, script, name, args, options] = process.argv.slice(2);
const server = await startStandIn(JSON.parse(options));
try {
  const command = ['-B', script, String(server.port), name, args];
  await execa(python, command, { stdio: 'inherit', timeout: 50_000, killSignal: 'SIGKILL' });
} finally {
  await server.close();
}
