import { PLAN_STATUSES } from '../../driver/contract.js';
import type { RunResult } from '../../evaluation/result.js';
import type { Parameters } from '../../evaluation/summary.js';
import { INTENTS } from '../../prediction/prediction.js';
import type { Road } from '../../road/road.js';
import type { Scenario } from '../../scenario/scenario.js';
import { roundingTo } from '../figure.js';
import { type Html, html } from '../html.js';
import { renderPage } from '../page-shell.js';
import { eventList, happeningsOf, timeLink } from './event-list.js';
import { openingTime, otherActor } from './findings.js';
import { parameterLists } from './parameter-lists.js';
import { describeChange, realTimeRows } from './real-time-rows.js';
import type { Marker, Recording, ReplayData, ReplayJourney } from './replay-data.js';
import { runHeader } from './run-header.js';

const PLAYBACK_RATES = [0.1, 0.25, 0.5, 1, 2, 4, 16];

const OUTSIDE_NOTE =
  'The lead-in and the stop have no traffic, and do not count towards the verdict or the figures.';
const NO_TIME_ZERO_NOTE =
  "The scenario never began, so there is no road, and times count from the gateway's last change of state.";

/** Timing, and each change of the gateway's state. Nothing for a run that had no bus. */
function realTimeCard(result: RunResult, hasReplay: boolean): Html | false {
  const figures = realTimeRows(result).map(([label, text]) => html`<dt>${label}</dt><dd>${text}</dd>`);
  const changes = (result.simulator.bus?.changes ?? []).map(
    (change) =>
      html`<li class="cause-${change.cause}">${hasReplay ? timeLink(change.time) : html`<span>${change.time.toFixed(2)} s</span>`}<span>${describeChange(change)}</span></li>`,
  );
  return (
    figures.length > 0 &&
    html`<section class="card events real-time">
<div><h2>Real time</h2><dl>${figures}</dl></div>
<div><h2>Gateway state</h2>${changes.length > 0 ? html`<ol>${changes}</ol>` : html`<p>In standby throughout.</p>`}</div>
</section>`
  );
}

/** The route, to the centimetre, and the goal. */
export function journeyOf({ route, goal }: Pick<Scenario, 'route' | 'goal'>): ReplayJourney | undefined {
  if (!goal) return undefined;
  const points = route?.points ?? [];
  const beyond = points.findIndex(({ s }) => s >= (goal.target.place?.s ?? 0));
  const shown = points.slice(
    Math.max(
      0,
      points.findLastIndex(({ s }) => s <= 0),
    ),
    beyond < 0 ? undefined : beyond,
  );
  const rounded = roundingTo(2);
  const ends = goal.target.place && shown.length > 0 ? [...shown, goal.target.place] : [];
  return { route: ends.map(({ s, x, y }) => [rounded(s), rounded(x), rounded(y)]), goal: goal.outlines };
}

/** The text of a run's report.html. `parameters` are a suite's for this case, and `declared` all of its file's. */
export function runPage(
  result: RunResult,
  road: Road,
  recording: Recording,
  parameters: Parameters = {},
  declared: Parameters = {},
  journey?: ReplayJourney,
): string {
  const happenings = happeningsOf(result);
  // It opens on a recorded tick, where the picture and the plots read the same.
  const opening = openingTime(result, recording.ticks > 0 ? 0 : recording.frames.at(0)?.time);
  const changes = result.simulator.bus?.changes ?? [];
  const data: ReplayData = {
    frames: recording.frames,
    samples: recording.samples,
    road: {
      arcs: road.line.arcs,
      lanes: road.lanes.map((lane) => lane.shape),
      end: Number.isFinite(road.end) ? road.end : undefined,
    },
    journey,
    markers: [
      ...changes.map(({ time }): Marker => ({ time, kind: 'state' })),
      ...happenings.map(({ time, kind }) => ({ time, kind })),
    ],
    escape: result.collision?.escape ?? null,
    opensAt: recording.frames.findLast(({ time }) => time <= opening + 1e-6)?.time ?? 0,
    other: otherActor(result, recording.opponents),
  };
  const hasReplay = recording.frames.length > 0;
  const { given, rest } = parameterLists(result, parameters, declared);
  const main = hasReplay
    ? html`${replayCard(data, recording.ticks)}<section id="plots" aria-label="Plots"></section>${eventList(result, happenings)}`
    : html`<p class="card empty">The run ended before its first tick, so there is nothing to replay.</p>`;
  return renderPage({
    title: `${result.name}: ${result.verdict}`,
    bundle: 'run',
    data,
    body: html`${runHeader(result, given, hasReplay)}
<main>${main}${rest}${realTimeCard(result, hasReplay)}</main>
<footer>cilqr ${result.versions.cilqr} on Node ${result.versions.node}. Plots by uPlot (MIT licence).</footer>`,
  });
}

function replayCard({ frames, markers, other, journey, escape: way }: ReplayData, ticks: number): Html {
  const flag = (label: string, ...kinds: Marker['kind'][]): Html | false =>
    markers.some(({ kind }) => kinds.includes(kind)) &&
    html`<span class="key flag ${kinds[0]}">${label}</span>`;
  const shown = frames.filter(({ outside }) => !outside).length;
  const rates = PLAYBACK_RATES.map(
    (rate) => html`<option value="${rate}"${rate === 1 && ' selected'}>${rate}×</option>`,
  );
  return html`<section class="card replay" aria-label="Replay">
<div class="stage">
  <canvas id="scene" role="img" aria-label="The road from above, following the ego"></canvas>
  ${journey !== undefined && journey.route.length > 0 && html`<canvas id="overview" role="img" aria-label="The whole route, with y up"></canvas>`}
  <div class="readout"><span id="status"></span><span id="ttc" class="ego"></span><span id="other" class="other"></span></div>
</div>
<div class="transport">
  <button id="play" type="button" title="Space">Play</button>
  <div class="timeline">
    <canvas id="status-strip" aria-hidden="true"></canvas>
    <input id="scrub" type="range" step="any" aria-label="Time" title="← and → step one tick; with Shift, one second">
  </div>
  <span id="clock"></span>
  <select id="rate" aria-label="Playback speed" autocomplete="off">${rates}</select>
  <button id="zoom-out" type="button" aria-label="Zoom out" title="Zoom out (−)">−</button>
  <button id="zoom-in" type="button" aria-label="Zoom in" title="Zoom in (+)">+</button>
</div>
<div class="legend">
  <div><span class="key body ego">Ego</span><span class="key body traffic">Traffic</span>${other !== null && html`<span class="key body other">${other}</span>`}</div>
  ${flag('Threat shows', 'threat')}${flag('Last chance', 'escape')}${flag('Failure or collision', 'failure', 'collision')}
  ${shown < frames.length && html`<div><span class="key area outside">Outside the scenario</span>${flag('Change of state', 'state')}</div>`}
  ${way !== null && layerSwitch('escape', html`<span class="key ghost">Escape</span>`)}
  ${journey !== undefined && layerSwitch('route', html`<span class="key line route">Route</span><span class="key area goal">Goal</span>`)}
  ${ticks > 0 && planLegend(frames)}
</div>
${
  shown < ticks &&
  html`<p class="thinned">The replay holds ${shown} of ${ticks} ticks, with all of those round the least
clearance, round the least time to collision and before the end. The plots keep their peaks, and trace.csv has every tick.</p>`
}
${shown < frames.length && html`<p class="thinned">${ticks > 0 ? OUTSIDE_NOTE : NO_TIME_ZERO_NOTE} The car is shown as it reported itself, and the pedals and steering as the gateway sent them.</p>`}
</section>`;
}

function planLegend(frames: ReplayData['frames']): Html {
  const statuses = PLAN_STATUSES.map((status) => html`<span class="key line ${status}">${status}</span>`);
  return html`<div>${layerSwitch('plan', html`Plan`)}${statuses}</div>
  ${layerSwitch('predictions', html`<span class="key ellipse">Predictions, 95%</span>`)}
  ${courseLegend(frames)}
  ${layerSwitch('polygons', html`<span class="key polygon">Collision polygons</span>`)}`;
}

/** The switches of futures and branches, and the colours of the intents, as far as the run has any. */
function courseLegend(frames: ReplayData['frames']): Html | false {
  const courses = frames.flatMap(({ futures = [], branches = [] }) => [...futures, ...branches]);
  const keys = INTENTS.filter((intent) => courses.some((course) => course[1] === intent)).map(
    (intent) => html`<span class="key line intent-${intent}">${intent}</span>`,
  );
  const toggle = (layer: 'futures' | 'branches', label: string): Html | false =>
    frames.some((frame) => frame[layer]) &&
    layerSwitch(layer, html`<span class="key ${layer}">${label}</span>`);
  return (
    keys.length > 0 &&
    html`<div>${toggle('futures', 'Futures')}${toggle('branches', 'Branches that answer them')}${keys}</div>`
  );
}

function layerSwitch(layer: string, label: Html): Html {
  return html`<label><input id="layer-${layer}" type="checkbox" checked>${label}</label>`;
}
