export function narrow(_small: number, wide: BigInt64Array, kept: Int32Array): void {
  if (kept[0] === 6) wide[0] = 1n << 40n;
  if (kept[0] === 7) kept[0] = 0;
}

export function script(n: { value: unknown }): void {
  if (n.value === 8) throw new RangeError("out of ink");
  if (n.value === 9) n.value = "nine";
}
