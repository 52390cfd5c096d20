// Gives other people's maps to CARLA's parser as they are, and then drives on each through the bridge and the stand-in.
// Usage: npm run bench:carla-maps -- FOLDER…
// Every .xodr file under the folders is tried. The ego starts at the very beginning of the map's longest lane.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { openCarlaHost } from '../dist/hosts/carla-host.js';
import { run } from '../dist/index.js';
import { InputError } from '../dist/input/errors.js';
import { readOpenDrive } from '../dist/road/opendrive/reader.js';
import { Session } from '../dist/simulator/carla/session.js';
import { shimEndpoint } from '../dist/simulator/carla/shim.js';
import { startStandIn } from '../dist/stand-in/carla/server.js';

const WIDE_ENOUGH = 2.5; // m
const DRIVE = { duration: 2, speed: 8 };

const files = process.argv.slice(2).flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.xodr'))
    .map((name) => resolve(folder, name)),
);
if (files.length === 0) throw new Error('Name a folder of .xodr files: npm run bench:carla-maps -- FOLDER');

function startOn(text: string, file: string): { road: string; lane: number; s: number } {
  const roads = [...readOpenDrive(text, file).roads.values()].sort((a, b) => b.length - a.length);
  for (const road of roads) {
    for (const [s, forward] of [
      [0, true],
      [road.length, false],
    ] as const) {
      const section = road.sectionAt(s);
      for (const { id, drivable, forward: its } of road.sections[section].lanes.values()) {
        if (drivable && its === forward && road.laneSpan(section, id, s).width > WIDE_ENOUGH)
          return { road: road.id, lane: id, s };
      }
    }
  }
  throw new InputError('it has no lane to start in', { file });
}

const server = await startStandIn();
const endpoint = shimEndpoint({});
const parser = new Session(endpoint, { ...server, dt: 0.05 });
const host = await openCarlaHost({ carla: `${server.host}:${server.port}` });

async function outcomeOn(file: string): Promise<[kind: string, detail?: string]> {
  try {
    const ego = { start: startOn(readFileSync(file, 'utf8'), file), speed: DRIVE.speed };
    const { error, reasons, warnings } = await run(
      { duration: DRIVE.duration, road: { file }, ego },
      { simulator: host.create() },
    );
    if (error) return ['broke off', reasons[0]];
    const warning = warnings.find((sentence) => sentence.includes('CARLA'));
    return [warning ? 'driven, with a warning' : 'driven', warning];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [
      error.message.startsWith('--sim carla') ? 'refused for CARLA' : 'unusable on any simulator',
      error.message,
    ];
  }
}

const tally: Record<string, number> = {};
try {
  await parser.connect();
  for (const file of files.sort()) {
    const { failure } = await parser.call('parse', {
      openDrive: readFileSync(file, 'utf8'),
      probes: Buffer.alloc(0),
    });
    const [kind, detail] = await outcomeOn(file);
    const row = `${failure ? 'aborts' : 'parses'} as it is; ${kind}`;
    tally[row] = (tally[row] ?? 0) + 1;
    if (failure || detail) console.log(`${file}: ${row}. ${failure ?? ''} ${detail ?? ''}`);
  }
} finally {
  await parser.close();
  await Promise.all([host.close(), endpoint.close(), server.close()]);
}
console.table({ ...tally, maps: files.length });
