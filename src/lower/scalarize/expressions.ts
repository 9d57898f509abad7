// Takes array operators out of expressions: they become loops, and temporaries where a whole array is needed.
import { CompileError } from "../../diagnostics";
import { binary, int, isDesignator, isMapped, isMappedArray, rootOf } from "../../ir/build";
import type { Designator, Expr, ImpliedDo } from "../../ir/expressions";
import type { IoItem } from "../../ir/statements";
import { INTEGER, type Type } from "../../ir/types";
import { mapOperands, operands, someExpr } from "../../ir/walk";
import { elementType, Emitter, runtime } from "../emitter";
import { minus, plus } from "../linear";
import { type Axis, designatorElements, type Elements, elementwise, loopOver } from "./elements";
import { inlineIntrinsic } from "./transformational";

function isElementwise(expr: Expr): boolean {
  if (expr.kind === "call") return Boolean((expr.callee.view ?? expr.callee.procedure)?.elemental);
  if (expr.kind === "intrinsic") return expr.category === "elemental";
  return expr.kind === "unary" || expr.kind === "binary" || expr.kind === "convert";
}

/** Whether the runtime has no view for it: it has a vector subscript, or is a part of each element of a mapped array. */
export function isScattered(expr: Expr): boolean {
  if (!isDesignator(expr) || expr.kind === "variable" || expr.rank === 0) return false;
  if (expr.kind !== "index") return isMapped(expr.base) || isScattered(expr.base);
  return expr.subscripts.some((s) => s.kind !== "triplet" && s.rank > 0) || isScattered(expr.base);
}

function lengthOf(expr: Expr): Expr {
  if (expr.type.base === "character" && expr.type.length) return expr.type.length;
  if (expr.kind === "binary") return binary("+", lengthOf(expr.left), lengthOf(expr.right));
  if (!isDesignator(expr) && expr.rank > 0 && expr.kind !== "call") return lengthOf(operands(expr)[0]);
  return { kind: "intrinsic", name: "len", category: "inquiry", type: INTEGER, rank: 0, args: [expr] };
}

export function storedType(expr: Expr): Type {
  return expr.type.base === "character" ? { base: "character", length: lengthOf(expr) } : expr.type;
}

/** A mapped operand of the same shape, beside which the value is best kept. */
function mappedOperand(expr: Expr): Expr | undefined {
  if (isDesignator(expr)) return isMapped(expr) && !isScattered(expr) ? expr : undefined;
  const shifts = expr.kind === "intrinsic" && (expr.name === "cshift" || expr.name === "eoshift");
  if (shifts) return mappedOperand(expr.args[0]!);
  return isElementwise(expr) ? operands(expr).map(mappedOperand).find(Boolean) : undefined;
}

export class ExpressionLowering {
  /** `inIteration`: the code is one iteration's own, so its temporaries are not mapped. */
  constructor(
    readonly out: Emitter,
    private readonly inIteration: boolean,
  ) {}

  /** The value in a form that needs no loop where it stands. */
  value(expr: Expr): Expr {
    if (expr.rank > 0 && (isElementwise(expr) || isScattered(expr))) return this.store(expr, this.elements(expr));
    if (expr.kind === "arrayConstructor") {
      this.out.allocates = true;
      return { ...expr, items: expr.items.map((item) => this.item(item)) };
    }
    const inlined = this.inline(expr);
    if (inlined) return expr.rank > 0 ? this.store(expr, inlined) : inlined.at([], this.out);
    this.out.allocates ||=
      !isDesignator(expr) &&
      (expr.rank > 0 || (!(expr.kind === "intrinsic" && expr.category === "inquiry") && operands(expr).some(isMapped)));
    return mapOperands(expr, (operand) => this.value(operand));
  }

  /** An item of an I/O list or constructor. Inside an implied DO there is no place for statements. */
  item(item: IoItem): IoItem {
    if (item.kind !== "impliedDo") return this.value(item);
    const { first, last, step } = item;
    return { ...this.repeated(item), first: this.value(first), last: this.value(last), step: step && this.value(step) };
  }

  private repeated(loop: ImpliedDo<Expr>): ImpliedDo<Expr> {
    const check = (expr: Expr): Expr => {
      if (someExpr(expr, (inner) => inner.rank > 0 && (isElementwise(inner) || isScattered(inner)))) {
        const what = `an array operation inside the implied DO over '${loop.variable.spelling}'`;
        throw new CompileError(this.out.location, `${what} is not supported; compute it in a statement of its own`);
      }
      this.out.allocates ||= someExpr(expr, (inner) => inner.rank > 0 && !isDesignator(inner));
      return expr;
    };
    return {
      ...loop,
      items: loop.items.map((item) => (item.kind === "impliedDo" ? this.repeated(item) : check(item))),
    };
  }

  elements(expr: Expr): Elements {
    if (expr.rank === 0) {
      const value = this.once(expr);
      return { axes: [], at: () => value };
    }
    if (isDesignator(expr)) return designatorElements(this.settle(expr), (vector) => this.elements(vector));
    if (!isElementwise(expr)) {
      return this.inline(expr) ?? this.elements(this.out.bind(nameFor(expr), this.value(expr)));
    }
    const parts = operands(expr).map((operand) => this.elements(operand));
    const mappedPart = operands(expr).findIndex((operand) => mappedOperand(operand));
    return {
      axes: (parts[mappedPart] ?? parts.find((part) => part.axes.length > 0)).axes,
      at(positions, out) {
        const values = new Map(operands(expr).map((operand, k) => [operand, parts[k].at(positions, out)]));
        return { ...mapOperands(expr, (operand) => values.get(operand)!), rank: 0 };
      },
    };
  }

  /** An array for the shape `axes`, mapped like `beside` if that is mapped. */
  newTemporary(name: string, type: Type, axes: Axis[], beside: Expr): Designator {
    const like = this.inIteration ? undefined : mappedOperand(beside);
    const rank = axes.length;
    if (like) {
      const section = rebasedToOne(this.settle(like as Designator));
      return this.out.bind(name, {
        ...runtime("temporaryLike", [elementType(type), section], type, rank),
        distributed: true,
      });
    }
    const bounds = axes.map(({ extent }) => ({ lower: int(1), upper: extent }));
    return this.out.bind(name, { kind: "newArray", type, rank, bounds });
  }

  /** A copy of a whole array, with its bounds. */
  snapshot(array: Designator): Designator {
    const name = `${rootOf(array)!.name}Copy`;
    if (array.rank === 0) return this.out.copyScalar(name, array);
    const [type, { rank }] = [storedType(array), array];
    const bounds = this.elements(array).axes.map(({ origin, extent }) => ({
      lower: origin,
      upper: minus(plus(origin, extent), int(1)),
    }));
    const copy = this.out.bind(
      name,
      isMapped(array) && !this.inIteration
        ? { ...runtime("temporaryLike", [elementType(type), array], type, rank), distributed: true }
        : { kind: "newArray", type, rank, bounds },
    );
    this.out.assign(copy, array);
    return copy;
  }

  private store(expr: Expr, source: Elements): Designator {
    const array = this.newTemporary(nameFor(expr), storedType(expr), source.axes, expr);
    const target = this.elements(array);
    loopOver(source.axes, this.out, elementwise(this.out), (positions, body) =>
      body.assign(target.at(positions, body) as Designator, source.at(positions, body)),
    );
    return array;
  }

  private inline(expr: Expr): Elements | undefined {
    if (expr.kind !== "intrinsic" || expr.category !== "transformational") return undefined;
    return inlineIntrinsic(expr, (operand) => this.elements(operand));
  }

  /** A scalar of an array statement is evaluated before any element is stored. */
  private once(scalar: Expr): Expr {
    const value = this.value(scalar);
    const changeable = (expr: Expr): boolean =>
      expr.kind === "index" ||
      expr.kind === "call" ||
      (expr.kind === "intrinsic" && (expr.category === "impure" || expr.category === "transformational"));
    return someExpr(value, changeable) ? this.out.copyScalar(nameFor(scalar), value) : value;
  }

  /** The designator with its scalar subscripts evaluated. */
  private settle(designator: Designator): Designator {
    if (designator.kind === "variable") return designator;
    return mapOperands(designator, (part) => {
      if (part === designator.base && isDesignator(part)) return this.settle(part);
      return part.rank === 0 ? this.once(part) : part;
    }) as Designator;
  }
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
