/** A first-order lag whose input is held over each tick, solved exactly. */
export class Lag {
  /** At the end of the last tick. */
  value = 0;
  /** Over the last tick. */
  mean = 0;

  reset(value: number): void {
    this.value = value;
    this.mean = value;
  }

  /** Runs for `dt` towards `input`. A time constant of zero or less passes the input straight through. */
  follow(input: number, timeConstant: number, dt: number): void {
    const lag = Math.max(0, timeConstant);
    const change = (input - this.value) * (1 - Math.exp(-dt / lag));
    this.value += change;
    this.mean = input - (change * lag) / dt;
  }
}
