import type { Box } from '../geometry/box.js';
import { measureBoxes } from '../geometry/box-distance.js';
import { boxAt, closestApproach, type Sweep } from '../geometry/sweep.js';
import { lerp, norm } from '../math/scalar.js';
import type { Settings } from '../settings/schema.js';
import type { Frame } from '../simulator/simulator.js';
import { type ActorState, speedOf } from '../vehicle/state.js';
import type { Collision } from './result.js';

const STANDING = 0.2; // m/s
/** A sensor's events come late, and its bodies are smaller than their boxes: each gets this long to agree. */
const CONFIRMATION = 0.25; // s
const PARTED = 0.5; // m
const TELEPORT = 2; // m further than its speed explains

/**
 * A standing ego is never at fault. A moving one is when it hits with its front or hits something that
 * stands; when it is hit on the side or from behind, only if it has just been out of its lane.
 */
function isAtFault(
  ego: ActorState,
  other: ActorState,
  at: [ego: Box, other: Box],
  strayed: boolean,
): boolean {
  if (speedOf(ego) < STANDING) return false;
  const { normalX, normalY } = measureBoxes(at[1], at[0]);
  return strayed || speedOf(other) < STANDING || normalX > Math.abs(normalY);
}

function relativeSpeed(a: ActorState, b: ActorState): number {
  return norm(a.vx - b.vx, a.vy - b.vy);
}

/** Finds the least clearance and the first collision, between ticks too. */
export class ContactMonitor {
  minClearance: number | null = null;
  collision: Collision | null = null;
  readonly #fails: Settings['criteria']['collision'];
  /** Actors in a contact that does not fail the run. What follows from it, until they part, is excused too. */
  readonly #excused = new Set<string>();
  #former: Frame | undefined;

  constructor(fails: Settings['criteria']['collision']) {
    this.#fails = fails;
  }

  /** Whether there has been a collision that fails the run. */
  get failed(): boolean {
    return this.collision !== null && this.#counts(this.collision);
  }

  /** Whether the run has failed by a collision, and nothing more is to be learnt of it. */
  get isSettled(): boolean {
    const { collision } = this;
    if (!collision || !this.failed || !this.#former?.contacts) return this.failed;
    return collision.detectedBy.length === 2 || this.#former.time > collision.time + CONFIRMATION;
  }

  /** `strayed`: whether the ego has lately been over a lane line. */
  observe(frame: Frame, strayed: boolean): void {
    const former = this.#former ?? frame;
    const { ego } = frame;
    const egoSweep: Sweep = [former.ego, ego];
    const egoReach = norm(ego.length, ego.width) / 2 + norm(ego.x - former.ego.x, ego.y - former.ego.y);
    let formerActors: Map<string, ActorState> | undefined;
    for (const [index, actor] of frame.actors.entries()) {
      let before: ActorState | undefined = former.actors[index];
      if (before?.id !== actor.id) {
        formerActors ??= new Map(former.actors.map((state) => [state.id, state]));
        before = formerActors.get(actor.id);
      }
      const moved = before ? norm(actor.x - before.x, actor.y - before.y) : 0;
      const atLeast =
        norm(actor.x - ego.x, actor.y - ego.y) - egoReach - norm(actor.length, actor.width) / 2 - moved;
      if (this.minClearance !== null && atLeast > Math.max(this.minClearance, PARTED)) continue;

      const travelled = before && moved < speedOf(actor) * (frame.time - former.time) + TELEPORT;
      const sweeps: [Sweep, Sweep] =
        before && travelled
          ? [egoSweep, [before, actor]]
          : [
              [ego, ego],
              [actor, actor],
            ];
      const { distance, contact } = closestApproach(...sweeps);
      this.minClearance = Math.max(0, Math.min(this.minClearance ?? distance, distance));
      if (distance > PARTED) this.#excused.delete(actor.id);
      if (contact === undefined) continue;
      const time = travelled ? lerp(former.time, frame.time, contact) : frame.time;
      // The ego's speed is that from before the blow, which a simulator with contact forces has changed.
      const atFault = isAtFault(
        former.ego,
        actor,
        [boxAt(sweeps[0], contact), boxAt(sweeps[1], contact)],
        strayed,
      );
      this.#report('boxes', {
        time,
        with: actor.id,
        atFault,
        relativeSpeed: relativeSpeed(former.ego, actor),
      });
    }
    for (const contact of frame.contacts ?? []) {
      // Scenery is not among the actors.
      const other = former.actors.find(({ id }) => id === contact.with);
      const atFault = !other || isAtFault(former.ego, other, [former.ego, other], strayed);
      const speed = other ? relativeSpeed(former.ego, other) : speedOf(former.ego);
      this.#report('sensor', { time: contact.time, with: contact.with, atFault, relativeSpeed: speed });
      if (other) this.minClearance = 0;
    }
    this.#former = frame;
  }

  #counts({ atFault }: Pick<Collision, 'atFault'>): boolean {
    return this.#fails === 'any' || (this.#fails === 'at-fault' && atFault);
  }

  /** Keeps the first collision that fails the run or, without one, the first of all. */
  #report(by: 'boxes' | 'sensor', found: Omit<Collision, 'detectedBy'>): void {
    const known = this.collision;
    const continued = this.#excused.has(found.with);
    const counts = !continued && this.#counts(found);
    if (known?.with === found.with && (continued || this.failed)) {
      if (!known.detectedBy.includes(by)) this.collision = { ...known, detectedBy: ['boxes', 'sensor'] };
    } else if (!known || (counts && (!this.failed || found.time < known.time))) {
      this.collision = { ...found, detectedBy: [by] };
    }
    if (!counts) this.#excused.add(found.with);
  }
}
