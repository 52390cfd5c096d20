// A plain driver that passes every point of two spaces, and the same driver with one fault at a time.
// Each fault acts on what the driver sees. Its strength is set so that about one random case in 1,000 fails.

import { checked, type NamedDriver } from '../src/driver/checked-driver.js';
import type { DrivingTask, Situation } from '../src/driver/contract.js';
import { clamp } from '../src/math/scalar.js';

/** A vehicle cuts in from the right, and then brakes. The ego is in the left lane. */
export const CUT_INS = `
name: planted
samples:
  count: 1
  of:
    speed: { min: 15, max: 30 }
    closing: { min: 2, max: 6 }
    gap: { min: 16, max: 30 }
    changeTime: { min: 1, max: 2.5 }
    offset: { min: -0.8, max: 0.8 }
    braking: { min: 1, max: 4 }
    length: { min: 3, max: 12 }
    width: [0.8, 1.6, 2, 2.5]
scenario:
  duration: 4
  road: { lanes: 2 }
  ego: { lane: 2, speed: $speed }
  traffic:
    - id: cutter
      lane: 1
      ahead: "\${ $gap + 2.5 + $length / 2 }"
      speed: "\${ $speed - $closing }"
      length: $length
      width: $width
      events:
        - { at: 0, changeLane: { to: 2, offset: $offset, duration: $changeTime } }
        - { at: 1, changeSpeed: { to: 0, rate: $braking } }
`;

/** Eight kinds of hazard from the right or ahead, with company, in the manner of highway-hazards. */
export const MIXED = `
name: mixed
samples:
  count: 1
  of:
    hazard: [cut-in, cut-in-brakes, aborts, straddles, wanders, leader-brakes, leader-slows, leader-leaves]
    company: [none, alongside, fast-car, far-behind]
    vehicle: [car, truck, motorcycle]
    friction: [1, 0.9]
    speed: { min: 15, max: 30 }
    closing: { min: 2, max: 6 }
    gap: { min: 14, max: 28 }
    changeTime: { min: 1, max: 2.5 }
    offset: { min: -0.4, max: 0.4 }
    braking: { min: 1, max: 4 }
    delay: { min: 0.3, max: 1.5 }
    stagger: { min: -3, max: 3 }
scenario:
  duration: 4
  road: { lanes: 3, friction: $friction }
  ego: { lane: 2, speed: $speed }
  traffic:
    - id: other
      lane: "\${ $hazard == 'leader-brakes' or $hazard == 'leader-slows' or $hazard == 'leader-leaves' ? 2 : 1 }"
      ahead: "\${ $gap + ($vehicle == 'truck' ? 8.5 : $vehicle == 'car' ? 4.8 : 3.6) }"
      speed: "\${ $speed - $closing }"
      length: "\${ $vehicle == 'truck' ? 12 : $vehicle == 'car' ? 4.6 : 2.2 }"
      width: "\${ $vehicle == 'truck' ? 2.5 : $vehicle == 'car' ? 1.9 : 0.8 }"
      events:
        - if: "\${ $hazard == 'cut-in' or $hazard == 'cut-in-brakes' or $hazard == 'aborts' }"
          at: 0
          changeLane: { to: 2, offset: $offset, duration: $changeTime }
        - if: "\${ $hazard == 'straddles' }"
          at: 0
          changeLane: { to: 2, offset: "\${ $offset - 1.3 }", duration: $changeTime }
        - { if: "\${ $hazard == 'wanders' }", at: 0, changeLane: { to: 1, offset: 0.4, duration: $changeTime } }
        - if: "\${ $hazard == 'aborts' or $hazard == 'leader-leaves' }"
          at: "\${ $changeTime + $delay / 2 }"
          changeLane: { to: 1, duration: $changeTime }
        - if: "\${ $hazard == 'cut-in-brakes' or $hazard == 'leader-brakes' }"
          at: $delay
          changeSpeed: { to: 0, rate: $braking }
        - if: "\${ $hazard == 'leader-slows' or $hazard == 'straddles' }"
          at: $delay
          changeSpeed: { to: "\${ $speed / 2 }", rate: $braking }
    - { if: "\${ $company == 'alongside' }", id: neighbour, lane: 3, ahead: $stagger, speed: $speed }
    - { if: "\${ $company == 'fast-car' }", id: fast-car, lane: 3, ahead: -12, speed: "\${ 1.3 * $speed }" }
    - { if: "\${ $company == 'far-behind' }", id: follower, lane: 2, ahead: -90, speed: $speed }
`;

/** What the driver makes of a situation, in m and m/s. */
interface Seen {
  readonly speed: number;
  readonly gap: number;
  readonly leaderSpeed: number;
  /** Of the other vehicle's centre, to the left of the ego's lane's. */
  readonly across: number;
  readonly length: number;
  readonly width: number;
}

/** `braking` is what the sound driver would do, and `aim` where in its lane it would be. */
type Fault = (seen: Seen, braking: number, strength: number) => { braking?: number; aim?: number };

function bell(value: number, centre: number, spread: number): number {
  return Math.exp(-(((value - centre) / spread) ** 2) / 2);
}

export const FAULTS = {
  // In a corner of the space: the hardest cases fail first.
  'weak brakes': {
    strength: 1.033,
    act: (_, braking, strength) => ({ braking: Math.min(braking, 4 / strength) }),
  },
  // Inside the space, and away from the hardest cases.
  'a dip in its gains': {
    strength: 0.81,
    act: ({ leaderSpeed, length, across }, braking, strength) => ({
      braking:
        braking *
        Math.max(
          0,
          1 - strength * bell(length, 8.5, 1.2) * bell(across, -0.3, 0.6) * bell(leaderSpeed, 15, 8),
        ),
    }),
  },
  // For one value of a list only.
  'misjudges motorcycles': {
    strength: 0.4,
    act: ({ width, across }, braking, strength) => ({
      braking: width < 1 ? braking * Math.max(0, 1 - strength * Math.abs(across)) : braking,
    }),
  },
  // Another criterion: it leaves the road, and no collision comes nearer on the way there.
  'shies from lorries (held out)': {
    strength: 0.835,
    act: ({ speed, gap, length, width }, _, strength) => ({
      aim: strength * bell(speed, 20, 4) * (width / 2.5) * (length / 12) * Math.min(1, 14 / gap),
    }),
  },
  // In one kind of hazard of eight, while a neighbour is often nearer than the vehicle that it will hit.
  'slights a vehicle on the line (held out)': {
    space: MIXED,
    strength: 0.84,
    act: ({ across, leaderSpeed }, braking, strength) => ({
      braking: braking * Math.max(0, 1 - strength * bell(across, -1.4, 0.3) * bell(leaderSpeed, 17, 6)),
    }),
  },
  // No near miss leads to it.
  'blind to one length': {
    strength: 0.625,
    act: ({ length }, braking, strength) => ({
      braking: Math.abs(length - 7) < 0.01 * strength ? 0 : braking,
    }),
  },
} satisfies Record<string, { space?: string; strength: number; act: Fault }>;

/** It has no watchdog, which would take most of a run's time. */
export function plantedDriver({ act, strength }: { act: Fault; strength: number }): NamedDriver {
  const create = ({ road, lane }: DrivingTask): ReturnType<typeof checked> =>
    checked({
      end() {},
      plan({ ego, s, actors }: Situation) {
        const centre = road.lanes[lane].centre(s);
        const other = actors.find(({ x, y }) => x > ego.x - 10 && y < centre + 2.5) ?? actors[0];
        const { length, width } = other;
        const gap = Math.max(0.1, other.x - ego.x - (length + ego.length) / 2);
        const seen = { speed: ego.vx, gap, leaderSpeed: other.vx, across: other.y - centre, length, width };
        const isAhead = Math.abs(seen.across) < 3.2;
        const sound = isAhead ? clamp(1.2 * (ego.vx - other.vx) + 0.3 * (15 - gap), 0, 8) : 0;
        const { braking = sound, aim = 0 } = act(seen, sound, strength);
        const sideways = 3 * (centre + aim - ego.y) - 3 * ego.vy;
        return { acceleration: -braking, yawRate: sideways / Math.max(5, ego.vx) };
      },
    });
  return { name: 'planted', create };
}
