// A town's parked vehicles. They are solid, but no actors: no snapshot holds them, and in an event their id is 0.
import { InputError } from '../../input/errors.js';
import { numberIn } from '../../input/xml.js';
import { Actor } from './actor.js';
import { inWorld, UNTURNED, ZERO } from './axes.js';
import { BoundingBox, Transform, type Vector } from './structures.js';

/** Labels of rpc/ObjectLabel.h, and half the size of a typical body, m. */
const KINDS = {
  car: { label: 14, extent: { x: 2.3, y: 0.9, z: 0.75 } },
  truck: { label: 15, extent: { x: 3, y: 1.1, z: 1.3 } },
  bus: { label: 16, extent: { x: 5, y: 1.3, z: 1.6 } },
  motorcycle: { label: 18, extent: { x: 1, y: 0.4, z: 0.6 } },
  bicycle: { label: 19, extent: { x: 0.85, y: 0.25, z: 0.55 } },
};
const ANY_LABEL = 255;

/** The centre of its underside and its yaw, in CARLA's axes. */
export interface Parked {
  readonly x: number;
  readonly y: number;
  readonly z?: number;
  readonly yaw?: number;
  readonly kind?: keyof typeof KINDS;
}

/** From "X,Y,YAW[,KIND[,Z]]". */
export function parseParked(text: string): Parked {
  const [x, y, yaw, kind = 'car', z = '0', ...rest] = text.split(',');
  const numbers = [x, y, yaw, z].map((field = '') => numberIn(field));
  if (rest.length > 0 || numbers.includes(undefined) || !Object.hasOwn(KINDS, kind)) {
    const kinds = Object.keys(KINDS).join(', ');
    throw new InputError(
      `give X,Y,YAW[,KIND[,Z]] in CARLA's axes, such as 80,6.5,0; the kinds are ${kinds}`,
      {
        file: `--parked ${text}`,
      },
    );
  }
  return { x: Number(x), y: Number(y), z: Number(z), yaw: Number(yaw), kind: kind as Parked['kind'] };
}

function bodyOf({ x, y, z = 0, yaw = 0, kind = 'car' }: Parked): Actor {
  const { label, extent } = KINDS[kind];
  const id = `static.${kind.replace(/s$/, '')}`; // the server takes any final s for a plural
  return new Actor({
    id: 0,
    blueprint: {
      kind: 'prop',
      id,
      labels: [label],
      mass: Infinity,
      centre: { ...ZERO, z: extent.z },
      extent,
    },
    description: { uid: 0, id, attributes: [] },
    transform: { location: { x, y, z }, rotation: { ...UNTURNED, yaw } },
  });
}

/** In the world's axes, unlike an actor's own box. */
function worldBox({ id, transform }: Actor, centre: Vector, extent: Vector, turn = 0): BoundingBox {
  const rotation = { ...transform.rotation, yaw: transform.rotation.yaw + turn };
  return { location: inWorld(transform, centre), extent, rotation, actorId: id };
}

/** CARLA lists each mesh. These are two, the windows and the body, and they are modelled along y. */
function meshesOf(body: Actor): BoundingBox[] {
  const { centre, extent } = body.blueprint;
  const windows = { x: 0.9 * extent.y, y: 0.5 * extent.x, z: 0.3 * extent.z };
  return [
    worldBox(body, { ...centre, x: -0.1 * extent.x, z: 1.6 * extent.z }, windows, 90),
    worldBox(body, centre, { ...extent, x: extent.y, y: extent.x }, 90),
  ];
}

function hasLabel({ blueprint: { labels } }: Actor, label: number): boolean {
  return label === ANY_LABEL ? labels.length > 0 : labels.includes(label);
}

export class Scenery {
  readonly bodies: readonly Actor[];
  readonly #meshes: readonly { body: Actor; box: BoundingBox; name: string }[];

  constructor(parked: readonly Parked[]) {
    this.bodies = parked.map(bodyOf);
    this.#meshes = this.bodies.flatMap((body, index) =>
      meshesOf(body).map((box, mesh) => ({ body, box, name: `Parked_${index}_SM_${mesh}` })),
    );
  }

  /** For `get_level_bbs`, which lists the spawned actors too. */
  levelBoxes(label: number, actors: readonly Actor[]): unknown[] {
    const spawned = actors
      .filter((actor) => hasLabel(actor, label))
      .map((actor) => worldBox(actor, actor.blueprint.centre, actor.blueprint.extent));
    const parked = this.#meshes.filter(({ body }) => hasLabel(body, label)).map(({ box }) => box);
    return [...parked, ...spawned].map((box) => BoundingBox.encode(box));
  }

  /** As they travel: rpc/EnvironmentObject.h. The server makes this list when the map loads. */
  objects(label: number): unknown[] {
    return this.#meshes.flatMap(({ body, box, name }, index) =>
      hasLabel(body, label)
        ? [
            [
              Transform.encode(body.transform),
              BoundingBox.encode(box),
              index + 1,
              name,
              body.blueprint.labels[0],
            ],
          ]
        : [],
    );
  }

  /** One mesh's id acts on the whole vehicle, which stays in both lists. */
  enable(ids: readonly number[], enabled: boolean): void {
    for (const [index, { body }] of this.#meshes.entries()) {
      if (ids.includes(index + 1)) body.hasCollisions = enabled;
    }
  }
}
