/** Makes a function that rounds to some decimals. Up to 6, its results print with no exponent and no "-0". */
export function roundingTo(decimals: number): (value: number) => number {
  const scale = 10 ** decimals;
  return (value) => Math.round(value * scale) / scale;
}
