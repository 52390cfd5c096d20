import { describeAvoidability } from '../../evaluation/avoidability/judge.js';
import { describeCutIn } from '../../evaluation/r157.js';
import { cutInOfCollision, type RunResult } from '../../evaluation/result.js';
import { figure } from '../figure.js';
import { type Content, type Html, html } from '../html.js';
import { timeLink } from './event-list.js';
import { judgedCollision, type Reason, reasonsOf } from './findings.js';

/** The verdict, what qualifies it, and the key figures. It can be read without the page's script. */
export function runHeader(result: RunResult, parameters: Content, hasReplay: boolean): Html {
  const { name, verdict, driver, simulator, predictions, seed } = result;
  const hasTicks = Object.keys(result.planStatus).length > 0;
  return html`<header>
<div class="headline">
  <span class="verdict ${verdict}">${verdict}</span>
  <h1>${name}</h1>
  <dl class="facts">${[
    entry('Driver', driver),
    entry('Simulator', simulator.name),
    entry('Predictions', predictions),
    entry('Seed', seed),
  ]}</dl>
</div>
${reasonsOf(result).map((reason) => reasonNotice(reason, hasReplay))}
${avoidabilityNotice(result, hasReplay)}
${caveats(result).map(([title, text]) => html`<p class="notice caveat"><b>${title}.</b> ${text}</p>`)}
${hasTicks && html`<dl class="figures">${keyFigures(result)}</dl>`}
${parameters}
</header>`;
}

function reasonNotice({ text, time }: Reason, hasReplay: boolean): Html {
  return html`<p class="notice reason">${text}${hasReplay && time !== null && timeLink(time, 'Show')}</p>`;
}

function avoidabilityNotice(result: RunResult, hasReplay: boolean): Html | false {
  const collision = judgedCollision(result);
  if (!collision) return false;
  const link = hasReplay && timeLink(collision.lastChance ?? collision.threatTime, 'Show');
  return html`<p class="notice escape">${describeAvoidability(collision)}${link}</p>`;
}

function caveats(result: RunResult): [string, string][] {
  const { simulator, predictions, emergencyBraking, settings, warnings } = result;
  const found = warnings.map((warning): [string, string] => ['Warning', warning]);
  if (typeof simulator.note === 'string') found.push(['Simulator', simulator.note]);
  if (predictions === 'exact') {
    found.push(['Exact predictions', 'The driver was shown the true future of the traffic.']);
  }
  // It bears on a collision alone, and is noise on any other page.
  const cutIn = cutInOfCollision(result);
  if (cutIn) found.push(['UN R157', describeCutIn(cutIn)]);
  if (emergencyBraking) {
    found.push([
      'Emergency braking',
      `A plan went past the ordinary limit of ${settings?.limits.decel} m/s².`,
    ]);
  }
  return found;
}

function keyFigures(result: RunResult): Html[] {
  const { goal, minClearance, peaks, finalLaneOffset, simSeconds, planMs } = result;
  return [
    ...(goal
      ? [
          entry(
            'Goal',
            goal.time === null ? 'missed' : html`<small>reached at</small> ${quantity(goal.time, 2, 's')}`,
          ),
        ]
      : []),
    entry('Least clearance', minClearance === null ? 'no traffic' : quantity(minClearance, 2, 'm')),
    ...nearMisses(result),
    entry('Peak braking', quantity(peaks.decel, 2, 'm/s²')),
    entry('Peak lateral', quantity(peaks.lateralAccel, 2, 'm/s²')),
    entry('Peak yaw rate', quantity(peaks.yawRate, 3, 'rad/s')),
    entry('Final lane offset', quantity(finalLaneOffset, 2, 'm')),
    entry('Simulated', quantity(simSeconds, 2, 's')),
    entry('Planning, p99', quantity(planMs.p99, 2, 'ms')),
  ];
}

/** Nothing without traffic, or for a result of the first release. */
function nearMisses({ criticality, minClearance }: RunResult): Html[] {
  if (!criticality || minClearance === null) return [];
  const measures = [
    ['Time to collision', criticality.minTimeToCollision, 's'],
    ['Least headway', criticality.minTimeHeadway, 's'],
    ['Required braking', criticality.maxRequiredDecel, 'm/s²'],
  ] as const;
  return measures.map(([term, value, unit]) =>
    entry(term, value === null ? 'none' : quantity(value, 2, unit)),
  );
}

function entry(term: string, value: Content): Html {
  return html`<div><dt>${term}</dt><dd>${value}</dd></div>`;
}

function quantity(value: number, decimals: number, unit: string): Content {
  if (!Number.isFinite(value)) return '–';
  return html`${figure(value, decimals)} <small>${unit}</small>`;
}
