import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../../src/input/package-files.js';
import { draftOfCase } from '../../../src/suite/cases/case-draft.js';
import { casesOf, FOLLOWING, rowsOf } from './suite-with-table.js';

const SIDES = `labels: [side]
scenario: { duration: 1, road: { lanes: 1, laneWidth: $laneWidth }, ego: { lane: 1, speed: $speed } }`;
const sidesOf = (text) => rowsOf(text, SIDES);
const column = (name, ...rest) => rowsOf(...rest).map((row) => row[name]);
const withSpeed = (expression) => FOLLOWING.replace('$speed', `"\${ ${expression} }"`);
const idsOf = (entry) =>
  draftOfCase(entry, {})
    .build()
    .source.traffic.map(({ id }) => id);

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
    expect(sidesOf(text)).toEqual([
      { name: '007', speed: -12.5, laneWidth: 3.75, side: 'left' },
      { name: 'b', speed: 20, laneWidth: null, side: 'right' },
    ]);
  });

  it('takes 1,250 for a decimal only where the table shows that it uses decimal commas', () => {
    expect(sidesOf('speed;laneWidth\n1,250;3,5')[0]).toMatchObject({ name: 'row-1', speed: 1.25 });
    expect(() => sidesOf('speed,laneWidth\n"1,250",3.5')).toThrow(/t\.csv:2: speed is 1,250/);
    expect(() => sidesOf('speed;laneWidth\n1.250;3,5')).toThrow(/t\.csv:2: speed is 1\.250/);
  });

  it.each([
    ['', 't.csv:1: the table is empty'],
    ['1,2\n3,4', 't.csv:1: no row near the top names the columns'],
    ['speed,side', 't.csv:1: the table has no row'],
    ['speed,Speed\n1,2', 't.csv:1: the column "speed" stands twice'],
    ['speed,side\n12,5,left', 't.csv:2: this row has a value in a column without a name; quote numbers'],
    ['speed,side\n1,left\n2,"left\n', 'a quotation mark is not closed'],
  ])('refuses %j', (text, message) => {
    expect(() => sidesOf(text)).toThrow(message);
  });
});

describe('labels and ids', () => {
  const TYPED = ['1.1', '1.10', '007', '7', '12E3', 'no', '1,10', '1.250', '12345678901234567890'];
  const TABLE = `name;speed;gap;req\n${TYPED.map((id) => `${id};15,0;040;${id}`).join('\n')}`;

  it('stay as typed, while numbers are numbers', () => {
    expect(rowsOf(TABLE)).toEqual(TYPED.map((id) => ({ name: id, speed: 15, gap: 40, req: id })));
  });

  it('stay numbers where that loses nothing, as in earlier summaries', () => {
    expect(column('req', 'speed,gap,req\n1,9,7\n1,9,1.5\n1,9,x\n1,9,TRUE')).toEqual([7, 1.5, 'x', true]);
  });

  it('reach the scenario as typed', () => {
    expect(casesOf(TABLE, FOLLOWING.replace('id: lead', 'id: $req')).flatMap(idsOf)).toEqual(TYPED);
  });

  it('can be calculated with too', () => {
    const [entry] = casesOf('req,gap\n007,40', withSpeed('$req + 1').replace('id: lead', 'id: $req'));
    expect([idsOf(entry), draftOfCase(entry, {}).build().ego.speed]).toEqual([['007'], 8]);
  });

  it.each(TYPED)('are told apart by --filter and by where: %s', (id) => {
    expect(column('name', TABLE, FOLLOWING, { filter: [`req=${id}`] })).toEqual([id]);
    expect(column('name', TABLE, `${FOLLOWING}where: "\${ $req == '${id}' }"`)).toEqual([id]);
  });

  it('stay as typed in a grid and among samples', () => {
    const list = "[1.1, 1.10, 007, 12E3, no, '1,10']";
    const typed = ['1.1', '1.10', '007', '12E3', 'no', '1,10'];
    expect(rowsOf(undefined, `${FOLLOWING}grid: { speed: [10.0], gap: [040], req: ${list} }`)).toEqual(
      typed.map((req) => ({ name: `s,speed=10,gap=40,req=${req}`, speed: 10, gap: 40, req })),
    );
    const samples = `samples: { count: 60, of: { speed: [1], gap: [9], req: ${list} } }`;
    expect(new Set(column('req', undefined, FOLLOWING + samples))).toEqual(new Set(typed));
  });

  it('stay as typed in YAML, through aliases and after a dropped entry', () => {
    const traffic = `traffic:
    - { if: false, id: 2.0, lane: 1, ahead: 10, speed: 1 }
    - { id: 1.1, lane: 1, ahead: 20, speed: &speed 1.10 }
    - { id: *speed, lane: 1, ahead: 30, speed: 1 }
    - { ID: 12E3, lane: 1, ahead: 40, speed: 1 }`;
    const [entry] = casesOf(
      undefined,
      `name: 2.10\ngrid: { speed: [1] }\n${FOLLOWING.replace(/traffic.*/, traffic)}`,
    );
    expect([entry.name, ...idsOf(entry)]).toEqual(['2.10,speed=1', '1.1', '1.10', '12E3']);
  });

  it('are read in Windows-1252, and from ="007"', () => {
    const table = Buffer.from('name;speed;gap [\xb5m];req\nGr\xf6\xdfe \x96 5\xb0;1;4E7;="007"', 'latin1');
    expect(rowsOf(table)).toEqual([{ name: 'Größe – 5°', speed: 1, gap: 40, req: '007' }]);
  });
});

it("reads a spreadsheet's truth values in its own language, and refuses its errors", () => {
  const suite = FOLLOWING.replace('id: lead', 'if: $on, id: lead');
  expect(column('on', 'speed;gap;on\n1;9;WAHR\n1;9;FALSCH', suite)).toEqual([true, false]);
  expect(() => rowsOf('speed;gap;on\n1;9;#N/A', suite)).toThrow('t.csv:2: on is #N/A');
});

it.each(['1,250.5', '1.250,5', '1 250,5', "1'250.5"])('reads the thousands of %s', (gap) => {
  expect(column('gap', `speed;gap\n1;${gap}`)).toEqual([1250.5]);
});

describe('units', () => {
  it.each([
    ...[
      'speed [km/h]',
      'Speed (km/h)',
      'speed in km/h',
      'speed / km/h',
      'speed, kph',
      'speed_kmh',
      'speed km/h',
    ]
      .concat('speed (in km/h)', 'speed[km h⁻¹]', '"speed\n[KM/H]"')
      .map((heading) => `name;${heading};gap (m)\na;54;40`),
    'name;speed;gap\n;km/h;m\na;54;40',
    'name;speed;gap\nUnit;[km/h];[cm]\na;54;4000',
    'name;speed [kph];gap\n-;km/h;-\na;54;40',
    'name;speed [km/h];gap\n;-;-\na;５４;40',
    ';km/h;m\nname;speed;gap\na;54;40',
    'name;speed [mph];gap\na;54 km/h;40',
  ])('are converted in %j', (table) => {
    expect(rowsOf(table)).toEqual([{ name: 'a', speed: 15, gap: 40 }]);
  });

  it('are SI in expressions and settings, and can be filtered by', () => {
    const suite = `${withSpeed('$speed + 1')}  config: { limits: { decel: $b, yawRate: $r }, road: { friction: $mu } }`;
    const table = 'speed [km/h],gap,b [g],r [°/s],mu [%]\n54,9,0.5,18,80\n72,9,1,1,1';
    expect(rowsOf(table, suite, { filter: ['speed=54km/h'] })).toEqual([
      { name: 'row-1', speed: 15, gap: 9, b: 4.903325, r: expect.closeTo(Math.PI / 10, 12), mu: 0.8 },
    ]);
  });

  it.each(['$speed / 3.6', '($speed - 0) * 1000 / 3600', '0.2778 * $speed'])(
    'are not converted twice by %s',
    (expression) => {
      expect(column('speed', 'speed [km/h],gap\n54,9', withSpeed(expression))).toEqual([54]);
      expect(column('speed', 'speed [m/s],gap\n15,9', withSpeed(expression))).toEqual([54]);
    },
  );

  it('become those that an .xosc takes', () => {
    const suite = `scenario: ${packageFile('examples/cut-in.xosc')}`;
    expect(rowsOf('EgoKph [km/h],Gap [ft]\n90,100', suite)).toEqual([
      { name: 'row-1', EgoKph: 90, Gap: 30.48 },
    ]);
    expect(() => rowsOf('Gap [s]\n1', suite)).toThrow('t.csv:1: Gap is in s, a unit of time');
  });

  it('stay with a label', () => {
    expect(column('req', 'speed,gap,req [km/h]\n1,9,50.0')).toEqual(['50.0 km/h']);
  });

  it.each([
    ['speed [m],gap\n1,9', ':1: speed is in m, a unit of length, but the scenario uses it as speed'],
    ['speed,gap\nkm/h,s\n1,9', ':2: gap is in s, a unit of time'],
    [
      'speed (knots),gap\n1,9',
      ':1: speed is in "knots", which is no known unit; the scenario uses it as speed',
    ],
    ['name,speed,gap\nunit,knots,rods\na,1,9', ':2: speed is in "knots"'],
    ['speed,gap,req (old)\n1,9,1', ':1: req is in "old", which is no known unit'],
    ['speed [mph],gap\nkm/h,m\n1,9', ':2: speed is in "km/h" here, and in "mph" on line 1'],
    ['All speeds in km/h\nspeed,gap\n54,9', ':1: this row speaks of km/h, but speed would be read in SI'],
    ['speed,gap\n54,9\n* Gaps in ft.', ':3: this row speaks of ft'],
  ])('are refused in %j', (table, message) => {
    expect(() => rowsOf(table)).toThrow(`t.csv${message}`);
  });

  it('are refused where the scenario converts in one place only', () => {
    const suite = withSpeed('$speed / 3.6').replace('speed: 10', 'speed: $speed');
    expect(() => rowsOf('speed [km/h],gap\n54,9', suite)).toThrow('in one place but not in another');
  });
});

describe('rows that are no cases', () => {
  const TWO = 'name,speed,gap,req\na,15,40,x\nb,20,50,y\n';

  it.each([
    'Total,35,90,',
    'SUMME:,35,90,',
    'Total (2 cases),,90,',
    'Total,35,90,\nAverage,17.5,45,\nMax,20,50,',
    '* measured, not specified',
    '1) see the specification',
    'Source: test plan, 2024, chapter two',
    ',,,\nAll values were checked on the track.',
    'name,speed,gap,req',
  ])('are left out: %j', (footer) => {
    expect(rowsOf(`Cut-ins at 50 km/h\n${TWO}${footer}`)).toEqual(rowsOf(TWO));
  });

  it('are left out between sections, and do not number the cases', () => {
    const table = 'speed,gap\n1,10\n2,20\nSubtotal,30\n5,11\n6,12\nSubtotal,23\nTotal,53';
    expect(column('name', table)).toEqual(['row-1', 'row-2', 'row-3', 'row-4']);
  });

  it.each([
    ['Total,35,91,', '"Total" looks like a total, but is not the sum'],
    ['Average,17.5,45,z', '"Average" looks like a statistic'],
    ['Mittelwert,17,44,', '"Mittelwert" looks like a statistic'],
    [',35,90,', '"35" holds the sums'],
    ['Yhteensä,35,90,', '"Yhteensä" holds the sums'],
    [',17.5,45,', '"17.5" holds the means'],
    ['cut in from the left,,,', '"cut in from the left" looks like a note'],
    ['Highway\nc,1,9,z', '"Highway" has no values'],
  ])('are refused if they may be cases: %j', (footer, message) => {
    expect(() => rowsOf(TWO + footer)).toThrow(`t.csv:4: the row ${message}`);
  });

  it.each([
    'total-brake-failure,10,40\nb,20,50\nc,30,90',
    'min,10,40\nmax,20,50\nmean,15,45',
    'slow,10,40\naverage,15,45\nmax,20,50',
    'a,10,40\nTotal,20,50\nc,30,60',
    '#1,10,40\n* b,20,50\n1) c,30,60',
  ])('are not seen in %j', (rows) => {
    expect(rowsOf(`name,speed,gap\n${rows}`)).toHaveLength(3);
  });

  it('are not looked for with footer: false', () => {
    expect(column('name', `${TWO}Total,35,90,`, `${FOLLOWING}footer: false`)).toEqual(['a', 'b', 'Total']);
  });

  it('never take a whole case with them, whatever its numbers', () => {
    const name = fc.constantFrom(
      'a',
      '',
      'min',
      'max',
      'mean',
      'Average',
      '# 1',
      '* x',
      'Note: y',
      'total loss',
    );
    const row = fc.tuple(name, fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 4 }));
    fc.assert(
      fc.property(fc.array(row, { minLength: 1, maxLength: 5 }), (rows) => {
        let read = [];
        try {
          read = column('speed', `name,speed,gap\n${rows.join('\n')}`);
        } catch (error) {
          expect(error.message).toMatch(/t\.csv:\d: the row .*footer: false/);
          return;
        }
        expect(read).toEqual(rows.map(([, speed]) => speed));
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});
