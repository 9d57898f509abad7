// Values of several iterations at once. With two lanes, 32-bit values use the lower half of a vector. Masks are as wide
// as a lane.
import { hold, set, type Step, store, when } from "../../flat/steps";
import {
  type Access,
  add,
  ANYWHERE,
  callsHost,
  choice,
  constant,
  get,
  i32,
  isComparison,
  isElementary,
  load,
  type Local,
  mayTrap,
  newLocal,
  op,
  replaced,
  shuffle,
  somePart,
  type Value,
  type ValueType,
} from "../../flat/values";
import { NotVectorizable, type Streams } from "./streams";

const SHAPES: Record<ValueType, string> = { i32: "i32x4", i64: "i64x2", f32: "f32x4", f64: "f64x2", v128: "" };

const SPELLINGS: Record<string, string | undefined> = {
  "f32.convert_i32_s": "f32x4.convert_i32x4_s",
  "f64.convert_i32_s": "f64x2.convert_low_i32x4_s",
  "i64.extend_i32_s": "i64x2.extend_low_i32x4_s",
  "f64.promote_f32": "f64x2.promote_low_f32x4",
  "f32.demote_f64": "f32x4.demote_f64x2_zero",
  "i32.max": "i32x4.max_s",
  "i32.min": "i32x4.min_s",
  "i32.both": "v128.and",
  "i32.either": "v128.or",
};
const LANEWISE = /^(...\.(add|sub|abs)|(f..|i32)\.mul|f..\.(div|neg|sqrt|p?min|p?max|ceil|floor|trunc))$/;

export const splat = (value: Value): Value => op(`${SHAPES[value.type]}.splat`, value);
export const laneOf = (type: ValueType, vector: Value, lane: number): Value =>
  op(`${SHAPES[type]}.extract_lane ${lane}`, vector);

/** The instruction that does to each lane what `name` does to a scalar. */
export function vectorName(name: string): string | undefined {
  if (/^i..\.(and|or|xor)$/.test(name)) return `v128${name.slice(3)}`;
  return (
    SPELLINGS[name] ?? (LANEWISE.test(name) ? `${SHAPES[name.slice(0, 3) as ValueType]}${name.slice(3)}` : undefined)
  );
}

/** So many bytes of each 32-bit lane, side by side. */
function lowBytes(vector: Value, bytes: number): Value {
  const places = Array.from({ length: 16 }, (_, k) => (4 * Math.floor(k / bytes) + (k % bytes)) % 16);
  return op(`i8x16.shuffle ${places.join(" ")}`, vector, vector);
}

/** Of a power of two, by which multiplying gives the same bits as dividing. V8 does this for scalars only. */
function reciprocalOf(divisor: Value): Value | undefined {
  const size = divisor.kind === "constant" ? Math.abs(Number(divisor.value)) : NaN;
  const exponent = Math.round(Math.log2(size));
  const isExact = divisor.kind === "constant" && Math.abs(exponent) < 100 && 2 ** exponent === size;
  return isExact ? constant(divisor.type, 1 / Number(divisor.value)) : undefined;
}

const isNegation = (mask: Value): boolean => mask.kind === "operation" && mask.name === "v128.not";
const negation = (mask: Value): Value => (isNegation(mask) ? mask.operands[0] : op("v128.not", mask));

export class Lanes {
  /** Where the vector code goes. */
  steps: Step[] = [];
  /** The locals that the iteration has certainly defined so far. */
  defined = new Set<Local>();
  /** The lanes that get to the code being written, unless all do. */
  active?: Value;
  private readonly vectors = new Map<Local, Local>();

  constructor(
    private readonly streams: Streams,
    readonly count: number,
    /** How many iterations the first lane lies ahead of the counter. */
    readonly ahead: number,
    /** Gains the accesses that are made though the program might have skipped them. */
    private readonly speculated: Set<Access>,
  ) {}

  /** Where `mask` is false, the local keeps its value. */
  define(local: Local, value: Value, mask?: Value): void {
    const [computed, vector] = [this.value(value), this.vectorOf(local)];
    this.steps.push(set(vector, mask ? this.blend(local.type, computed, get(vector), mask) : computed));
    this.defined.add(local);
  }

  value(value: Value): Value {
    if (this.streams.isUniform(value)) return splat(this.uniform(value));
    const [a, b, c] = value.operands;
    switch (value.kind) {
      case "local":
        if (value.local === this.streams.loop.counter) return this.counters();
        if (!this.defined.has(value.local)) throw new NotVectorizable("carried");
        return get(this.vectorOf(value.local));
      case "load":
        return this.load(value.access);
      case "choice":
        if (!this.speculating && this.streams.isUniform(a)) return this.chosen(a, b, c);
        return this.blend(value.type, ...this.arms(a, b, c, (arm) => this.value(arm)));
      case "operation":
        if (value.name === "select") return this.blend(value.type, this.value(a), this.value(b), this.mask(c));
        return isComparison(value.name)
          ? op("i32x4.neg", this.narrowed("i32", this.mask(value)))
          : this.operation(value);
      default:
        throw new NotVectorizable("unsupported");
    }
  }

  mask(truth: Value): Value {
    if (this.streams.isUniform(truth)) return op("i32x4.ne", splat(this.uniform(truth)), splat(i32(0)));
    const [a, b, c] = truth.operands;
    if (truth.kind === "choice") return op("v128.bitselect", ...this.arms(a, b, c, (arm) => this.mask(arm)));
    const name = truth.kind === "operation" ? truth.name : "";
    if (name === "i32.eqz") return negation(this.mask(a));
    if (name === "i32.both" || name === "i32.either") return op(vectorName(name)!, this.mask(a), this.mask(b));
    if (!isComparison(name)) return this.mask(op("i32.ne", truth, i32(0)));
    if (/^i..\.ne$/.test(name)) return negation(this.mask(op(`${a.type}.eq`, a, b)));
    if (/^i64.*(_u|z)$/.test(name)) throw new NotVectorizable("unsupported");
    const compared = op(`${SHAPES[a.type]}${name.slice(3)}`, this.value(a), this.value(b));
    return this.isHalf(a.type) ? shuffle([0, 0, 1, 1], hold(this.steps, compared)) : compared;
  }

  /** Where `mask` is false, the element keeps its value. */
  store(access: Access, value: Value, mask?: Value): void {
    if ([undefined, i32(0)].includes(this.streams.slopeOf(access))) throw new NotVectorizable("scattered");
    const vector = this.value(value);
    // An idle lane may lie beyond the array and in another, so what it puts back is read from memory as it is now.
    const stored = mask ? this.blend(access.type, vector, this.load({ ...access, region: ANYWHERE }), mask) : vector;
    if (this.streams.isConsecutive(access) && access.bytes >= 4)
      return void this.steps.push(store(this.whole(access), stored));
    const held = hold(this.steps, stored);
    if (this.streams.isConsecutive(access) && access.bytes * this.count >= 4)
      return void this.steps.push(store(this.whole(access), lowBytes(held, access.bytes)));
    for (const lane of this.lanes()) this.steps.push(store(this.single(access, lane), laneOf(access.type, held, lane)));
  }

  blend(type: ValueType, whenTrue: Value, whenFalse: Value, mask: Value): Value {
    if (isNegation(mask)) return this.blend(type, whenFalse, whenTrue, negation(mask));
    return op("v128.bitselect", whenTrue, whenFalse, this.narrowed(type, mask));
  }

  private lanes(): number[] {
    return [0, 1, 2, 3].slice(0, this.count);
  }

  private isHalf(type: ValueType): boolean {
    return this.count === 2 && type.endsWith("32");
  }

  /** Takes the lower half of each 64-bit lane, if `type` is that narrow. */
  private narrowed(type: ValueType, vector: Value): Value {
    return this.isHalf(type) ? shuffle([0, 2, 0, 2], hold(this.steps, vector)) : vector;
  }

  /** Whether the program might have skipped the code being written. */
  private get speculating(): boolean {
    return this.active !== undefined;
  }

  /** All the lanes take the same arm, so the other is not evaluated. */
  private chosen(truth: Value, whenTrue: Value, whenFalse: Value): Value {
    const outer = this.steps;
    const [yes, no] = [whenTrue, whenFalse].map((arm) => ({
      steps: (this.steps = [] as Step[]),
      value: this.value(arm),
    }));
    this.steps = outer;
    if (yes.steps.length + no.steps.length === 0) return choice(truth, yes.value, no.value);
    const result = newLocal("v128");
    outer.push(...when(truth, [...yes.steps, set(result, yes.value)], [...no.steps, set(result, no.value)]));
    return get(result);
  }

  /** Both arms, and the mask that chooses between them. */
  private arms(truth: Value, whenTrue: Value, whenFalse: Value, write: (arm: Value) => Value): [Value, Value, Value] {
    const outer = this.active;
    const isNeeded = [whenTrue, whenFalse].some((arm) => somePart(arm, isElementary));
    const mask = isNeeded ? hold(this.steps, this.mask(truth)) : this.mask(truth);
    const under = (own: Value, arm: Value): Value => {
      this.active = outer ? op("v128.and", outer, own) : own;
      return write(arm);
    };
    const arms = [under(mask, whenTrue), under(op("v128.not", mask), whenFalse)] as const;
    this.active = outer;
    return [...arms, mask];
  }

  /** Idle lanes get an argument that takes the usual path, and nothing is computed if all are idle. */
  private elementary({ name, type, operands }: Value & { kind: "operation" }): Value {
    const { active } = this;
    const one = splat(constant(type, 1));
    const given = operands.map((operand) => hold(this.steps, this.value(operand)));
    const args = active ? given.map((arg) => hold(this.steps, this.blend(type, arg, one, active))) : given;
    const ofDoubles = (doubles: Value[]): Value => op(`f64x2${name.slice(3)}`, ...doubles);
    const ofSingles = (singles: Value[]): Value =>
      op("f32x4.demote_f64x2_zero", ofDoubles(singles.map((arg) => op("f64x2.promote_low_f32x4", arg))));
    let result = type === "f64" ? ofDoubles(args) : ofSingles(args);
    if (this.count === 4)
      result = shuffle([0, 1, 4, 5], result, ofSingles(args.map((arg) => shuffle([2, 3, 2, 3], arg))));
    return hold(this.steps, active ? choice(op("v128.any_true", active), result, one) : result);
  }

  private uniform(value: Value): Value {
    const isRisky = (part: Value): boolean => {
      if (part.kind === "load" && mayTrap(part)) this.speculated.add(part.access);
      return part.kind !== "load" && (mayTrap(part) || callsHost(part));
    };
    if (this.speculating && somePart(value, isRisky)) throw new NotVectorizable("guarded");
    return value;
  }

  private vectorOf(local: Local): Local {
    if (!this.vectors.has(local)) this.vectors.set(local, newLocal("v128", local.once));
    return this.vectors.get(local)!;
  }

  private counters(): Value {
    const distances = op(`v128.const i32x4 ${[0, 1, 2, 3].map((lane) => this.ahead + lane).join(" ")}`);
    return op("i32x4.add", splat(get(this.streams.loop.counter)), distances);
  }

  private operation(value: Value & { kind: "operation" }): Value {
    const { name, type, operands } = value;
    if (isElementary(value)) return this.elementary(value);
    const reciprocal = /^f..\.div$/.test(name) && reciprocalOf(operands[1]);
    if (reciprocal) return this.value(op(`${type}.mul`, operands[0], reciprocal));
    const known = vectorName(name);
    if (known) return op(known, ...operands.map((operand) => this.value(operand)));
    const [a, b] = operands;
    if (name === "i64.reinterpret_f64") return this.value(a);
    if (name === "i32.extend8_s" || name === "i32.extend16_s") {
      const spare = i32(name === "i32.extend8_s" ? 24 : 16);
      return op("i32x4.shr_s", op("i32x4.shl", this.value(a), spare), spare);
    }
    if (name === "i32.wrap_i64") return this.narrowed(type, this.value(a));
    if (/^i32\.sh|^i64\.sh(l|r_u)/.test(name) && this.streams.isUniform(b)) {
      const by = this.uniform(b);
      return op(`${SHAPES[type]}${name.slice(3)}`, this.value(a), type === "i64" ? op("i32.wrap_i64", by) : by);
    }
    if (name.endsWith("copysign")) {
      const sign = op(`v128.const ${SHAPES[type]} ${"-0 ".repeat(type === "f64" ? 2 : 4)}`);
      return op("v128.bitselect", this.value(b), this.value(a), sign);
    }
    if (this.speculating && (mayTrap(value) || callsHost(value))) throw new NotVectorizable("guarded");
    const parts = operands.map((operand) => this.byLane(operand));
    return this.assembled(type, (lane) => op(name, ...parts.map((part) => part(lane))));
  }

  /** The scalar that `value` is in each lane. */
  private byLane(value: Value): (lane: number) => Value {
    const { counter } = this.streams.loop;
    const isPrivate = (part: Value): boolean =>
      part.kind === "local" && part.local !== counter && this.streams.varying.has(part.local);
    if (this.streams.isUniform(value)) return () => this.uniform(value);
    if (value.type === "i32" && !this.speculating && !somePart(value, isPrivate))
      return (lane) => replaced(value, get(counter), add(get(counter), i32(this.ahead + lane)));
    if (value.kind === "operation" && /^i32\.(add|sub|mul)$/.test(value.name)) {
      const parts = value.operands.map((operand) => this.byLane(operand));
      return (lane) => op(value.name, ...parts.map((part) => part(lane)));
    }
    const vector = hold(this.steps, this.value(value));
    return (lane) => laneOf(value.type, vector, lane);
  }

  private assembled(type: ValueType, valueIn: (lane: number) => Value): Value {
    return this.lanes()
      .slice(1)
      .reduce((vector, lane) => op(`${SHAPES[type]}.replace_lane ${lane}`, vector, valueIn(lane)), splat(valueIn(0)));
  }

  private whole(access: Access): Access {
    return {
      ...access,
      type: "v128",
      bytes: access.bytes * this.count,
      offset: access.offset + this.ahead * access.bytes,
    };
  }

  private single(access: Access, lane: number): Access {
    const slope = this.streams.constantSlopeOf(access);
    if (slope === undefined || slope < 0) return { ...access, address: this.byLane(access.address)(lane) };
    return { ...access, offset: access.offset + (this.ahead + lane) * slope };
  }

  private load(access: Access): Value {
    if (this.speculating && !access.safe) this.speculated.add(access);
    if (!this.streams.isConsecutive(access))
      return this.assembled(access.type, (lane) => load(this.single(access, lane)));
    if (access.bytes >= 4) return load(this.whole(access));
    if (access.bytes * this.count < 4) throw new NotVectorizable("unsupported");
    const loaded = load(this.whole(access));
    return op("i32x4.extend_low_i16x8_s", access.bytes === 1 ? op("i16x8.extend_low_i8x16_s", loaded) : loaded);
  }
}
