import { inverse, Matrix, solve } from 'ml-matrix';

const MAX_DOUBLINGS = 40;

/**
 * The gain K for which u = −K·x minimises Σ xᵀQx + uᵀRu under x′ = A·x + B·u. The Riccati equation is solved
 * by doubling (Anderson, 1978): each pass doubles the horizon, so a dozen do the work of thousands.
 */
export function lqrGain(A: Matrix, B: Matrix, Q: Matrix, R: Matrix): Matrix {
  const identity = Matrix.eye(A.rows);
  let transition = A;
  let reach = B.mmul(solve(R, B.transpose()));
  let cost = Q;
  for (let pass = 0; pass < MAX_DOUBLINGS; pass++) {
    const coupling = inverse(Matrix.add(identity, reach.mmul(cost)));
    const closed = coupling.mmul(transition);
    const growth = transition.transpose().mmul(cost).mmul(closed);
    cost = Matrix.add(cost, growth);
    if (growth.norm() <= 1e-12 * cost.norm()) {
      const weighted = B.transpose().mmul(cost);
      return solve(Matrix.add(R, weighted.mmul(B)), weighted.mmul(A));
    }
    reach = Matrix.add(reach, transition.mmul(coupling).mmul(reach).mmul(transition.transpose()));
    transition = transition.mmul(closed);
  }
  throw new Error('The Riccati equation has no solution: the inputs cannot stabilise the system.');
}
