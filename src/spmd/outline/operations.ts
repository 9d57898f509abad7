// Decides which expressions a twin can evaluate.
import { isComponentPath, plainComponentsOf } from "../components";
import type { Bounds, Expr, Procedure, Type } from "../ir";
import { hasTwin } from "../twin-intrinsics";
import {
  allocationOf,
  baseOf,
  crosses,
  elementOf,
  holdsStrings,
  isField,
  isLength,
  isScalar,
  rootOf,
  withoutOptional,
} from "../paths";
import {
  componentArrayOf,
  isCallOf,
  isStringOperation,
  referredField,
  scalarSequenceOf,
  stringsViewOf,
} from "../twin-operations";
import { childrenOf, twinConstantOf, type ExprOf, memberPropertiesOf, runtimePropertiesOf } from "../walk";

/** What twins may hold besides numbers. */
export interface Allowed {
  strings: boolean;
  /** Passed or assigned whole. A kernel always takes the components of those round it. */
  records: boolean;
}

const PLAIN = new Set([
  "literal",
  "unary",
  "binary",
  "convert",
  "element",
  "cell",
  "section",
  "rebase",
  "shaped",
  "box",
]);

export const isRecord = ({ type }: { type: Type }): boolean => type.base === "record";

export class Operations {
  constructor(
    readonly allowed: Allowed,
    private readonly isTwinnable: (procedure: Procedure) => boolean,
  ) {}

  holds(type: Type): boolean {
    return this.allowed.strings ? crosses(type) : elementOf(type) !== undefined;
  }

  isCall({ callee, args }: ExprOf<"call">): boolean {
    const isArgument = (arg: Expr): boolean => {
      if (arg.kind === "conditional" && arg.whenFalse.kind === "absent")
        return this.isTwinned(arg.condition) && isArgument(arg.whenTrue);
      if (arg.kind === "packed") return !holdsStrings(arg.type) && this.isTwinned(arg.array);
      return this.isTwinned(scalarSequenceOf(arg) ?? arg);
    };
    return args.every(isArgument) && this.isTwinnable(callee);
  }

  private isWholeRecord(expr: Expr): boolean {
    if (!this.allowed.records) return false;
    if (rootOf(expr)) return !rootOf(expr)!.overlaid;
    if (expr.kind === "call") return this.isCall(expr);
    if (!plainComponentsOf(expr.type)) return false;
    const isGiven = (arg: Expr): boolean => {
      const array = componentArrayOf(arg);
      return (array ? (array.copied ? [array.copied] : (array.items ?? [])) : [arg]).every((part) =>
        this.isTwinned(part),
      );
    };
    if (expr.kind === "newRecord") return (expr.args ?? []).every(isGiven);
    return isCallOf(expr, "copyOf") && this.isTwinned(expr.args[0]);
  }

  private areTwinned(bounds: Bounds[], ...others: (Expr | undefined)[]): boolean {
    return [...bounds.flatMap(({ lower, upper }) => [lower, upper]), ...others].every(
      (part) => !part || this.isTwinned(part),
    );
  }

  isTwinned(expr: Expr): boolean {
    if (expr.kind === "absent") return true;
    if (isRecord(expr)) return this.isWholeRecord(expr);
    if (!this.holds(expr.type)) return false;
    if (expr.folded !== undefined) return true;
    // An array of strings in a record lies outside the heap.
    if (isComponentPath(expr) && holdsStrings(expr.type) && withoutOptional(expr.type).base !== "character")
      return false;
    // A kernel takes the components of a record by value.
    if (rootOf(expr)) return !rootOf(expr)!.overlaid;
    const field = referredField(expr);
    if (field) return rootOf(field) !== undefined && this.isWholeRecord(field.receiver);
    const view = stringsViewOf(expr);
    if (view) return this.areTwinned(view.bounds, view.sequence, view.length);
    const operands = (): boolean => (childrenOf(expr) as Expr[]).every((operand) => this.isTwinned(operand));
    const allocation = allocationOf(expr);
    if (allocation) return this.areTwinned(allocation.bounds, allocation.length);
    switch (expr.kind) {
      case "call":
        return this.isCall(expr);
      case "intrinsic":
        return hasTwin(expr) && operands();
      case "conditional":
        return (isScalar(expr.type) || expr.whenFalse.kind === "absent") && operands();
      case "runtime":
        if (isStringOperation(expr)) return operands();
        return !!runtimePropertiesOf(expr).givesBound && twinConstantOf(expr.args?.[1]) !== undefined && operands();
      case "member":
        return (!!memberPropertiesOf(expr).isSize || isLength(expr) || isField(expr)) && operands();
      default:
        return (PLAIN.has(expr.kind) || baseOf(expr) !== undefined) && operands();
    }
  }
}
