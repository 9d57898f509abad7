// Elements, sections, components and substrings of constants.
import { declarationOf, int, text } from "../../../ir/build";
import { fix } from "../../../ir/constants";
import type { Component, Expr, Index, Literal, Substring } from "../../../ir/expressions";
import type { Variable } from "../../../ir/program";
import { numberOf } from "../../expressions/folding";
import { tripCount, tripletOf } from "../shapes";
import { elementAt, elementsOf, shapeOf, tabulate } from "./arrays";

/** The constant that an expression stands for, if any. */
export type Evaluate = (expr: Expr) => Expr | undefined;

/** The value of a named constant or a component, where one scalar may stand for every element. */
export function declaredValue({ type, dimensions }: Variable, value: Expr | undefined): Expr | undefined {
  if (!value || dimensions.length === 0) return value;
  const shape = dimensions.map(({ lower, upper }) =>
    lower && upper ? tripCount(numberOf(lower), numberOf(upper)) : NaN,
  );
  const elements = elementsOf(value);
  return tabulate(type, shape, (_, k) => (value.rank === 0 ? value : elements[k]));
}

function ofEach(whole: Expr, base: Expr | undefined, part: (element: Expr) => Expr | undefined): Expr | undefined {
  return base && tabulate(whole.type, shapeOf(base), (positions) => part(elementAt(base, positions)!));
}

export function componentValue(expr: Component, evaluate: Evaluate): Expr | undefined {
  const { component } = expr;
  const awaitsSubscripts = expr.base.rank > 0 && component.dimensions.length > 0;
  if (component.pointer || component.allocatable || awaitsSubscripts) return undefined;
  return ofEach(expr, evaluate(expr.base), (record) => {
    if (record.kind !== "structure" || record.type.base !== "derived") return undefined;
    return declaredValue(component, evaluate(record.values[record.type.definition.components.indexOf(component)]));
  });
}

export function substringValue(expr: Substring, evaluate: Evaluate): Expr | undefined {
  return ofEach(expr, evaluate(expr.base), (element) => {
    fix(element);
    const string = (element as Literal).value as string;
    const [from, to] = [expr.lower ?? int(1), expr.upper ?? int(string.length)].map((end) => integerOf(end, evaluate));
    if (to < from) return text("");
    return from >= 1 && to <= string.length ? text(string.slice(from - 1, to)) : undefined;
  });
}

function integerOf(expr: Expr | undefined, evaluate: Evaluate): number {
  const value = expr && evaluate(expr);
  return value ? numberOf(value) : NaN;
}

/** The indices that one subscript selects. Undefined if they are not constant. */
function selection(expr: Index, axis: number, evaluate: Evaluate): number[] | undefined {
  const subscript = expr.subscripts[axis];
  if (subscript.kind !== "triplet") {
    const value = evaluate(subscript);
    return value && elementsOf(value).map(numberOf);
  }
  const [first, last, step] = tripletOf(expr, axis).map((part) => integerOf(part, evaluate));
  const length = tripCount(first, last, step);
  return length < 2 ** 24 ? Array.from({ length }, (_, k) => first + k * step) : undefined;
}

export function indexedValue(expr: Index, evaluate: Evaluate): Expr | undefined {
  const { base, subscripts } = expr;
  if (base.kind === "component" && base.base.rank > 0) {
    const within = (record: Expr): Index => ({ ...expr, rank: 0, base: { ...base, base: record } });
    return ofEach(expr, evaluate(base.base), (record) => indexedValue(within(record), evaluate));
  }
  const array = evaluate(base);
  const declared = declarationOf(base);
  if (!array || !declared) return undefined;
  const chosen = subscripts.map((_, axis) => selection(expr, axis, evaluate));
  if (!chosen.every((indices) => indices !== undefined)) return undefined;
  const axes = [...subscripts.keys()].filter(
    (axis) => subscripts[axis].kind === "triplet" || (subscripts[axis] as Expr).rank > 0,
  );
  return tabulate(
    expr.type,
    axes.map((axis) => chosen[axis].length),
    (positions) =>
      elementAt(
        array,
        chosen.map(
          (indices, axis) => indices[positions[axes.indexOf(axis)] ?? 0] - numberOf(declared.dimensions[axis].lower!),
        ),
      ),
  );
}
