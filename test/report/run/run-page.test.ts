import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { labelled } from '../../../src/input/located.js';
import { Road } from '../../../src/road/road.js';
import { buildScenario } from '../../../src/scenario/native/build.js';
import { launchChromium, noChromium } from '../chromium.js';
import { resultWith, roadOf, ticksOf, withFutures, writeRun } from '../made-up-run.js';

const PATIENCE = { timeout: 30_000 }; // only catches a hang

let browser: Browser;
beforeAll(async () => {
  if (!noChromium) browser = await launchChromium();
});
beforeEach(({ skip }) => skip(Boolean(noChromium), noChromium));
afterAll(() => browser?.close());

/** Opens a run's page. The test fails if the page logs an error or asks for anything but itself. */
async function open(run = {}, { hash = '', ...options } = {}) {
  const url = pathToFileURL(writeRun(run).page).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, offline: true, ...options });
  const trouble = [];
  page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('request', (request) => request.url().startsWith(url) || trouble.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(trouble).toEqual([]);
  });
  await page.goto(url + hash);
  await painted(page);
  return page;
}

const painted = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
const clock = async (page) => Number.parseFloat(await page.textContent('#clock'));
const picture = (page) => page.$eval('#scene', (canvas) => canvas.toDataURL());
const plot = (page, title) => page.locator('figure', { hasText: title });
const readings = async (page, title) =>
  (await plot(page, title).locator('.u-value').allTextContents()).slice(1);

/** The bounding box of a canvas's opaque pixels in one of the style sheet's colours; null if there are none. */
function extentOf(canvas, colour) {
  return canvas.evaluate((element, name) => {
    const wanted = Number.parseInt(getComputedStyle(element).getPropertyValue(`--${name}`).slice(1), 16);
    const { data, width } = element.getContext('2d').getImageData(0, 0, element.width, element.height);
    const pixels = new DataView(data.buffer);
    const [xs, ys] = [[], []];
    for (let i = 0; i < data.length / 4; i++) {
      if (pixels.getUint32(4 * i) !== wanted * 256 + 255) continue;
      xs.push(i % width);
      ys.push(Math.floor(i / width));
    }
    const [left, top] = [Math.min(...xs), Math.min(...ys)];
    return xs.length ? { left, top, width: Math.max(...xs) - left, height: Math.max(...ys) - top } : null;
  }, colour);
}
const inScene = (page, colour) => extentOf(page.locator('#scene'), colour);

async function pointOn(page, title, fraction) {
  const { x, y, width, height } = await plot(page, title).locator('.u-over').boundingBox();
  return [x + fraction * width, y + height / 2];
}

it('draws the route and the goal, and says when that was reached', async () => {
  const source = { duration: 9, road: { lanes: 3 }, ego: { lane: 2, speed: 9, goal: { lane: 3, s: 40 } } };
  const { road, route, goal } = buildScenario(labelled(source, 'test'));
  const page = await open({ road, route, goal, result: resultWith({ goal: { reached: true, time: 4.25 } }) });
  expect(await page.innerText('header')).toContain('reached at 4.25');
  expect(await extentOf(page.locator('#overview'), 'goal')).not.toBeNull();
  const before = await picture(page);
  await page.uncheck('#layer-route');
  expect([(await picture(page)) === before, await page.isVisible('#overview')]).toEqual([false, false]);
});

it('heads the page with the verdict, its reasons and what qualifies it', async () => {
  const result = resultWith({
    verdict: 'fail',
    reasons: ['The ego left the road.'],
    predictions: 'exact',
    emergencyBraking: true,
    simulator: { name: 'carla', note: 'Measured on the stand-in.' },
  });
  const header = await (await open({ result })).innerText('header');
  for (const text of ['FAIL', 'left the road', 'carla', 'the stand-in', 'true future', 'Emergency braking']) {
    expect(header).toContain(text);
  }
  expect(header).toMatch(/Least clearance\s+2\.00 m/);
  expect(header).toMatch(/Final lane offset\s+0\.00 m/);
  expect(await (await open()).locator('.notice').count()).toBe(0);
});

it('plays, pauses, and stops at the end', async () => {
  const page = await open({ ticks: ticksOf(1201) });
  await page.click('#play');
  await expect.poll(() => clock(page), PATIENCE).toBeGreaterThan(0.1);
  await page.click('#play');
  const paused = await clock(page);
  await painted(page);
  expect(await clock(page)).toBe(paused);

  await page.locator('#scrub').fill('50');
  await page.selectOption('#rate', '16');
  await page.click('#play');
  await expect.poll(() => clock(page), PATIENCE).toBe(60);
  expect(await page.textContent('#play')).toBe('Play');
});

it('scrubs the picture, the plan status and the plots together', async () => {
  const page = await open();
  const ego = await inScene(page, 'ego');
  expect((await inScene(page, 'traffic')).left).toBeGreaterThan(ego.left + 3 * ego.width);
  expect(await inScene(page, 'emergency')).toBeNull();

  await page.locator('#scrub').fill('4');
  const traffic = await inScene(page, 'traffic');
  expect(traffic.left).toBe(ego.left);
  expect(traffic.top).toBeGreaterThan(ego.top + ego.height); // the ego's right is down
  expect(await inScene(page, 'emergency')).not.toBeNull();
  expect(await page.textContent('#status')).toBe('Plan: emergency');
  expect(await readings(page, 'Speed')).toEqual(['20.00', '15.00']);
  expect(await readings(page, 'Acceleration')).toEqual(['-1.00', '-1.50']);
  expect(await readings(page, 'Yaw rate')).toEqual(['-0.076', '0.050']);
  expect(await readings(page, 'Pedals')).toEqual(['0.00', '0.25']);
  expect(await readings(page, 'Steering')).toEqual(['0.010']);
  expect(await readings(page, 'Clearance')).toEqual(['2.00']);
  const playheads = await page.$$eval('.playhead', (all) =>
    all.map((p) => p.offsetLeft / p.parentNode.clientWidth),
  );
  expect(playheads).toEqual(Array(6).fill(expect.closeTo(0.5, 2)));
});

it('follows the ego round a bend far from the origin', async () => {
  const road = roadOf(1 / 60, { x: 6e5, y: 5e6, heading: 2 });
  const bend = await open({ road, ticks: ticksOf(161, { road }) }, { hash: '#t=6' });
  const straight = await open();
  expect(await inScene(bend, 'ego')).toEqual(await inScene(straight, 'ego'));
  expect((await inScene(bend, 'emergency')).top).toBeLessThan(5); // the plan turns left, out of the top
});

it('draws no road past a dead end', async () => {
  const { line, lanes } = roadOf();
  const page = await open({ road: new Road(line, lanes, 30) });
  const [asphalt, ego] = [await inScene(page, 'asphalt'), await inScene(page, 'ego')];
  const metresAhead = (5 * (asphalt.left + asphalt.width - ego.left)) / ego.width - 2.5;
  expect(Math.abs(metresAhead - 30)).toBeLessThan(1.5);
});

it('opens at the time in its address and steps with the keyboard', async () => {
  const page = await open({}, { hash: '#t=1.5' });
  const times = [await clock(page)];
  for (const key of ['ArrowRight', 'Shift+ArrowRight', 'ArrowLeft', 'End', 'ArrowRight', 'Home']) {
    await page.keyboard.press(key);
    times.push(await clock(page));
  }
  expect(times).toEqual([1.5, 1.55, 2.55, 2.5, 8, 8, 0]);
  expect(await clock(await open({}, { hash: '#t=soon' }))).toBe(0);
});

it('zooms, and switches each layer', async () => {
  const page = await open({ ticks: ticksOf(21).map(withFutures) });
  const whole = await picture(page);
  expect(await page.locator('.legend [class*=intent]').allTextContents()).toEqual([
    'keep',
    'change',
    'cross',
  ]);
  expect(await inScene(page, 'intent-change')).not.toBeNull();
  for (const layer of ['plan', 'predictions', 'polygons', 'futures', 'branches']) {
    await page.uncheck(`#layer-${layer}`);
    expect((await picture(page)) === whole, layer).toBe(false);
    await page.check(`#layer-${layer}`);
    expect((await picture(page)) === whole, layer).toBe(true);
  }
  const { width } = await inScene(page, 'ego');
  await page.click('#zoom-in');
  expect((await inScene(page, 'ego')).width / width).toBeCloseTo(1.4, 1);
});

it('links the plots: one cursor, one time axis, and a click seeks', async () => {
  const page = await open();
  await page.mouse.move(...(await pointOn(page, 'Speed', 0.75)));
  await expect.poll(() => readings(page, 'Acceleration'), PATIENCE).toEqual(['-1.50', '-1.50']);
  expect(await clock(page)).toBe(0);

  await page.mouse.down();
  await page.mouse.move(...(await pointOn(page, 'Speed', 0.25)), { steps: 4 });
  await page.mouse.up();
  expect(await clock(page)).toBe(0);
  await page.mouse.click(...(await pointOn(page, 'Pedals', 0.25)));
  expect(await clock(page)).toBeCloseTo(3, 1); // a quarter of the way from 2 s to 6 s

  await page.mouse.move(0, 0);
  await page.keyboard.press('End');
  await expect.poll(() => readings(page, 'Acceleration'), PATIENCE).toEqual(['-2.00', '-1.50']);
});

it('marks events and the collision, and seeks to them', async () => {
  const events = [
    { name: 'tv1: changeLane', firedAt: 2 },
    { name: 'tv1: changeSpeed', firedAt: null },
  ];
  const page = await open({ result: resultWith({ events, collision: { time: 6, with: 'tv1' } }) });
  const canvas = plot(page, 'Speed').locator('canvas');
  const { width } = await plot(page, 'Speed').locator('.u-over').boundingBox();
  const apart = (await extentOf(canvas, 'collision')).left - (await extentOf(canvas, 'event')).left;
  expect(apart / width).toBeCloseTo(0.5, 1);
  expect(await page.textContent('.unfired')).toContain('tv1: changeSpeed');
  await page.click('li.collision a');
  expect(await clock(page)).toBe(6);
});

it('opens paused just before the failure, which it flags and links to', async () => {
  const failures = [{ criterion: 'road', time: 6.02 }];
  const run = { result: resultWith({ verdict: 'fail', reasons: ['Left the road.'], failures }) };
  const page = await open(run);
  expect([await clock(page), await page.textContent('#play')]).toEqual([4.5, 'Play']);
  const flag = await extentOf(page.locator('#status-strip'), 'failure');
  const { width } = await page.locator('#status-strip').boundingBox();
  expect((flag.left + flag.width / 2) / width).toBeCloseTo(6 / 8, 1);
  expect(await page.textContent('li.failure')).toBe('6.02 sLeft the road.');
  await page.click('.reason a');
  expect(await clock(page)).toBe(6.02);
  await page.evaluate(() => location.replace('#t=1'));
  await page.reload();
  expect(await clock(page)).toBe(1);
});

it('follows the car ahead: its speed, the gap, the time to collision and the headway', async () => {
  // tv1 is in the ego's lane, 15 m ahead of its bumper at first and 5 m/s slower; another car is nearer.
  const ticks = ticksOf(41).map(({ actors: [car], ...tick }) => ({
    ...tick,
    actors: [
      { ...car, id: 'beside', x: tick.ego.x, vx: 20 },
      { ...car, y: 0 },
    ],
  }));
  const criticality = { minTimeToCollision: 1, minTimeHeadway: 0.25, maxRequiredDecel: 2.5 };
  const page = await open({ ticks, result: resultWith({ criticality }) }, { hash: '#t=1' });
  expect(await page.innerText('header')).toMatch(
    /collision\s+1\.00 s\s+Least headway\s+0\.25 s\s+Required braking\s+2\.50/,
  );
  expect(await page.textContent('#other')).toBe('tv1: 15.0 m/s, 10.0 m ahead');
  expect(await page.textContent('#ttc')).toBe('Time to collision 2.0 s');
  expect(await readings(page, 'Speed')).toEqual(['20.00', '15.00']);
  expect(await readings(page, 'Time to collision')).toEqual(['2.00', '0.50']);
  expect(await readings(page, 'Required braking')).toEqual(['1.25']);
  const ego = await inScene(page, 'ego');
  expect((await inScene(page, 'other')).left).toBeGreaterThan(ego.left + 2 * ego.width);
});

it("shows users' text as text", async () => {
  const text = '</script></title><script>document.body.remove()</script><!--<script> "$&" $` &amp;';
  const result = resultWith({
    name: text,
    driver: text,
    reasons: [text],
    simulator: { name: text, note: text },
    events: [{ name: text, firedAt: 1, description: { action: text, trigger: text } }],
    scenario: { parameters: { [text]: text } },
    collision: { time: 2, with: text },
  });
  const page = await open({ result, ticks: ticksOf(61, { other: text }) });
  expect(await page.title()).toBe(`${text}: pass`);
  expect((await page.innerText('body')).split(text)).toHaveLength(1 + 12);
  expect(await page.locator('script').count()).toBe(2);
  expect(await inScene(page, 'traffic')).not.toBeNull();
});

it('forbids requests by its policy, and carries the licence of uPlot', async () => {
  const page = await open();
  const policy = await page.getAttribute('meta[http-equiv=Content-Security-Policy]', 'content');
  expect(policy).toMatch(/^default-src 'none';/);
  expect(policy).not.toMatch(/unsafe|http|\*/);
  expect(await page.content()).toMatch(/Leon Sorokin\s+Permission is hereby granted/);
});

it('opens after a run of one tick, or of none', async () => {
  const result = resultWith({ verdict: 'error', minClearance: null, planMs: { p99: Number.NaN } });
  const one = await open({ result, ticks: ticksOf(1).map((tick) => ({ ...tick, actors: [] })) });
  expect(await readings(one, 'Speed')).toEqual(['20.00']);
  expect(await readings(one, 'Clearance')).toEqual(['–']);
  const none = await (await open({ result, ticks: [] })).innerText('body');
  expect(none).toContain('nothing to replay');
  expect(none).not.toContain('NaN');
});

it('fits a narrow window, and redraws when the colour scheme changes', async () => {
  const long = 'Long_name'.repeat(20);
  const events = [{ name: long, firedAt: 1, description: { action: long, trigger: long } }];
  const scenario = { parameters: { [long]: long } };
  const result = resultWith({
    name: long,
    verdict: 'error',
    reasons: [`Threw.\n  at /${long}.js:1`],
    events,
    scenario,
  });
  const page = await open({ result, ticks: ticksOf(161, { other: long }) });
  await page.setViewportSize({ width: 360, height: 740 });
  await page.emulateMedia({ colorScheme: 'dark' });
  await painted(page);
  const rightEdges = await page.$$eval('canvas, button, dd, p, li span, .key, .u-value, .readout *', (all) =>
    all.map((e) => e.getBoundingClientRect().right),
  );
  expect(Math.max(...rightEdges)).toBeLessThan(360);
  expect(await inScene(page, 'ego')).not.toBeNull();
  expect(await extentOf(plot(page, 'Acceleration').locator('canvas'), 'ego')).not.toBeNull();
});

it('moves a ghost of the ego along the escape, from the last chance on', async () => {
  // From 2 s on it holds 10 m/s in the left lane, and so falls back by 10 m each second.
  const states = Array.from({ length: 5 }, (_, step) => [40 + 10 * step, 4, 10, 0]);
  const way = { manoeuvre: 'moving <left>', startTime: 2, dt: 1, states };
  const collision = { time: 5, with: 'tv1', avoidable: true, threatTime: 1, lastChance: 2, escape: way };
  const page = await open({ result: resultWith({ collision }) });
  expect(await page.innerText('header')).toContain('moving <left> would have kept clear');
  const strip = page.locator('#status-strip');
  const [threat, chance] = [await extentOf(strip, 'threat'), await extentOf(strip, 'escape')];
  expect((chance.left - threat.left) / (await strip.boundingBox()).width).toBeCloseTo(1 / 8, 1);

  expect((await inScene(page, 'escape')).height).toBeLessThan(4); // only the path
  await page.click('.notice.escape a');
  expect(await clock(page)).toBe(2);
  const ego = await inScene(page, 'ego');
  const metres = (pixels) => (pixels * 5) / ego.width;
  expect(metres(ego.top - (await inScene(page, 'escape')).top)).toBeCloseTo(4, 0);
  // At 2.1 s its rear, a metre behind the ego's, is still what lies furthest back.
  await page.evaluate(() => location.assign('#t=2.1'));
  await expect.poll(() => clock(page)).toBe(2.1);
  expect(metres(ego.left - (await inScene(page, 'escape')).left)).toBeCloseTo(1, 0);
  await page.uncheck('#layer-escape');
  expect(await inScene(page, 'escape')).toBeNull();
});

const LABEL_WIDTH = 100; // pixels; a label is outlined in the road's colour

/** A run on a bus: 2 s of lead-in before `ticks`, and 2 s of stop from `stopsAt`. */
function onBus(ticks, stopsAt, changes) {
  const phaseOf = (phase, state, from, speed) =>
    Array.from({ length: 40 }, (_, index) => {
      const time = from + 0.01 + index / 20;
      const controls = { sent: { throttle: 0, brake: 0.35, steer: 0 }, reported: { brake: 0.2 } };
      return {
        time,
        phase,
        state,
        x: 20 * time,
        y: 0,
        heading: 0,
        speed,
        yawRate: 0,
        age: index < 30 ? 0 : 1,
        ...controls,
      };
    });
  const change = { time: stopsAt, from: 'engaged', to: 'safe-stop', cause: 'speed-cap', reason: 'Too fast.' };
  const bus = { changes: [change], counters: { received: 1 }, standing: true, logError: null };
  return {
    ticks,
    ego: { s: 0, length: 5, width: 2 },
    outside: [...phaseOf('lead-in', 'engaged', -2, -3), ...phaseOf('stop', 'safe-stop', stopsAt, 7)],
    result: resultWith({ simulator: { name: 'can', bus }, ...changes }),
  };
}

it('shows the lead-in and the stop of a run on a bus, as outside the scenario', async () => {
  const page = await open(onBus(ticksOf(161), 8));
  expect([await clock(page), await page.textContent('#status')]).toEqual([0, 'Plan: safe']);
  await page.keyboard.press('Home');
  expect(await page.textContent('#status')).toBe('Lead-in: engaged');
  expect((await inScene(page, 'asphalt')).width).toBeGreaterThan(LABEL_WIDTH);
  expect(await readings(page, 'Speed')).toContain('-3.00');
  expect(await readings(page, 'Reported pedals')).toEqual(['0.20']);
  await page.click('.cause-speed-cap a');
  await page.keyboard.press('ArrowRight');
  expect([await clock(page), await page.textContent('#status')]).toEqual([8.01, 'Stop: safe-stop']);
  await page.keyboard.press('End');
  expect(await page.textContent('#status')).toBe('Stop: safe-stop, no fresh report');
  expect((await readings(page, 'Speed'))[0]).toBe('–');
  expect(await extentOf(page.locator('#status-strip'), 'outside')).not.toBeNull();
});

it('replays a run that failed in its lead-in, with no road and no figures', async () => {
  const failed = { verdict: 'error', reasons: ['Too fast.'], simSeconds: 0, planStatus: {} };
  const page = await open(onBus([], 0, failed));
  expect(await clock(page)).toBeCloseTo(-1.5, 0);
  expect((await inScene(page, 'asphalt')).width).toBeLessThan(LABEL_WIDTH);
  expect(await page.locator('.figures').count()).toBe(0);
  expect(await inScene(page, 'ego')).not.toBeNull();
  expect(await plot(page, 'Clearance').count()).toBe(0);
});
