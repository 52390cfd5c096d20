// How many public OpenSCENARIO files run, what stops the others, and how far their traffic is from esmini's.
// Usage: npm run bench:openscenario -- LIST.csv FOLDER [--only REGEXP] [--ignore-controllers] [--esmini PROGRAM]
//        [--driver NAME] [--duration SECONDS]
// LIST.csv has the columns repo, commit, path and ego. FOLDER holds each repository as OWNER+NAME.
// scenario_runner's files need CARLA's Town01.xodr and Town04.xodr, in a folder "towns" of its checkout.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import type { RunOptions } from '../src/index.js';
import { InputError } from '../src/input/errors.js';
import { compare, type Gap, isNear, type Recording, record, TOLERANCE } from './openscenario-esmini.js';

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
const [list, folder] = positionals;
if (!folder) throw new Error('Give the list of files and the folder of checkouts.');

const entries = readFileSync(list, 'utf8')
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .filter((line) => new RegExp(flags.only).test(line))
  .map((line) => {
    const [repo, , path, ego] = line.split(',');
    return { repo, file: join(folder, repo.replace('/', '+'), path), ego: ego || undefined };
  });

/** The blockers in a refusal, without their places, names and cures. */
function causesOf({ message }: InputError): string[] {
  const blockers = message.split('\n').flatMap((line) => /<\w+> [^;]*/.exec(line) ?? []);
  return [...new Set((blockers.length > 0 ? blockers : [message]).map((text) => text.replace(/".*"/, '…')))];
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
    const { verdict, reasons, collision, simSeconds } = recording.result;
    if (verdict === 'error') throw new InputError(reasons.join('; '));
    ran.add(file);
    const contact = collision ? `, collision (avoidable: ${JSON.stringify(collision.avoidable)})` : '';
    console.log(`${name}: ${verdict} after ${simSeconds.toFixed(1)} s${contact}`);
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
for (const repo of new Set(entries.map((entry) => entry.repo))) {
  const own = entries.filter((entry) => entry.repo === repo);
  console.log(`  ${repo}: ${own.filter(({ file }) => ran.has(file)).length} of ${own.length}`);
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
