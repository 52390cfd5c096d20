import type { Vector } from './structures.js';

/** Of rpc/ActorAttributeType.h and rpc/ObjectLabel.h. */
const TYPE = { bool: 1, int: 2, float: 3, string: 4, colour: 5 };
export const LABEL = {
  road: 1,
  pedestrian: 12,
  car: 14,
  truck: 15,
  bus: 16,
  motorcycle: 18,
  bicycle: 19,
  dynamic: 21,
};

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
  VehicleBlueprint | (Common & { readonly kind: 'walker' | 'prop' | 'sensor' | 'marker' | 'spectator' });

type BaseType = 'car' | 'van' | 'truck' | 'bus' | 'motorcycle' | 'bicycle';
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
  vehicle('lincoln.mkz_2017', 'car', 1700, [4.9, 2.13, 1.51], 0),
  vehicle('nissan.patrol', 'car', 2200, [4.6, 1.93, 1.85], -0.05),
  vehicle('nissan.micra', 'car', 1000, [3.63, 1.85, 1.5], 0),
  vehicle('jeep.wrangler_rubicon', 'car', 1800, [3.87, 1.91, 1.88], 0),
  vehicle('dodge.charger_police_2020', 'car', 2000, [5.24, 1.93, 1.64], 0),
  vehicle('volkswagen.t2', 'van', 1500, [4.48, 2.07, 2.04], 0),
  vehicle('carlamotors.carlacola', 'truck', 5000, [5.2, 2.61, 2.47], 0),
  vehicle('diamondback.century', 'bicycle', 100, [1.66, 0.58, 1.62], 0),
  vehicle('bh.crossbike', 'bicycle', 100, [1.51, 0.87, 1.62], 0),
  vehicle('gazelle.omafiets', 'bicycle', 100, [1.84, 0.66, 1.78], 0),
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
  prop('constructioncone', [0.34, 0.34, 0.59]),
  prop('chainbarrier', [1.55, 0.24, 0.9]),
  prop('container', [1.93, 1.01, 1.71]),
  prop('vendingmachine', [1.1, 0.87, 2.11]),
  prop('trafficwarning', [2.37, 2.87, 3.57]),
  prop('warningaccident', [1.31, 1.06, 1.86]),
  prop('warningconstruction', [1.31, 1.06, 1.86]),
  // Road dirt, which a car drives over.
  { ...prop('dirtdebris01', [1.85, 1.5, 0.14]), mass: 0 },
  { ...prop('dirtdebris02', [1.85, 1.5, 0.14]), mass: 0 },
  { kind: 'sensor', id: 'sensor.other.collision', ...BODILESS },
  { kind: 'sensor', id: 'sensor.other.obstacle', ...BODILESS },
  { kind: 'marker', id: 'static.trigger.friction', ...BODILESS },
  // These two work in the client, and the server only holds their places.
  { kind: 'marker', id: 'sensor.other.lane_invasion', ...BODILESS },
  { kind: 'marker', id: 'controller.ai.walker', ...BODILESS },
];

/** As it travels: rpc/ActorAttribute.h. The first of the values is the default. */
function setting(id: string, type: number, ...values: string[]): unknown {
  return [id, type, values[0], values, true, false];
}

function fact(id: string, type: number, value: unknown): unknown {
  return [id, type, String(value), [], false, false];
}

function vehicleAttributes({ id, baseType }: VehicleBlueprint): unknown[] {
  const hasTwoWheels = baseType === 'motorcycle' || baseType === 'bicycle';
  return [
    setting('color', TYPE.colour, '17,37,103'),
    setting('sticky_control', TYPE.bool, 'true'),
    fact('base_type', TYPE.string, baseType),
    fact('special_type', TYPE.string, /police|firetruck/.test(id) ? 'emergency' : ''),
    fact('number_of_wheels', TYPE.int, hasTwoWheels ? 2 : 4),
    fact('generation', TYPE.int, /_202\d|sprinter|firetruck|fusorosa/.test(id) ? 2 : 1),
    fact('has_lights', TYPE.bool, baseType !== 'bicycle'),
    fact('has_dynamic_doors', TYPE.bool, false),
  ];
}

const OTHER_ATTRIBUTES: Readonly<Record<string, unknown[]>> = {
  'walker.pedestrian.0001': [
    setting('is_invincible', TYPE.bool, 'true'),
    setting('speed', TYPE.float, '0.0', '1.4', '2.8'), // m/s: standing, walking, running
    fact('generation', TYPE.int, 2),
  ],
  'static.trigger.friction': [
    setting('friction', TYPE.float, '3.5'),
    ...['x', 'y', 'z'].map((axis) => setting(`extent_${axis}`, TYPE.float, '1.0')), // cm
  ],
  'sensor.other.obstacle': [
    setting('distance', TYPE.float, '5.0'),
    setting('hit_radius', TYPE.float, '0.5'),
    setting('only_dynamics', TYPE.bool, 'false'),
    setting('debug_linetrace', TYPE.bool, 'false'),
  ],
};

/** The library as it travels: rpc/ActorDefinition.h. */
export function actorDefinitions(): unknown[] {
  return BLUEPRINTS.map((blueprint, index) => [
    index + 1,
    blueprint.id,
    blueprint.id.replaceAll('.', ','),
    [
      setting('role_name', TYPE.string, 'default'),
      ...(blueprint.kind === 'vehicle'
        ? vehicleAttributes(blueprint)
        : (OTHER_ATTRIBUTES[blueprint.id] ?? [])),
    ],
  ]);
}
