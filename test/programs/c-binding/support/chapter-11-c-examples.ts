import type { CPointer } from "../../../../runtime";

export function untouched(): void {}

export function mixed(
  i: number,
  r: Float32Array,
  darr: Float64Array,
  struct: CPointer<{ i: number; j: bigint }>,
): void {
  r[0] = darr[i];
  struct.value = { i: Number(struct.value.j), j: BigInt(struct.value.i) };
}

export function order(a: Int32Array, b: Int32Array): void {
  for (const row of [0, 1]) {
    for (const column of [0, 1]) console.log(`[${row}][${column}]`, a[2 * row + column], b[2 * row + column]);
  }
}
