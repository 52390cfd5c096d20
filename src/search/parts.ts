// The actors and events of a case, and the case without some of them.

import type { Native, Standalone } from './standalone.js';

export interface Reduced {
  readonly scenario: Standalone;
  /** Those that are left, without the ego. */
  readonly actors: readonly string[];
  /** All that is gone, a phrase each. */
  readonly removed: readonly string[];
}

/** An actor by its name, or an event by its index among all of the case's. */
export type Part = string | number;

export interface Parts {
  readonly actors: readonly string[];
  /** A phrase for each. */
  readonly events: readonly string[];
  /** Also drops the events that depend on what is gone. */
  without(parts: readonly Part[]): Reduced;
}

export function nativeParts(scenario: Native): Parts {
  const all = scenario.traffic ?? [];
  const events = all.flatMap(({ id: actor, events = [] }) =>
    events.map((event, index) => {
      const action = event.changeLane ? 'changeLane' : 'changeSpeed';
      return { actor, event, phrase: `${actor}: ${action} (${event.id ?? `events[${index}]`})` };
    }),
  );
  return {
    actors: all.map(({ id }) => id),
    events: events.map(({ phrase }) => phrase),
    without(parts) {
      let kept = events.filter(({ actor }, index) => !parts.includes(actor) && !parts.includes(index));
      for (let count = -1; count !== kept.length; ) {
        count = kept.length;
        const ids = new Set(kept.map(({ event }) => event.id));
        kept = kept.filter(({ event }) => event.after === undefined || ids.has(event.after));
      }
      const traffic = all
        .filter(({ id }) => !parts.includes(id))
        .map((each) => {
          const own = kept.filter(({ actor }) => actor === each.id).map(({ event }) => event);
          return { ...each, events: own.length > 0 ? own : undefined };
        });
      const dropped = events.filter((each) => !kept.includes(each));
      return {
        scenario: { ...scenario, traffic: traffic.length > 0 ? traffic : undefined },
        actors: traffic.map(({ id }) => id),
        removed: all.flatMap(({ id }) =>
          parts.includes(id) ? id : dropped.filter(({ actor }) => actor === id).map(({ phrase }) => phrase),
        ),
      };
    },
  };
}
