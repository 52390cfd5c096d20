// The messages between the bridge and a driver in another process: a line of JSON each way.

import type { Forecast, Future, Prediction } from '../../prediction/prediction.js';
import type { DrivingTask, Ending, Situation } from '../contract.js';

export const PROTOCOL = 'cilqr-driver.1';

export type Request =
  | { readonly type: 'hello'; readonly protocol: string }
  | { readonly type: 'start'; readonly task: DrivingTask }
  | { readonly type: 'plan'; readonly situation: Situation; readonly packed?: string }
  | { readonly type: 'end'; readonly ending: Ending };

export type Reply = Readonly<Record<string, unknown>>;

type PlanRequest = Extract<Request, { type: 'plan' }>;

const LISTS = [
  'x',
  'y',
  'heading',
  'varianceX',
  'varianceY',
  'covarianceXY',
  's',
  'offset',
  'headingToRoad',
] as const;

/** In the order of their packed numbers. The alternatives come last, so a reader may stop before them. */
function forecastsOf({ predictions }: Situation): Forecast[] {
  return [...predictions, ...predictions.flatMap(({ alternatives = [] }) => alternatives)];
}

/** Printing and parsing the predictions' numbers would be most of a tick, so they go as their bytes. */
export function packedRequest(situation: Situation): PlanRequest {
  const count = situation.horizon.steps + 1;
  const forecasts = forecastsOf(situation);
  const numbers = new Float64Array(forecasts.length * LISTS.length * count);
  let at = 0;
  for (const forecast of forecasts) {
    for (const key of LISTS) {
      numbers.set(forecast[key], at);
      at += count;
    }
  }
  const predictions = situation.predictions.map((prediction) => {
    const { id, kind, length, width, intent, weight } = prediction;
    const alternatives = prediction.alternatives?.map(({ intent, weight }) => ({ intent, weight }) as Future);
    return { id, kind, length, width, intent, weight, alternatives } as Prediction;
  });
  const packed = Buffer.from(numbers.buffer).toString('base64');
  return { type: 'plan', situation: { ...situation, predictions }, packed };
}

export function unpackedSituation({ situation, packed = '' }: PlanRequest): Situation {
  const bytes = Buffer.from(packed, 'base64');
  const numbers = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  for (const forecast of forecastsOf(situation)) {
    for (const key of LISTS) {
      const list: number[] = [];
      for (let k = 0; k <= situation.horizon.steps; k++, at += 8) list.push(numbers.getFloat64(at, true));
      Reflect.set(forecast, key, list);
    }
  }
  return situation;
}

/** Base64 needs no escapes, and JSON.stringify would search all of it for them. */
export function lineOf(request: Request): string {
  if (request.type !== 'plan' || request.packed === undefined) return `${JSON.stringify(request)}\n`;
  return `{"type":"plan","situation":${JSON.stringify(request.situation)},"packed":"${request.packed}"}\n`;
}
