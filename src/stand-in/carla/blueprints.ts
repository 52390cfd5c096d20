import type { Vector } from './structures.js';

/** Of rpc/ActorAttributeType.h and rpc/ObjectLabel.h. */
const TYPE = { bool: 1, int: 2, string: 4, colour: 5 };
const LABEL = { pedestrian: 12, car: 14, truck: 15, bus: 16, motorcycle: 18, dynamic: 21 };

/** Where the wheels are, in m from the mesh's origin. */
export interface Undercarriage {
  readonly frontAxle: number;
  readonly rearAxle: number;
  readonly track: number;
}

interface Common {
  readonly id: string;
  readonly labels: readonly number[];
  /** Of the box, from the mesh's origin, m. */
  readonly centre: Vector;
  /** Half the box's size, m. */
  readonly extent: Vector;
  /** kg. */
  readonly mass: number;
}

export interface VehicleBlueprint extends Common, Undercarriage {
  readonly kind: 'vehicle';
  readonly baseType: BaseType;
}

export type Blueprint =
  VehicleBlueprint | (Common & { readonly kind: 'walker' | 'prop' | 'sensor' | 'spectator' });

type BaseType = 'car' | 'van' | 'truck' | 'bus' | 'motorcycle';
type Size = readonly [length: number, width: number, height: number];

/** A box on the ground, `ahead` m in front of the origin. */
function standing([length, width, height]: Size, ahead = 0): Pick<Common, 'centre' | 'extent'> {
  return {
    centre: { x: ahead, y: 0, z: height / 2 },
    extent: { x: length / 2, y: width / 2, z: height / 2 },
  };
}

function vehicle(
  name: string,
  baseType: BaseType,
  mass: number,
  size: Size,
  ahead: number,
): VehicleBlueprint {
  const [length, width] = size;
  return {
    kind: 'vehicle',
    id: `vehicle.${name}`,
    baseType,
    labels: [LABEL[baseType === 'van' ? 'truck' : baseType]],
    mass,
    ...standing(size, ahead),
    frontAxle: ahead + 0.33 * length,
    rearAxle: ahead - 0.3 * length,
    track: 0.8 * width,
  };
}

function prop(name: string, size: Size): Blueprint {
  return {
    kind: 'prop',
    id: `static.prop.${name}`,
    labels: [LABEL.dynamic],
    mass: Infinity,
    ...standing(size),
  };
}

const BODILESS = { labels: [], mass: 0, ...standing([0, 0, 0]) };

export const SPECTATOR: Blueprint = { kind: 'spectator', id: 'spectator', ...BODILESS };

/** The mass and the wheels are as NEWSLabNTU/carla-scenario-bridge read them from CARLA 0.9.16. */
export const MODEL_3: VehicleBlueprint = {
  ...vehicle('tesla.model3', 'car', 1845, [4.792, 2.163, 1.488], 0.03),
  frontAxle: 1.618,
  rearAxle: -1.386,
  track: 1.667,
};

/** The names are CARLA's. But for the Model 3, the figures are only typical of such a body. */
export const BLUEPRINTS: readonly Blueprint[] = [
  MODEL_3,
  vehicle('audi.a2', 'car', 1100, [3.7, 1.79, 1.55], 0),
  vehicle('audi.tt', 'car', 1400, [4.18, 1.99, 1.39], -0.1),
  vehicle('lincoln.mkz_2020', 'car', 1700, [4.89, 1.84, 1.49], -0.05),
  vehicle('dodge.charger_2020', 'car', 1900, [5.01, 1.88, 1.53], 0.1),
  vehicle('nissan.patrol_2021', 'car', 2400, [5.57, 2.15, 2.05], 0.05),
  vehicle('mercedes.sprinter', 'van', 2800, [5.92, 1.99, 2.56], -0.2),
  vehicle('carlamotors.firetruck', 'truck', 9000, [8.47, 2.89, 3.83], -0.25),
  vehicle('mitsubishi.fusorosa', 'bus', 5500, [10.27, 3.94, 4.25], -0.45),
  vehicle('kawasaki.ninja', 'motorcycle', 250, [2.04, 0.8, 1.52], 0),
  {
    kind: 'walker',
    id: 'walker.pedestrian.0001',
    labels: [LABEL.pedestrian],
    mass: 75,
    centre: { x: 0, y: 0, z: 0 },
    extent: { x: 0.19, y: 0.19, z: 0.93 },
  },
  prop('trafficcone01', [0.88, 0.88, 1.13]),
  prop('streetbarrier', [1.21, 0.37, 1.07]),
  prop('box01', [0.65, 0.65, 0.69]),
  { kind: 'sensor', id: 'sensor.other.collision', ...BODILESS },
];

function attribute(id: string, type: number, value: string, isModifiable: boolean): unknown {
  return [id, type, value, isModifiable ? [value] : [], isModifiable, false];
}

function attributesOf(blueprint: Blueprint): unknown[] {
  if (blueprint.kind === 'walker') return [attribute('is_invincible', TYPE.bool, 'true', true)];
  if (blueprint.kind !== 'vehicle') return [];
  return [
    attribute('color', TYPE.colour, '17,37,103', true),
    attribute('sticky_control', TYPE.bool, 'true', true),
    attribute('base_type', TYPE.string, blueprint.baseType, false),
    attribute('number_of_wheels', TYPE.int, blueprint.baseType === 'motorcycle' ? '2' : '4', false),
  ];
}

/** The library as it travels: rpc/ActorDefinition.h. */
export function actorDefinitions(): unknown[] {
  return BLUEPRINTS.map((blueprint, index) => [
    index + 1,
    blueprint.id,
    blueprint.id.replaceAll('.', ','),
    [attribute('role_name', TYPE.string, 'default', true), ...attributesOf(blueprint)],
  ]);
}
