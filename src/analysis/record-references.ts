// The components of records that a statement reads and defines, for the watch on an INDEPENDENT loop.
import { isDesignator, rootOf } from "../ir/build";
import type { Expr, Index } from "../ir/expressions";
import type { Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { exprsOf, operands } from "../ir/walk";
import type { Effects } from "./effects";
import { isShapeInquiry } from "./linear";

export interface RecordReference {
  record: Variable;
  /** Such as "p(#)%v(#)", with a mark for each subscript. */
  pattern: string;
  /** The subscripted parts, from left to right. */
  indices: Index[];
  writes: boolean;
  /** It ends at one element of intrinsic type, or at a section of such. */
  isLeaf: boolean;
}

function pathOf(expr: Expr): Pick<RecordReference, "pattern" | "indices"> {
  if (!isDesignator(expr) || expr.kind === "variable") return { pattern: rootOf(expr)!.spelling, indices: [] };
  const { pattern, indices } = pathOf(expr.base);
  if (expr.kind === "component") return { pattern: `${pattern}%${expr.component.spelling}`, indices };
  if (expr.kind === "substring") return { pattern, indices };
  return { pattern: `${pattern}(${expr.subscripts.map(() => "#").join()})`, indices: [...indices, expr] };
}

export function recordReferences(statement: Statement, effects: Effects): RecordReference[] {
  const defined = effects.definedBy(statement);
  const found: RecordReference[] = [];
  const visit = (expr: Expr, isBase: boolean): void => {
    if (isShapeInquiry(expr)) return;
    for (const operand of operands(expr)) visit(operand, isDesignator(expr) && "base" in expr && operand === expr.base);
    const record = isDesignator(expr) && !isBase ? rootOf(expr) : undefined;
    if (record?.type.base !== "derived") return;
    const isLeaf =
      expr.type.base !== "derived" &&
      expr.kind !== "substring" &&
      (expr.rank === 0 || (expr.kind === "index" && expr.base.rank === expr.subscripts.length));
    found.push({ record, ...pathOf(expr), writes: defined.includes(expr), isLeaf });
  };
  for (const expr of exprsOf(statement)) visit(expr, false);
  return found.sort((a, b) => Number(a.writes) - Number(b.writes));
}
