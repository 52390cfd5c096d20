import { packageVersion } from '../../../input/package-files.js';
import { printable } from '../../../input/words.js';
import { isStandIn } from '../versions.js';
import { type Finding, type Peers, PROBES } from './findings.js';
import { MODEL_3 } from './probe.js';

export const HEADING = '# cilqr first contact\n';
export const NOT_CARLA =
  'This ran on the stand-in, which is built on the same assumptions. It shows nothing about CARLA.';

const URL_LIKE = /\b[a-z]+:\/\/\S*[^\s.,)]/g;
const PATH_LIKE = /(?<![\w/])(?:[A-Za-z]:\\|~?\/)[^\s"',)]*[\\/][^\s"',)]*/g;

/** Text from the server or an error, as a table's cell that names no machine and no file. */
function cell(text: string, address: string): string {
  const anonymous = text
    .replaceAll(address, '(address)')
    .replace(URL_LIKE, '(address)')
    .replace(PATH_LIKE, '(path)');
  return printable(anonymous.replace(/\s+/g, ' ')).replace(/[\\|<[`]/g, '\\$&');
}

export interface Contact {
  readonly peers: Peers;
  /** The server's, which is left out wherever an error names it. */
  readonly address: string;
  readonly blueprint?: string;
  /** Of the first probes, in order. */
  readonly findings: readonly Finding[];
}

export function tally(findings: readonly Finding[]): string {
  const count = (verdict: Finding['verdict']) => findings.filter((each) => each.verdict === verdict).length;
  const [same, different] = [count('as expected'), count('differs')];
  return `Of ${PROBES.length} assumptions: ${same} as expected, ${different} different, ${PROBES.length - same - different} not measured.`;
}

export function formatReport({ peers, address, blueprint = MODEL_3, findings }: Contact): string {
  const rows = PROBES.map(({ name, expected, dependent }, index) => {
    const { verdict = 'not measured', found = 'Not reached' } = findings.at(index) ?? {};
    const mark = verdict === 'as expected' ? verdict : `**${verdict}**`;
    return `| ${[name, expected, cell(found, address), mark, dependent].join(' | ')} |`;
  });
  const versions =
    `Server ${peers.server}, client ${peers.client}, Python ${peers.python}. ` +
    `cilqr ${packageVersion()} on Node ${process.versions.node}, ${process.platform} ${process.arch}. ` +
    `The car is ${blueprint}, unless a row names another.`;
  return [
    HEADING,
    ...(isStandIn(peers) ? [`**${NOT_CARLA}**\n`] : []),
    `${tally(findings)}\n`,
    `${cell(versions, address)}\n`,
    '| Assumption | Expected | Found | Verdict | What rests on it |',
    '| --- | --- | --- | --- | --- |',
    ...rows,
    '',
  ].join('\n');
}
