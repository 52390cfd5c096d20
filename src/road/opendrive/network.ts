import { offsetFrom } from '../../geometry/box.js';
import type { XmlElement } from '../../input/xml.js';
import { clamp } from '../../math/scalar.js';
import { intervalOf } from '../../math/table.js';
import type { LinePose } from '../reference-line.js';
import type { Curve } from './plan-view.js';

/** OpenDRIVE's usual record list: a + b·ds + c·ds² + d·ds³, each valid until the next. Zero before the first. */
export class Cubics {
  readonly starts: readonly number[];
  readonly #coefficients: readonly (readonly number[])[];

  constructor(records: readonly XmlElement[], startAttribute: string) {
    const sorted = records.toSorted((a, b) => a.number(startAttribute) - b.number(startAttribute));
    this.starts = sorted.map((record) => record.number(startAttribute));
    this.#coefficients = sorted.map((record) => ['a', 'b', 'c', 'd'].map((name) => record.number(name)));
  }

  at(s: number): number {
    if (!(s >= this.starts[0] - 1e-6)) return 0;
    const index = intervalOf(this.starts, s);
    const [a, b, c, d] = this.#coefficients[index];
    const ds = s - this.starts[index];
    return a + ds * (b + ds * (c + ds * d));
  }
}

export type ContactPoint = 'start' | 'end';

export interface NetworkLane {
  readonly id: number;
  /** Whether ordinary traffic drives on it. */
  readonly drivable: boolean;
  /** Whether it leads onto or off a main road. */
  readonly ramp: boolean;
  /** Whether its traffic moves towards greater s. */
  readonly forward: boolean;
  /** Over the distance from the section's start: its width, or else the t of its outer border. */
  readonly extent: Cubics;
  readonly byBorder: boolean;
  readonly predecessors: readonly number[];
  readonly successors: readonly number[];
}

export interface LaneSection {
  readonly from: number;
  readonly to: number;
  /** By id, without the widthless lane 0. The ids on each side have no gaps. */
  readonly lanes: ReadonlyMap<number, NetworkLane>;
}

export type RoadLink =
  { readonly road: string; readonly contact: ContactPoint | undefined } | { readonly junction: string };

export interface Connection {
  readonly incoming: string;
  /** The connecting road or, in a direct junction, the linked one. */
  readonly outgoing: string;
  readonly contact: ContactPoint;
  readonly lanes: readonly { readonly from: number; readonly to: number }[];
}

export interface RoadNetwork {
  readonly roads: ReadonlyMap<string, NetworkRoad>;
  readonly junctions: ReadonlyMap<string, readonly Connection[]>;
  /** Whether it has any of these. */
  readonly rules: { readonly signals: boolean; readonly speedLimits: boolean };
}

export interface RoadRecords {
  readonly id: string;
  readonly length: number;
  /** The junction that it lies in. */
  readonly junction: string | undefined;
  readonly links: Readonly<Record<ContactPoint, RoadLink | undefined>>;
  readonly curves: readonly Curve[];
  readonly sections: readonly LaneSection[];
  readonly laneOffset: Cubics;
  readonly elevation: Cubics;
  readonly superelevation: Cubics;
}

/** One `<road>`, in its own coordinates: s along its reference line and t to the left of it. */
export class NetworkRoad {
  readonly id: string;
  readonly length: number;
  readonly junction: string | undefined;
  readonly links: RoadRecords['links'];
  readonly curves: readonly Curve[];
  readonly sections: readonly LaneSection[];
  readonly #records: RoadRecords;
  readonly #curveStarts: readonly number[];
  readonly #sectionStarts: readonly number[];

  constructor(records: RoadRecords) {
    ({ id: this.id, length: this.length, junction: this.junction, links: this.links } = records);
    ({ curves: this.curves, sections: this.sections } = records);
    this.#records = records;
    this.#curveStarts = records.curves.map(({ s }) => s);
    this.#sectionStarts = records.sections.map(({ from }) => from);
  }

  /** The heading and curvature are the reference line's. Beyond its ends the road runs on straight. */
  poseAt(s: number, t = 0): LinePose {
    const within = clamp(s, 0, this.length);
    const curve = this.curves[intervalOf(this.#curveStarts, within)];
    const pose = curve.at(Math.max(0, within - curve.s));
    const { x, y } = offsetFrom(pose, s - within, t * Math.cos(this.#records.superelevation.at(within)));
    return { x, y, heading: pose.heading, curvature: s === within ? pose.curvature : 0 };
  }

  elevationAt(s: number, t = 0): number {
    return this.#records.elevation.at(s) + t * Math.sin(this.#records.superelevation.at(s));
  }

  /** Index into `sections`. */
  sectionAt(s: number): number {
    return intervalOf(this.#sectionStarts, s);
  }

  /** The t of a lane's border that is further from lane 0; for lane 0 itself, its t. */
  outerBorder(section: number, lane: number, s: number): number {
    const { from, to, lanes } = this.sections[section];
    const within = clamp(s, from, to);
    const side = Math.sign(lane);
    let t = this.#records.laneOffset.at(Math.min(within, Math.max(from, to - 1e-9)));
    for (let id = side; side !== 0 && side * id <= side * lane; id += side) {
      const { extent, byBorder } = lanes.get(id) as NetworkLane;
      const value = extent.at(within - from);
      t += side * Math.max(0, byBorder ? side * (value - t) : value);
    }
    return t;
  }

  /** The t of a lane's centre, and its width. */
  laneSpan(section: number, lane: number, s: number): { centre: number; width: number } {
    const outer = this.outerBorder(section, lane, s);
    const inner = this.outerBorder(section, lane - Math.sign(lane), s);
    return { centre: (outer + inner) / 2, width: Math.abs(outer - inner) };
  }

  /** The lane that holds a place; undefined beside the road. */
  laneAt(s: number, t: number): NetworkLane | undefined {
    const section = this.sectionAt(s);
    for (const lane of this.sections[section].lanes.values()) {
      const { centre, width } = this.laneSpan(section, lane.id, s);
      if (width > 0 && Math.abs(t - centre) <= width / 2) return lane;
    }
    return undefined;
  }
}
