import type { DrivingTask } from '../../driver/contract.js';
import { norm } from '../../math/scalar.js';
import type { Prediction } from '../../prediction/prediction.js';

const STANDING = 0.5; // m/s
const MOVING = 2; // m/s
/** A vehicle that was seen to stop may have its reasons, and a person may step anywhere. */
const PATIENCE = 8; // s
const QUEUE_GAP = 15; // m between the bumpers
const AT_THE_KERB = 0.25; // of a lane's width from its centre

/** Over one step of a forecast. */
function speedAt({ x, y }: Prediction, k: number, dt: number): number {
  return norm(x[k + 1] - x[k], y[k + 1] - y[k]) / dt;
}

/** Tells what stands for good, and is to be gone round, from a queue, which is to be joined. */
export class Obstructions {
  readonly #task: DrivingTask;
  /** For how much longer each actor is given the benefit of the doubt, s. */
  #patience = new Map<string, number>();
  #slow: readonly Prediction[] = [];

  constructor(task: DrivingTask) {
    this.#task = task;
  }

  /** The ego is at `s`. Whoever waits behind it is waiting for it, and makes no queue of what is ahead. */
  observe(predictions: readonly Prediction[], s: number, elapsed: number): void {
    const { dt } = this.#task.settings.planner;
    const before = this.#patience;
    this.#patience = new Map();
    this.#slow = predictions.filter(
      (actor) => actor.s[0] > s && speedAt(actor, actor.x.length - 2, dt) < MOVING,
    );
    for (const actor of predictions) {
      const speed = speedAt(actor, 0, dt);
      const left = before.get(actor.id) ?? (actor.kind === 'pedestrian' ? PATIENCE : 0);
      const isWaiting = speed > MOVING || this.#isQueueing(actor);
      this.#patience.set(actor.id, isWaiting ? PATIENCE : left - (speed < STANDING ? elapsed : 0));
    }
  }

  /** Whether it stands, or is about to, with nothing to wait for. */
  mayStay(actor: Prediction): boolean {
    const { dt } = this.#task.settings.planner;
    return speedAt(actor, actor.x.length - 2, dt) < STANDING && !this.#isQueueing(actor);
  }

  stays(actor: Prediction): boolean {
    return (this.#patience.get(actor.id) ?? 0) <= 0 && this.mayStay(actor);
  }

  /** A vehicle in the middle of a lane, with another close ahead or behind, or with someone on foot ahead. */
  #isQueueing(actor: Prediction): boolean {
    if (actor.kind !== 'vehicle' || !this.#slow.includes(actor)) return false;
    const { road } = this.#task;
    const last = actor.s.length - 1;
    const [s, offset] = [actor.s[last], actor.offset[last]];
    const lane = road.lanes[road.laneAt(s, offset)];
    if (Math.abs(offset - lane.centre(s)) > AT_THE_KERB * lane.width(s)) return false;
    return this.#slow.some(
      (other) =>
        other !== actor &&
        (other.kind === 'vehicle' || (other.kind === 'pedestrian' && other.s[last] > s)) &&
        Math.abs(other.offset[last] - offset) < lane.width(s) / 2 &&
        Math.abs(other.s[last] - s) < QUEUE_GAP + (other.length + actor.length) / 2,
    );
  }
}
