import { inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { Random } from '../../src/math/random.js';
import { AxisFilter } from '../../src/prediction/axis-filter.js';

it('is the textbook Kalman filter, at uneven intervals too', () => {
  const noise = { jerk: 2, positionVariance: 0.04, velocityVariance: 0.09 };
  const filter = new AxisFilter().start({ position: 3, velocity: 10, ...noise }, 1);
  const random = new Random(1);
  const H = Matrix.eye(2, 3);
  let x = Matrix.columnVector([3, 10, 0]);
  let P = Matrix.diag([0.04, 0.09, 1]);
  for (let i = 0; i < 30; i++) {
    const dt = random.uniform(0.05, 0.3);
    const F = Matrix.from1DArray(3, 3, [1, dt, dt ** 2 / 2, 0, 1, dt, 0, 0, 1]);
    const Q = new Matrix([
      [dt ** 5 / 20, dt ** 4 / 8, dt ** 3 / 6],
      [dt ** 4 / 8, dt ** 3 / 3, dt ** 2 / 2],
      [dt ** 3 / 6, dt ** 2 / 2, dt],
    ]).mul(noise.jerk);
    x = F.mmul(x);
    P = F.mmul(P).mmul(F.transpose()).add(Q);
    const measured = [x.get(0, 0) + random.normal(), x.get(1, 0) + random.normal()];
    const K = P.mmul(H.transpose()).mmul(
      inverse(
        H.mmul(P)
          .mmul(H.transpose())
          .add(Matrix.diag([0.04, 0.09])),
      ),
    );
    x = K.mmul(Matrix.columnVector(measured).sub(H.mmul(x))).add(x);
    P = Matrix.eye(3).sub(K.mmul(H)).mmul(P);

    filter.predict(dt, noise.jerk);
    filter.correct({ position: measured[0], velocity: measured[1], ...noise });
    const { p, v, a, pp, pv, pa, vv, va, aa } = filter;
    const expected = [...x.to1DArray(), ...P.to1DArray()];
    expect([p, v, a, pp, pv, pa, pv, vv, va, pa, va, aa]).toEqual(
      expected.map((value) => expect.closeTo(value, 9)),
    );
  }
});
