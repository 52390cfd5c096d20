// Closed-loop cut-ins on a virtual clock, with the rig playing each maker's public DBC. The car is the built-in one.
// Usage: npx tsx bench/can-kits.ts FOLDER, with the checkouts that bench/kits/main.py names.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parse, stringify } from 'yaml';
import { packageFile } from '../src/input/package-files.js';
import { cutIn, driveKit, loadKit } from '../test/support/kit-run.js';
import { openVirtualCan } from '../test/support/virtual-can.js';
import { inScratchFolder } from './measure.js';

const SHIPPED = 'python-shim/src/cilqr_shim/gateway';
const SEEDS = [1, 2, 3, 4, 5];
const ORDINARY = ['noise', 'delay=0.02', 'loss=0.02'];
/** Ours, for a first run. The limits of the brake and of the steering stay, as do the kit's rates and ranges. */
const FIRST_RUN_LIMITS = ['speed', 'distance', 'throttle', 'throttleRate'];

/** Braking at 2 m/s² answers the first two. The third takes a swerve at 5 m/s², which a kit need not allow. */
const CUT_INS = [
  { name: '4 on 1 m/s, 11 m', isLifted: false, source: cutIn({ speed: 4, otherSpeed: 1, ahead: 11 }) },
  {
    name: '15 on 8 m/s, 25 m',
    isLifted: true,
    source: cutIn({ speed: 15, otherSpeed: 8, ahead: 25, duration: 6 }),
  },
  { name: 'paper-three-cars', isLifted: true, source: 'paper-three-cars' },
];

/** opendbc keeps some DBCs in parts, which a comment imports. */
function joined(path: string, scratch: string): string {
  const text = readFileSync(path, 'utf8');
  const imports = [...text.matchAll(/"IMPORT (\S+?)"/g)];
  const parts = imports.map(([, name]) => readFileSync(join(dirname(path), name), 'utf8'));
  const whole = join(scratch, basename(path));
  writeFileSync(whole, [...parts, text].join('\n'));
  return whole;
}

function lifted(path: string, scratch: string): string {
  const mapping = parse(readFileSync(path, 'utf8'));
  for (const key of FIRST_RUN_LIMITS) delete mapping.limits?.[key];
  const copy = join(scratch, basename(path));
  writeFileSync(copy, stringify(mapping));
  return copy;
}

if (process.argv.length !== 3) {
  console.error('Usage: npx tsx bench/can-kits.ts FOLDER, with the checkouts that bench/kits/main.py names');
  process.exit(2);
}
const checkout = (path: string): string => resolve(process.argv[2], path);

await inScratchFolder(async (scratch) => {
  const kits = [
    [`${SHIPPED}/pacmod3.yaml`, checkout('pacmod_dbc/as_pacmod.dbc')],
    [`${SHIPPED}/raptor.yaml`, checkout('raptor-dbw-ros2/raptor_dbw_can/launch/New_Eagle_DBW_3.4.dbc')],
    // Dataspeed publishes C++ headers, and no DBC.
    ['bench/kits/dataspeed2.yaml', packageFile('bench/kits/dataspeed2.dbc')],
    ['bench/kits/pix.yaml', checkout('vehicle_ros_driver_generator/config/pixmoving.dbc')],
    [
      'bench/kits/toyota.yaml',
      joined(checkout('opendbc/opendbc/dbc/generator/toyota/toyota_nodsu_pt.dbc'), scratch),
    ],
  ];
  const can = await openVirtualCan();
  console.log(
    `| Kit | Cut-in | Clean bus | Least gap, m | Passed of ${SEEDS.length} with ${ORDINARY.join(' ')} | Why not |`,
  );
  console.log('| --- | --- | --- | --- | --- | --- |');
  for (const [file, dbc] of kits) {
    const mapping = packageFile(file);
    for (const { name, isLifted, source } of CUT_INS) {
      const kit = await loadKit(isLifted ? lifted(mapping, scratch) : mapping, dbc);
      const { result: clean } = await driveKit(can, kit, source);
      const troubled = [];
      for (const seed of SEEDS)
        troubled.push((await driveKit(can, kit, source, { faults: ORDINARY, seed })).result);
      const passed = troubled.filter(({ verdict }) => verdict === 'pass').length;
      const why = [clean, ...troubled].flatMap(({ reasons }) => reasons).at(0) ?? '';
      const cells = [
        basename(file, '.yaml'),
        name,
        clean.verdict,
        clean.minClearance?.toFixed(2),
        passed,
        why,
      ];
      console.log(`| ${cells.join(' | ')} |`);
    }
  }
  can.close();
});
