import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseDocument } from '../../src/input/document.js';
import { InputError } from '../../src/input/errors.js';

const parse = (text) => parseDocument(text, 'a.yaml');

const aliasBomb = Array.from({ length: 30 }, (_, i) =>
  i === 0 ? 'a0: &a0 [x, x]' : `a${i}: &a${i} [*a${i - 1}, *a${i - 1}, *a${i - 1}]`,
).join('\n');

describe('parseDocument', () => {
  it('reads any JSON as JSON.parse does, indented with tabs too', () => {
    fc.assert(
      fc.property(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 4 })), (value) => {
        const text = JSON.stringify(value, null, '\t');
        expect(parse(text).values).toEqual(JSON.parse(text));
      }),
      { seed: 1 },
    );
  });

  it('gives the line of a key under any spelling, or of its nearest ancestor', () => {
    const { placeOf } = parse('a: 1\nlist:\n  - x: 1\n  - x: 2\n    Lane_Width: 3\n');
    expect(placeOf(['list', 1, 'laneWidth'])).toEqual({ file: 'a.yaml', line: 5 });
    expect(placeOf(['list', 1, 'absent']).line).toBe(4);
  });

  it('resolves many aliases, and merges beneath the keys that are written out', () => {
    const { values } = parse(`car: &car { a: 1, b: 2 }\nall:\n${'  - { b: 3, <<: *car }\n'.repeat(500)}`);
    expect(values.all).toEqual(Array(500).fill({ a: 1, b: 3 }));
  });

  it('keeps __proto__ as an ordinary key', () => {
    const { values } = parse('__proto__: { polluted: 1 }\n<<: { __proto__: { polluted: 2 } }');
    expect(Object.keys(values)).toEqual(['__proto__']);
    expect(values.polluted).toBeUndefined();
  });

  it('allows document markers around a single document', () => {
    expect(parse('---\na: 1\n---\n').values).toEqual({ a: 1 });
  });

  it.each([
    ['nothing', '', ':1: the file is empty'],
    ['only comments', '# to do\n\n', ':1: the file is empty'],
    ['a duplicate key', 'a: 1\nb: 2\na: 3', ':3: the key "a" is given twice'],
    ['a duplicate key in JSON', '{"a": 1,\n"a": 2}', ':2: the key "a" is given twice'],
    ['two documents', 'a: 1\n---\na: 2', ':2: a second document'],
    ['a tab', 'a:\n\tb: 1', ':2: this line is indented with a tab'],
    ['a decimal comma in braces', 'a: 1\nb: { c: 3,5, d: 1 }', ':2: a decimal comma inside { }'],
    ['an unclosed bracket', 'a: [1, 2\nb: 3', ':2: this is not valid YAML or JSON'],
    ['a missing colon', 'a: 1\nb 2\nc: 3', ':2: this line is not "key: value"'],
    ['a no-break space', 'a: 1\nb:\u00A02\nc: 3', ':2: this line holds a no-break'],
    ['a code fence', '```yaml\na: 1\n```', ':1: this line is a Markdown code fence'],
    ['a comment in JSON', '// note\n{ "a": 1 }', ':1: comments start with "#"'],
    ['a tag', 'a: !include b.yaml', ':1: tags'],
    ['an alias inside its anchor', 'a: &a [*a]', ':1: *a needs a complete &a'],
    ['an alias bomb', aliasBomb, 'aliases expand to over a million values'],
    ['deep brackets', '['.repeat(1e6), ':1: the nesting is over 64 levels'],
    ['deep lists', '- '.repeat(1e5), ':1: the nesting is over 64 levels'],
  ])('refuses %s', (_, text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  it('throws nothing but InputError, whatever the text', () => {
    const piece = fc.constantFrom(
      ...'{}[],:?-#|>"\'\n\t ',
      ': ',
      '- ',
      'a',
      '1',
      '&a ',
      '*a',
      '<<',
      '---',
      '!',
      '%',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 16 }), (pieces) => {
        try {
          parse(pieces.join('')).placeOf(['a', 0, 'a']);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 1, numRuns: 3000 },
    );
  });
});
