import { InvalidArgumentError } from 'commander';
import { DIRECTIONS, FLAWS, type RigFault, SENSORS } from '../../stand-in/can/faults.js';

const FAULT = /^([a-z-]+)(?:=([^:@+]+))?(?::([^:@+]+))?(?:@([^:@+]+))?(?:\+([^:@+]+))?$/;

export function numberIn(low: number, high: number, what: string): (text?: string) => number {
  return (text = '') => {
    const value = /^-?\d*\.?\d+$/.test(text) ? Number(text) : Number.NaN;
    if (value >= low && value <= high) return value;
    throw new InvalidArgumentError(`Give ${what} from ${low} to ${high}.`);
  };
}

function oneOf<Word extends string>(words: readonly Word[], where: string): (text?: string) => Word {
  return (text) => {
    const word = words.find((known) => known === text);
    if (word) return word;
    throw new InvalidArgumentError(`Give one of ${words.join(', ')} after the ${where}.`);
  };
}

function optional<Value>(parse: (text: string) => Value): (text?: string) => Value | undefined {
  return (text) => (text === undefined ? undefined : parse(text));
}

/** The field that a part of the text fills, and how it is read. */
type Part = readonly [field: string, parse: (text?: string) => unknown];

const error = numberIn(-1000, 1000, 'an error in SI units, as in offset=0.5:speed,');
const PROBABILITY: Part = ['probability', numberIn(0, 1, 'a probability, as in loss=0.02,')];
const DIRECTION: Part = ['direction', optional(oneOf(DIRECTIONS, 'colon'))];
const SENSOR: Part = ['sensor', oneOf(SENSORS, 'colon')];
const SIGNAL: Part = [
  'signal',
  optional((text) => {
    if (/^\w+\.\w+$/.test(text)) return text;
    throw new InvalidArgumentError('Give Message.Signal after the colon, or just override@SECONDS.');
  }),
];
const AFTER: Part = ['after', optional(numberIn(0, 86_400, 'seconds after the @'))];
const LASTS: Part = ['lasts', optional(numberIn(0.02, 86_400, 'seconds after the +'))];

const KINDS: Readonly<Record<RigFault['kind'], { readonly value?: Part; readonly target?: Part }>> = {
  delay: { value: ['seconds', numberIn(0, 10, 'a delay in seconds, as in delay=0.02,')], target: DIRECTION },
  loss: { value: PROBABILITY, target: DIRECTION },
  corruption: { value: PROBABILITY, target: DIRECTION },
  'frozen-counter': { target: DIRECTION },
  silence: { target: DIRECTION },
  noise: {},
  dead: { target: SENSOR },
  stuck: { target: SENSOR },
  inverted: { target: SENSOR },
  offset: { value: ['by', error], target: SENSOR },
  glitch: { value: ['by', optional(error)], target: SENSOR },
  invalid: { target: SENSOR },
  override: { value: ['flaw', optional(oneOf(FLAWS, 'equals sign'))], target: SIGNAL },
  'unit-fault': { target: SIGNAL },
  reverse: {},
  neutral: {},
  'no-brake': {},
  'no-steering': {},
};

export const FAULT_SYNTAX =
  'KIND[=VALUE][:TARGET][@SECONDS after engagement][+SECONDS that it lasts], as in loss=0.02:feedback@3 or ' +
  `dead:speed@2+0.5; the kinds are ${Object.keys(KINDS).join(', ')}`;

export function parseFault(text: string): RigFault {
  const [, kind, ...given] = FAULT.exec(text) ?? [];
  if (!Object.hasOwn(KINDS, kind)) throw new InvalidArgumentError(`Give ${FAULT_SYNTAX}.`);
  const { value, target } = KINDS[kind as RigFault['kind']];
  const fields = [value, target, AFTER, LASTS].flatMap((part, i) => {
    if (part) return [[part[0], part[1](given[i])]];
    if (given[i] === undefined) return [];
    throw new InvalidArgumentError(`Drop ${'=:'[i]}${given[i]}, which means nothing to ${kind}.`);
  });
  return { kind, ...Object.fromEntries(fields) };
}
