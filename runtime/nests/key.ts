// The numbers on which the plan of a nest depends. Equal keys mean that the plan may be used again.
import type { DistributedArray } from "../distribution/distributed-array";
import type { Target } from "../distribution/mapping";
import { idOf } from "../distribution/memo";
import { machine } from "../parallel/machine";
import { type HomeSubscript, SplitLoop } from "./section";

/** One object is filled anew for each run of a nest. */
export class Key {
  private length = 0;
  private readonly numbers: number[] = [];
  private active: readonly number[] = [];
  private activeId = 0;

  get hash(): number {
    const { numbers, length } = this;
    let hash = 0;
    for (let k = 0; k < length; k++) hash = (Math.imul(hash, 16777619) + numbers[k]) & 0x3fffffff;
    return hash;
  }

  /** Begins with the active processors. */
  start(): void {
    if (machine.active !== this.active) this.activeId = idOf((this.active = machine.active));
    this.numbers[0] = this.activeId;
    this.length = 1;
  }

  addSection({ layout, lower }: Target, section: readonly HomeSubscript[]): void {
    const { numbers } = this;
    let { length } = this;
    numbers[length++] = layout.id;
    for (let axis = 0; axis < section.length; axis++) {
      const subscript = section[axis];
      numbers[length++] = lower[axis];
      if (typeof subscript === "number") numbers[length++] = subscript;
      else if (subscript instanceof SplitLoop) {
        numbers[length++] = subscript.first;
        numbers[length++] = subscript.last;
        numbers[length++] = subscript.step;
        numbers[length++] = subscript.scale;
        numbers[length++] = subscript.offset;
      } else for (let k = 0; k < subscript.length; k++) numbers[length++] = subscript[k]!;
    }
    this.length = length;
  }

  add(number: number): void {
    this.numbers[this.length++] = number;
  }

  /** How the array is mapped and laid out, but not where it lies: another one that is alike can follow the same plan. */
  addArray<T>({ signature, type, local: { strides } }: DistributedArray<T>): void {
    const { numbers } = this;
    let { length } = this;
    numbers[length++] = signature;
    numbers[length++] = type.bytes;
    for (let axis = 0; axis < strides.length; axis++) numbers[length++] = strides[axis];
    this.length = length;
  }

  equals(saved: readonly number[]): boolean {
    const { numbers, length } = this;
    if (saved.length !== length) return false;
    for (let k = 0; k < length; k++) if (saved[k] !== numbers[k]) return false;
    return true;
  }

  saved(): number[] {
    return this.numbers.slice(0, this.length);
  }
}
