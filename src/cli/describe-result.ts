import { describeAvoidability } from '../evaluation/avoidability/judge.js';
import { describeCutIn } from '../evaluation/r157.js';
import type { RunResult } from '../evaluation/result.js';
import { printable } from '../input/words.js';
import { describeChange, realTimeRows } from '../report/run/real-time-rows.js';

function busLines(result: RunResult): string[] {
  const changes = result.simulator.bus?.changes ?? [];
  return [
    ...realTimeRows(result).map(([label, text]) => `  ${label.padEnd(21)}${text}`),
    ...changes.map((change) => `  ${`${change.time.toFixed(2)} s`.padEnd(10)}${describeChange(change)}`),
  ];
}

/** The verdict and the main figures, as lines for a terminal. */
export function describeResult(result: RunResult): string[] {
  const { background, goal, minClearance, peaks, planMs, planStatus, simSeconds, simulator } = result;
  const statuses = Object.entries(planStatus).map(([status, ticks]) => `${ticks} ${status}`);
  const { minTimeToCollision, minTimeHeadway, maxRequiredDecel } = result.criticality;
  const nearMisses = [
    minTimeToCollision !== null && `${minTimeToCollision.toFixed(2)} s to collision`,
    minTimeHeadway !== null && `${minTimeHeadway.toFixed(2)} s of headway`,
    maxRequiredDecel !== null && `${maxRequiredDecel.toFixed(1)} m/s² of braking required`,
  ].filter((phrase) => phrase && !result.collision);
  const rows: [string, string | false][] = [
    ['goal', !!goal && (goal.time === null ? 'MISSED' : `reached at ${goal.time.toFixed(2)} s`)],
    [
      'traffic',
      !!background &&
        `${background.vehicles} of ${background.source === 'trafficManager' ? 'the Traffic Manager' : 'SUMO'}'s vehicles came near, with the seed ${background.seed}`,
    ],
    ['clearance', minClearance !== null && `${minClearance.toFixed(2)} m at the least`],
    ['closest', nearMisses.length > 0 && nearMisses.join(', ')],
    ['peaks', `${peaks.decel.toFixed(1)} m/s² braking, ${peaks.lateralAccel.toFixed(1)} m/s² sideways`],
    ...result.r157.slice(0, 3).map((cutIn): [string, string] => ['UN R157', describeCutIn(cutIn)]),
    ['lane', `${Math.abs(result.finalLaneOffset).toFixed(2)} m from its centre after ${simSeconds} s`],
    ['plans', `${statuses.join(', ')}; ${planMs.p50.toFixed(2)} ms each at the median`],
    ['note', result.emergencyBraking && 'braked harder than limits.decel'],
    ['note', result.predictions === 'exact' && "the driver was shown the traffic's true future"],
  ];
  return [
    `${result.verdict.toUpperCase()}  ${result.name}  (driver ${result.driver}, simulator ${simulator.name})`,
    ...result.reasons.map((reason) => `  ${reason}`),
    ...(result.collision ? [`  ${describeAvoidability(result.collision)}`] : []),
    ...result.warnings.map((warning) => `  Warning: ${warning}`),
    ...(typeof simulator.note === 'string' ? [`  ${simulator.note}`] : []),
    ...(statuses.length > 0 ? rows : []).flatMap(([label, text]) =>
      text ? [`  ${label.padEnd(10)}${text}`] : [],
    ),
    ...busLines(result),
  ].map(printable);
}
