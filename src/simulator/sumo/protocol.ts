// What the bridge and `cilqr_shim.sumo_traffic` say to each other: a line of JSON for a line of JSON.

import * as z from 'zod';

/** x, y and the height, m. */
export type Vertex = readonly [number, number, number];

export interface NetLane {
  /** Of its centre. */
  readonly shape: readonly Vertex[];
  readonly width: number;
  readonly ramp: boolean;
}

/** A stretch of lanes side by side, between two nodes. */
export interface NetEdge {
  readonly from: number;
  readonly to: number;
  /** From the kerb inwards, as SUMO counts them. */
  readonly lanes: readonly NetLane[];
  /** The greatest, 1/m. */
  readonly curvature: number;
}

/** The way through a node. Each end is an index into the edges, and one into that edge's lanes. */
export interface NetLink {
  readonly from: readonly [number, number];
  readonly to: readonly [number, number];
  readonly shape: readonly Vertex[];
  readonly curvature: number;
}

export interface Net {
  readonly edges: readonly NetEdge[];
  readonly links: readonly NetLink[];
  readonly leftHand: boolean;
}

export interface StartRequest {
  readonly net: Net;
  /** Not there yet. SUMO's files lie in it until they are loaded. */
  readonly folder: string;
  readonly seed: number;
  /** s. */
  readonly step: number;
  /** Vehicles an hour in each lane. */
  readonly flow: number;
  readonly rampFlow: number;
  readonly speed: number;
  /** The most that a bend may ask for, m/s². */
  readonly lateralAccel: number;
  readonly mix: Readonly<Record<string, number | undefined>>;
  /** Where the ego starts. */
  readonly centre: readonly [number, number];
  /** Vehicles exist within `window` m of the ego, and are reported within `sight` m. */
  readonly window: number;
  readonly sight: number;
}

/** A vehicle at the end of a step, placed by the middle of its front bumper. */
export type Sample = readonly [
  id: string,
  x: number,
  y: number,
  heading: number,
  speed: number,
  length: number,
  width: number,
];

export interface StepRequest {
  /** Those that SUMO's drivers see but SUMO does not drive. The ego is the first. */
  readonly guests: readonly Sample[];
}

export const startReply = z.object({ version: z.string() });

const number = z.number();
export const stepReply = z.object({
  vehicles: z.array(z.tuple([z.string(), number, number, number, number, number, number])),
  /** Whether the ego is on one of SUMO's lanes. */
  seen: z.boolean(),
});
