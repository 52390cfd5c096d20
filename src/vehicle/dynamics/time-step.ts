/** The length of an integration step, s. It is passed in an object because a bare number is boxed per call. */
export interface TimeStep {
  readonly dt: number;
}
