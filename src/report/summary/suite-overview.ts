import type { Comparison } from '../../evaluation/summary.js';
import { figure } from '../figure.js';
import { type Content, type Html, html } from '../html.js';
import type { BaselineList } from './baseline-lists.js';
import { SAME_PASSES, type SideBySideRow, sideBySide, solePassLists } from './side-by-side.js';
import type { SuiteOutline } from './suite-outline.js';

const MOST_LISTED = 100;

/** The entries of a `dl`, but for those that are `false`. */
export function definitions(entries: Readonly<Record<string, Content>>): Content {
  return Object.entries(entries).map(
    ([term, value]) =>
      value !== false &&
      html`<div><dt>${term}</dt><dd>${typeof value === 'number' ? value.toLocaleString('en') : value}</dd></div>`,
  );
}

/** The totals and what qualifies them. Like the cards below, it can be read without the page's script. */
export function suiteHeader({ head, simulators, notes, exactPredictions }: SuiteOutline): Html {
  const { name, driver, shard, totals } = head;
  const verdict = totals.passed === totals.cases ? 'pass' : totals.failed > 0 ? 'fail' : 'error';
  return html`<header>
<div class="headline">
  <span class="verdict ${verdict}">${verdict}</span>
  <h1>${name}</h1>
  <dl class="facts">${definitions({
    Driver: driver,
    Simulator: simulators.length > 0 && simulators.join(', '),
    Shard: shard !== undefined && `${shard.index}/${shard.count}`,
  })}</dl>
</div>
${notes.map((note) => html`<p class="notice caveat"><b>Simulator.</b> ${note}</p>`)}
${exactPredictions && html`<p class="notice caveat"><b>Exact predictions.</b> The driver was shown the true future of the traffic.</p>`}
<dl class="figures">${definitions({
    Cases: totals.cases,
    Passed: totals.passed,
    Failed: totals.failed,
    Errors: totals.errors,
    Collisions: totals.collisions,
    'At fault': totals.atFaultCollisions,
    Avoidable: totals.collisions > 0 && (totals.avoidableCollisions ?? false),
    'Left the road': totals.offRoad,
    'Goals reached':
      totals.goals !== undefined &&
      html`${totals.goals.reached.toLocaleString('en')} <small>of ${totals.goals.cases.toLocaleString('en')}</small>`,
    'Least clearance': totals.minClearance !== null && html`${figure(totals.minClearance)} <small>m</small>`,
  })}</dl>
</header>`;
}

function comparedRow({ label, unit, cells }: SideBySideRow): Html {
  const pairs = cells.map(([own, their]) => html`<td class="own">${own}</td><td>${their}</td>`);
  return html`<tr><th scope="row">${label} <small>${unit}</small></th>${pairs}</tr>`;
}

export function comparisonCard(comparison: Comparison, driver: string): Html {
  const { otherDriver } = comparison;
  const { groups, sections, note } = sideBySide(comparison);
  const lists = solePassLists(comparison, driver);
  const titles = groups.map(
    ({ title, cases }) =>
      html`<th class="own" colspan="2" scope="colgroup">${title}<small>${cases}</small></th>`,
  );
  const drivers = groups.map(
    () => html`<th class="own" scope="col">${driver}</th><th scope="col">${otherDriver}</th>`,
  );
  const bodies = sections.map(
    ({ title, rows }) =>
      html`<tbody><tr><th colspan="${1 + 2 * groups.length}" scope="rowgroup"><span>${title}</span></th></tr>${rows.map(comparedRow)}</tbody>`,
  );
  return html`<section class="card" aria-label="Comparison">
<div class="bar"><h2>${driver} against ${otherDriver}</h2><a href="compared/report.html">The page of ${otherDriver}</a></div>
<div class="compared">
<div class="side-by-side">
<div class="scroll"><table id="comparison"><thead><tr><td></td>${titles}</tr><tr><td></td>${drivers}</tr></thead>${bodies}</table></div>
${note !== undefined && html`<p class="footnote">${note}</p>`}
</div>
<div class="lists">${lists.length > 0 ? lists.map(listOf) : html`<p>${SAME_PASSES}</p>`}</div>
</div>
</section>`;
}

function listOf({ title, tone, entries }: BaselineList): Html {
  const items = entries
    .slice(0, MOST_LISTED)
    .map(({ name, detail = '' }) => html`<li>${name} <small>${detail}</small></li>`);
  const unlisted = entries.length - items.length;
  return html`<div class="${tone}">
<h3>${title} <b>${entries.length.toLocaleString('en')}</b></h3>
<ul tabindex="0">${items}${unlisted > 0 && html`<li><small>and ${unlisted} more, in summary.json</small></li>`}</ul>
</div>`;
}

export function baselineCard(file: string, lists: readonly BaselineList[]): Html {
  return html`<section class="card" aria-label="Baseline">
<div class="bar"><h2>Against the baseline <small>${file}</small></h2></div>
${lists.length > 0 ? html`<div class="lists">${lists.map(listOf)}</div>` : html`<p class="footnote">Nothing changed.</p>`}
</section>`;
}
