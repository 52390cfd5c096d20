import type { SlipCurve, SlipWeighting, TyreParameters } from '../parameters.js';

const MAX_OVERLOAD = 1.5; // of the static load; the linear load sensitivities hold no further

function magicAngle({ shape, curvature }: SlipCurve | SlipWeighting, scaledSlip: number): number {
  const bent = curvature === 0 ? scaledSlip : scaledSlip - curvature * (scaledSlip - Math.atan(scaledSlip));
  return shape * Math.atan(bent);
}

/**
 * Pacejka's Magic Formula with cosine weighting for combined slip, and no offsets, so left and right are
 * alike. Inputs and outputs are fields, because a number passed to a call that is not inlined is boxed.
 */
export class Tyre {
  /** N. */
  load = 0;
  /** Positive when driving. */
  slipRatio = 0;
  /** Tangent of the slip angle, positive when the force is to the left. */
  sideSlip = 0;

  /** In the wheel's axes, N. */
  forceX = 0;
  forceY = 0;
  /** The most that `forceX` can be under this load and side slip, N. */
  gripX = 0;
  /** `forceX` over `slipRatio`, N. Unlike the tangent, this slope stays positive past the peak. */
  secantX = 0;

  /** The road's peak friction coefficient. */
  friction: number;

  readonly #parameters: TyreParameters;
  readonly #staticLoad: number;

  constructor(parameters: TyreParameters, staticLoad: number, friction: number) {
    this.#parameters = parameters;
    this.#staticLoad = staticLoad;
    this.friction = friction;
  }

  update(): void {
    const { load, slipRatio, sideSlip } = this;
    const { longitudinal, lateral, peakLoadSensitivity, corneringLoadSensitivity } = this.#parameters;
    const { longitudinalWeighting: weightingX, lateralWeighting: weightingY } = this.#parameters;
    const overload = Math.min(load / this.#staticLoad - 1, MAX_OVERLOAD);
    const friction = this.friction * (1 - peakLoadSensitivity * overload);
    const cornering = lateral.stiffness * (1 - corneringLoadSensitivity * overload);

    // Slips are divided by the friction: a wet road keeps the slope at zero and shrinks the whole curve.
    const slipX = slipRatio / friction;
    const slipY = sideSlip / friction;
    const pureX = magicAngle(
      longitudinal,
      (slipX * longitudinal.stiffness) / (longitudinal.shape * longitudinal.peak),
    );
    const pureY = magicAngle(lateral, (slipY * cornering) / (lateral.shape * lateral.peak));
    const lossX = magicAngle(
      weightingX,
      (slipY * weightingX.stiffness) / Math.sqrt(1 + (weightingX.fade * slipX) ** 2),
    );
    const lossY = magicAngle(
      weightingY,
      (slipX * weightingY.stiffness) / Math.sqrt(1 + (weightingY.fade * slipY) ** 2),
    );

    // Far outside the fitted range a cosine turns negative, which would push the car along its slide.
    const shareX = Math.max(0, Math.cos(lossX));
    const shareY = Math.max(0, Math.cos(lossY));
    this.gripX = load * friction * longitudinal.peak * shareX;
    this.forceX = this.gripX * Math.sin(pureX);
    this.forceY = load * friction * lateral.peak * shareY * Math.sin(pureY);
    this.secantX =
      Math.abs(slipRatio) > 1e-9 ? this.forceX / slipRatio : load * longitudinal.stiffness * shareX;
  }
}
