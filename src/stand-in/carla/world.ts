import { Actor, type Spawn, Walker } from './actor.js';
import { ORIGIN, plus, ZERO } from './axes.js';
import { BLUEPRINTS, SPECTATOR } from './blueprints.js';
import { type Contact, overlapOf, resolveContacts } from './contacts.js';
import type { CarlaMap } from './maps.js';
import { Refusal } from './rpc.js';
import { type Parked, Scenery } from './scenery.js';
import { collisionMessage, snapshotMessage, type Timestamp } from './sensor-data.js';
import { type Streams, WORLD_STREAM } from './streams.js';
import type { DebugShape, Description, Transform, Vector } from './structures.js';
import { type Tyres, Vehicle, type VehicleFaults } from './vehicle.js';

const FIRST_FRAME = 1000; // a real server has drawn many frames before a client connects
const KEPT_SHAPES = 10_000;
const HALF_WORLD = 10_485.75; // m; Unreal 4's HALF_WORLD_MAX1

export interface WorldOptions extends VehicleFaults {
  /** Unacknowledged calls and collision events land a frame late, as they can on a real server. Default: true. */
  readonly late?: boolean;
  /** Blueprints whose contacts raise no collision events, on either side. */
  readonly noCollisionEvents?: readonly string[];
  /** For this many frames after a map loads, there is no ground, as while CARLA builds a long road. */
  readonly roadDelay?: number;
  /** Actors survive at any distance from the origin. */
  readonly noBounds?: boolean;
  /** Two vehicles without physics raise collision events too. */
  readonly kinematicContacts?: boolean;
  /** There is level ground everywhere, whatever the map. */
  readonly endlessGround?: boolean;
  /** Every map that a client loads has a barrier here, in CARLA's axes. */
  readonly barrier?: Vector;
  /** Every town has these in its scenery. */
  readonly parked?: readonly Parked[];
}

function isBeyondBounds({ transform: { location } }: Actor): boolean {
  return Math.max(Math.abs(location.x), Math.abs(location.y), Math.abs(location.z)) > HALF_WORLD;
}

function kinematicContacts(actors: readonly Actor[]): Contact[] {
  const still = actors.filter((actor) => actor instanceof Vehicle && !actor.hasPhysics);
  const pairs = still.flatMap((first, i) =>
    still.slice(i + 1).map((second) => ({ first, second, impulse: ZERO })),
  );
  return pairs.filter(({ first, second }) => overlapOf(first, second));
}

/** The actors of the present episode, and the order of a frame: physics, contacts, snapshot, sensors. */
export class World {
  time: Timestamp = { episode: 1, frame: FIRST_FRAME, elapsed: 0, delta: 0 };
  map: CarlaMap;
  scenery: Scenery;
  spectator: Actor;
  /** The latest that were drawn, in any episode. */
  readonly debugShapes: DebugShape[] = [];

  readonly #actors = new Map<number, Actor>();
  readonly #streams: Streams;
  readonly #options: WorldOptions;
  readonly #tyres: Tyres = new Map();
  #lastId = 0;
  #solidFrom = 0;
  #lateEvents: [stream: number, message: Buffer][] = [];

  constructor(map: CarlaMap, streams: Streams, options: WorldOptions) {
    this.map = map;
    this.#streams = streams;
    this.#options = options;
    this.scenery = this.#newScenery();
    this.spectator = this.#addSpectator();
  }

  get actors(): Actor[] {
    return [...this.#actors.values()];
  }

  /** Frame numbers and actor ids run on from the last episode. */
  beginEpisode(map: CarlaMap): void {
    for (const actor of this.actors) this.#remove(actor);
    this.map = map;
    this.scenery = this.#newScenery();
    this.time = { ...this.time, episode: this.time.episode + 1, elapsed: 0 };
    this.spectator = this.#addSpectator();
    const { roadDelay = 0, barrier } = this.#options;
    this.#solidFrom = this.time.frame + roadDelay;
    if (barrier)
      this.spawn(
        { uid: 0, id: 'static.prop.streetbarrier', attributes: [] },
        { ...ORIGIN, location: barrier },
      );
  }

  find(id: number): Actor | undefined {
    return this.#actors.get(id);
  }

  actor(id: number): Actor {
    const actor = this.find(id);
    if (!actor) throw new Refusal(`Actor could not be found in the registry. Actor Id: ${id}`);
    return actor;
  }

  spawn(description: Description, transform: Transform, parentId: number | null = null): Actor {
    const blueprint = BLUEPRINTS.find(({ id }) => id === description.id);
    if (!blueprint) throw new Refusal('Spawn failed because of invalid actor description');
    const parent = parentId === null ? undefined : this.actor(parentId);
    const actor = this.#create({ id: ++this.#lastId, blueprint, description, transform, parent });
    if (actor.isSolid && this.#bodies.some((other) => other.isSolid && overlapOf(actor, other))) {
      throw new Refusal('Spawn failed because of collision at spawn position');
    }
    this.#actors.set(actor.id, actor);
    return actor;
  }

  /** Sensors outlive their parent, as in CARLA. */
  destroy(id: number): void {
    const actor = this.actor(id);
    if (actor === this.spectator) throw new Refusal('The spectator cannot be destroyed');
    this.#remove(actor);
  }

  draw(shape: DebugShape): void {
    if (this.debugShapes.length === 2 * KEPT_SHAPES) this.debugShapes.splice(0, KEPT_SHAPES);
    this.debugShapes.push(shape);
  }

  /** One frame of `delta` seconds, of which the physics covers `simulated`. */
  step(delta: number, simulated: number): void {
    for (const [stream, message] of this.#lateEvents.splice(0)) this.#streams.publish(stream, message);

    for (const actor of this.actors)
      if (actor !== this.spectator && !this.#options.noBounds && isBeyondBounds(actor)) this.#remove(actor);

    const { actors, time } = this;
    this.time = { episode: time.episode, frame: time.frame + 1, elapsed: time.elapsed + delta, delta };
    for (const actor of actors) {
      if (time.frame < this.#solidFrom) actor.move(simulated, false);
      else if (this.#options.endlessGround) actor.move(simulated, true);
      else this.map.ground.carry(actor, simulated);
    }
    const contacts = resolveContacts(this.#bodies);
    if (this.#options.kinematicContacts) contacts.push(...kinematicContacts(actors));
    for (const actor of actors) actor.settle(delta);

    this.#streams.publish(WORLD_STREAM, snapshotMessage(this.time, actors));
    for (const contact of contacts) this.#report(contact);
  }

  get #bodies(): Actor[] {
    return [...this.#actors.values(), ...this.scenery.bodies];
  }

  #newScenery(): Scenery {
    return new Scenery(this.map.isTown ? (this.#options.parked ?? []) : []);
  }

  #report({ first, second, impulse }: Contact): void {
    const { late = true, noCollisionEvents = [] } = this.#options;
    if ([first, second].some(({ blueprint }) => noCollisionEvents.includes(blueprint.id))) return;
    for (const { blueprint, parent, stream } of this.#actors.values()) {
      if (blueprint.id !== 'sensor.other.collision') continue;
      if (!stream || (parent !== first && parent !== second)) continue;
      const message =
        parent === first
          ? collisionMessage(this.time, first, second, plus(ZERO, impulse, -1))
          : collisionMessage(this.time, second, first, impulse);
      if (late) this.#lateEvents.push([stream.id, message]);
      else this.#streams.publish(stream.id, message);
    }
  }

  #create(spawn: Spawn): Actor {
    const { blueprint } = spawn;
    if (blueprint.kind === 'vehicle') return new Vehicle({ ...spawn, blueprint }, this.#options, this.#tyres);
    if (blueprint.kind === 'walker') return new Walker(spawn);
    if (blueprint.kind !== 'sensor') return new Actor(spawn);
    const id = this.#streams.open();
    return new Actor({ ...spawn, stream: { id, token: this.#streams.token(id) } });
  }

  #addSpectator(): Actor {
    const description = { uid: 0, id: SPECTATOR.id, attributes: [] };
    const spectator = new Actor({ id: ++this.#lastId, blueprint: SPECTATOR, description, transform: ORIGIN });
    this.#actors.set(spectator.id, spectator);
    return spectator;
  }

  #remove({ id, stream }: Actor): void {
    this.#actors.delete(id);
    if (stream) this.#streams.retire(stream.id);
  }
}
