import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/input/errors.js';
import { evaluate, substitute } from '../../src/input/expression.js';

const VALUES = { a: 3, b: -2, side: 'Left', none: null, yes: true };
const scope = {
  refuse: (problem) => new InputError(problem),
  valueOf(name) {
    if (!Object.hasOwn(VALUES, name)) throw new InputError(`no ${name}`);
    return VALUES[name];
  },
};

describe('an expression', () => {
  it.each([
    ['1 + 2 * $a - 8 / 4 / 2', 6],
    ['-$b * -(1 + $a) % 5', -3],
    ['$a - -$b', 1],
    ['min(abs($b), $a) * sign($b) + round(-2.5) + pow(2, 3) + 1e1', 13],
    ['cos(pi)', -1],
    ["$side == 'left' ? 3 : 1", 3],
    ['not $yes or $a > 2 and $none == null', true],
    ['$none != null and $none > 1', false],
  ])('%s is %s', (text, expected) => {
    expect(evaluate(text, scope)).toBe(expected);
  });

  it('is substituted only as a whole value', () => {
    expect(['$a', ` \${$a + 1} `, 'costs $a', 'a'].map((text) => substitute(text, scope))).toEqual([
      3,
      4,
      'costs $a',
      'a',
    ]);
  });

  it.each([
    ['1 / 0', 'division by zero'],
    ['a + 1', 'write $a'],
    ['$side + 1', 'where a number is needed'],
    ['sqr(4)', 'did you mean "sqrt"'],
    ['min(1)', 'exactly 2'],
    ['1,5', 'not one expression'],
    ['(1 +', 'not a valid expression'],
    ['', 'not one expression'],
    ['process.exit(1)', 'unknown function'],
    ['constructor(1)', 'unknown function'],
    ['$side.length', 'not one expression'],
    [`${'-'.repeat(1500)}1`, 'operations deep'],
    ['('.repeat(5000), 'characters long'],
  ])('%s is refused', (text, message) => {
    expect(() => evaluate(text, scope)).toThrow(message);
  });

  it('gives a finite value or an InputError, whatever the text', () => {
    const token = fc.constantFrom(
      ...'$a $b $side $x 1 0 .5 1e999 ( ) ( ) + - * / % , ? : [ ] . \' " == < not and pi min sqrt this ; ** ~ \\'.split(
        ' ',
      ),
    );
    const text = fc.oneof(
      fc.array(token, { maxLength: 12 }).map((tokens) => tokens.join(' ')),
      fc.string({ unit: 'binary' }),
    );
    const behaves = (written) => {
      try {
        const value = evaluate(written, scope);
        return value === null || Number.isFinite(value) || ['string', 'boolean'].includes(typeof value);
      } catch (error) {
        return error instanceof InputError;
      }
    };
    fc.assert(fc.property(text, behaves), { seed: 1, numRuns: 20_000 });
  });

  it('agrees with arithmetic on random trees', () => {
    const operations = { '+': (x, y) => x + y, '-': (x, y) => x - y, '*': (x, y) => x * y };
    const { tree } = fc.letrec((again) => ({
      tree: fc.oneof(
        { maxDepth: 5 },
        fc.integer({ min: -9, max: 9 }).map((n) => [String(n), n]),
        fc
          .tuple(again('tree'), fc.constantFrom('+', '-', '*'), again('tree'))
          .map(([x, op, y]) => [`(${x[0]} ${op} ${y[0]})`, operations[op](x[1], y[1])]),
      ),
    }));
    fc.assert(
      fc.property(tree, ([text, value]) => evaluate(text, scope) === value),
      { seed: 2, numRuns: 1000 },
    );
  });
});
