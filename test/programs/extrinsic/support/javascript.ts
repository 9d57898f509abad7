import type { ExtrinsicArray, FortranArray, Processor, Ref } from "../../../../runtime";
import { sum } from "./statistics";

export function numberCells(a: ExtrinsicArray<Int32Array, number>, base: number, processor: Processor): void {
  a.globalIndices(2).forEach((column, j) => {
    a.globalIndices(1).forEach((row, i) => a.set([i + 1, j + 1], base * processor.number + 10 * row + column));
  });
  console.log(`${processor.number} of ${processor.count} has`, a.shape, "of", a.globalShape);
}

export function change(
  n: Ref<number>,
  long: Ref<bigint>,
  x: Ref<number>,
  z: Ref<{ re: number; im: number }>,
  yes: Ref<boolean>,
  word: Ref<string>,
  b: { width: number; corners: FortranArray<number> },
  words: ExtrinsicArray<Uint8Array, string>,
  extra: ExtrinsicArray<Float32Array, number> | undefined,
): void {
  n.value += 1.75;
  long.value *= 21n;
  x.value = 0.1;
  z.value = { re: z.value.im, im: z.value.re };
  yes.value = extra === undefined;
  word.value = "new";
  b.width *= 2;
  b.corners.set([2], 7);
  words.set([2], words.get(1).toUpperCase());
  extra?.data.fill(extra.data.length);
}

export const mean = ({ data }: ExtrinsicArray<Float32Array, number>): number => sum(data) / data.length;

export function sorted(x: ExtrinsicArray<Int32Array, number>, result: ExtrinsicArray<Int32Array, number>): void {
  result.data.set(x.data.slice().sort());
}

export const shout = (word: string): string => `${word.toUpperCase()}!!!`;
