import { clamp } from '../../math/scalar.js';

/**
 * The problem that the backward pass solves at each step, for the change δu = (a, r) of the controls:
 *
 *     minimise ½ δuᵀ H δu + gᵀ δu   subject to   low ≤ δu ≤ high.
 *
 * With two unknowns it has a closed form. Fields stand in for arguments so that no double is boxed.
 */
export class ControlStep {
  haa = 0;
  har = 0;
  hrr = 0;
  ga = 0;
  gr = 0;
  lowA = Number.NEGATIVE_INFINITY;
  highA = Number.POSITIVE_INFINITY;
  lowR = Number.NEGATIVE_INFINITY;
  highR = Number.POSITIVE_INFINITY;
  /** The Levenberg-Marquardt λ. */
  damping = 0;

  a = 0;
  r = 0;
  inverseDeterminant = 0;

  /** Eq. 33: negative eigenvalues of H become zero, then λ is added to both. */
  regularise(): void {
    const { haa, har, hrr } = this;
    if (haa < 0 || hrr < 0 || haa * hrr < har * har) {
      const mean = (haa + hrr) / 2;
      const radius = Math.sqrt(((haa - hrr) / 2) ** 2 + har * har);
      const lesser = mean - radius;
      // H − lesser·I is 2·radius times the projector onto the greater eigenvalue's vector.
      const scale = mean + radius > 0 ? (mean + radius) / (2 * radius) : 0;
      this.haa = scale * (haa - lesser);
      this.har = scale * har;
      this.hrr = scale * (hrr - lesser);
    }
    this.haa += this.damping;
    this.hrr += this.damping;
  }

  /** Needs a positive definite H. A control that ends on a bound equals that bound exactly. */
  solve(): void {
    const { haa, har, hrr, ga, gr, lowA, highA, lowR, highR } = this;
    const inverse = 1 / (haa * hrr - har * har);
    const a = (har * gr - hrr * ga) * inverse;
    const r = (har * ga - haa * gr) * inverse;
    this.a = a;
    this.r = r;
    this.inverseDeterminant = inverse;
    if (a >= lowA && a <= highA && r >= lowR && r <= highR) return;

    // The optimum lies on a side of the box that the free optimum is beyond; try both such sides.
    const heldA = clamp(a, lowA, highA);
    const besideA = clamp(-(gr + har * heldA) / hrr, lowR, highR);
    const heldR = clamp(r, lowR, highR);
    const besideR = clamp(-(ga + har * heldR) / haa, lowA, highA);
    const withHeldA = heldA * (ga + (haa * heldA) / 2 + har * besideA) + besideA * (gr + (hrr * besideA) / 2);
    const withHeldR = besideR * (ga + (haa * besideR) / 2 + har * heldR) + heldR * (gr + (hrr * heldR) / 2);
    const holdA = heldR === r || (heldA !== a && withHeldA < withHeldR);
    this.a = holdA ? heldA : besideR;
    this.r = holdA ? besideA : heldR;
  }
}
