// Proves that the iterations of a loop share no element that one of them writes.
import type { Expr, Variable } from "../../../spmd/ir";
import { mayOverlap, type Region } from "../flat/values";
import { isSource, keyOf, rootOf } from "../../../spmd/paths";
import {
  assignedIn,
  childrenOf,
  constantOf,
  type ExprOf,
  isExpr,
  isNumeric,
  nodesIn,
  type StatementOf,
  targetsOf,
} from "../../../spmd/walk";
import type { Builder } from "./builder";
import { bindingOf } from "./expressions";

/** For a subscript that is the index plus something fixed: equal where that is written alike. */
function shiftOf(subscript: Expr, index: Variable, isFixed: (expr: Expr) => boolean): string | undefined {
  if (subscript.kind === "variable") return subscript.variable === index ? "" : undefined;
  if (subscript.kind !== "binary" || !["+", "-"].includes(subscript.operator)) return undefined;
  const [moving, fixed] = isFixed(subscript.right)
    ? [subscript.left, subscript.right]
    : [subscript.right, subscript.left];
  const inner = isFixed(fixed) ? shiftOf(moving, index, isFixed) : undefined;
  const amount = constantOf(fixed) ?? (fixed.kind === "variable" ? `#${keyOf(fixed)}` : undefined);
  return inner === undefined || amount === undefined
    ? undefined
    : `(${inner})${moving === subscript.left ? "" : "~"}${subscript.operator}${amount}`;
}

/** True if every array that the loop writes has an axis on which all its subscripts there are one shift of the index. */
export function isParallel(out: Builder, { variable, body }: StatementOf<"for">): boolean {
  const nodes = nodesIn(body);
  const declared = new Set(nodes.flatMap((node) => (node.kind === "let" ? [node.variable] : [])));
  const elements = nodes.filter((node): node is ExprOf<"element"> => node.kind === "element");
  const isPlain = ({ array }: ExprOf<"element">): boolean =>
    rootOf(array) !== undefined && !declared.has(rootOf(array)!);
  const handsOnData = (node: (typeof nodes)[number]): boolean =>
    node.kind === "kernelCall" ||
    (node.kind === "call" && (node.args.some(({ type }) => !isNumeric(type)) || touchesArrays(node)));
  if (!elements.every(isPlain) || nodes.some(handsOnData)) return false;
  const assigned = assignedIn(body).add(variable);
  const isFixed = (expr: Expr): boolean =>
    isSource(expr)
      ? !assigned.has(rootOf(expr)!) && !declared.has(rootOf(expr)!)
      : childrenOf(expr).every((part) => isExpr(part) && isFixed(part));
  const regionOf = (path: Expr): Region | undefined => {
    const binding = declared.has(rootOf(path)!) ? undefined : bindingOf(out, path);
    return binding?.kind === "view" ? binding.region : undefined;
  };
  const scalars = nodes.flatMap((node) =>
    node.kind === "deref" && isNumeric(node.type) && rootOf(node) ? (regionOf(node.ref) ?? []) : [],
  );
  const written = new Map(
    nodes
      .flatMap(targetsOf)
      .flatMap((target) => (target.kind === "element" ? [[keyOf(target.array), target] as const] : [])),
  );
  return [...written].every(([key, { array, subscripts }]) => {
    const region = regionOf(array)!;
    const rivals = elements.filter((other) => mayOverlap(regionOf(other.array)!, region));
    const separates = (subscript: Expr, axis: number): boolean => {
      const shift = shiftOf(subscript, variable, isFixed);
      return (
        shift !== undefined && rivals.every((other) => shiftOf(other.subscripts[axis], variable, isFixed) === shift)
      );
    };
    return (
      !scalars.some((other) => mayOverlap(other, region)) &&
      rivals.every((other) => keyOf(other.array) === key) &&
      subscripts.some(separates)
    );
  });
}

function touchesArrays({ callee }: ExprOf<"call">, seen = new Set<object>()): boolean {
  if (seen.has(callee)) return false;
  seen.add(callee);
  return nodesIn(callee.body).some(
    (node) =>
      node.kind === "element" || node.kind === "kernelCall" || (node.kind === "call" && touchesArrays(node, seen)),
  );
}
