import { rotateInto } from '../geometry/box.js';
import { norm } from '../math/scalar.js';
import type { LaneGraph } from '../road/lane-graph.js';
import type { Road } from '../road/road.js';
import type { Settings } from '../settings/schema.js';
import { type ActorState, speedOf } from '../vehicle/state.js';
import { Forecaster } from './forecast.js';
import { Habits } from './habits.js';
import { CrossSection } from './lanes.js';
import { LEAST_WEIGHT, type Manoeuvre, Repertoire } from './manoeuvres.js';
import { blocks } from './occlusion.js';
import { type Future, type Horizon, type Prediction, predictionOf } from './prediction.js';
import type { RoadUser } from './scene.js';
import type { Observation } from './sensor.js';
import { Track } from './track.js';

const SHORTEST_MEMORY = 0.25; // s
const MEMORY_PER_DROPOUT = 0.7; // s per unit of −1/ln(dropout): at 20 Hz, one gap in a million is longer
const HIDDEN_MEMORY = 4; // s

const MOST_WITH_ALTERNATIVES = 10;
const REACH_ACROSS = 12; // m
const SPEED_SWING = 6; // m/s²; a mean difference in acceleration that could bring two together
const ACROSS_COST = 4; // m along the road that count as much as one across it
const MEETING = 2; // s for which the gap is carried forward to rank an actor

/** The ego as it is now, which is later than an observation by the sensor's delay. */
export interface EgoNow {
  readonly time: number;
  readonly ego: ActorState & { readonly acceleration?: number };
}

/** How far an actor is from mattering to the ego, in m; Infinity if they cannot meet within `duration`. */
function remoteness(actor: RoadUser, ego: RoadUser, duration: number): number {
  const aside = Math.abs(actor.offset - ego.offset);
  const gap = Math.abs(actor.s - ego.s) - (actor.length + ego.length) / 2;
  const closing = Math.sign(actor.s - ego.s) * (ego.speed - actor.speed);
  if (aside > REACH_ACROSS || gap > (closing + (SPEED_SWING * duration) / 2) * duration + ego.length)
    return Number.POSITIVE_INFINITY;
  return Math.max(0, gap - closing * MEETING) + ACROSS_COST * aside;
}

/** The same for a vehicle on other lanes, which may come from any side. */
function remotenessApart(actor: ActorState, ego: ActorState, duration: number): number {
  const gap = norm(actor.x - ego.x, actor.y - ego.y) - (actor.length + ego.length) / 2;
  const closing = speedOf(actor) + speedOf(ego);
  if (gap > (closing + (SPEED_SWING * duration) / 2) * duration) return Number.POSITIVE_INFINITY;
  return Math.max(0, gap - closing * MEETING) + REACH_ACROSS;
}

const likelierFirst = (a: Manoeuvre, b: Manoeuvre): number => b.weight - a.weight;

/** Keeps a track for each actor that the sensor reports, and forecasts them all. */
export class Predictor {
  readonly #road: Road;
  readonly #graph: LaneGraph | undefined;
  readonly #settings: Settings;
  readonly #lanes: CrossSection;
  readonly #repertoire: Repertoire;
  readonly #forecaster: Forecaster;
  /** How long an actor that is no longer reported is still expected. */
  readonly #memory: number;
  readonly #tracks = new Map<string, Track>();

  constructor(road: Road, settings: Settings, graph?: LaneGraph) {
    this.#graph = graph;
    this.#road = road;
    this.#settings = settings;
    const { mode, variance } = settings.prediction;
    this.#lanes = new CrossSection(road);
    this.#repertoire = new Repertoire(this.#lanes, settings.road.friction);
    this.#forecaster = new Forecaster(road, mode === 'estimated' ? undefined : variance);
    this.#memory = Math.max(SHORTEST_MEMORY, -MEMORY_PER_DROPOUT / Math.log(settings.sensor.dropout));
  }

  /** `egoS` tells on which lap of a winding road to look for the ego, and for a new actor. */
  predict(observation: Observation, now: EgoNow, egoS: number, horizon: Horizon): Prediction[] {
    const tracks = this.#follow(observation, now, egoS);
    if (tracks.length === 0) return [];
    const ego = this.#egoAt(observation.time, now, egoS);
    const duration = horizon.steps * horizon.dt;
    if (this.#graph) for (const track of tracks) track.findWays(this.#graph, duration);
    const traffic = tracks.map((track) => track.placeAt(observation.time));
    const distances = tracks.map(({ actor, ownAxes, waysApart }, i) =>
      ownAxes && waysApart.length > 0
        ? remotenessApart(actor, now.ego, duration)
        : remoteness(traffic[i], ego, duration),
    );
    const farthest =
      tracks.length > MOST_WITH_ALTERNATIVES
        ? Float64Array.from(distances).sort()[MOST_WITH_ALTERNATIVES]
        : Number.POSITIVE_INFINITY;
    traffic.push(ego);
    const crowd = Habits.ofCrowd(tracks);

    return tracks.map((track, i) => {
      track.habits.crowd = crowd;
      track.interpret(traffic, this.#lanes);
      const matters = distances[i] < farthest && this.#settings.prediction.mode !== 'exact';
      const manoeuvres = this.#repertoire.of(track, ego.offset, matters);
      const likeliest = manoeuvres.shift() as Manoeuvre;
      const alternatives: Future[] = [];
      for (const other of matters ? manoeuvres.sort(likelierFirst) : []) {
        // The likeliest holds its place through a near tie, and the two then share their weight.
        if (other.weight > likeliest.weight)
          other.weight = likeliest.weight = (other.weight + likeliest.weight) / 2;
        if (other.weight >= LEAST_WEIGHT)
          alternatives.push(this.#forecaster.forecast(track, other, horizon, egoS));
      }
      return predictionOf(
        track.actor,
        this.#forecaster.forecast(track, likeliest, horizon, egoS),
        alternatives,
      );
    });
  }

  /** Gives each report to its track, and returns the tracks that are still believed in. */
  #follow({ time, actors }: Observation, now: EgoNow, egoS: number): Track[] {
    const tracks = this.#tracks;
    for (const actor of actors) {
      const track = tracks.get(actor.id);
      if (!track) tracks.set(actor.id, new Track(this.#road, this.#settings.sensor, actor, time, egoS));
      else if (time > track.time) track.update(actor, time, egoS);
    }
    const alive: Track[] = [];
    for (const track of tracks.values()) {
      const missing = time - track.time;
      if (this.#settings.sensor.occlusion && missing > 0 && missing < HIDDEN_MEMORY) {
        const age = now.time - time;
        const eye = { x: now.ego.x - now.ego.vx * age, y: now.ego.y - now.ego.vy * age };
        const expected = track.pointAt(time);
        if (actors.some((actor) => blocks(actor, eye, expected))) track.accountedFor = time;
      }
      if (time - track.accountedFor > this.#memory + 1e-9) tracks.delete(track.actor.id);
      else alive.push(track);
    }
    return alive;
  }

  #egoAt(time: number, now: EgoNow, near: number): RoadUser {
    const { length, width, vx, vy, acceleration: accel = 0 } = now.ego;
    const { s, offset, heading } = this.#road.line.project(now.ego, near);
    const speed = rotateInto(heading, vx, vy).x;
    return { s: s - speed * (now.time - time), offset, speed, accel, length, width };
  }
}
