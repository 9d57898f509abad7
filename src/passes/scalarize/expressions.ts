// Takes array operators out of expressions: they become loops, and temporaries where a whole array is needed.
import { boundOf } from "../../ir/bounds";
import { binary, bool, index, int, isDesignator, isMapped, isMappedArray, rootOf } from "../../ir/build";
import { presentValueOf, writtenValueOf } from "../../ir/constants";
import type { ArrayConstructor, Designator, Expr, Subscript } from "../../ir/expressions";
import type { Dimension, Variable } from "../../ir/program";
import type { IoItem } from "../../ir/statements";
import { INTEGER, isNumeric, opaque, sameType, type Type } from "../../ir/types";
import { isElementwise } from "../../ir/elemental";
import { mapOperands, operands, someExpr } from "../../ir/walk";
import { onMappedOperands } from "../../semantics/library/mapped";
import { elementType, Emitter, member, runtime } from "../emitter";
import { keyOf, minus, plus, times, tripCount } from "../../analysis/linear";
import { existenceTests } from "../../analysis/preconditions";
import { axisFormats, isSpread } from "../../analysis/static-mapping";
import {
  type Axis,
  designatorElements,
  type Elements,
  elementwise,
  type Expand,
  listedElements,
  loopOver,
} from "./elements";
import { inlineIntrinsic, isCostly } from "./transformational";
import { hasOpaqueCall, isInvariantUnder } from "../../analysis/evaluation";

const LONGEST_LIST = 8;

/** Whether the runtime has no view for it: it has a vector subscript, or is a part of each element of a mapped array. */
export function isScattered(expr: Expr): boolean {
  if (!isDesignator(expr) || expr.kind === "variable" || expr.rank === 0) return false;
  if (expr.kind === "component" && expr.base.rank > 0 && isMappedArray(expr.component)) return true;
  if (expr.kind !== "index") return isMapped(expr.base) || isScattered(expr.base);
  return expr.subscripts.some((s) => s.kind !== "triplet" && s.rank > 0) || isScattered(expr.base);
}

/** The variables of a declared length may have changed since entry, so the string itself is asked. */
function lengthOf(given: Expr, evaluated: (part: Expr) => Expr): Expr {
  const expr = evaluated(given);
  const length = expr.type.base === "character" ? expr.type.length : undefined;
  const isOwn = expr.kind === "call" || (expr.kind === "intrinsic" && expr.name === "transfer");
  if (length && (isOwn || presentValueOf(length) !== undefined)) return length;
  if (expr.kind === "binary") return binary("+", lengthOf(expr.left, evaluated), lengthOf(expr.right, evaluated));
  if (!isDesignator(expr) && expr.rank > 0 && expr.kind !== "call") return lengthOf(operands(expr)[0], evaluated);
  const subject = expr.kind === "index" ? expr.base : expr;
  return { kind: "intrinsic", name: "len", category: "inquiry", type: INTEGER, rank: 0, args: [subject] };
}

/** `evaluated` gives what stands for a part of `expr` that has been worked out already. */
export function storedType(expr: Expr, evaluated = (part: Expr): Expr => part): Type {
  return expr.type.base === "character" ? { base: "character", length: lengthOf(expr, evaluated) } : expr.type;
}

/** The operands of an elementwise expression that can tell its shape, which an absent array cannot. */
function shapedOperands(expr: Expr): Expr[] {
  const arrays = operands(expr).filter(({ rank }) => rank > 0);
  if (expr.kind !== "call" && expr.kind !== "intrinsic") return arrays;
  const isRequired = (position: number): boolean =>
    expr.kind === "call" ? !(expr.callee.view ?? expr.callee.procedure)!.dummies[position].optional : position === 0;
  const present = arrays.filter(
    (array) => array.kind !== "variable" || !array.variable.optional || isRequired(expr.args.indexOf(array)),
  );
  return present.length > 0 ? present : arrays;
}

/** A mapped operand of the same shape, beside which the value is best kept. */
function mappedOperand(expr: Expr): Expr | undefined {
  if (isDesignator(expr)) return isSpread(expr) && !isScattered(expr) ? expr : undefined;
  const shifts = expr.kind === "intrinsic" && (expr.name === "cshift" || expr.name === "eoshift");
  if (shifts) return mappedOperand(expr.args[0]!);
  return isElementwise(expr) ? shapedOperands(expr).map(mappedOperand).find(Boolean) : undefined;
}

/** Whether the value needs loops or temporaries. */
export const computesArray = (expr: Expr): boolean =>
  someExpr(
    expr,
    (e) =>
      (e.rank > 0 && (!isDesignator(e) || isScattered(e))) ||
      (e.kind === "intrinsic" && e.category === "transformational" && e.args.some((arg) => arg?.rank)),
  );

export class ExpressionLowering {
  private readonly saved = new Map<string, Expr>();
  /** What stands for each scalar, designator and function result, so that none is evaluated twice. */
  private readonly evaluated = new Map<Expr, Expr>();
  /** The new array that holds the value of an operand. */
  private readonly results = new Map<Expr, Expr>();
  private readonly expanded = new Map<Expr, Elements>();

  /** `inIteration`: the code is one iteration's own, so its temporaries are not mapped. */
  constructor(
    readonly out: Emitter,
    private readonly inIteration: boolean,
    /** Whether the statement may store into a variable, be it through a pointer or EQUIVALENCE. */ private readonly changes: (
      variable: Variable,
    ) => boolean = () => false,
    /** Whether it pays to do without an array for the result of this function, where that takes more than plain loops. */
    private readonly sparesResult: (call: Expr) => boolean = () => false,
  ) {}

  /** The value in a form that needs no loop where it stands. */
  value(expr: Expr): Expr {
    if (expr.rank > 0 && (isElementwise(expr) || isScattered(expr))) return this.store(expr, this.elements(expr));
    if (expr.kind === "arrayConstructor") return this.construct(expr);
    const inlined = this.inline(expr);
    if (inlined) return expr.rank > 0 ? this.store(expr, inlined) : inlined.at([], this.out);
    this.out.allocates ||=
      !isDesignator(expr) &&
      (expr.rank > 0 || (!(expr.kind === "intrinsic" && expr.category === "inquiry") && operands(expr).some(isMapped)));
    const lowered = mapOperands(expr, (operand) => this.value(operand));
    return lowered.kind === "intrinsic" && !this.inIteration && operands(lowered).some(isSpread)
      ? onMappedOperands(lowered)
      : lowered;
  }

  private construct(expr: ArrayConstructor): Expr {
    this.out.allocates = true;
    const needsStatements = (item: IoItem, isRepeated: boolean): boolean =>
      item.kind === "impliedDo"
        ? [item.first, item.last, item.step ?? item.first, ...item.items].some((inner) => needsStatements(inner, true))
        : isRepeated && computesArray(item);
    if (!expr.items.some((item) => needsStatements(item, false))) {
      return { ...expr, items: expr.items.map((item) => (item.kind === "impliedDo" ? item : this.value(item))) };
    }
    const leaf = (item: IoItem): Expr => (item.kind === "impliedDo" ? leaf(item.items[0]) : item);
    const type = expr.type.base === "character" && !expr.type.length ? storedType(leaf(expr.items[0])) : expr.type;
    const values = this.out.bind("collected", runtime("collector", [elementType(type)], opaque("Collector")));
    const add = (item: IoItem, out: Emitter): void => {
      const lowering = new ExpressionLowering(out, true);
      if (item.kind !== "impliedDo") {
        const value = lowering.value(item);
        return out.evaluate(
          member(values, item.rank > 0 ? "addAll" : "add", [
            isMapped(value) ? runtime("gathered", [value, bool(false)], value.type, value.rank) : value,
          ]),
        );
      }
      const [first, last, step] = [item.first, item.last, item.step].map((bound) => bound && lowering.value(bound));
      const body = item.items.flatMap((inner) => out.nested((each) => add(inner, each)));
      out.add({
        kind: "do",
        location: out.location,
        target: {},
        variable: item.variable,
        first: first!,
        last: last!,
        step,
        body,
      });
    };
    for (const item of expr.items) add(item, this.out);
    return this.out.bind("values", member(values, "toArray", [], expr.type, 1));
  }

  elements(expr: Expr): Elements {
    if (!this.expanded.has(expr)) this.expanded.set(expr, this.expand(expr));
    return this.expanded.get(expr)!;
  }

  /** `expr`, whose elements have been asked for, with what it reads from now on. */
  withResults(expr: Expr): Expr {
    if (this.results.size === 0 || expr.rank === 0) return expr;
    return this.results.get(expr) ?? mapOperands(expr, (operand) => this.withResults(operand));
  }

  /** A new array with its elements. */
  stored(expr: Expr): Designator {
    return this.store(expr, this.elements(expr));
  }

  /** The type for a copy of `expr`, whose elements have been asked for. */
  storedType(expr: Expr): Type {
    return storedType(expr, (part) => this.evaluated.get(part) ?? part);
  }

  private expand(expr: Expr): Elements {
    if (expr.rank === 0) {
      const value = this.once(expr);
      return { axes: [], at: () => value };
    }
    if (isDesignator(expr)) return designatorElements(this.settle(expr), (vector) => this.elements(vector));
    const items =
      expr.kind === "arrayConstructor"
        ? expr.items
        : expr.kind === "arrayConstant" && expr.rank === 1
          ? expr.elements
          : [];
    if (
      items.length > 0 &&
      items.length <= LONGEST_LIST &&
      isNumeric(expr.type) &&
      items.every((item) => item.kind !== "impliedDo" && item.rank === 0)
    ) {
      return listedElements((items as Expr[]).map((item) => this.once(item)));
    }
    const counted = items.length === 1 && this.counted(items[0]);
    if (counted) return counted;
    if (!isElementwise(expr)) {
      const inlined = this.inline(expr);
      if (inlined) return inlined;
      const isRepeatable = expr.kind === "intrinsic" && expr.category === "transformational" && !hasOpaqueCall(expr);
      const key = isRepeatable && this.sparesResult(expr) ? keyOf(expr) : "";
      const result = (this.saved.get(key) as Designator | undefined) ?? this.out.bind(nameFor(expr), this.value(expr));
      if (key) this.saved.set(key, result);
      this.evaluated.set(expr, result);
      if (expr.kind === "intrinsic" && expr.category === "transformational") this.results.set(expr, result);
      return { ...this.elements(result), result: isMapped(result) ? result : undefined };
    }
    const parts = operands(expr).map((operand) => this.elements(operand));
    const shaped = shapedOperands(expr);
    return {
      axes: parts[operands(expr).indexOf(shaped.find(mappedOperand) ?? shaped[0])].axes,
      listed: parts.find(({ listed }) => listed)?.listed,
      at(positions, out) {
        const values = new Map(operands(expr).map((operand, k) => [operand, parts[k].at(positions, out)]));
        return { ...mapOperands(expr, (operand) => values.get(operand)!), rank: 0 };
      },
    };
  }

  /** `(/ (f(i), i = 1, n) /)` needs no array, if storing its elements cannot change those that follow. */
  private counted(item: IoItem): Elements | undefined {
    if (item.kind !== "impliedDo" || item.items.length > 1 || !sameType(item.variable.type, INTEGER)) return undefined;
    const [value] = item.items;
    if (value.kind === "impliedDo" || value.rank > 0 || !isNumeric(value.type) || computesArray(value))
      return undefined;
    if (!isInvariantUnder(value, (variable) => this.changes(variable))) return undefined;
    // The nest of an array statement takes its operands to exist, even for no elements.
    if (someExpr(value, (part) => isMapped(part) && existenceTests(part).length > 0)) return undefined;
    const [first, last, step] = [item.first, item.last, item.step ?? int(1)].map((bound) => this.once(bound));
    const at = (expr: Expr, position: Expr): Expr =>
      expr.kind === "variable" && expr.variable === item.variable
        ? plus(first, times(step, position))
        : mapOperands(expr, (operand) => at(operand, position));
    return {
      axes: [{ origin: int(1), extent: tripCount(first, last, step) }],
      at: ([position]) => at(value, position),
    };
  }

  /** An array for the shape `axes`, mapped like `beside` if that is mapped. */
  newTemporary(name: string, type: Type, axes: Axis[], beside: Expr): Designator {
    const like = this.inIteration ? undefined : mappedOperand(beside);
    const rank = axes.length;
    const bounds = axes.map(({ extent }) => ({ lower: int(1), upper: extent }));
    if (!like) return this.out.bind(name, { kind: "newArray", type, rank, bounds });
    const model = rebasedToOne(this.settle(like as Designator));
    if (axes.every(({ origin }) => writtenValueOf(origin) === 1)) return this.mappedLike(name, type, model, bounds);
    // Under the section's own subscripts, a neighbour of the one is a neighbour of the other, and shadows serve.
    const own = axes.map(({ origin, extent }) => ({ lower: origin, upper: minus(plus(origin, extent), int(1)) }));
    const array = this.mappedLike(name, type, model, own, true);
    return index(
      array,
      own.map((ends) => ({ kind: "triplet", ...ends })),
    );
  }

  /** What is known of the model's mapping and bounds keeps the loops over the temporary plain. */
  private mappedLike(name: string, type: Type, model: Designator, bounds: Dimension[], isRebased = false): Designator {
    const lower = isRebased ? bounds.map((ends) => ends.lower!) : [];
    const made = runtime("temporaryLike", [elementType(type), model, ...lower], type, model.rank);
    const array = this.out.bind(name, { ...made, distributed: true });
    array.variable.dimensions = bounds;
    array.variable.mapping!.formats = axisFormats(model);
    if (startsAt(model, bounds)) array.variable.mapping!.model = rootOf(model);
    return array;
  }

  /** A copy of a whole array, with its bounds, or just room for one. */
  snapshot(array: Designator, copies = true): Designator {
    const name = `${rootOf(array)!.name}Copy`;
    if (array.rank === 0) return this.out.copyScalar(name, array);
    const [type, { rank }] = [storedType(array), array];
    const bounds = this.elements(array).axes.map(({ origin, extent }) => ({
      lower: origin,
      upper: minus(plus(origin, extent), int(1)),
    }));
    const copy =
      isMapped(array) && !this.inIteration
        ? this.mappedLike(name, type, array, bounds)
        : this.out.bind(name, { kind: "newArray", type, rank, bounds });
    if (copies) this.out.assign(copy, array);
    return copy;
  }

  private store(expr: Expr, source: Elements): Designator {
    const array = this.newTemporary(nameFor(expr), this.storedType(expr), source.axes, expr);
    const target = this.elements(array);
    loopOver(source.axes, this.out, elementwise(this.out), (positions, body) =>
      body.assign(target.at(positions, body) as Designator, source.at(positions, body)),
    );
    return array;
  }

  private inline(expr: Expr): Elements | undefined {
    if (expr.kind !== "intrinsic" || expr.category !== "transformational") return undefined;
    const expand: Expand = (operand, isReused) => {
      if (!isReused || !isCostly(operand)) return this.elements(operand);
      const value = this.value(operand);
      if (value.kind === "variable" && value.variable.storage.class === "temporary") this.results.set(operand, value);
      const elements = this.elements(value);
      this.expanded.set(operand, elements);
      return elements;
    };
    return inlineIntrinsic(expr, expand, this.out, this.inIteration, this.sparesResult(expr));
  }

  /** A scalar of an array statement is evaluated before any element is stored. */
  private once(scalar: Expr): Expr {
    if (this.evaluated.has(scalar)) return this.evaluated.get(scalar)!;
    const save = (expr: Expr): Expr => {
      if (expr.kind === "binary" && expr.type.base === "integer" && expr.operator !== "/" && expr.operator !== "**")
        return mapOperands(expr, save);
      const isPure = !hasOpaqueCall(expr);
      const mayChange = (part: Expr): boolean =>
        part.kind === "index" ||
        (part.kind === "component" && part.rank === 0) ||
        (part.kind === "intrinsic" && part.category === "transformational") ||
        (part.kind === "variable" && part.rank === 0 && this.changes(part.variable));
      if (isPure && !someExpr(expr, mayChange)) return expr;
      // One name for equal values lets later passes see that `n(k)` and `n(k) - 1` are a step apart.
      if (!isPure || !this.saved.has(keyOf(expr)))
        this.saved.set(keyOf(expr), this.out.copyScalar(nameFor(expr), expr));
      return this.saved.get(keyOf(expr))!;
    };
    this.evaluated.set(scalar, save(this.value(scalar)));
    return this.evaluated.get(scalar)!;
  }

  /** The designator with its scalar subscripts evaluated. */
  settle(designator: Designator): Designator {
    if (designator.kind === "variable") return designator;
    const settled = mapOperands(designator, (part) => {
      if (part === designator.base && isDesignator(part)) return this.settle(part);
      return part.rank === 0 ? this.once(part) : part;
    }) as Designator;
    this.evaluated.set(designator, settled);
    return settled;
  }
}

/** Whether an array with these bounds has the subscripts that the elements of `part` have in their own array. */
function startsAt(part: Designator, bounds: Dimension[]): boolean {
  if (part.kind !== "index") return part.kind === "variable";
  const keepsIndices = (subscript: Subscript, axis: number): boolean =>
    subscript.kind === "triplet" &&
    !subscript.stride &&
    keyOf(subscript.lower ?? boundOf(part.base, axis, "lower")) === keyOf(bounds[axis].lower!);
  return part.base.kind === "variable" && part.subscripts.every(keepsIndices);
}

/** An expression's bounds start at 1, as a section's do. */
function rebasedToOne(array: Designator): Designator {
  if (array.kind !== "variable" || !isMappedArray(array.variable)) return array;
  const subscripts = array.variable.dimensions.map(() => ({ kind: "triplet" as const }));
  return { kind: "index", type: array.type, rank: array.rank, base: array, subscripts };
}

function nameFor(expr: Expr): string {
  if (expr.kind === "intrinsic") return `${expr.name}Result`;
  if (expr.kind === "call") return `${expr.callee.procedure?.name ?? "call"}Result`;
  return isDesignator(expr) ? `${rootOf(expr)?.name ?? "part"}Value` : "values";
}
