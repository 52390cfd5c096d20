/**
 * Where each derivative of the cost lies in a step's row: the ℓ terms of eq. 7. The letters name the variables:
 * x, y, v, h (heading), a and r. No cost couples a state with a control, or a with r.
 */
export const SLOTS = {
  X: 0,
  Y: 1,
  V: 2,
  H: 3,
  A: 4,
  R: 5,
  XX: 6,
  XY: 7,
  YY: 8,
  XV: 9,
  XH: 10,
  YV: 11,
  YH: 12,
  VV: 13,
  VH: 14,
  HH: 15,
  AA: 16,
  RR: 17,
  /** The length of a row. */
  ROW: 18,
} as const;
