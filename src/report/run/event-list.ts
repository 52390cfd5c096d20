import type { RunResult } from '../../evaluation/result.js';
import type { ScriptedEvent } from '../../scenario/scenario.js';
import { type Content, type Html, html } from '../html.js';
import { judgedCollision, reasonsOf } from './findings.js';
import type { Marker } from './replay-data.js';

export interface Happening extends Marker {
  readonly content: Content;
}

/** A link that takes the replay to a time. */
export function timeLink(time: number, text = `${time.toFixed(2)} s`): Html {
  return html`<a href="#t=${time.toFixed(3)}">${text}</a>`;
}

function eventContent({ name, description }: ScriptedEvent): Content {
  if (!description) return name;
  return html`${name} <b>${description.action}</b> <small>Trigger: ${description.trigger}</small>`;
}

function leadUp(result: RunResult): Happening[] {
  const collision = judgedCollision(result);
  if (!collision) return [];
  const threat: Happening = {
    time: collision.threatTime,
    kind: 'threat',
    content: `The threat from ${collision.with} shows`,
  };
  if (!collision.escape) return [threat];
  const { startTime, manoeuvre } = collision.escape;
  return [threat, { time: startTime, kind: 'escape', content: `Last chance to keep clear, by ${manoeuvre}` }];
}

/** The events that fired, the collision with what led to it, and the failures, in order of time. */
export function happeningsOf(result: RunResult): Happening[] {
  const { events, collision, goal } = result;
  const all = [
    ...events.map((event) => ({ time: event.firedAt, kind: 'event' as const, content: eventContent(event) })),
    { time: goal?.time ?? null, kind: 'goal' as const, content: 'Reached the goal' },
    ...leadUp(result),
    ...(collision
      ? [{ time: collision.time, kind: 'collision' as const, content: `Collision with ${collision.with}` }]
      : []),
    ...reasonsOf(result)
      .filter(({ kind }) => kind === 'failure')
      .map(({ time, kind, text }) => ({ time, kind, content: text.split('\n')[0] })),
  ];
  return all
    .flatMap(({ time, ...rest }) => (time === null ? [] : { time, ...rest }))
    .sort((a, b) => a.time - b.time);
}

export function eventList({ events }: RunResult, happenings: readonly Happening[]): Html | false {
  const rows = [
    ...happenings.map(
      ({ time, kind, content }) => html`<li class="${kind}">${timeLink(time)}<span>${content}</span></li>`,
    ),
    ...events
      .filter((event) => event.firedAt === null)
      .map((event) => html`<li class="unfired"><i>never fired</i><span>${eventContent(event)}</span></li>`),
  ];
  return rows.length > 0 && html`<section class="card events"><h2>Events</h2><ol>${rows}</ol></section>`;
}
