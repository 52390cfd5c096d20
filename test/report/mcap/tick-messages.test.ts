import { describe, expect, it } from 'vitest';
import { PLAN_STATUSES } from '../../../src/driver/contract.js';
import { TickMessages } from '../../../src/report/mcap/tick-messages.js';
import { Lane, Road } from '../../../src/road/road.js';
import { roadOf, tickAt, ticksOf, withFutures } from '../made-up-run.js';

function messagesOn(topic, ticks, road = roadOf()) {
  const messages = new TickMessages(road);
  return ticks
    .flatMap((tick) => [...messages.of(tick, null)])
    .filter(([name]) => name === topic)
    .map(([, content]) => JSON.parse(JSON.stringify(content)));
}

const pointsOf = ({ pose: { position }, points }) =>
  points.map(({ x, y }) => ({ x: x + position.x, y: y + position.y }));
const roadLines = (road, s) =>
  messagesOn('/scene/road', [{ ...tickAt(0), s }], road)[0].entities[0].lines.map(pointsOf);

describe('the messages of a tick', () => {
  it('delete an actor once, when it vanishes', () => {
    const ticks = ticksOf(4).map((tick, index) => (index < 2 ? tick : { ...tick, actors: [] }));
    expect(messagesOn('/scene/actors', ticks).map(({ deletions }) => deletions)).toEqual([
      [],
      [],
      [{ id: 'tv1', type: 0, timestamp: { sec: 0, nsec: 100_000_000 } }],
      [],
    ]);
  });

  it('give the plan a colour for each status', () => {
    const tick = tickAt(0);
    const ticks = PLAN_STATUSES.map((status) => ({ ...tick, plan: { ...tick.plan, status } }));
    const lines = messagesOn('/scene/plan', ticks).map(({ entities }) => entities[0].lines[0]);
    expect(new Set(lines.map(({ color }) => JSON.stringify(color))).size).toBe(PLAN_STATUSES.length);
    expect(pointsOf(lines[0])).toEqual(tick.plan.states.map(([x, y]) => ({ x, y })));
  });

  it('size an ellipse by its 95% diameters', () => {
    const last = messagesOn('/scene/predictions', [tickAt(0)])[0].entities[0].cylinders.at(-1);
    expect(last.pose.position).toMatchObject({ x: 95, y: -4 });
    // χ² with two degrees of freedom is below 5.991 with probability 0.95.
    expect(last.size.x).toBeCloseTo(2 * Math.sqrt(5.991 * 1.35), 1);
    expect(last.size.y).toBeCloseTo(2 * Math.sqrt(5.991 * 0.1), 1);
  });

  it('give a branch the colour and the words of the future that it answers', () => {
    const [plan, predictions] = ['/scene/plan', '/scene/predictions'].map(
      (topic) => messagesOn(topic, [withFutures(tickAt(0))])[0].entities[0],
    );
    const [branch, answered] = [plan.lines[1], predictions.lines.at(-1)];
    expect(pointsOf(branch)[0]).toEqual({ x: 20, y: 0 });
    expect({ ...answered.color, a: 1 }).toEqual(branch.color);
    expect(answered.color.a).toBeLessThan(predictions.lines.at(-2).color.a);
    expect([plan, predictions].map(({ texts }) => texts.at(-1).text)).toEqual([
      'if tv1: change 2%',
      'tv1: change 2%',
    ]);
  });

  it('leave out a signal that has no value', () => {
    const tick = tickAt(0);
    const [signals] = messagesOn('/ego', [{ ...tick, plan: { ...tick.plan, controls: [] } }]);
    expect(signals).not.toHaveProperty('clearance');
    expect(signals).not.toHaveProperty('planned_acceleration');
  });
});

describe('the drawn road', () => {
  it('is renewed every 27 m', () => {
    expect(messagesOn('/scene/road', ticksOf(100))).toHaveLength(4);
  });

  it('surrounds the ego, and no more, 200 km on', () => {
    const [right] = roadLines(roadOf(), 200_000);
    expect(200_000 - right[0].x).toSatisfy((behind) => behind > 100 && behind < 150);
    expect(right.at(-1).x - 200_000).toSatisfy((ahead) => ahead > 250 && ahead < 300);
  });

  it('follows a bend', () => {
    const [right, left] = roadLines(roadOf(1 / 100), 110);
    const radius = ({ x, y }) => Math.hypot(x, y - 100);
    for (const point of right) expect(radius(point)).toBeCloseTo(106, 3);
    for (const point of left) expect(radius(point)).toBeCloseTo(94, 3);
  });

  it.each([
    ['left', { right: [0, 0], left: [4, 0] }, { right: [-4, -4], left: [0, 0] }],
    ['right', { right: [-4, 0], left: [0, 0] }, { right: [0, 0], left: [4, 4] }],
  ])('has no lane line where the %s lane has tapered away', (side, ending, through) => {
    const lanes = [ending, through].map((borders) => new Lane({ stations: [50, 100], ...borders }));
    const road = new Road(roadOf().line, side === 'left' ? lanes.toReversed() : lanes);
    expect(roadLines(road, 0)[2].at(-1)).toEqual({ x: 93, y: 0 });
  });

  it('is closed at a dead end', () => {
    const { line, lanes } = roadOf();
    const [outline] = roadLines(new Road(line, lanes, 70), 0);
    expect(outline.filter(({ x }) => x >= 70)).toEqual([
      { x: 70, y: -6 },
      { x: 70, y: 6 },
    ]);
  });
});
