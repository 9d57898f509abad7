// May two mapped arrays share elements, where either may be a temporary that only names another?
import { isDesignator, refer, rootOf } from "../ir/build";
import type { Expr } from "../ir/expressions";
import type { Variable } from "../ir/program";
import { propertiesOf } from "../ir/runtime";
import type { Statement } from "../ir/statements";
import { forEachStatement } from "../ir/walk";
import { keyOf } from "./linear";
import { mayShareElements, type WholeArray } from "./shared-elements";

export class ArrayNames {
  private readonly values = new Map<Variable, Expr>();

  constructor(body: Statement[]) {
    forEachStatement(body, (s) => s.kind === "let" && s.value?.rank && this.values.set(s.variable, s.value));
  }

  /** What the `let` of a temporary gives it. */
  valueOf(array: Variable): Expr | undefined {
    return this.values.get(array);
  }

  /** The whole array that `expr` is or is a section of. Undefined if it may be any. */
  originOf(expr: Expr): WholeArray | undefined {
    if (expr.kind === "index") return this.originOf(expr.base);
    if (expr.kind === "component") return rootOf(expr)?.storage.class === "temporary" ? undefined : expr;
    if (expr.kind !== "variable") return undefined;
    if (expr.variable.storage.class !== "temporary") return expr;
    const value = this.values.get(expr.variable);
    if (value?.kind === "runtime") return !value.receiver && propertiesOf(value.name).fresh ? expr : undefined;
    return value && isDesignator(value) ? this.originOf(value) : undefined;
  }

  mayMeet(a: Variable, b: Variable): boolean {
    const [x, y] = [a, b].map((array) => this.originOf(refer(array)));
    return !x || !y || keyOf(x) === keyOf(y) || mayShareElements(x, y);
  }
}
