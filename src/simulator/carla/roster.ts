import type { Size } from '../../geometry/box.js';
import { SimulatorError } from '../../input/errors.js';
import type { ActorState } from '../../vehicle/state.js';
import { packTable } from '../link/link.js';
import type { Contact } from '../simulator.js';
import { ACTOR_COLUMNS, type Newcomer, type Script, type WireFrame } from './protocol.js';

/** How the names of the Traffic Manager's vehicles begin. */
export const MANAGED = 'tm.';
const SAME_SIZE = 0.01; // m

/** A body in CARLA that is not the size that the scenario gives. */
export interface Resized extends Size {
  readonly id: string;
  readonly blueprint: string;
  readonly scenario: Size;
}

/** Matches the scenario's actors with CARLA's, in both directions. */
export class Roster {
  /** Grows as actors appear. */
  readonly resized: Resized[] = [];
  readonly #keys = new Map<string, number>();
  readonly #known = new Map<number, Newcomer & { name: string }>();
  /** What the last script said, by key. */
  #scripted: (ActorState | undefined)[] = [];

  /** An actor that leaves the script is destroyed, and spawned again if it comes back. */
  script(traffic: readonly ActorState[]): Script {
    const arrivals: Script['arrivals'][number][] = [];
    const rows: number[] = [];
    const scripted: (ActorState | undefined)[] = [];
    for (const actor of traffic) {
      const { id, kind, length, width, heading, vx, vy } = actor;
      const key = this.#keys.get(id) ?? this.#keys.size;
      if (!this.#scripted[key]) {
        this.#keys.set(id, key);
        arrivals.push({ key, kind, length, width, speed: vx * Math.cos(heading) + vy * Math.sin(heading) });
      }
      scripted[key] = actor;
      rows.push(key, actor.x, actor.y, actor.heading);
    }
    this.#scripted = scripted;
    return { arrivals, traffic: packTable(rows) };
  }

  actorsIn({ appeared, actors: table }: WireFrame): ActorState[] {
    for (const newcomer of appeared) this.#enrol(newcomer);
    const actors: ActorState[] = [];
    for (let at = 0; at < table.length; at += ACTOR_COLUMNS) {
      const known = this.#known.get(table[at]);
      if (!known) throw new SimulatorError(`The shim reported actor ${table[at]} without describing it.`);
      const { name, key, kind, length, width } = known;
      // CARLA reports no velocity for an actor without physics.
      const scripted = key === null ? undefined : this.#scripted[key];
      actors.push({
        id: name,
        kind,
        x: table[at + 1],
        y: table[at + 2],
        heading: table[at + 3],
        length,
        width,
        vx: scripted?.vx ?? table[at + 4],
        vy: scripted?.vy ?? table[at + 5],
      });
    }
    return actors;
  }

  /** Scenery is named by its blueprint, such as "static.wall". */
  contactsIn({ contacts }: WireFrame): Contact[] {
    return contacts.map(({ time, id, blueprint }) => ({
      time,
      with: this.#known.get(id)?.name ?? blueprint,
    }));
  }

  compareSize(id: string, blueprint: string, { length, width }: Size, wanted: Size): void {
    const differs = Math.max(Math.abs(length - wanted.length), Math.abs(width - wanted.width)) > SAME_SIZE;
    if (!differs || this.resized.some((entry) => entry.id === id)) return;
    this.resized.push({
      id,
      blueprint,
      length,
      width,
      scenario: { length: wanted.length, width: wanted.width },
    });
  }

  #enrol(newcomer: Newcomer): void {
    const { id, key, blueprint, managed } = newcomer;
    const scripted = key === null ? undefined : this.#scripted[key];
    const name =
      scripted?.id ?? (managed === undefined ? `${blueprint}#${Math.abs(id)}` : `${MANAGED}car.${managed}`);
    this.#known.set(id, { ...newcomer, name });
    if (scripted) this.compareSize(scripted.id, blueprint, newcomer, scripted);
  }
}
