import { basename, dirname } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../../src/input/errors.js';
import { parseXml } from '../../../../src/input/xml.js';
import { resolveDocument } from '../../../../src/scenario/openscenario/document/resolve.js';
import {
  catalog,
  declare,
  expression,
  LOCATIONS,
  parameter,
  reference,
  xosc,
} from '../../../support/xosc.js';

function resolved(body, { catalogs = {}, overrides, minor } = {}) {
  const files = {
    list: (folder) => (folder === 'here/catalogs' ? Object.keys(catalogs) : undefined),
    read: (path) => (dirname(path) === 'here/catalogs' ? catalogs[basename(path)] : undefined),
  };
  return resolveDocument(parseXml(xosc(body, minor), 'here/s.xosc'), files, overrides);
}

const everyElement = (element) => [element, ...element.children.flatMap(everyElement)];
const probe = (value) => `<Probe value="${value}"/>`;
const probed = ({ root }) =>
  everyElement(root)
    .filter(({ name }) => name === 'Probe')
    .map((element) => element.string('value'));

describe('parameters', () => {
  const SPEEDS = declare(
    parameter('kph', 'double', 36),
    parameter('speed', 'double', expression('$kph / 3.6')),
  );

  it('are typed, and an override reaches the defaults that use it', () => {
    const document = resolved(SPEEDS + probe('$speed'), { overrides: { kph: '72' } });
    expect(Object.fromEntries(document.parameters)).toEqual({ kph: 72, speed: 20 });
    expect(probed(document)).toEqual(['20']);
  });

  it('leave the tree that was read as it is, and keep its lines', () => {
    const root = parseXml(xosc(`${SPEEDS}\n${probe('$kph')}`), 's.xosc');
    expect(resolveDocument(root, {}).root.child('Probe').place).toEqual({ file: 's.xosc', line: 4 });
    expect(probed({ root })).toEqual(['$kph']);
  });

  it('of an inner element hide the outer ones there alone, and may be made from them', () => {
    const story = `<Story>${declare(parameter('kph', 'double', expression('$kph + 1')))}${probe('$kph')}${probe('$speed')}</Story>`;
    expect(probed(resolved(SPEEDS + story + probe('$kph')))).toEqual(['37', '10', '36']);
  });

  it('keep text as written, and calculate with it where it is a number', () => {
    const lane = declare(parameter('$lane', 'string', '-04', [['lessThan', -3]]));
    expect(probed(resolved(lane + probe('$lane') + probe(expression('$lane + 1'))))).toEqual(['-04', '-3']);
  });

  it.each([
    ['345 % 360', '-15'],
    ['-705 % 360', '15'],
    ['15 % 6', '3'],
    ['21 % 6', '-3'],
    ['round(2.5)', '2'],
    ['round(-3.5)', '-4'],
    ['2 + 3 * -pow(2, 2)', '-10'],
    ['true or true and not true', 'true'],
  ])('%s is %s', (text, value) => {
    expect(probed(resolved(probe(expression(text))))).toEqual([value]);
  });

  it("leave a condition's name that joins words", () => {
    const name = expression('Brake + _ + $kph');
    expect(resolved(`${SPEEDS}<Condition name="${name}"/>`).root.child('Condition').string('name')).toBe(
      name,
    );
  });

  it('must meet every constraint of any one group', () => {
    const groups = [
      [
        ['greaterThan', 0],
        ['lessOrEqual', expression('2 * 5')],
      ],
      [['equalTo', -1]],
    ];
    const attempt = (x) => () => resolved(declare(parameter('x', 'int', 1, ...groups)), { overrides: { x } });
    for (const x of [-1, 1, 10]) expect(attempt(x)).not.toThrow();
    for (const x of [-2, 0, 11]) {
      expect(attempt(x)).toThrow(`x is ${x}; it must be greaterThan "0" and lessOrEqual 10, or equalTo "-1"`);
    }
  });

  const chain = Array.from({ length: 5000 }, (_, k) => parameter(`p${k}`, 'double', `$p${k + 1}`));
  it.each([
    ['a misspelt name', SPEEDS + probe('$sped'), /s\.xosc:3: .*\$sped.*did you mean "speed"/],
    ['a name from another scope', `<Story>${SPEEDS}</Story>${probe('$kph')}`, 'not declared'],
    ['a fraction as an int', declare(parameter('n', 'int', expression('3 / 2'))), 'must be a whole number'],
    ['a negative unsignedShort', declare(parameter('n', 'unsignedShort', -1)), 'from 0 to 65535'],
    ['a decimal comma', declare(parameter('x', 'double', '1,5')), 'decimal point'],
    ['an unknown type', declare(parameter('x', 'duble', 1)), 'did you mean "double"'],
    ['two defaults', declare(parameter('x', 'int', 1), parameter('x', 'int', 2)), 'second default'],
    ['a circle', declare(parameter('a', 'int', '$b'), parameter('b', 'int', '$a')), 'a → b → a'],
    ['a default of itself', declare(parameter('a', 'int', '$a')), 'a → a'],
    ['a long chain', declare(...chain), 'chain of over'],
  ])('refuse %s', (_, body, message) => {
    expect(() => resolved(body)).toThrow(message);
  });

  it('refuse an override that is not declared, and a newer revision', () => {
    expect(() => resolved(SPEEDS, { overrides: { KPH: 1 } })).toThrow('did you mean "kph"');
    expect(() => resolved('', { minor: 4 })).toThrow('revision 1.4');
  });
});

describe('catalogs', () => {
  const vehicle = (name, length) =>
    `<Vehicle name="${name}">${declare(parameter('length', 'double', length, [['greaterThan', 0]]))}${probe('$length')}</Vehicle>`;
  const catalogs = {
    'a.XOSC': catalog('fleet', vehicle('car', 4), vehicle('van', 6), '<Controller name="driver"/>'),
    'b.xosc': catalog('fleet', vehicle('bus', 12), vehicle('van', 7)),
    'notes.txt': 'not XML',
  };
  const entity = (...given) => `<ScenarioObject>${reference(...given)}</ScenarioObject>`;

  it('give each reference its own copy, with assignments worked out where it stands', () => {
    const own = declare(parameter('length', 'double', 9), parameter('model', 'string', 'car'));
    const longer = entity('fleet', 'car', { length: expression('$length + 1') });
    const document = resolved(own + LOCATIONS + entity('fleet', '$model') + longer, { catalogs });
    expect(probed(document)).toEqual(['4', '10']);
    expect(document.root.child('ScenarioObject').child('Vehicle').place).toEqual({
      file: 'here/catalogs/a.XOSC',
      line: 4,
    });
  });

  it('merge files of one name, and prefer the file that is named after the catalog', () => {
    const named = { ...catalogs, 'fleet.xosc': catalog('fleet', vehicle('van', 8)) };
    const body = LOCATIONS + entity('fleet', 'bus') + entity('fleet', 'van') + entity('b', 'van');
    expect(probed(resolved(body, { catalogs: named }))).toEqual(['12', '8', '7']);
  });

  it.each([
    ['an entry in two files', LOCATIONS + entity('fleet', 'van'), 'twice, at a.XOSC:5 and b.xosc:5'],
    ['an unknown entry', LOCATIONS + entity('fleet', 'cart'), 'did you mean "car"'],
    ['an unknown catalog', LOCATIONS + entity('feet', 'car'), 'did you mean "fleet"'],
    [
      'a missing folder',
      LOCATIONS.replace('"catalogs"', '"gone"') + entity('fleet', 'car'),
      'no folder here/gone',
    ],
    ['no location', entity('fleet', 'car'), '<CatalogLocations>'],
    ['an entry of another kind', LOCATIONS + entity('fleet', 'driver'), 'names a <Controller>'],
    ['an unknown assignment', LOCATIONS + entity('fleet', 'car', { lenght: 1 }), 'did you mean "length"'],
    ...['ParameterAssignments', 'ParameterAssignment'].map((name) => [
      `a misspelt <${name}>`,
      LOCATIONS +
        entity('fleet', 'car', { length: 5 }).replaceAll(
          new RegExp(`${name}\\b`, 'g'),
          name.replace('gn', 'g'),
        ),
      `did you mean "${name}"`,
    ]),
    [
      "a broken constraint of the entry's",
      LOCATIONS + entity('fleet', 'car', { length: 0 }),
      'must be greaterThan',
    ],
  ])('refuse %s', (_, body, message) => {
    expect(() => resolved(body, { catalogs })).toThrow(message);
  });

  const nested = (count, references) =>
    Array.from({ length: count }, (_, k) => `<Vehicle name="v${k}">${references(k)}</Vehicle>`);
  it.each([
    ['a circle', nested(2, (k) => reference('c', `v${1 - k}`)), 'v0 → v1 → v0'],
    [
      'a blow-up',
      nested(12, (k) => (k < 11 ? reference('c', `v${k + 1}`) : probe(1)).repeat(10)),
      '200000 elements',
    ],
    ['deep nesting', nested(500, (k) => reference('c', `v${k + 1}`)), 'levels deep'],
  ])('refuse %s', (_, entries, message) => {
    const files = { 'c.xosc': catalog('c', ...entries) };
    expect(() => resolved(LOCATIONS + entity('c', 'v0'), { catalogs: files })).toThrow(message);
  });
});

it('gives a document with nothing left to resolve, or an InputError, whatever is declared and referred to', () => {
  const name = fc.constantFrom('a', 'b', 'constructor', '__proto__');
  const value = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom('0', '1') },
    name.map((each) => `$${each}`),
    fc
      .tuple(name, fc.constantFrom('+', '/', '%', 'and', '('), name)
      .map(([x, op, y]) => expression(`$${x} ${op} $${y}`)),
    fc.constantFrom('', 'true', '-2.5', '1e999', '${', 'word'),
  );
  const rule = fc.constantFrom('equalTo', 'notEqualTo', 'greaterOrEqual', 'near');
  const type = fc.constantFrom('double', 'int', 'boolean', 'string', 'dateTime');
  const groups = fc.array(fc.array(fc.tuple(rule, value), { maxLength: 1 }), { maxLength: 1 });
  const declarations = fc
    .array(fc.tuple(name, type, value, groups), { maxLength: 3 })
    .map((list) => declare(...list.map(([n, t, v, g]) => parameter(n, t, v, ...g))));
  const part = fc.oneof(
    value.map(probe),
    fc
      .tuple(name, fc.dictionary(name, value, { maxKeys: 1 }))
      .map(([entry, given]) => reference('c', entry, given)),
  );
  const body = fc
    .tuple(declarations, fc.array(part, { maxLength: 2 }))
    .map(([own, parts]) => own + parts.join(''));

  const counts = { resolved: 0, refused: 0 };
  const behaves = (top, a, b) => {
    const catalogs = {
      'c.xosc': catalog('c', `<Vehicle name="a">${a}</Vehicle>`, `<Vehicle name="b">${b}</Vehicle>`),
    };
    try {
      const document = resolved(LOCATIONS + top, { catalogs });
      counts.resolved++;
      const left = everyElement(document.root).some((element) => element.name === 'CatalogReference');
      return !left && probed(document).every((text) => !/\$|NaN|Infinity|undefined/.test(text));
    } catch (error) {
      counts.refused++;
      return error instanceof InputError && /^here\/\S+\.xosc:\d+: /.test(error.message);
    }
  };
  fc.assert(fc.property(body, body, body, behaves), { seed: 1, numRuns: 3000 });
  expect(Math.min(counts.resolved, counts.refused)).toBeGreaterThan(300);
});
