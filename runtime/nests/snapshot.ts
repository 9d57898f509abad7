// A copy of what an inspector read, by which a later run can tell that it would find the same.
import { bufferFor, bytesOf, copyRegion, type Region, runOf, storedPart, wholeOf } from "../distribution/copy";
import { type AnyArray, DistributedArray } from "../distribution/distributed-array";
import { span } from "../distribution/sequence";
import { newArray } from "../fortran/allocation";
import type { FortranArray } from "../fortran/array";
import { freeBlock } from "../fortran/memory";
import { scoped } from "../fortran/scope";
import { machine } from "../parallel/machine";
import { areSameBytes } from "../simd/heap-compare";

export type Input = number | bigint | boolean | AnyArray<unknown>;

const isArray = (input: Input): input is AnyArray<unknown> => typeof input === "object";

/** All but the elements of the arrays. */
function outlineOf(inputs: readonly Input[]): unknown[] {
  return inputs.flatMap((input): unknown[] =>
    isArray(input) ? [DistributedArray.of(input).layout.key, ...input.lower, ...input.shape] : [input],
  );
}

function ownPart(input: AnyArray<unknown>): Region<unknown> {
  const { rank } = machine;
  const array = DistributedArray.of(input);
  if (!array.layout.holds(rank)) return { array: array.local, box: array.shape.map(() => span(1, 0)) };
  return storedPart(
    array,
    array.shape.map((_, axis) => array.ownedIndices(axis, rank)),
  );
}

/** It covers this processor's parts of the arrays, so all processors must find theirs unchanged. */
export class Snapshot {
  private readonly outline: unknown[];
  private readonly parts: FortranArray<unknown>[];

  constructor(inputs: readonly Input[]) {
    this.outline = outlineOf(inputs);
    this.parts = inputs.filter(isArray).map((array) => {
      const part = ownPart(array);
      const copy = newArray(array.type, ...part.box.map(({ count }) => count));
      if (copy.size > 0) copyRegion(wholeOf(copy), part);
      return copy;
    });
  }

  matches(inputs: readonly Input[]): boolean {
    const isUnchanged = (array: AnyArray<unknown>, k: number): boolean => {
      const [part, copy] = [ownPart(array), this.parts[k]];
      return (
        copy.size === 0 || scoped(() => areSameBytes(runOf(part) ?? bytesOf(bufferFor(part, true)), bytesOf(copy)))
      );
    };
    return (
      outlineOf(inputs).every((value, k) => Object.is(value, this.outline[k])) &&
      inputs.filter(isArray).every(isUnchanged)
    );
  }

  release(): void {
    for (const { block } of this.parts) freeBlock(block!);
  }
}
