import { boxAt, closestApproach, type Sweep } from '../geometry/sweep.js';
import type { Tick } from '../loop/tick.js';
import { lerp, norm } from '../math/scalar.js';
import type { Director } from '../scenario/scenario.js';
import type { Frame } from '../simulator/simulator.js';
import { type ActorState, speedOf } from '../vehicle/state.js';
import type { Snapshot } from './avoidability/aftermath.js';
import { HINDSIGHT, type Incident, judgeAvoidability, type Setting } from './avoidability/judge.js';
import type { Car } from './avoidability/manoeuvres.js';
import { isAtFault, type Moment } from './blame.js';
import { Extreme } from './extreme.js';
import type { Avoidability, Collision } from './result.js';

/** A sensor's events come late, and its bodies are smaller than their boxes: each gets this long to agree. */
const CONFIRMATION = 0.25; // s
const PARTED = 0.5; // m
const TELEPORT = 2; // m further than its speed explains

function relativeSpeed(a: ActorState, b: ActorState): number {
  return norm(a.vx - b.vx, a.vy - b.vy);
}

type Touch = Omit<Collision, keyof Avoidability>;

/** A contact, and the judgement of it, which is made once and only when it is asked for. */
interface Noted {
  touch: Touch;
  readonly incident: Incident;
  avoidability?: Avoidability;
}

/** Finds the least clearance and the first collision, between ticks too. */
export class ContactMonitor {
  readonly clearance = new Extreme('least');
  /** Until the simulator has said which it is. */
  car: Car = { profile: null };
  /** On the wall clock a judgement would hold up the loop, so a contact counts as avoidable until the run is over. */
  putsOffJudging = false;

  readonly #setting: Omit<Setting, 'car'>;
  readonly #director: Director;
  /** Actors in a contact that does not fail the run. What follows from it, until they part, is excused too. */
  readonly #excused = new Set<string>();
  /** When each of them was first touched. */
  readonly #touched = new Map<string, number>();
  readonly #history: (Snapshot & Moment)[] = [];
  #noted: Noted | undefined;
  #former: Frame | undefined;

  constructor(setting: Omit<Setting, 'car'>, director: Director) {
    this.#setting = setting;
    this.#director = director;
  }

  get collision(): Collision | null {
    return this.#noted ? { ...this.#noted.touch, ...this.#judged(this.#noted) } : null;
  }

  /** Whether there has been a collision that fails the run. */
  get failed(): boolean {
    return this.#noted !== undefined && this.#counts(this.#noted);
  }

  /** Whether the run has failed by a collision, and nothing more is to be learnt of it. */
  get isSettled(): boolean {
    const touch = this.#noted?.touch;
    if (!touch || !this.failed || !this.#former?.contacts) return this.failed;
    return touch.detectedBy.length === 2 || this.#former.time > touch.time + CONFIRMATION;
  }

  observe(tick: Frame & Pick<Tick, 's'>, acrossLanes: boolean): void {
    const { time, ego, actors, s } = tick;
    const history = this.#history;
    history.push({ time, ego, actors, s, acrossLanes });
    while (history[0].time < time - HINDSIGHT) history.shift();
    const former = this.#former ?? tick;
    this.#sweepBoxes(former, tick);
    this.#readSensor(former, tick);
    this.#former = tick;
  }

  #sweepBoxes(former: Frame, frame: Frame): void {
    const { ego } = frame;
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
      if (atLeast > Math.max(this.clearance.value ?? atLeast, PARTED)) continue;

      const travelled = moved < speedOf(actor) * (frame.time - former.time) + TELEPORT ? before : undefined;
      const egoSweep: Sweep = [travelled ? former.ego : ego, ego];
      const sweep: Sweep = [travelled ?? actor, actor];
      const { distance, contact } = closestApproach(egoSweep, sweep);
      this.clearance.offer(Math.max(0, distance), frame.time, actor.id);
      if (distance > PARTED) this.#excused.delete(actor.id);
      if (contact === undefined) continue;
      // The speeds are those from before the blow, which a simulator with contact forces has changed.
      const own = { ...former.ego, ...boxAt(egoSweep, contact) };
      const other = { ...(travelled ?? actor), ...boxAt(sweep, contact) };
      this.#report('boxes', {
        time: travelled ? lerp(former.time, frame.time, contact) : frame.time,
        with: actor.id,
        atFault: isAtFault(this.#setting.road, this.#history, own, other),
        relativeSpeed: relativeSpeed(own, other),
      });
    }
  }

  #readSensor({ ego, actors }: Frame, { contacts = [] }: Frame): void {
    for (const contact of contacts) {
      // Scenery is not among the actors.
      const other = actors.find(({ id }) => id === contact.with);
      const atFault = !other || isAtFault(this.#setting.road, this.#history, ego, other);
      const speed = other ? relativeSpeed(ego, other) : speedOf(ego);
      this.#report('sensor', { time: contact.time, with: contact.with, atFault, relativeSpeed: speed });
      if (other) this.clearance.offer(0, contact.time, other.id);
    }
  }

  #judged(noted: Noted): Avoidability {
    noted.avoidability ??= judgeAvoidability({ ...this.#setting, car: this.car }, noted.incident);
    return noted.avoidability;
  }

  #counts(noted: Noted): boolean {
    const fails = this.#setting.settings.criteria.collision;
    if (fails === 'avoidable') return this.putsOffJudging || this.#judged(noted).avoidable;
    return fails === 'any' || (fails === 'at-fault' && noted.touch.atFault);
  }

  /** Keeps the first collision that fails the run or, without one, the first of all. */
  #report(by: 'boxes' | 'sensor', found: Omit<Touch, 'detectedBy'>): void {
    const known = this.#noted;
    const continued = this.#excused.has(found.with);
    if (known?.touch.with === found.with && (continued || this.failed)) {
      if (!known.touch.detectedBy.includes(by))
        known.touch = { ...known.touch, detectedBy: ['boxes', 'sensor'] };
      return;
    }
    if (continued) return;
    const ghosts = new Map([...this.#touched].filter(([id]) => id !== found.with));
    const incident = { with: found.with, history: [...this.#history], script: this.#director.fork(), ghosts };
    const noted = { touch: { ...found, detectedBy: [by] }, incident };
    const counts = this.#counts(noted);
    if (!known || (counts && (!this.failed || found.time < known.touch.time))) this.#noted = noted;
    if (counts) return;
    this.#excused.add(found.with);
    if (!this.#touched.has(found.with)) this.#touched.set(found.with, found.time);
  }
}
