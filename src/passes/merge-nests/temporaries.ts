// A mapped temporary that only one nest uses becomes a plain array of its body, as large as the processor's share:
//     let saved = temporaryLike(U);  nest (saved, u, first, last): ...   =>   nest (u, first, last): let saved = newArray(first:last); ...
// Assumes nothing more: no other statement gives the temporary a value, or reads one.
import { int, refer } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import { renamedIn } from "../../ir/renaming";
import type { Nest, Statement } from "../../ir/statements";
import { isNumeric } from "../../ir/types";
import { mapOperands, someExpr, someExprIn } from "../../ir/walk";
import { plus } from "../../analysis/linear";
import { spelledOut } from "../../analysis/nest-reaches";
import { Emitter } from "../emitter";
import { arrayOf, isRegular } from "./operands";

/** The section that a mapped temporary with this value is mapped like. */
export const modelOf = (value: Expr | undefined): Expr | undefined =>
  value?.kind === "runtime" && value.name === "temporaryLike" ? value.args![1] : undefined;

export const names = (body: Statement[], variable: Variable): boolean =>
  someExprIn(body, (expr) => expr.kind === "variable" && expr.variable === variable);

type Bounds = { lower: Expr; upper: Expr };

/** Of the indices that follow a split loop, on this processor. */
function shareOf({ section }: Nest, dim: number, offset: Expr): Bounds | undefined {
  const subscript = section[dim - 1];
  if (!subscript || "index" in subscript) return undefined;
  const { share, byPosition, step } = subscript.loop;
  const [first, last] = ["first", "last"].map((name) => share.find(({ part }) => part === name)?.variable);
  if (byPosition) return last && { lower: int(0), upper: refer(last) };
  if (!first || !last || writtenValueOf(step ?? int(1)) !== 1) return undefined;
  return { lower: plus(refer(first), offset), upper: plus(refer(last), offset) };
}

/** The nest with `array` as a local of its body. `before` gains the bounds that only the mapped arrays can tell. */
export function withLocalArray(nest: Nest, array: Variable, before: Emitter): Nest | undefined {
  const operand = nest.operands.find((own) => own.value.rank > 0 && arrayOf(own) === array);
  const rest = { ...nest, operands: nest.operands.filter((own) => own !== operand) };
  if (!operand || !isRegular(operand) || !isNumeric(array.type) || names([rest], array)) return undefined;
  const ranges = spelledOut(operand.reach, array, nest.section).map((reach, axis) => {
    if (!reach) return array.dimensions[axis] as Bounds;
    const { low, high, along, period } = reach;
    if (!along) return { lower: low, upper: high ?? low };
    return along.scale === 1 && !high && !period ? shareOf(nest, along.dim, low) : undefined;
  });
  if (!ranges.every((range) => range !== undefined)) return undefined;
  const atHand = (bound: Expr): Expr => {
    if (!someExpr(bound, ({ rank }) => rank > 0)) return bound;
    return bound.kind === "binary" ? mapOperands(bound, atHand) : before.bind(`${array.name}Bound`, bound);
  };
  const bounds = ranges.map(({ lower, upper }) => ({ lower: atHand(lower), upper: atHand(upper) }));
  const body = new Emitter(array.location);
  const local = body.bind(array.name, { kind: "newArray", type: array.type, rank: bounds.length, bounds });
  return {
    ...rest,
    body: [...body.statements, ...renamedIn(nest.body, new Map([[operand.variable, local.variable]]))],
  };
}
