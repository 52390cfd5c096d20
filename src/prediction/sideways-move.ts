/**
 * The model of a sideways move, from rest to rest. At a share u of its length D, a smooth move of duration T has
 * the speed (π·D/T)·√(u(1−u)), to within the scatter allowed here, whether it is harmonic, cubic, quintic or a
 * human's. A straight move has the speed D/T throughout. T is split log-normal.
 */

/** A move as far as it has been seen. All is measured in its direction. */
export interface MoveSoFar {
  /** Distance from where it began. */
  gone: number;
  speed: number;
  accel: number;
  goneVariance: number;
  speedVariance: number;
  accelVariance: number;
  /** Its speed at an earlier distance, which shows the move's shape where noise hides the acceleration. */
  milestone: { readonly gone: number; readonly speed: number; readonly variance: number } | undefined;
}

/** The commonest duration in s, and the standard deviations of its logarithm on either side. */
export interface Duration {
  readonly usual: number;
  readonly quicker: number;
  readonly slower: number;
}

const STRAIGHT = 0.2; // share of moves that are made at a steady sideways speed
const SHAPE_DOUBT = 0.25; // of a smooth move's acceleration, as a share of it
const PHASE_DOUBT = 0.12; // the same, as a share of its peak
const GAIN_DOUBT = 0.08; // of the logarithm of the ratio of two speeds
const LEAST_ACCEL_DOUBT = 0.05; // m/s²
const LEAST_GONE = 0.01; // m
const LOGISTIC = 0.55; // scale of the logistic distribution, per unit of standard deviation

/** Student's t with 5 degrees of freedom, less a constant factor: filters overshoot, and drivers fidget. */
function heavyTailed(error: number, variance: number): number {
  const base = 1 + (error * error) / (5 * variance);
  return 1 / (base * base * base * Math.sqrt(variance));
}

/** The density of a duration's logarithm, less a constant factor. `doubt` is the variance of its measurement. */
function paceDensity(seconds: number, doubt: number, { usual, quicker, slower }: Duration): number {
  const excess = Math.log(seconds / usual);
  const [below, above] = [quicker * quicker + doubt, slower * slower + doubt];
  return (
    Math.exp((-excess * excess) / (2 * (excess < 0 ? below : above))) / (Math.sqrt(below) + Math.sqrt(above))
  );
}

/** One hypothesis on where a move ends, held against what has been seen of it. */
export class Ending {
  /** Density of the speed and acceleration, times the chance that the move has come this far. */
  likelihood = 0;
  /** The expected distance still to go. */
  left = 0;

  /** The end lies `ahead` of the vehicle, with the standard deviation `spread`. */
  weigh(move: MoveSoFar, ahead: number, spread: number, duration: Duration): this {
    const scale = LOGISTIC * Math.sqrt(spread * spread + move.goneVariance);
    const odds = Math.exp(Math.min(30, ahead / scale));
    const unfinished = odds / (1 + odds);
    this.likelihood = 0;
    this.left = 0;
    if (unfinished < 1e-7) return this;
    // The mean of the logistic distribution, cut off at the vehicle.
    const left = ahead > 30 * scale ? ahead : (scale * Math.log1p(odds)) / unfinished;
    const gone = Math.max(move.gone, LEAST_GONE + Math.sqrt(move.goneVariance) / 2);
    const length = gone + left;
    const { speed, accel } = move;
    const speedDoubt = move.speedVariance / (speed * speed + move.speedVariance);
    // Relative variance of gone·left.
    const placeDoubt = move.goneVariance / (gone * gone) + Math.min(0.6, (3 * scale * scale) / (left * left));

    const rateSquared = (speed * speed) / (gone * left);
    const expected = (rateSquared * (left - gone)) / 2;
    const accelDoubt = move.accelVariance + LEAST_ACCEL_DOUBT ** 2;
    const shapeDoubt =
      expected ** 2 * (SHAPE_DOUBT ** 2 + placeDoubt + 4 * speedDoubt) +
      ((PHASE_DOUBT * rateSquared * length) / 2) ** 2;
    let smooth =
      paceDensity(Math.PI / Math.sqrt(rateSquared), speedDoubt + placeDoubt / 4, duration) *
      heavyTailed(accel - expected, accelDoubt + shapeDoubt);

    let straight = paceDensity(length / speed, speedDoubt, duration) * heavyTailed(accel, accelDoubt);

    const { milestone } = move;
    if (milestone && milestone.gone < gone) {
      const gain = Math.log(speed / milestone.speed);
      const doubt = GAIN_DOUBT ** 2 + speedDoubt + milestone.variance / milestone.speed ** 2;
      const smoothGain = Math.log((gone * left) / (milestone.gone * (length - milestone.gone))) / 2;
      smooth *= heavyTailed(
        gain - smoothGain,
        doubt + (placeDoubt + move.goneVariance / milestone.gone ** 2) / 4 + (SHAPE_DOUBT * smoothGain) ** 2,
      );
      straight *= heavyTailed(gain, doubt);
    }

    this.likelihood = unfinished * ((1 - STRAIGHT) * smooth + STRAIGHT * straight);
    this.left = left;
    return this;
  }
}

/** How long a smooth move takes to finish, s. */
export function timeLeft(gone: number, left: number, speed: number): number {
  const behind = Math.max(gone, LEAST_GONE);
  return (2 * Math.atan(Math.sqrt(left / behind)) * Math.sqrt(behind * left)) / speed;
}
