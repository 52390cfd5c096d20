/** A measured value, or a dash for none. */
export function figure(value: number | null, decimals = 2): string {
  // Rounding twice drops the sign of a value that rounds to zero.
  return value === null ? '–' : Number(value.toFixed(decimals)).toFixed(decimals);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
