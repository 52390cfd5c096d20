/** To the nearest whole number; a tie goes to the even one. */
export function roundTiesToEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** x − n·y, with n the whole number nearest to x/y. The `%` first keeps it exact for a large x. */
export function remainder(x: number, y: number): number {
  const reduced = x % (2 * y);
  return reduced - y * roundTiesToEven(reduced / y);
}
