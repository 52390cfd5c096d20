export const DIRECTIONS = ['commands', 'feedback', 'both'] as const;
export const SENSORS = ['speed', 'yaw-rate', 'steering', 'pose'] as const;
export const FLAWS = ['out-of-range', 'bad-checksum'] as const;

export type Direction = (typeof DIRECTIONS)[number];
export type Sensor = (typeof SENSORS)[number];
export type Flaw = (typeof FLAWS)[number];

type WireFault = (
  | {
      readonly kind: 'delay';
      /** Rounded up to whole cycles of the unit. */
      readonly seconds: number;
    }
  /** Each frame is lost, or has one bit flipped, with this probability. */
  | { readonly kind: 'loss' | 'corruption'; readonly probability: number }
  /** A frozen counter comes with a valid checksum, as from a sender whose task has hung. */
  | { readonly kind: 'frozen-counter' | 'silence' }
) & {
  /** Default: both. */
  readonly direction?: Direction;
};

/** `by` is in SI: at the steering wheel for `steering`, and along y for `pose`. */
export type SensorFault = { readonly sensor: Sensor } & (
  | { readonly kind: 'dead' | 'stuck' | 'inverted' | 'invalid' }
  | { readonly kind: 'offset'; readonly by: number }
  /** One report is off by so much, or else reads zero. */
  | { readonly kind: 'glitch'; readonly by?: number }
);

/** `signal` is the Message.Signal that shows it. Default: the first that the mapping lists. */
type UnitFault =
  /** `flaw` spoils each frame that carries the signal. */
  | { readonly kind: 'override'; readonly signal?: string; readonly flaw?: Flaw }
  | { readonly kind: 'unit-fault'; readonly signal?: string };

interface CarFault {
  readonly kind: 'reverse' | 'neutral' | 'no-brake' | 'no-steering' | 'noise';
}

export type RigFault = (WireFault | SensorFault | UnitFault | CarFault) & {
  /** Seconds after the unit first engages. Without it the fault begins at once. */
  readonly after?: number;
  /** Seconds. Without it the fault never ends. */
  readonly lasts?: number;
};

export type FaultOf<Kind extends RigFault['kind']> = RigFault & { readonly kind: Kind };

/** A later fault of a kind replaces an earlier one. */
export function latest<Kind extends RigFault['kind']>(
  faults: readonly RigFault[],
  kind: Kind,
): FaultOf<Kind> | undefined {
  return faults.findLast((fault): fault is FaultOf<Kind> => fault.kind === kind);
}
