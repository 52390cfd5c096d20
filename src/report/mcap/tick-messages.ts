import type { FrameTransform, SceneEntityDeletionType, SceneUpdate, Time } from '@foxglove/schemas';
import type { Tick } from '../../loop/tick.js';
import type { Road } from '../../road/road.js';
import type { EgoState } from '../../vehicle/state.js';
import { replayFrame } from '../run/replay-frame.js';
import { drawActor, drawPlan, drawPredictions, drawRoad, stretchAt } from './drawings.js';
import { type Drawing, poseAt } from './primitives.js';
import { EGO_FRAME, MAP_FRAME, type Message, signalsOf, stampOf } from './topics.js';

const MATCHING_ID: SceneEntityDeletionType = 0;
const UNTIL_REPLACED = { sec: 0, nsec: 0 };

/**
 * Turns a run's ticks, in order, into messages. After a seek a viewer reads only the latest message of each
 * topic, so every scene message holds the whole of its topic's picture.
 */
export class TickMessages {
  readonly #road: Road;
  #drawnStretch: number | undefined;
  #drawnActors = new Set<string>();

  constructor(road: Road) {
    this.#road = road;
  }

  *of(tick: Tick, clearance: number | null): Generator<Message> {
    const timestamp = stampOf(tick.time);
    yield ['/tf', transformTo(tick.ego, timestamp)];
    yield ['/ego', signalsOf(tick, clearance)];

    const stretch = stretchAt(tick.s);
    if (stretch !== this.#drawnStretch) {
      this.#drawnStretch = stretch;
      yield ['/scene/road', sceneUpdate(timestamp, [drawRoad(this.#road, stretch)])];
    }

    const actors = [tick.ego, ...tick.actors, ...(tick.otherLevels ?? [])];
    const present = new Set(actors.map(({ id }) => id));
    const vanished = [...this.#drawnActors].filter((id) => !present.has(id));
    this.#drawnActors = present;
    yield ['/scene/actors', sceneUpdate(timestamp, actors.map(drawActor), vanished)];

    const frame = replayFrame(tick);
    yield ['/scene/plan', sceneUpdate(timestamp, [drawPlan(frame)])];
    yield ['/scene/predictions', sceneUpdate(timestamp, [drawPredictions(frame)])];
  }
}

function transformTo(ego: EgoState, timestamp: Time): FrameTransform {
  const { position, orientation } = poseAt(ego, 0, ego.heading);
  return {
    timestamp,
    parent_frame_id: MAP_FRAME,
    child_frame_id: EGO_FRAME,
    translation: position,
    rotation: orientation,
  };
}

function sceneUpdate(timestamp: Time, drawings: Drawing[], deleted: string[] = []): SceneUpdate {
  return {
    deletions: deleted.map((id) => ({ timestamp, type: MATCHING_ID, id })),
    entities: drawings.map((drawing) => ({
      timestamp,
      frame_id: MAP_FRAME,
      lifetime: UNTIL_REPLACED,
      frame_locked: false,
      metadata: [],
      arrows: [],
      cubes: [],
      spheres: [],
      cylinders: [],
      lines: [],
      triangles: [],
      texts: [],
      models: [],
      ...drawing,
    })),
  };
}
