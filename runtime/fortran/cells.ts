// Scalars in memory, which loops read often. A class for each common type gives V8 one load to inline.
import { FortranArray } from "./array";
import { type ElementType, INTEGER4, REAL4, REAL8 } from "./elements";
import { type HeapViews, heapViews } from "./heap-views";
import type { Block } from "./memory";
import type { Copyable, RecordType } from "./records";

class Cell extends FortranArray<number> {
  /** In the view of the whole heap. */
  readonly place = this.flatOrigin;
}

/** V8 takes a parameter for a constant, but not a variable of the bundled runtime. */
function cellClasses(heap: HeapViews): Map<ElementType<unknown>, typeof Cell> {
  class DoubleCell extends Cell {
    override get value(): number {
      return heap.float64[this.place];
    }

    override set value(value: number) {
      heap.float64[this.place] = value;
    }
  }

  class SingleCell extends Cell {
    override get value(): number {
      return heap.float32[this.place];
    }

    override set value(value: number) {
      heap.float32[this.place] = value;
    }
  }

  class IntegerCell extends Cell {
    override get value(): number {
      return heap.int32[this.place];
    }

    override set value(value: number) {
      heap.int32[this.place] = value;
    }
  }

  return new Map<ElementType<unknown>, typeof Cell>([
    [REAL8, DoubleCell],
    [REAL4, SingleCell],
    [INTEGER4, IntegerCell],
  ]);
}

const CELLS = cellClasses(heapViews);

/** The same scalar, in the class for its type if there is one. */
export function asCell<T>(scalar: FortranArray<T>): FortranArray<T> {
  const { type, block, data, origin, strides, lower, shape } = scalar as FortranArray<unknown> as FortranArray<number>;
  const Typed = block?.inHeap && CELLS.get(type);
  return Typed
    ? (new Typed(type, block, data, origin, strides, lower, shape) as FortranArray<unknown> as typeof scalar)
    : scalar;
}

/** A scalar in COMMON or EQUIVALENCE, `offset` bytes into its block. A record needs no cell round it. */
export function scalarOver<T extends Copyable<T>>(type: RecordType<T>, block: Block, offset: number): T;
export function scalarOver<T>(type: ElementType<T>, block: Block, offset: number): FortranArray<T>;
export function scalarOver<T>(type: ElementType<T>, block: Block, offset: number): T | FortranArray<T> {
  return type.over?.(block, offset) ?? asCell(FortranArray.over(type, block, offset, []));
}
