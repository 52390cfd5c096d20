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
