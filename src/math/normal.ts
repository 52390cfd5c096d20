const NEGLIGIBLE = 8.5; // standard deviations beyond which a tail is below 1e-17

export function normalDensity(x: number): number {
  return Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
}

/** Φ(x) = ½ + φ(x)·(x + x³/3 + x⁵/(3·5) + …), with an absolute error near 1e-15. */
export function normalCdf(x: number): number {
  if (!(Math.abs(x) < NEGLIGIBLE)) return x > 0 ? 1 : 0;
  let term = x;
  let sum = x;
  for (let odd = 3; Math.abs(term) > 1e-17 * Math.abs(sum); odd += 2) {
    term *= (x * x) / odd;
    sum += term;
  }
  return 0.5 + normalDensity(x) * sum;
}

/** Gauss-Legendre rule on [0, 1]; the nodes are the roots of Pₙ, found by Newton's method. */
function gaussLegendre(order: number): { node: number; weight: number }[] {
  return Array.from({ length: order }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
    let slope = 1;
    for (let pass = 0; pass < 6; pass++) {
      let [lower, value] = [1, x];
      for (let n = 2; n <= order; n++)
        [lower, value] = [value, ((2 * n - 1) * x * value - (n - 1) * lower) / n];
      slope = (order * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    return { node: (x + 1) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

const QUADRATURE = gaussLegendre(12);

/** Owen's T(h, a), given h and the product a·h, which stays finite where a does not. */
function owenT(h: number, ah: number): number {
  if (Math.abs(ah) > Math.abs(h)) {
    // Owen's reflection brings |a| below 1, where the integrand is smooth.
    const p = normalCdf(Math.abs(h));
    const q = normalCdf(Math.abs(ah));
    const magnitude = (p + q) / 2 - p * q - owenT(Math.abs(ah), Math.abs(h));
    return h < 0 === ah < 0 ? magnitude : -magnitude;
  }
  const a = ah / h;
  let sum = 0;
  for (const { node, weight } of QUADRATURE) {
    const spread = 1 + (a * node) ** 2;
    sum += (weight * Math.exp((-h * h * spread) / 2)) / spread;
  }
  return (a * sum) / (2 * Math.PI);
}

/**
 * P(X < h, Y < k) for standard normals with correlation |ρ| < 1, by Owen's T function (Owen, 1956).
 * Unlike a quadrature over ρ it keeps its accuracy as ρ nears 1, as it does for nearly parallel boxes.
 */
export function bivariateNormalCdf(h: number, k: number, rho: number): number {
  if (h === 0 && k === 0) return 0.25 + Math.asin(rho) / (2 * Math.PI);
  const root = Math.sqrt(1 - rho * rho);
  const opposite = h < 0 !== k < 0 ? 0.5 : 0;
  const tails = owenT(h, (k - rho * h) / root) + owenT(k, (h - rho * k) / root);
  return Math.max(0, (normalCdf(h) + normalCdf(k)) / 2 - tails - opposite);
}
