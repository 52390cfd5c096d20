import type { RunResult } from '../../evaluation/result.js';
import { type Html, html } from '../html.js';
import { describeChange, realTimeRows } from './real-time-rows.js';

/** Timing, and each change of the gateway's state. Nothing for a run that had no bus. */
export function realTimeCard(result: RunResult): Html | false {
  const figures = realTimeRows(result).map(([label, text]) => html`<dt>${label}</dt><dd>${text}</dd>`);
  const changes = (result.simulator.bus?.changes ?? []).map(
    (change) =>
      html`<li class="cause-${change.cause}"><span>${change.time.toFixed(2)} s</span><span>${describeChange(change)}</span></li>`,
  );
  return (
    figures.length > 0 &&
    html`<section class="card events real-time">
<div><h2>Real time</h2><dl>${figures}</dl></div>
<div><h2>Gateway state</h2>${changes.length > 0 ? html`<ol>${changes}</ol>` : html`<p>In standby throughout.</p>`}</div>
</section>`
  );
}
