/** A measured value to two decimals, or a dash for none. */
export function figure(value: number | null): string {
  // Rounding twice drops the sign of a value that rounds to zero.
  return value === null ? '–' : Number(value.toFixed(2)).toFixed(2);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
