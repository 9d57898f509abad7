/** Adds up each row, and returns the total. */
export function rowSums(m: Int16Array, sums: Float64Array): number {
  for (let i = 0; i < 2; i++) sums[i] = m[3 * i] + m[3 * i + 1] + m[3 * i + 2];
  return sums[0] + sums[1];
}
