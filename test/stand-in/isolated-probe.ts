// Run by probeIsolated in a network namespace: isolated-probe.ts PYTHON SCRIPT NAME ARGUMENTS OPTIONS.
import { execa } from 'execa';
import { startStandIn } from '../../src/stand-in/carla/server.js';

const DEADLINE = 28_000; // ms

const [python, script, name, args, options] = process.argv.slice(2);

async function attempt() {
  const server = await startStandIn(JSON.parse(options));
  const command = ['-B', script, String(server.port), name, args];
  await execa(python, command, { stdio: 'inherit', timeout: DEADLINE, killSignal: 'SIGKILL' }).finally(
    server.close,
  );
}

// On a busy machine, CARLA's Traffic Manager can lose a wake-up and hang: see docs/stand-in.md.
await attempt().catch((error) => {
  if (error.timedOut) return attempt();
  throw error;
});
