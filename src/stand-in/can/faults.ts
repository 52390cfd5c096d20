export const DIRECTIONS = ['commands', 'feedback', 'both'] as const;

type Direction = (typeof DIRECTIONS)[number];

export type WireFault =
  /** Rounded up to whole cycles of the unit. */
  | { readonly kind: 'delay'; readonly seconds: number }
  /** Each frame is lost, or has one bit flipped, with this probability. */
  | { readonly kind: 'loss' | 'corruption'; readonly probability: number }
  /** A frozen counter comes with a valid CRC, as from a sender whose task has hung. */
  | { readonly kind: 'frozen-counter' | 'silence' };

export type RigFault = (
  | (WireFault & {
      /** Default: both. */
      readonly direction?: Direction;
    })
  | { readonly kind: 'override' }
) & {
  /** Seconds after the unit first engages. Without it the fault begins at once. It never ends. */
  readonly after?: number;
};
