import { describe, expect, it } from 'vitest';
import { readTextFile } from '../../src/input/text-file.js';
import { parseXml } from '../../src/input/xml.js';
import { scratchFile } from '../support/scratch.js';

describe('XML', () => {
  it('gives each element the line on which it begins, and skips comments', () => {
    const root = parseXml(
      '\n<?xml version="1.0"?>\n<a>\n<!-- <b n="0"/> -->\n<b\n n=" 2 "/>\n<c>&lt;3</c></a>',
      'f',
    );
    expect(root.children.map(({ name, place }) => [name, place.line])).toEqual([
      ['b', 5],
      ['c', 7],
    ]);
    expect([root.child('b').number('n'), root.child('c').text]).toEqual([2, '<3']);
  });

  it('honours a declared code page', () => {
    const file = scratchFile(
      'f.xml',
      Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a n="Straße"/>', 'latin1'),
    );
    expect(parseXml(readTextFile(file, 1000), file).string('n')).toBe('Straße');
  });

  it('does not take a default for an attribute in the wrong case', () => {
    expect(() => parseXml('<a Offset="2"/>', 'f').number('offset', 0)).toThrow('write "offset"');
  });

  it.each([
    ['entity expansion', '<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]>\n<a>&y;</a>', 'f:1: entities'],
    ['an external entity', '<!DOCTYPE a [<!ENTITY x SYSTEM "other.txt">]><a>&x;</a>', 'f:1: entities'],
    ['an external DTD', '<!DOCTYPE a SYSTEM "a.dtd"><a/>', 'f:1: entities'],
    ['deep nesting', '<a>'.repeat(100_000), 'levels deep'],
    ['an unclosed tag', '<a>\n<b>\n</a>', 'f:3: this is not well-formed'],
    ['nothing', ' \n', 'empty'],
  ])('refuses %s', (_, text, message) => {
    expect(() => parseXml(text, 'f')).toThrow(message);
  });
});

it.each(['<a>\n<b\u00A0c="1"/></a>', '<a>\n<b c=“1”/></a>'])('names what pasting left in %j', (text) => {
  expect(() => parseXml(text, 'a.xml')).toThrow(/a\.xml:2: .*no-break space or typographic quote/);
});
