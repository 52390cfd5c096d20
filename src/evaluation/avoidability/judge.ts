// Whether a collision could have been avoided. Nothing here is shared with a planner.

import { TICK } from '../../loop/tick.js';
import type { Road } from '../../road/road.js';
import type { Director } from '../../scenario/scenario.js';
import type { Settings } from '../../settings/schema.js';
import { type ActorState, speedOf } from '../../vehicle/state.js';
import type { MotionState } from '../../vehicle/trajectory.js';
import type { Avoidability, Escape } from '../result.js';
import { aftermathOf, type Snapshot, type Traffic, wallBefore } from './aftermath.js';
import { type Car, describeManoeuvre, envelopeOf, type Manoeuvre, manoeuvresFrom } from './manoeuvres.js';
import { threatTime } from './threat.js';
import { type Ground, Trial } from './trial.js';

/** How far back from a collision an escape is looked for. */
export const HINDSIGHT = 8; // s
const REACTION = 0.5; // s
const STRIDE = 5; // ticks between the starts that are tried first
const STORED_STEP = 4; // ticks between the stored states of an escape
const SOON = 1e-6; // s

export interface Setting {
  readonly road: Road;
  /** The lane that `planner.keepLane` holds the ego to. */
  readonly lane: number;
  readonly settings: Settings;
  readonly car: Car;
}

/** What is known of a collision on the tick that found it. */
export interface Incident {
  readonly with: string;
  /** Ends with that tick. */
  readonly history: readonly Snapshot[];
  /** A copy of the script on that tick. */
  readonly script: Director;
  /** Actors that touched the ego earlier, and were driven through, with the time of that. */
  readonly ghosts: ReadonlyMap<string, number>;
}

function trafficOf(road: Road, { with: hit, history, script }: Incident): Traffic[] {
  const last = history[history.length - 1];
  const isScenery = !history.some(({ actors }) => actors.some(({ id }) => id === hit));
  const scenery = isScenery ? [wallBefore(last.ego, hit)] : [];
  return [...history, ...aftermathOf(road, last, script)].map(({ time, actors }) => ({
    time,
    actors: [...actors, ...scenery],
  }));
}

function stored(trial: Trial, manoeuvre: Manoeuvre, startTime: number): Escape {
  const all: MotionState[] = [];
  trial.survives(manoeuvre, all);
  const rounded = (value: number, places: number): number => Number(value.toFixed(places));
  const states = all
    .filter((_, tick) => tick % STORED_STEP === 0)
    .map(
      ([x, y, speed, heading]): MotionState => [
        rounded(x, 3),
        rounded(y, 3),
        rounded(speed, 3),
        rounded(heading, 5),
      ],
    );
  return { manoeuvre: describeManoeuvre(manoeuvre), startTime, dt: rounded(STORED_STEP * TICK, 6), states };
}

export function judgeAvoidability({ road, lane, settings, car }: Setting, incident: Incident): Avoidability {
  const { history, ghosts } = incident;
  const ground: Ground = { road, lanes: settings.planner.keepLane ? [road.lanes[lane]] : road.lanes };
  const traffic = trafficOf(road, incident);

  function escapeFrom(tick: number): Escape | undefined {
    const start = history[tick];
    const envelope = envelopeOf(settings, car, speedOf(start.ego));
    const place = road.line.project(start.ego, start.s);
    const own = road.lanes[road.laneAt(place.s, place.offset)];
    // An escape that begins before an earlier contact must avoid that too.
    const isSolid = ({ id }: ActorState): boolean =>
      (ghosts.get(id) ?? Number.POSITIVE_INFINITY) > start.time;
    const ahead = traffic
      .slice(tick + 1)
      .map(({ time, actors }) => ({ time, actors: actors.filter(isSolid) }));
    const trial = new Trial(ground, envelope, start, ahead);
    const found = manoeuvresFrom(ground.lanes, own, place, envelope).find((each) => trial.survives(each));
    return found && stored(trial, found, start.time);
  }

  const shown = threatTime(road, history, incident.with, settings.sensor);
  const afterReacting = history.findIndex(({ time }) => time >= shown + REACTION - SOON);
  // Backwards by strides, and then through the ticks that the last stride passed over.
  let latest: Escape | undefined;
  let failed = history.length - 1;
  for (let tick = failed - 1; tick >= 0 && !latest; tick--) {
    if (failed - tick < STRIDE && tick !== afterReacting && tick > 0) continue;
    const found = escapeFrom(tick);
    for (let later = failed - 1; found && later > tick && !latest; later--) latest = escapeFrom(later);
    latest ??= found;
    failed = tick;
  }
  const lastChance = latest?.startTime ?? null;
  const avoidable = lastChance !== null && lastChance >= shown + REACTION - SOON;
  return { avoidable, lastChance, threatTime: shown, escape: latest ?? null };
}

export function describeAvoidability({ avoidable, threatTime, escape: way }: Avoidability): string {
  const shown = `the threat showed at ${threatTime.toFixed(2)} s`;
  if (!way) return `Not avoidable: ${shown}, and no plain manoeuvre would have kept clear from any time.`;
  const how = `${way.manoeuvre} would have kept clear from as late as ${way.startTime.toFixed(2)} s`;
  return avoidable
    ? `Avoidable: ${shown}, and ${how}.`
    : `Not avoidable: ${shown}; ${how}, which leaves under ${REACTION} s to react.`;
}
