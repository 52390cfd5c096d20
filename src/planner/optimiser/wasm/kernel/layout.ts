// The memory that the planner shares with the kernel. ../compile.mjs derives the planner's side from these classes.

/** An array of doubles in the kernel's memory. It knows no length, and no index is checked. */
@unmanaged
export class Column {
  [key: number]: f64;

  @inline
  @operator('[]')
  get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + index * sizeof<f64>());
  }

  @inline
  @operator('[]=')
  set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + index * sizeof<f64>(), value);
  }
}

/**
 * One step's derivatives of the cost: the ℓ terms of eq. 7. The letters name the variables: x, y, v, h (heading),
 * a and r. No cost couples a state with a control, or a with r.
 */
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

  /** Adds `weight` times the other's terms in the state. */
  addStateTerms(other: Expansion, weight: f64): void {
    this.x += weight * other.x;
    this.y += weight * other.y;
    this.v += weight * other.v;
    this.h += weight * other.h;
    this.xx += weight * other.xx;
    this.xy += weight * other.xy;
    this.xv += weight * other.xv;
    this.xh += weight * other.xh;
    this.yy += weight * other.yy;
    this.yv += weight * other.yv;
    this.yh += weight * other.yh;
    this.vv += weight * other.vv;
    this.vh += weight * other.vh;
    this.hh += weight * other.hh;
  }
}

/** Row k of the expansions at this address. */
export function expansionIn(rows: usize, k: i32): Expansion {
  return changetype<Expansion>(rows + k * offsetof<Expansion>());
}

function smallCos(angle: f64): f64 {
  const square = angle * angle;
  return 1 - square * (1 / 2 - square * (1 / 24 - square / 720));
}

function smallSin(angle: f64): f64 {
  const square = angle * angle;
  return angle * (1 - square * (1 / 6 - square * (1 / 120 - square / 5040)));
}

/** A trajectory: one column per quantity, indexed by step. */
@unmanaged
export class Rollout {
  x: Column;
  y: Column;
  speed: Column;
  heading: Column;
  accel: Column;
  yawRate: Column;
  /** Of the heading. */
  cos: Column;
  sin: Column;
  /** The angle by which the body trails the heading, and by how much the next one changes with it, v and r. */
  slip: Column;
  slipBySlip: Column;
  slipBySpeed: Column;
  slipByYawRate: Column;
  /** Of the direction in which step k moves. */
  courseCos: Column;
  courseSin: Column;
  /** This and the rest are road coordinates, filled in by `SampledLine.locate`. */
  s: Column;
  offset: Column;
  roadHeading: Column;
  roadCos: Column;
  roadSin: Column;
  curvature: Column;
  /** What the barriers saw: the least gap to an obstacle's mean, the speed along that gap, and the gap to an edge. */
  gap: Column;
  closing: Column;
  edgeGap: Column;
  /** The address of `steps + 1` expansions. */
  expansion: usize;
  steps: i32;
  /** The step at which a branch leaves the trunk, and 0 for the trunk. Nothing before it is read. */
  fork: i32;

  /** The start is given, and costs nothing. A branch's start is the trunk's to choose. */
  @inline
  get firstCosted(): i32 {
    return max(1, this.fork);
  }

  @inline
  expansionAt(k: i32): Expansion {
    return expansionIn(this.expansion, k);
  }

  /** Becomes a branch that leaves `trunk` at step `fork`. Its s there need only be rough. */
  forkFrom(trunk: Rollout, fork: i32): void {
    this.fork = fork;
    this.x[fork] = trunk.x[fork];
    this.y[fork] = trunk.y[fork];
    this.speed[fork] = trunk.speed[fork];
    this.heading[fork] = trunk.heading[fork];
    this.cos[fork] = trunk.cos[fork];
    this.sin[fork] = trunk.sin[fork];
    this.slip[fork] = trunk.slip[fork];
    this.s[fork] = trunk.s[fork];
    // Some weights depend on the speed at the start.
    this.speed[0] = trunk.speed[0];
  }

  /** Of the body's heading. The series are good to 1e-6 at any steering lock. */
  @inline
  bodyCos(k: i32): f64 {
    const slip = this.slip[k];
    return slip === 0 ? this.cos[k] : this.cos[k] * smallCos(slip) + this.sin[k] * smallSin(slip);
  }

  @inline
  bodySin(k: i32): f64 {
    const slip = this.slip[k];
    return slip === 0 ? this.sin[k] : this.sin[k] * smallCos(slip) - this.cos[k] * smallSin(slip);
  }

  /**
   * The slip is no state of the solver's. The barriers have put their pull on the body down to the heading, and this
   * adds what it owes to the slip, by the adjoint. The gradient is then exact; the Hessian is that of a car without slip.
   */
  chainSlip(): void {
    let pull: f64 = 0;
    for (let k = this.steps - 1; k >= this.fork; k--) {
      pull -= this.expansionAt(k + 1).h;
      const l = this.expansionAt(k);
      l.r += pull * this.slipByYawRate[k];
      l.v += pull * this.slipBySpeed[k];
      pull *= this.slipBySlip[k];
    }
  }

  clearExpansion(): void {
    memory.fill(this.expansion, 0, (this.steps + 1) * offsetof<Expansion>());
    for (let k = 0; k <= this.steps; k++) {
      this.gap[k] = f64.MAX_VALUE;
      this.edgeGap[k] = f64.MAX_VALUE;
    }
  }
}

/** A prediction step by step, and what holds for the whole horizon. */
@unmanaged
export class Obstacle {
  x: Column;
  y: Column;
  cos: Column;
  sin: Column;
  vx: Column;
  vy: Column;
  /** The symmetric square root of the covariance, in the obstacle's own axes. */
  spreadAlong: Column;
  spreadMixed: Column;
  spreadAcross: Column;
  halfLength: f64;
  halfWidth: f64;
  topSpeed: f64;
  widestSpread: f64;
}

/** What a plan should do where nothing is in its way, step by step. */
@unmanaged
export class Reference {
  speed: Column;
  accel: Column;
  yawRate: Column;
}
