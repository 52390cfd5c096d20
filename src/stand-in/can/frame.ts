/** A classic CAN data frame. */
export interface CanFrame {
  readonly id: number;
  /** Whether the ID has 29 bits, not 11. */
  readonly extended?: boolean;
  readonly data: Buffer;
}
