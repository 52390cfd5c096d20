/** A well-formed call that cannot be carried out. The client raises its message as a RuntimeError. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
}
