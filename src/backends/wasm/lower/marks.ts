// What an inspector adds to a `Touched`. A twin sets bits in its marks (runtime/kernels/marks.ts), where the TypeScript
// calls `add` or `addSection`. Both ignore indices that are out of bounds.
import { ADDITIONS, BITS, MARKED_AXES, MARKED_AXIS_BYTES } from "../../../../runtime/kernels/marks";
import type { Addition } from "../../../spmd/additions";
import { type Step, store, when } from "../flat/steps";
import { type Access, add, allOf, get, i32, load, mul, newLocal, op, sub, type Value } from "../flat/values";
import { NoTwin } from "./bindings";
import type { Builder } from "./builder";
import { index } from "./expressions";

/** The alias groups of the parts. */
const GROUPS = { axes: {}, additions: {}, bits: {} };

const greater = (a: Value, b: Value): Value => op("i32.max", a, b);
const wordOf = (position: Value): Value => op("i32.shr_u", position, i32(5));

class MarksWriter {
  constructor(
    private readonly out: Builder,
    private readonly address: Value,
  ) {}

  private word(offset: Value, part: keyof typeof GROUPS): Access {
    const region = this.out.module.regionOf(GROUPS[part]);
    return { type: "i32", bytes: 4, address: add(this.address, offset), offset: 0, region, safe: part !== "bits" };
  }

  private axis(axis: number): { lower: Value; extent: Value } {
    const part = (offset: number): Value =>
      load(this.word(i32(MARKED_AXES + axis * MARKED_AXIS_BYTES + offset), "axes"));
    return { lower: part(0), extent: part(4) };
  }

  private setBits(word: Value, bits: Value): void {
    const place = this.word(this.out.hold(add(mul(word, i32(4)), i32(BITS))), "bits");
    this.out.emit(store(place, op("i32.or", load(place), bits)));
  }

  /** Has `write` emit the body of a loop from `first` to `last`, which is no less. */
  private loop(first: Value, last: Value, write: (at: Value) => void): void {
    const { out } = this;
    const [counter, end] = [newLocal("i32"), out.hold(add(sub(last, first), i32(1)))];
    const body: Step[] = out.collect(() => write(out.hold(add(first, get(counter)))));
    out.emit({ kind: "count", counter, start: i32(0), end, stride: 1, body });
  }

  /** `ends` count from 0 and are within bounds. `outer` is the position by the later axes alone. */
  private mark(ends: Value[][], axis: number, outer: Value): void {
    const { out } = this;
    const [first, last] = ends[axis].map((end) => out.hold(add(mul(outer, this.axis(axis).extent), end)));
    if (axis > 0)
      return last ? this.loop(first, last, (at) => this.mark(ends, axis - 1, at)) : this.mark(ends, axis - 1, first);
    if (!last) return this.setBits(wordOf(first), op("i32.shl", i32(1), first));
    this.loop(out.hold(wordOf(first)), wordOf(last), (word) => {
      const start = mul(word, i32(32));
      const fromFirst = op("i32.shl", i32(-1), greater(sub(first, start), i32(0)));
      const toLast = op("i32.shr_u", i32(-1), greater(sub(add(start, i32(31)), last), i32(0)));
      this.setBits(word, op("i32.and", fromFirst, toLast));
    });
  }

  /** By axis, a subscript or the two ends of a range. */
  add(ranges: Value[][]): void {
    const { out } = this;
    const tests: Value[] = [];
    const ends = ranges.map(([first, last], axis) => {
      const { lower, extent } = this.axis(axis);
      const within = last ? [greater(first, lower), op("i32.min", last, add(lower, sub(extent, i32(1))))] : [first];
      const own = within.map((end) => out.hold(sub(end, lower)));
      tests.push(last ? op("i32.le_s", ...within) : op("i32.lt_u", own[0], extent));
      return own;
    });
    const additions = this.word(i32(ADDITIONS), "additions");
    const steps = out.collect(() => this.mark(ends, ends.length - 1, i32(0)));
    out.emit(store(additions, add(load(additions), i32(1))), ...when(allOf(tests), steps));
  }
}

export function addToMarks(out: Builder, { touched, ranges }: Addition): void {
  const marks = out.source(touched);
  if (marks.kind !== "opaque") throw new NoTwin();
  new MarksWriter(out, marks.handle).add(ranges.map((ends) => ends.map((end) => out.hold(index(out, end)))));
}
