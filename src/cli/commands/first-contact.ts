import { dirname } from 'node:path';
import { openCarlaServer, printNotice } from '../../hosts/carla-host.js';
import type { CarlaOptions } from '../../hosts/options.js';
import { digestOf } from '../../input/files.js';
import { printable } from '../../input/words.js';
import { PARTIAL } from '../../report/folder/own-files.js';
import { checkReplaceable, makeFolder, writeAtomically } from '../../report/output-files.js';
import { type Finding, findings, greet } from '../../simulator/carla/first-contact/findings.js';
import { formatReport, HEADING, NOT_CARLA, tally } from '../../simulator/carla/first-contact/report.js';
import { shimEndpoint } from '../../simulator/carla/shim.js';
import { isStandIn } from '../../simulator/carla/versions.js';
import { EXIT, interruptSignal } from '../exit-status.js';

const SEAL = /\n<!-- checksum \w+ -->\n$/;

/** Users add their notes to a report, and it is then theirs. */
const sealed = (text: string): string => `${text}\n<!-- checksum ${digestOf(text).slice(0, 16)} -->\n`;
const UNEDITED = {
  test: (text: string) => text.startsWith(HEADING) && sealed(text.replace(SEAL, '')) === text,
};

function statusOf(found: readonly Finding[]): number {
  if (found.some(({ verdict }) => verdict === 'not measured')) return EXIT.simulatorFailed;
  return found.some(({ verdict }) => verdict === 'differs') ? EXIT.failed : EXIT.passed;
}

export async function firstContact(options: CarlaOptions & { readonly out: string }): Promise<number> {
  const { out, blueprint } = options;
  makeFolder(dirname(out));
  for (const path of [out, out + PARTIAL]) checkReplaceable(path, UNEDITED);
  const signal = interruptSignal();
  const server = await openCarlaServer(options);
  const choices = { ...options, ...server.session, onNotice: printNotice };
  const endpoint = shimEndpoint(choices);
  const found: Finding[] = [];
  try {
    const peers = await greet(endpoint, choices, signal);
    if (isStandIn(peers)) console.log(NOT_CARLA);
    const address = `${choices.host}:${choices.port}`;
    for await (const finding of findings(endpoint, choices, signal)) {
      found.push(finding);
      // After each, so that no failure loses what was found before it.
      writeAtomically(out, sealed(formatReport({ peers, address, blueprint, findings: found })), UNEDITED);
      console.log(printable(`${finding.verdict.padEnd(14)}${finding.probe.name.padEnd(25)}${finding.found}`));
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await endpoint.close();
    await server.close();
    if (found.length > 0) console.log(`${tally(found)} The report is ${printable(out)}.`);
  }
  return signal.aborted ? EXIT.interrupted : statusOf(found);
}
