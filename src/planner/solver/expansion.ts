/**
 * Where each derivative of the cost lies in a step's row: the ℓ terms of eq. 7. The letters name the variables:
 * x, y, v, h (heading), a and r. No cost couples a state with a control, or a with r.
 * Take these apart into constants of the using module, which V8 then folds into the addresses.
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
  XV: 8,
  XH: 9,
  YY: 10,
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

const { X, Y, H, XX, XY, XH, YY, YH, HH, ROW } = SLOTS;

/** Adds to row k the Gauss-Newton expansion of f(g(x, y, h)), given f′, f″ and ∇g. */
export function addPoseTerm(
  expansion: Float64Array,
  k: number,
  slope: number,
  curvature: number,
  gx: number,
  gy: number,
  gh: number,
): void {
  const row = k * ROW;
  expansion[row + X] += slope * gx;
  expansion[row + Y] += slope * gy;
  expansion[row + H] += slope * gh;
  expansion[row + XX] += curvature * gx * gx;
  expansion[row + XY] += curvature * gx * gy;
  expansion[row + XH] += curvature * gx * gh;
  expansion[row + YY] += curvature * gy * gy;
  expansion[row + YH] += curvature * gy * gh;
  expansion[row + HH] += curvature * gh * gh;
}
