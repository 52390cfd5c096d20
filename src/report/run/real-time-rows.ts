import type { Percentiles, RunResult } from '../../evaluation/result.js';
import type { BusSummary, Stand, StateChange } from '../../simulator/simulator.js';

type Row = [label: string, text: string];

function spread(label: string, figures: Percentiles | null | undefined): Row[] {
  if (!figures) return [];
  const { p50, p99, max } = figures;
  return [[label, `${p50.toFixed(1)} ms median, ${p99.toFixed(1)} p99, ${max.toFixed(1)} at worst`]];
}

function describeStand({ lane, laneOffset, edgeClearance }: Stand, pose: unknown): string {
  const side = `${Math.abs(laneOffset).toFixed(2)} m ${laneOffset < 0 ? 'right' : 'left'} of the centre of lane ${lane}`;
  const edge = `${Math.abs(edgeClearance).toFixed(2)} m ${edgeClearance < 0 ? 'beyond' : 'inside'} the edge`;
  const source = pose === 'integrated' ? ', by dead reckoning' : '';
  return `standing ${edgeClearance < 0 ? 'OFF THE ROAD' : 'on the road'}, ${side} and ${edge}${source}`;
}

function busRows({ counters, standing, stand, logError }: BusSummary, pose: unknown): Row[] {
  if (counters.received === undefined) return [];
  const frames = ['sent', 'received', 'lost', 'corrupt', 'repeated'].map((key) => `${counters[key]} ${key}`);
  const limited = ['throttle', 'brake', 'steer']
    .filter((key) => counters[`${key}Limited`] > 0)
    .map((key) => `${key} on ${counters[`${key}Limited`]}`);
  return [
    ['frames', frames.join(', ')],
    ['limited frames', limited.join(', ') || 'none'],
    ['car at the end', stand ? describeStand(stand, pose) : standing ? 'standing' : 'not seen to stand'],
    ...(logError === null ? [] : [['bus logs', logError] as Row]),
  ];
}

/** The timing and the bus of a real-time run, in the words that the terminal and the page share. */
export function realTimeRows({ realTime, simulator: { bus, pose } }: RunResult): Row[] {
  const missed: Row[] = realTime
    ? [['missed deadlines', `${realTime.missedDeadlines} of ${realTime.ticks} ticks`]]
    : [];
  return [
    ...missed,
    ...spread('period jitter', realTime?.periodJitterMs),
    ...spread('feedback to command', realTime?.feedbackToCommandMs),
    ...spread('feedback to bus', bus?.feedbackToBusMs),
    ...spread('frame jitter', bus?.sendJitterMs),
    ...(bus ? busRows(bus, pose) : []),
  ];
}

export function describeChange({ from, to, reason }: StateChange): string {
  return `${from} → ${to}. ${reason}`;
}
