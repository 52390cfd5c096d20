import { describe, expect, it } from 'vitest';
import { readTable } from '../../../src/suite/cases/table.js';

function rowsOf(text) {
  const table = readTable(text, 't.csv', ['speed', 'laneWidth', 'side']);
  return Array.from({ length: table.size }, (_, index) => table.at(index)).map(({ name, values }) => ({
    name,
    ...values,
  }));
}

describe('a table', () => {
  it.each([
    ['clean', 'name,speed,laneWidth,side\n007,-12.5,3.75,left\nb,20,,right\n'],
    ['with semicolons and decimal commas', 'name;speed;laneWidth;side\n007;-12,5;3,75;left\nb;20;;right'],
    ['with tabs', 'name\tspeed\tlaneWidth\tside\n007\t-12.5\t3.75\tleft\nb\t20\t\tright'],
    ['with quoted decimal commas', 'name,speed,laneWidth,side\n007,"-12,5","3,75",left\nb,20,,right'],
    [
      'with a title, blank rows and spare columns',
      'sep=;\nMy cut-ins, v2;;;;\n;;;;\nname;speed;laneWidth;side;\n007;−12.5;3.75;left;\n;;;;\nb;20;;right;\n',
    ],
    [
      'with other spellings and spaces',
      'SIDE, Lane Width ,Speed,Name\n left , 3.75, -12.5,007\nright,,2E1,b',
    ],
  ])('reads the same %s', (_, text) => {
    expect(rowsOf(text)).toEqual([
      { name: '007', speed: -12.5, laneWidth: 3.75, side: 'left' },
      { name: 'b', speed: 20, laneWidth: null, side: 'right' },
    ]);
  });

  it('takes 1,250 for a decimal only where the table shows that it uses decimal commas', () => {
    expect(rowsOf('speed;laneWidth\n1,250;3,5')[0]).toMatchObject({ name: 'row-1', speed: 1.25 });
    expect(() => rowsOf('speed,laneWidth\n"1,250",3.5')).toThrow(/t\.csv:2: speed is 1,250/);
    expect(() => rowsOf('speed;laneWidth\n1.250;3,5')).toThrow(/t\.csv:2: speed is 1\.250/);
  });

  it.each([
    ['', 't.csv:1: the table is empty'],
    ['1,2\n3,4', 't.csv:1: no row near the top names the columns'],
    ['speed,side', 't.csv:1: the table has no row'],
    ['speed,Speed\n1,2', 't.csv:1: the column "speed" stands twice'],
    ['speed,side\n12,5,left', 't.csv:2: this row has a value in a column without a name; quote numbers'],
    ['speed,side\n1,left\n2,"left\n', 'a quotation mark is not closed'],
  ])('refuses %j', (text, message) => {
    expect(() => rowsOf(text)).toThrow(message);
  });
});
