import { MAX_XML_BYTES, type XmlElement } from '../../input/xml.js';
import { graphOf } from '../../road/opendrive/graph.js';
import { readOpenDrive } from '../../road/opendrive/reader.js';
import type { SettingsLayer } from '../../settings/layers.js';
import { type Draft, filesOf, type ReadOptions, surveyFor } from '../draft.js';
import { LIMITS } from '../format.js';
import { ruleWarnings } from '../map-start.js';
import type { Scenario, ScenarioMap } from '../scenario.js';
import { readAll } from './blockers.js';
import { dueTimeOf } from './conditions/trigger.js';
import type { ResolvedDocument } from './document/resolve.js';
import { startEgo } from './ego/start.js';
import { Entities } from './entities.js';
import { frictionOf } from './friction.js';
import { mapFileOf } from './map-file.js';
import { NEVER } from './motion/entity.js';
import { Notes } from './notes.js';
import type { Dialect, Reading } from './reading.js';
import { type Script, StoryDirector } from './storyboard/director.js';
import { expectedEvents } from './storyboard/expected-events.js';
import { playInit } from './storyboard/init.js';
import { readStoryboard, type Storyboard } from './storyboard/tree.js';
import { Values } from './values.js';
import { checkVocabulary } from './vocabulary.js';

/** How long a stop trigger that needs more than the clock is waited for, s. */
const CAP = 600;
/** Without a stop trigger, how long the run outlasts the last story, s. */
const RUN_ON = 10;
/** Lets a stop trigger on the clock fire before the run is cut, s. */
const GRACE = 1;

function dialectOf(header: XmlElement): Dialect {
  const carla = header.string('description', '').startsWith('CARLA:');
  return { minor: header.integer('revMinor'), carla, handedness: carla ? -1 : 1 };
}

function timingOf(
  { stop }: Storyboard,
  given: number | undefined,
): { duration: number } & Pick<Script, 'cap' | 'runOn'> {
  const due = stop ? dueTimeOf(stop) : NEVER;
  const cap = Number.isFinite(due) ? Math.min(due + GRACE, LIMITS.duration) : CAP;
  // A run that is repeated from its result is given the cap as its duration, and must end as it did.
  const isOwn = given === undefined || given === cap;
  return { duration: given ?? cap, cap: isOwn ? cap : NEVER, runOn: isOwn && !stop ? RUN_ON : NEVER };
}

/** A story may well be over before the route is, so a missed goal fails only on request. */
function optionalGoal({ place }: XmlElement): SettingsLayer {
  return { values: { criteria: { goal: false } }, placeOf: () => place };
}

function noteTowed({ nodes }: Storyboard, { entities, notes }: Reading): void {
  const towed = [...entities.trailers.values()];
  for (const { action } of nodes)
    if (action?.effect && action.moves.some((role) => towed.includes(role)))
      notes.add('A trailer only follows its hitch, so while it is towed these do nothing', action.element);
}

function stage(
  root: XmlElement,
  reading: Reading,
  given: number | undefined,
): Omit<Scenario, 'name' | 'source'> {
  const element = root.child('Storyboard');
  const [, world, storyboard] = readAll(
    () => checkVocabulary(root, reading.notes),
    () => playInit(element, reading),
    () => readStoryboard(element, reading),
  );
  const { duration, cap, runOn } = timingOf(storyboard, given);
  if (runOn !== NEVER)
    reading.notes.add(`Nothing stops the run, so it ends ${runOn} s after the last story of`, element);
  noteTowed(storyboard, reading);
  const start = startEgo(element.child('Init'), storyboard, world, duration, reading);
  const friction = frictionOf(element, world.friction, reading.notes);
  const script = { storyboard, world, expected: expectedEvents(storyboard), cap, runOn };
  return {
    duration,
    ...start,
    ...friction,
    config: [...friction.config, ...(start.goal ? [optionalGoal(element)] : [])],
    warnings: [...reading.notes.warnings, ...ruleWarnings(reading.network), ...start.warnings],
    createDirector: () => new StoryDirector(script),
  };
}

/** Gives a resolved OpenSCENARIO document its meaning. */
export function draftOpenScenario(
  { root, parameters }: ResolvedDocument,
  identity: { name: string; source: unknown },
  options: ReadOptions,
): Draft {
  const files = filesOf(options);
  const logicFile = root.child('RoadNetwork').child('LogicFile');
  const { path, town } = mapFileOf(logicFile, files);
  const notes = new Notes();
  const entities = new Entities(root.child('Entities'), options.ego, notes);

  const build = (map: ScenarioMap, label: string): Scenario => {
    if (town && path) notes.add(`The map is read from ${path}, for`, logicFile, town);
    const dialect = dialectOf(root.child('FileHeader'));
    const reading = {
      dialect,
      network: readOpenDrive(map.text, label),
      entities,
      values: new Values(root, parameters),
      notes,
      ignoreControllers: options.ignoreControllers,
    };
    return {
      ...identity,
      map,
      laneGraph: graphOf(reading.network),
      parameters: Object.fromEntries(parameters),
      ...stage(root, reading, options.duration),
    };
  };

  const surveyed = { name: town ?? '', place: logicFile.place };
  const fromFile =
    path === undefined ? undefined : build({ text: files.read(path, MAX_XML_BYTES), surveyed: false }, path);
  return {
    name: identity.name,
    ...(!fromFile && { town: surveyed }),
    build(survey) {
      if (survey?.ego)
        throw entities.ego.element.error(
          'is placed by the scenario, so it cannot be an attached vehicle; run without attaching',
        );
      return (
        fromFile ?? build({ text: surveyFor(surveyed, survey).openDrive, surveyed: true }, surveyed.name)
      );
    },
  };
}
