import type { Analogue, Description, Message, Quantity, Signal, Switch } from './description.js';

const HALF_TURN = Math.ceil(1e4 * Math.PI) / 1e4; // rad, as the DBC rounds it

type Row = readonly [
  role: Quantity | Switch['role'],
  name: string,
  start: number,
  length: number,
  /** A switch has neither. A signal that can be negative is signed. */
  scale?: number,
  range?: Signal['range'],
];

/** Eight bytes at 100 Hz, little-endian and in SI, under AUTOSAR E2E profile 5 with the CAN ID as the data ID. */
function message(name: string, id: number, ...rows: Row[]): Message {
  const analogues: Analogue[] = [];
  const switches: Switch[] = [];
  for (const [role, signalName, start, length, scale, range = [0, 1] as const] of rows) {
    const type = range[0] < 0 ? 'signed' : 'unsigned';
    const field = { start, length, bigEndian: false };
    const signal = {
      name: `${name}.${signalName}`,
      ...field,
      type,
      scale: scale ?? 1,
      offset: 0,
      range,
    } as const;
    if (scale) analogues.push({ role: role as Quantity, signal, factor: 1, offset: 0 });
    else switches.push({ role: role as Switch['role'], signal, on: 1, off: 0 });
  }
  return {
    name,
    id,
    extended: false,
    length: 8,
    periodMs: 10,
    analogues,
    switches,
    constants: [],
    counter: { field: { start: 16, length: 8, bigEndian: false }, first: 0, cycle: 256 },
    checksum: {
      kind: 'crc',
      polynomial: 0x1021,
      reflectIn: false,
      reflectOut: false,
      field: { start: 0, length: 16, bigEndian: false },
      initial: 0xffff,
      finalXor: 0,
      over: [2, 3, 4, 5, 6, 7, [id & 0xff], [id >> 8]],
    },
  };
}

/** cilqr.yaml with cilqr.dbc, so that the plain rig needs no Python. A test holds it equal to Python's. */
export const BUILT_IN: Description = {
  steeringRatio: 15,
  commands: [
    message(
      'PedalCommand',
      0x110,
      ['throttle', 'Throttle', 32, 12, 5e-4],
      ['brake', 'Brake', 44, 12, 5e-4],
      ['enable', 'Enable', 24, 1],
    ),
    message(
      'SteeringCommand',
      0x111,
      ['steeringWheelAngle', 'SteeringWheelAngle', 32, 16, 5e-4, [-16, 16]],
      ['enable', 'Enable', 24, 1],
    ),
  ],
  reports: [
    message(
      'Status',
      0x210,
      ['throttle', 'Throttle', 28, 10, 1e-3],
      ['brake', 'Brake', 38, 10, 1e-3],
      ['steeringWheelAngle', 'SteeringWheelAngle', 48, 16, 5e-4, [-16, 16]],
      ['enabled', 'Enabled', 24, 1],
      ['override', 'Override', 25, 1],
      ['fault', 'Fault', 26, 1],
    ),
    message(
      'Motion',
      0x211,
      ['speed', 'Speed', 24, 20, 1e-4, [0, 100]],
      ['yawRate', 'YawRate', 44, 20, 1e-5, [-5, 5]],
    ),
    message('PositionX', 0x212, ['x', 'X', 24, 32, 1e-3, [-2e6, 2e6]]),
    message('PositionY', 0x213, ['y', 'Y', 24, 32, 1e-3, [-2e6, 2e6]]),
    message(
      'Attitude',
      0x214,
      ['heading', 'Heading', 24, 20, 1e-5, [-HALF_TURN, HALF_TURN]],
      ['slipAngle', 'SlipAngle', 44, 20, 1e-5, [-HALF_TURN, HALF_TURN]],
    ),
  ],
};
