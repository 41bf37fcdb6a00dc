/** The largest entry by its size, or the largest difference from `others`. */
export function largest(values: readonly number[], others?: readonly number[]): number {
  return values.reduce((most, value, entry) => Math.max(most, Math.abs(value - (others?.[entry] ?? 0))), 0);
}
