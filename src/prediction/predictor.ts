import type { Road } from '../road/road.js';
import type { Settings } from '../settings/schema.js';
import { Forecaster } from './forecast.js';
import type { Horizon, Prediction } from './prediction.js';
import type { Observation } from './sensor.js';
import { Track } from './track.js';

const SHORTEST_MEMORY = 0.25; // s
const MEMORY_PER_DROPOUT = 0.7; // s per unit of −1/ln(dropout): at 20 Hz, one gap in a million is longer

/** Keeps a filter for each actor that the sensor reports, and forecasts them all. */
export class Predictor {
  readonly #road: Road;
  readonly #settings: Settings;
  readonly #forecaster: Forecaster;
  /** How long an actor that is no longer reported is still expected. */
  readonly #memory: number;
  readonly #tracks = new Map<string, Track>();

  constructor(road: Road, settings: Settings) {
    this.#road = road;
    this.#settings = settings;
    const { mode, variance } = settings.prediction;
    this.#forecaster = new Forecaster(road, mode === 'estimated' ? undefined : variance);
    this.#memory = Math.max(SHORTEST_MEMORY, -MEMORY_PER_DROPOUT / Math.log(settings.sensor.dropout));
  }

  /** `egoS` tells on which lap of a winding road to look for a new actor. */
  predict({ time, actors }: Observation, egoS: number, horizon: Horizon): Prediction[] {
    const { sensor } = this.#settings;
    const tracks = this.#tracks;
    for (const actor of actors) {
      const track = tracks.get(actor.id);
      if (!track) tracks.set(actor.id, new Track(this.#road, sensor, actor, time, egoS));
      else if (time > track.time) track.update(actor, time);
    }
    const traffic: Track[] = [];
    for (const track of tracks.values()) {
      if (time - track.time > this.#memory + 1e-9) tracks.delete(track.actor.id);
      else traffic.push(track);
    }
    return traffic.map((track) => this.#forecaster.forecast(track, traffic, horizon));
  }
}
