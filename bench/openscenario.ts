// How many public OpenSCENARIO files run, what stops the others, and how far their traffic is from esmini's.
// Usage: npm run bench:openscenario -- [LIST.csv] FOLDER [--only REGEXP] [--ignore-controllers] [--esmini PROGRAM]
//        [--driver NAME] [--duration SECONDS]
// With a list, FOLDER holds the checkouts that it names. Without, every scenario in FOLDER is run.
// scenario_runner's files need CARLA's Town01.xodr and Town04.xodr, in a folder "towns" of its checkout.
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import type { RunOptions } from '../src/index.js';
import { InputError } from '../src/input/errors.js';
import { compare, type Gap, isNear, type Recording, record, TOLERANCE } from './openscenario-esmini.js';
import { foundIn, listedIn } from './openscenario-files.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    driver: { type: 'string', default: 'cruise' },
    duration: { type: 'string' },
    esmini: { type: 'string' },
    'ignore-controllers': { type: 'boolean' },
  },
});
const folder = positionals.at(-1);
if (!folder) throw new Error('Give a folder of scenarios, or a list and the folder of its checkouts.');
const entries = (positionals.length > 1 ? listedIn(positionals[0], folder) : foundIn(folder)).filter(
  ({ file }) => new RegExp(flags.only).test(file),
);

/** The blockers in a refusal, without their places, names and cures. */
function causesOf({ message }: InputError): string[] {
  const blockers = message.split('\n').flatMap((line) => /<\w+> [^;]*/.exec(line) ?? []);
  return [
    ...new Set(
      (blockers.length > 0 ? blockers : [message]).map((text) => text.replace(/".*"|\S+ at \(.*\)/, '…')),
    ),
  ];
}

const ran = new Set<string>();
const blocked = new Map<string, string[]>();
const gaps: (Gap & { name: string })[] = [];
for (const { file, ego } of entries) {
  const name = basename(file, '.xosc');
  const options: RunOptions = {
    ego,
    driver: flags.driver,
    duration: flags.duration ? Number(flags.duration) : undefined,
    ...(flags['ignore-controllers'] && { ignoreControllers: true }),
  };
  let recording: Recording;
  try {
    recording = await record(file, options);
    const { verdict, reasons, collision, goal, simSeconds } = recording.result;
    if (verdict === 'error') throw new InputError(reasons.join('; '));
    ran.add(file);
    const contact = collision && `avoidable: ${collision.avoidable}, at fault: ${collision.atFault}`;
    const details = [
      goal && `goal reached: ${goal.reached}`,
      contact ? `collision (${contact})` : reasons[0],
    ];
    console.log(
      [`${name}: ${verdict} after ${simSeconds.toFixed(1)} s`, ...details.filter(Boolean)].join(', '),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.log(`${name}: REFUSED ${error.message.replaceAll(`${folder}/`, '')}`);
    for (const cause of causesOf(error)) blocked.set(cause, [...(blocked.get(cause) ?? []), name]);
    continue;
  }
  const gap = flags.esmini && (await compare(flags.esmini, file, options, recording));
  if (gap) gaps.push({ ...gap, name });
}

console.log(`\n${ran.size} of ${entries.length} run.`);
for (const group of new Set(entries.map((entry) => entry.group))) {
  const own = entries.filter((entry) => entry.group === group);
  console.log(`  ${group}: ${own.filter(({ file }) => ran.has(file)).length} of ${own.length}`);
}
console.log('\nFiles by cause; a file may have several:');
for (const [cause, names] of [...blocked].sort(([, a], [, b]) => b.length - a.length))
  console.log(`  ${String(names.length).padStart(3)} ${cause}: ${names.join(', ')}`);
if (flags.esmini) {
  const compared = gaps.filter(({ largest }) => largest !== undefined);
  const near = gaps.filter(isNear);
  const helped = near.filter(({ withOurEgo }) => withOurEgo).map(({ name }) => name);
  console.log(`\n${near.length} of ${compared.length} are within ${TOLERANCE} m of esmini.`);
  console.log(`${helped.length} of those only once it replays our ego: ${helped.join(', ')}\nThe rest:`);
  for (const { name, summary, withOurEgo } of gaps.filter((gap) => !isNear(gap)))
    console.log(`  ${name}: ${summary}${withOurEgo ? ', with our ego' : ''}`);
}
