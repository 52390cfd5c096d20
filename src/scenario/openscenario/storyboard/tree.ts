import { show } from '../../../input/errors.js';
import { suggest } from '../../../input/words.js';
import type { XmlElement } from '../../../input/xml.js';
import type { Action } from '../actions/action.js';
import { cosmetic, readGlobalAction } from '../actions/global-action.js';
import { actionIn, readStoryAction } from '../actions/private-action.js';
import { readAll, readEach } from '../blockers.js';
import type { Scope } from '../conditions/condition.js';
import { readTrigger, type Trigger } from '../conditions/trigger.js';
import { choiceIn, descendants, entryFor, flag, isEmptyAction } from '../elements.js';
import type { Role } from '../motion/entity.js';
import type { Reading } from '../reading.js';
import { ELEMENT_TYPES, type ElementType } from '../vocabulary.js';

/** A story, or any element within one. */
export interface StoryNode {
  readonly index: number;
  readonly type: ElementType;
  readonly name: string;
  readonly element: XmlElement;
  readonly parent: StoryNode | undefined;
  readonly children: StoryNode[];
  readonly maxRuns: number;
  readonly priority: 'override' | 'skip' | 'parallel';
  /** Without one, it starts with its parent. */
  start?: Trigger;
  stop?: Trigger;
  action?: Action;
}

export interface Storyboard {
  readonly element: XmlElement;
  /** Parents come before their children. */
  readonly nodes: readonly StoryNode[];
  readonly stories: readonly StoryNode[];
  readonly stop: Trigger | undefined;
}

const TAGS = ['Story', 'Act', 'ManeuverGroup', 'Maneuver', 'Event', 'Action'];

/** From a node up to its story. */
export function lineageOf(node: StoryNode | undefined): StoryNode[] {
  return node ? [node, ...lineageOf(node.parent)] : [];
}

function readPriority(element: XmlElement): StoryNode['priority'] {
  if (element.name !== 'Event') return 'parallel';
  const priority = element.word('priority', ['override', 'overwrite', 'skip', 'parallel']);
  return priority === 'overwrite' ? 'override' : priority;
}

function addNode(
  element: XmlElement,
  depth: number,
  parent: StoryNode | undefined,
  nodes: StoryNode[],
): StoryNode {
  const maxRuns = element.integer('maximumExecutionCount', 1);
  if (maxRuns < 1) throw element.error(`maximumExecutionCount is ${maxRuns}; it must be at least 1`);
  if (element.name === 'Event') element.child('Action');
  const node: StoryNode = {
    index: nodes.length,
    type: ELEMENT_TYPES[depth],
    name: element.string('name'),
    element,
    parent,
    children: [],
    maxRuns,
    priority: readPriority(element),
  };
  nodes.push(node);
  for (const child of element.all(TAGS[depth + 1]))
    node.children.push(addNode(child, depth + 1, node, nodes));
  return node;
}

/** The nodes of each type and name within each node, itself included, and within the whole storyboard. */
type Directory = ReadonlyMap<string, readonly StoryNode[]>;

function keyOf(within: StoryNode | undefined, type: ElementType, name: string): string {
  return `${within?.index} ${type} ${name}`;
}

function directoryOf(nodes: readonly StoryNode[]): Directory {
  const directory = new Map<string, StoryNode[]>();
  for (const node of nodes) {
    for (const within of [...lineageOf(node), undefined]) {
      const key = keyOf(within, node.type, node.name);
      const namesakes = directory.get(key) ?? [];
      namesakes.push(node);
      directory.set(key, namesakes);
    }
  }
  return directory;
}

/** A name may be qualified, as in "act::event". Of several namesakes, the nearest relative of `from` is meant. */
function findNode(
  nodes: readonly StoryNode[],
  directory: Directory,
  element: XmlElement,
  type: ElementType,
  from?: StoryNode,
): StoryNode {
  const written = element.string('storyboardElementRef');
  const [name, ...qualifiers] = written.split('::').reverse();
  const qualifies = ({ parent }: StoryNode): boolean =>
    qualifiers.every((qualifier) => lineageOf(parent).some((above) => above.name === qualifier));
  for (const within of [...lineageOf(from), undefined]) {
    const found = directory.get(keyOf(within, type, name))?.filter(qualifies) ?? [];
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw element.error(`names ${show(written)}, as ${found.length} ${type}s are called; rename one`);
  }
  const names = nodes.filter((node) => node.type === type).map((node) => node.name);
  throw element.error(`names ${show(written)}, which is no ${type}; ${suggest(name, names)}`);
}

function actorsOf(group: StoryNode, { entities }: Reading): Role[] {
  const actors = group.element.child('Actors');
  const trigger = flag(actors, 'selectTriggeringEntities', false)
    ? group.parent?.element.find('StartTrigger')
    : undefined;
  const triggering = (trigger ? descendants(trigger, 'TriggeringEntities') : []).flatMap((listed) => {
    const roles = entities.listedIn(listed);
    if (roles.length === 1 || listed.word('triggeringEntitiesRule', ['any', 'all']) === 'all') return roles;
    throw actors.error(
      'selects any of several triggering entities, which is not supported; give each its own <Act>',
    );
  });
  return [...new Set([...entities.listedIn(actors), ...triggering])];
}

function readAction(node: StoryNode, reading: Reading): Action {
  if (isEmptyAction(node.element)) return cosmetic(node.element, reading);
  const wrapper = choiceIn(node.element);
  if (!entryFor(wrapper, { PrivateAction: true, GlobalAction: false, UserDefinedAction: false }))
    return readGlobalAction(wrapper, reading);
  const group = lineageOf(node).find(({ type }) => type === 'maneuverGroup') as StoryNode;
  return readStoryAction(actionIn(wrapper), actorsOf(group, reading), reading);
}

export function readStoryboard(element: XmlElement, reading: Reading): Storyboard {
  const nodes: StoryNode[] = [];
  const stories = element.all('Story').map((story) => addNode(story, 0, undefined, nodes));
  const directory = directoryOf(nodes);
  const scopeOf = (from?: StoryNode): Scope => ({
    ...reading,
    nodeNamed: (condition, type) => findNode(nodes, directory, condition, type, from).index,
  });
  const readNode = (node: StoryNode): void => {
    const scope = scopeOf(node);
    [node.start, node.stop, node.action] = readAll(
      () => readTrigger(node.element.find('StartTrigger'), scope),
      () => readTrigger(node.element.find('StopTrigger'), scope),
      () => (node.type === 'action' ? readAction(node, reading) : undefined),
    );
  };
  const [, stop] = readAll(
    () => readEach(nodes, readNode),
    () => readTrigger(element.find('StopTrigger'), scopeOf()),
  );
  return { element, nodes, stories, stop };
}
