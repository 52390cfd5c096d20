import { offsetFrom, rotateInto } from '../../geometry/box.js';
import { TICK } from '../../loop/tick.js';
import type { Road } from '../../road/road.js';
import type { Director } from '../../scenario/scenario.js';
import type { ActorState, EgoState } from '../../vehicle/state.js';

/** The true world on one tick. */
export interface Snapshot {
  readonly time: number;
  readonly ego: EgoState;
  readonly actors: readonly ActorState[];
  readonly s: number;
}

export type Traffic = Pick<Snapshot, 'time' | 'actors'>;

/** An escape must stay clear for this long after the collision, or it has only put that off. */
const AFTERMATH = 4; // s
/** Scenery has no box, so it is taken to be a wall across the ego's front. */
const WALL = { length: 1, width: 3 }; // m

/** Holds its velocities along and across the road. */
function carriedOn({ line }: Road, actor: ActorState, near: number): (seconds: number) => ActorState {
  const place = line.project(actor, near);
  const velocity = rotateInto(place.heading, actor.vx, actor.vy);
  return (seconds) => {
    const { x, y, heading } = line.poseAt(
      place.s + velocity.x * seconds,
      place.offset + velocity.y * seconds,
    );
    const { x: vx, y: vy } = rotateInto(-heading, velocity.x, velocity.y);
    return { ...actor, x, y, vx, vy, heading: actor.heading + heading - place.heading };
  };
}

/** What the traffic would have gone on to do: `script` is run on, with the ego as if nothing had hit it. */
export function aftermathOf(road: Road, { time, ego, actors, s }: Snapshot, script: Director): Traffic[] {
  const scripted = new Set(script.actors.map(({ id }) => id));
  const others = actors.filter(({ id }) => !scripted.has(id)).map((actor) => carriedOn(road, actor, s));
  // The script's actors that the snapshot lacks are on another level.
  const present = new Set(actors.map(({ id }) => id));
  const isInPlay = ({ id }: ActorState): boolean => present.has(id) || !scripted.has(id);
  const egoAfter = carriedOn(road, ego, s);
  return Array.from({ length: Math.round(AFTERMATH / TICK) }, (_, tick) => {
    const seconds = (tick + 1) * TICK;
    script.advance(egoAfter(seconds - TICK), TICK);
    return {
      time: time + seconds,
      actors: [...script.actors.filter(isInPlay), ...others.map((after) => after(seconds))],
    };
  });
}

export function wallBefore(ego: ActorState, id: string): ActorState {
  return {
    ...ego,
    ...offsetFrom(ego, (ego.length + WALL.length) / 2, 0),
    ...WALL,
    id,
    kind: 'object',
    vx: 0,
    vy: 0,
  };
}
