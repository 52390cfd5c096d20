// Cuts entities and events out of the text of an .xosc, so that the rest stays as its author wrote it.

import { SaxesParser } from 'saxes';
import type { Files } from '../input/files.js';
import { parseXmlOnce, type XmlElement } from '../input/xml.js';
import { readScenarioText } from '../scenario/file-kind.js';
import { resolveDocument } from '../scenario/openscenario/document/resolve.js';
import { descendants } from '../scenario/openscenario/elements.js';
import { Entities } from '../scenario/openscenario/entities.js';
import type { Parts } from './parts.js';
import type { Reference } from './standalone.js';

/** The children that an element can lose one by one. Any other child takes its parent with it. */
const LISTS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    Entities: ['ScenarioObject', 'EntitySelection'],
    Members: ['EntityRef', 'ByType'],
    Actions: ['Private', 'GlobalAction'],
    Storyboard: ['Story'],
    Story: ['Act'],
    Act: ['ManeuverGroup'],
    ManeuverGroup: ['Maneuver'],
    Actors: ['EntityRef'],
    Maneuver: ['Event'],
    StartTrigger: ['ConditionGroup'],
    StopTrigger: ['ConditionGroup'],
    TriggeringEntities: ['EntityRef'],
  }),
);
/** The others go with the last of their list. */
const MAY_BE_EMPTY = ['Storyboard', 'StopTrigger'];
const ENTITIES = ['ScenarioObject', 'EntitySelection'];
const STORY_ELEMENTS = ['Story', 'Act', 'ManeuverGroup', 'Maneuver', 'Event', 'Action'];

interface Span {
  readonly name: string;
  readonly start: number;
  end: number;
  readonly children: Span[];
}

/** Where each element of the resolved document stands in `text`. What is inside a catalog's entry stands nowhere. */
function spansOf(root: XmlElement, text: string): Map<XmlElement, Span> {
  const open: Span[] = [{ name: '', start: 0, end: 0, children: [] }];
  const parser = new SaxesParser();
  parser.on('opentagstart', ({ name }) => {
    const span = { name, start: text.lastIndexOf('<', parser.position - 1), end: 0, children: [] };
    open[open.length - 1].children.push(span);
    open.push(span);
  });
  parser.on('closetag', () => {
    (open.pop() as Span).end = parser.position;
  });
  parser.write(text).close();

  const spans = new Map<XmlElement, Span>();
  const pair = (element: XmlElement, span: Span): void => {
    spans.set(element, span);
    if (/(CatalogReference|ParameterDeclarations)$/.test(span.name)) return;
    for (const [index, child] of element.children.entries()) pair(child, span.children[index]);
  };
  pair(root, open[0].children[0]);
  return spans;
}

function treeOf(element: XmlElement): XmlElement[] {
  return [element, ...element.children.flatMap(treeOf)];
}

/** The outermost elements that go if `chosen` do: those, and whatever names what is gone or is left empty. */
function cutsFor(
  root: XmlElement,
  chosen: readonly XmlElement[],
  spans: ReadonlyMap<XmlElement, Span>,
): XmlElement[] {
  const all = treeOf(root);
  for (let gone = new Set(chosen.flatMap(treeOf)); ; ) {
    const lost = (kinds: readonly string[]): Set<string | undefined> => {
      const named = all.filter(({ name }) => kinds.includes(name));
      const names = new Set(named.map((each) => each.string('name', '')));
      for (const each of named) if (!gone.has(each)) names.delete(each.string('name', ''));
      return names;
    };
    const [entities, nodes] = [lost(ENTITIES), lost(STORY_ELEMENTS)];
    const cutsIn = (element: XmlElement): XmlElement[] => {
      const { entityRef, masterEntityRef, storyboardElementRef } = element.attributes;
      const isLoose =
        entities.has((entityRef ?? masterEntityRef)?.trim()) ||
        nodes.has(storyboardElementRef?.trim().split('::').pop());
      if (gone.has(element) || isLoose) return [element];
      const cuts = element.children.flatMap(cutsIn);
      const fallen = element.children.filter((child) => cuts.includes(child));
      const isListed = (child: XmlElement): boolean =>
        spans.has(child) && !!LISTS.get(element.name)?.includes(child.name);
      const isEmptied = fallen.length > 0 && fallen.length === element.children.filter(isListed).length;
      return !fallen.every(isListed) || (isEmptied && !MAY_BE_EMPTY.includes(element.name))
        ? [element]
        : cuts;
    };
    const cuts = cutsIn(root);
    const now = new Set(cuts.flatMap(treeOf));
    if (now.size === gone.size) return cuts;
    gone = now;
  }
}

/** Each goes with the blanks before it. The copy will be saved as UTF-8, whatever the original is in. */
function textWithout(text: string, cuts: readonly Span[]): string {
  const kept = cuts.map(({ start }, index) => text.slice(cuts[index - 1]?.end ?? 0, start).trimEnd());
  const joined = kept.join('') + text.slice(cuts[cuts.length - 1].end);
  return joined.replace(/^(<\?xml[^>]*encoding\s*=\s*["'])(?!utf-8)[^"']*/i, '$1UTF-8');
}

export function xoscParts(scenario: Reference, files: Files): Parts {
  const written = readScenarioText(scenario.file, files);
  const text = written.trimStart();
  const { root } = resolveDocument(parseXmlOnce(written, scenario.file), files, scenario.parameters);
  const spans = spansOf(root, text);
  const entities = new Entities(root.child('Entities'), scenario.ego);
  // A trailer that is written within its tractor goes with it.
  const others = entities.roles.filter((role) => role !== entities.ego && role.element.name !== 'Trailer');
  const events = descendants(root, 'ManeuverGroup').flatMap((group) => {
    const actors = entities.listedIn(group.child('Actors'));
    // The ego's own events hand it to its driver.
    if (actors.length === 1 && actors[0] === entities.ego) return [];
    const who = actors.map(({ name }) => name);
    return group
      .all('Maneuver')
      .flatMap((maneuver) =>
        maneuver.all('Event').every((each) => spans.has(each)) ? maneuver.all('Event') : maneuver,
      )
      .map((element) => ({
        element,
        who,
        phrase: [who.join(', '), element.string('name')].filter(Boolean).join(': '),
      }));
  });
  return {
    actors: others.map(({ name }) => name),
    events: events.map(({ phrase }) => phrase),
    without(parts) {
      const left = others.filter(({ name }) => !parts.includes(name));
      const absent = others.filter((role) => !left.includes(role));
      const chosen = [...absent, ...events.filter((_, index) => parts.includes(index))];
      const cuts = cutsFor(
        root,
        chosen.map(({ element }) => element),
        spans,
      );
      const gone = new Set(cuts.flatMap(treeOf));
      const dropped = events.filter(
        ({ element, who }) => gone.has(element) && !(who.length === 1 && parts.includes(who[0])),
      );
      const xosc =
        cuts.length > 0
          ? textWithout(
              text,
              cuts.map((cut) => spans.get(cut) as Span),
            )
          : undefined;
      return {
        scenario: { ...scenario, xosc },
        actors: left.map(({ name }) => name),
        removed: [...absent.map(({ name }) => name), ...dropped.map(({ phrase }) => phrase)],
      };
    },
  };
}
