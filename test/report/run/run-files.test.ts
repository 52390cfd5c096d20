import { appendFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it, vi } from 'vitest';
import { InputError } from '../../../src/input/errors.js';
import { RunFiles } from '../../../src/report/run/run-files.js';
import { scratchFolder } from '../../support/scratch.js';
import { resultWith, roadOf, tickAt, ticksOf, writeRun } from '../made-up-run.js';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, writeFileSync: vi.fn(fs.writeFileSync), appendFileSync: vi.fn(fs.appendFileSync) };
});

const scenario = { road: roadOf() };
const traceOf = (ticks) => writeRun({ ticks }).read('trace.csv');
const failure = (code) => Object.assign(new Error(code), { code });

describe('trace.csv', () => {
  it('has a row per vehicle per tick, with the extra columns for the ego alone', () => {
    const lines = traceOf(ticksOf(161)).split('\n');
    expect(lines[0]).toBe(
      'time,entity,x,y,heading,speed,length,width,acceleration,yaw_rate,throttle,brake,steer,plan_status,clearance',
    );
    expect(lines).toHaveLength(1 + 2 * 161 + 1);
    // At 4 s the cars are level, 4 m apart centre to centre; 0.1·sin 4 = −0.07568.
    expect(lines[161]).toBe('4,ego,80,0,0,20,5,2,-1,-0.07568,0,0.25,0.01,emergency,2');
    expect(lines[162]).toBe('4,tv1,80,-4,0,15,5,2,,,,,,,');
  });

  it('keeps 0.1 mm far from the origin, and prints neither "-0" nor an exponent', () => {
    const tick = tickAt(3);
    const ego = { ...tick.ego, x: 5_412_345.67894, y: -1e-9, heading: 1.2e-6, yawRate: -0 };
    const [row] = parse(traceOf([{ ...tick, ego, actors: [] }]), { columns: true });
    expect(row).toMatchObject({
      time: '0.15',
      x: '5412345.6789',
      y: '0',
      heading: '0.000001',
      yaw_rate: '0',
    });
    expect(row.clearance).toBe('');
  });

  it('has the same bytes whatever the planning took', () => {
    expect(traceOf(ticksOf(50))).toBe(traceOf(ticksOf(50)));
  });

  it.each([
    ['a,"b"\nc', 'a,"b"\nc'],
    ['a\rb', 'a\rb'],
    ['Straße 车', 'Straße 车'],
    ['=1+1', "'=1+1"],
    ['@SUM(A1)', "'@SUM(A1)"],
    ['-2+3', "'-2+3"],
  ])('keeps the name %j as text', (other, expected) => {
    const rows = parse(traceOf(ticksOf(2, { other })), { columns: true });
    expect(rows.map((row) => row.entity)).toEqual(['ego', expected, 'ego', expected]);
  });

  it('reaches the disk while the run goes on', () => {
    const folder = scratchFolder();
    const files = new RunFiles(folder, scenario);
    for (const tick of ticksOf(2000)) files.record(tick);
    expect(statSync(join(folder, 'trace.csv')).size).toBeGreaterThan(100_000);
  });
});

describe('the folder of a run', () => {
  it.each([0, 1, 161])('holds the three files after %i ticks', (count) => {
    const result = resultWith();
    const { folder, read } = writeRun({ ticks: ticksOf(count), result });
    expect(readdirSync(folder).sort()).toEqual(['report.html', 'result.json', 'trace.csv']);
    expect(JSON.parse(read('result.json'))).toEqual(result);
    expect(parse(read('trace.csv'))).toHaveLength(1 + 2 * count);
  });

  it('loses an earlier run as soon as the next starts, and nothing else', () => {
    const { folder, read } = writeRun();
    writeFileSync(join(folder, 'notes.txt'), 'mine');
    new RunFiles(folder, scenario);
    expect(readdirSync(folder).sort()).toEqual(['notes.txt', 'trace.csv']);
    expect(parse(read('trace.csv'))).toHaveLength(1);
  });

  it('is made with its parents', () => {
    const folder = join(scratchFolder(), 'a', 'b');
    new RunFiles(folder, scenario);
    expect(readFileSync(join(folder, 'trace.csv'), 'utf8')).toMatch(/^time,entity/);
  });

  it('is refused when a file has its name', () => {
    const path = join(scratchFolder(), 'taken');
    writeFileSync(path, '');
    expect(() => new RunFiles(path, scenario)).toThrow(InputError);
    expect(() => new RunFiles(path, scenario)).toThrow(`${path}: Cannot write here: a file stands where`);
  });

  it('is refused when a folder has the name of one of its files', () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'result.json'));
    expect(() => new RunFiles(folder, scenario)).toThrow(/result\.json: .*a folder has this name/);
  });

  it('is refused before the run when it is not writable', () => {
    vi.mocked(writeFileSync).mockThrowOnce(failure('EACCES'));
    expect(() => new RunFiles(scratchFolder(), scenario)).toThrow(/trace\.csv: .*Make the folder writable/);
  });

  it('reports a disk that fills during the run', () => {
    const files = new RunFiles(scratchFolder(), scenario);
    vi.mocked(appendFileSync).mockThrowOnce(failure('ENOSPC'));
    expect(() => {
      for (const tick of ticksOf(2000)) files.record(tick);
    }).toThrow(/trace\.csv: .*the disk is full\. Free some space/);
  });

  it('holds no half result when the disk fills at the end', () => {
    const folder = scratchFolder();
    const files = new RunFiles(folder, scenario);
    vi.mocked(writeFileSync).mockImplementationOnce((path) => {
      appendFileSync(path, '{ "verdict": "pa');
      throw failure('ENOSPC');
    });
    expect(() => files.finish(resultWith())).toThrow(/result\.json: .*the disk is full/);
    expect(readdirSync(folder)).toEqual(['trace.csv']);
  });
});
