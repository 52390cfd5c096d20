/** One step's derivatives of the cost, in the order of `SLOTS`, which explains the names. */
@unmanaged
export class Expansion {
  x: f64;
  y: f64;
  v: f64;
  h: f64;
  a: f64;
  r: f64;
  xx: f64;
  xy: f64;
  yy: f64;
  xv: f64;
  xh: f64;
  yv: f64;
  yh: f64;
  vv: f64;
  vh: f64;
  hh: f64;
  aa: f64;
  rr: f64;

  /** Adds the Gauss-Newton expansion of f(g(x, y, h)), given f′, f″ and ∇g. */
  addPoseTerm(slope: f64, curvature: f64, gx: f64, gy: f64, gh: f64): void {
    this.x += slope * gx;
    this.y += slope * gy;
    this.h += slope * gh;
    this.xx += curvature * gx * gx;
    this.xy += curvature * gx * gy;
    this.xh += curvature * gx * gh;
    this.yy += curvature * gy * gy;
    this.yh += curvature * gy * gh;
    this.hh += curvature * gh * gh;
  }
}
