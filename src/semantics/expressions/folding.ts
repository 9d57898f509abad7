// Evaluates constant expressions as the program would: REAL in single precision, integers wrapping at their width.
import type { Location } from "../../base/diagnostics";
import { isDesignator, refer, rootOf, text } from "../../ir/build";
import { fix, fixing, isEditable, type Tentative, tentatively, unrecorded, withFormula } from "../../ir/constants";
import type { Expr, ImpliedDo, Intrinsic, Literal, Value } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { isNumeric, type NumericType, type Type } from "../../ir/types";
import { mapOperands, operands } from "../../ir/walk";
import { arrayConstant, elementAt, elementsOf, shapeOf, tabulate } from "../intrinsics/constants/arrays";
import { componentValue, declaredValue, indexedValue, substringValue } from "../intrinsics/constants/parts";
import { scalarValue } from "../intrinsics/constants/scalars";
import { transformed } from "../intrinsics/constants/transformations";
import { presentShape, tripCount, volume } from "../intrinsics/shapes";

/** A larger array is computed by the program, not written out in it, unless a declaration needs its value. */
const LARGEST_FOLDED = 1000;

export function literal(type: Type, value: Value): Expr {
  if (type.base === "character" && typeof value === "string") return text(value);
  return { kind: "literal", type, rank: 0, value: isNumeric(type) ? fitted(type, value) : value };
}

function fitted({ base, kind }: NumericType, value: Value): Value {
  if (base === "logical") return Boolean(value);
  const round = (x: Value): number => (kind === 4 ? Math.fround(Number(x)) : Number(x));
  const real = typeof value === "object" ? value.re : value;
  if (base === "complex") return { re: round(real), im: typeof value === "object" ? round(value.im) : 0 };
  if (base === "real") return round(real);
  const whole = typeof real === "bigint" ? real : Number.isFinite(Number(real)) ? BigInt(Math.trunc(Number(real))) : 0n;
  return kind === 8 ? BigInt.asIntN(64, whole) : Number(BigInt.asIntN(8 * kind, whole));
}

/** As `constantOf`, this fixes the named constants in it. */
export function numberOf(expr: Expr): number {
  if (expr.kind !== "literal") return NaN;
  fix(expr);
  return Number(expr.value);
}

const isNull = (expr: Expr): boolean => expr.kind === "intrinsic" && expr.name === "null";

export function isConstant(expr: Expr): boolean {
  if (expr.kind === "structure") return expr.values.every((value) => isConstant(value) || isNull(value));
  return expr.kind === "literal" || expr.kind === "arrayConstant";
}

const namedValues = new WeakMap<Variable, Expr | undefined>();

/** These only move the elements of their first argument about, and each keeps its formula. */
const MOVES = ["reshape", "transpose", "spread", "cshift"];

/** The operation `expr` on other operands. */
function appliedTo(expr: Expr, args: (Expr | undefined)[]): Expr {
  if (expr.kind === "intrinsic") return { ...expr, rank: 0, args };
  let next = 0;
  return { ...mapOperands(expr, () => args[next++]!), rank: 0 };
}

function transformation(call: Intrinsic, args: (Expr | undefined)[]): Expr | undefined {
  if (call.name === "trim" || call.name === "repeat") {
    const value = unrecorded(() => transformed(call, args as Expr[]));
    return value && withFormula(value, appliedTo(call, args));
  }
  const value = transformed(call, args as Expr[]);
  for (const arg of args.slice(MOVES.includes(call.name) ? 1 : 0)) if (value && arg) fix(arg);
  return value;
}

class Evaluator {
  /** The present values of implied DO variables. */
  private readonly counters = new Map<Variable, Expr>();

  constructor(private readonly location?: Location) {}

  /** A literal, an `arrayConstant` or a structure of such; undefined if the expression is not constant. */
  readonly evaluate = (expr: Expr): Expr | undefined => {
    if (isConstant(expr)) return expr;
    switch (expr.kind) {
      case "variable":
        return this.counters.get(expr.variable) ?? this.named(expr.variable);
      case "index":
        return indexedValue(expr, this.evaluate);
      case "component":
        return componentValue(expr, this.evaluate);
      case "substring":
        return substringValue(expr, this.evaluate);
      case "structure": {
        const values = expr.values.map((value) => (isNull(value) ? value : this.evaluate(value)));
        return values.every((value) => value !== undefined) ? { ...expr, values } : undefined;
      }
      case "arrayConstructor": {
        const elements: Expr[] = [];
        return this.collect(expr.items, elements) ? arrayConstant(expr.type, [elements.length], elements) : undefined;
      }
      case "unary":
      case "binary":
      case "convert":
        return this.operation(expr, operands(expr));
      case "intrinsic":
        return ["elemental", "transformational"].includes(expr.category) ? this.operation(expr, expr.args) : undefined;
      default:
        return undefined;
    }
  };

  private named(variable: Variable): Expr | undefined {
    const { storage, initial, dimensions } = variable;
    if (storage.class !== "parameter" || !initial) return undefined;
    fix(refer(variable));
    if (dimensions.length === 0) return this.evaluate(initial);
    if (!namedValues.has(variable)) namedValues.set(variable, declaredValue(variable, this.evaluate(initial)));
    return namedValues.get(variable);
  }

  private collect(items: (Expr | ImpliedDo<Expr>)[], elements: Expr[]): boolean {
    return items.every((item) => {
      if (item.kind === "impliedDo") return this.repeat(item, elements);
      const value = this.evaluate(item);
      for (const element of value ? elementsOf(value) : []) elements.push(element);
      return value !== undefined;
    });
  }

  private repeat({ variable, items, ...loop }: ImpliedDo<Expr>, elements: Expr[]): boolean {
    const [first, last, step] = [loop.first, loop.last, loop.step].map((bound) =>
      bound ? numberOf(this.evaluate(bound) ?? bound) : 1,
    );
    const passes = tabulate(variable.type, [tripCount(first, last, step)], ([k]) => {
      this.counters.set(variable, literal(variable.type, first + k * step));
      return this.collect(items, elements) ? this.counters.get(variable) : undefined;
    });
    return passes !== undefined;
  }

  private operation(expr: Expr, given: (Expr | undefined)[]): Expr | undefined {
    const args: (Expr | undefined)[] = [];
    for (const operand of given) {
      args.push(operand && this.evaluate(operand));
      if (operand && !args.at(-1)) return undefined;
    }
    if (expr.kind === "intrinsic" && expr.category === "transformational") return transformation(expr, args);
    const shapes = args.flatMap((arg) => (arg?.rank ? [shapeOf(arg)] : []));
    if (shapes.some((shape) => shape.join() !== shapes[0].join())) return undefined;
    return tabulate(expr.type, shapes[0] ?? [], (positions) => {
      const scalars = args.map((arg) => arg && elementAt(arg, positions)) as Literal[];
      if (expr.kind === "intrinsic" && expr.name === "merge") {
        const chosen = scalars[scalars[2].value ? 0 : 1];
        if (expr.type.base === "derived") fix(scalars[2]);
        return isEditable(scalars[2]) ? withFormula(chosen, appliedTo(expr, scalars)) : chosen;
      }
      if (expr.type.base === "derived") return scalars[0];
      const value = scalarValue(
        expr,
        scalars.map((scalar) => scalar?.value),
        this.location,
      );
      return value === undefined ? undefined : withFormula(literal(expr.type, value), appliedTo(expr, scalars));
    });
  }
}

const evaluated = (expr: Expr, location?: Location): Tentative<Expr | undefined> =>
  fixing("a constant that was worked out from it", () => tentatively(() => new Evaluator(location).evaluate(expr)));

/** The constant that an initialization expression stands for (Fortran 95 section 7.1.6.1), or else `expr` itself. */
export function constantValue(expr: Expr, location?: Location): Expr {
  const attempt = evaluated(expr, location);
  return attempt.answer ? attempt.accept()! : expr;
}

/** The same, unless it is an array whose shape or elements would no longer follow the named constants. */
export function foldedValue(expr: Expr, location: Location): Expr {
  const attempt = evaluated(expr, location);
  return attempt.answer && !(expr.rank > 0 && attempt.usesValues) ? attempt.accept()! : expr;
}

const isSmall = (expr: Expr): boolean => !(volume(presentShape(expr)) > LARGEST_FOLDED);

/** Operands have been folded already, so only these can be constant. */
function mayBeConstant(expr: Expr): boolean {
  const isNamed = isDesignator(expr) && rootOf(expr)?.storage.class === "parameter";
  return isNamed || isConstant(expr) || expr.kind === "structure" || expr.kind === "arrayConstructor";
}

/** A node whose operands are constants, evaluated. Part of a named constant keeps its name, unless it is one number or string. */
export function fold(expr: Expr, location: Location): Expr {
  if (!operands(expr).every(mayBeConstant)) return expr;
  if (isDesignator(expr)) {
    const value = expr.rank === 0 ? evaluated(expr, location).answer : undefined;
    return value?.kind === "literal" ? withFormula(value, expr) : expr;
  }
  return [expr, ...operands(expr)].every(isSmall) ? foldedValue(expr, location) : expr;
}
