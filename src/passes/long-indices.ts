// Counts a DO loop with an INTEGER*8 index in default integers, where they are sure to hold it:
//     DO K = 1, N:  A(K) = K * P   =>   DO K4 = 1, MIN(N, 2147483647):  A(K4) = INT(K4, 8) * P
// Only such loops are split and vectorised. An index that is a subscript fits, since subscripts have 32 bits.
// It assumes that the loop alone sees its index: a local that no statement outside names, and no callee reads or defines (`Effects`).
import { binary, constantOf, elemental, int, refer } from "../ir/build";
import { limit, presentValueOf, withFormula } from "../ir/constants";
import type { Expr, Subscript } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Statement } from "../ir/statements";
import { INTEGER, INTEGER8, sameType } from "../ir/types";
import { bodiesOf, directiveOperands, exprsOf, mapBodies, mapExprs, mapOperands, operands, someExpr } from "../ir/walk";
import type { Effects } from "../analysis/effects";
import { callsOf } from "../ir/call-graph";

const LARGEST = 2 ** 31 - 1;

const long = (value: number): Expr => ({ kind: "literal", type: INTEGER8, rank: 0, value: BigInt(value) });
const mentions = (expr: Expr | undefined, variable: Variable): boolean =>
  expr !== undefined && someExpr(expr, (part) => part.kind === "variable" && part.variable === variable);

/** The default integer of which `expr` is the long form, if it plainly is one. */
function shortForm(expr: Expr): Expr | undefined {
  if (!sameType(expr.type, INTEGER8)) return undefined;
  const written = (expr.kind === "literal" && expr.formula) || expr;
  if (written.kind === "convert" && sameType(written.operand.type, INTEGER)) return written.operand;
  const value = presentValueOf(expr) ?? Infinity;
  if (Math.abs(value) >= LARGEST) return undefined;
  limit(expr, "at least", value > 0 ? 0 : 1 - LARGEST);
  limit(expr, "at most", LARGEST - 1);
  return withFormula(int(value), { kind: "convert", type: INTEGER, rank: 0, operand: expr });
}

/** The low 32 bits. Those of a sum or product need only those of its operands. */
function lowWord(expr: Expr): Expr {
  if (expr.kind === "binary" && ["+", "-", "*"].includes(expr.operator))
    return binary(expr.operator, lowWord(expr.left), lowWord(expr.right));
  return shortForm(expr) ?? { kind: "convert", type: INTEGER, rank: expr.rank, operand: expr };
}

/** Whether evaluating `expr` is sure to use the index as a subscript. */
function subscriptsBy(expr: Expr, index: Variable): boolean {
  const isIndex = (s: Subscript): boolean =>
    s.kind === "convert" && s.operand.kind === "variable" && s.operand.variable === index;
  if (expr.kind === "index") return expr.rank === 0 && expr.subscripts.some(isIndex);
  const isEager =
    expr.kind === "binary" ? !["and", "or"].includes(expr.operator) : ["unary", "convert"].includes(expr.kind);
  return isEager && operands(expr).some((operand) => subscriptsBy(operand, index));
}

/** Whether every iteration that does anything uses the index as a subscript, before it can branch. */
function alwaysSubscripts(body: Statement[], index: Variable): boolean {
  const [first, ...rest] = body.filter(({ kind }) => kind !== "nothing");
  if (!first || callsOf(first).length > 0) return false;
  if (first.kind === "do") {
    const isSteady = !exprsOf(first).some((bound) => mentions(bound, index));
    return rest.length === 0 && isSteady && alwaysSubscripts(first.body, index);
  }
  // The condition of an IF is evaluated first, but those of its ELSE IFs may not be.
  if (first.kind === "if") return subscriptsBy(first.branches[0].condition, index);
  return (
    first.kind === "assign" &&
    (exprsOf(first).some((expr) => subscriptsBy(expr, index)) || alwaysSubscripts(rest, index))
  );
}

/** The low end must be a constant, so that the number of iterations fits too. */
function shortBounds({ first, last, step, body, variable }: Do): Pick<Do, "first" | "last" | "step"> | undefined {
  const stride = step ? constantOf(step) : 1;
  if (stride !== 1 && stride !== -1) return undefined;
  const [low, high] = stride > 0 ? [first, last] : [last, first];
  const start = constantOf(low) ?? NaN;
  if (!(start >= 0 && start < LARGEST)) return undefined;
  let end = start > 0 || high.kind === "literal" ? shortForm(high) : undefined;
  if (!end && alwaysSubscripts(body, variable))
    end = lowWord(elemental("max", elemental("min", high, long(start > 0 ? LARGEST : LARGEST - 1)), long(start - 1)));
  if (!end) return undefined;
  return stride > 0
    ? { first: int(start), last: end, step: undefined }
    : { first: end, last: int(start), step: int(-1) };
}

/** Whether the variable is seen only by the statements of loops that have it as their index. */
function isOnlyIndex(variable: Variable, body: Statement[], inLoop = false): boolean {
  return body.every((s) => {
    const isListed = s.kind === "io" && s.format?.kind === "namelist";
    const home = s.kind === "do" || s.kind === "forall" ? s.independent?.home : undefined;
    const seen = [...(inLoop ? [] : exprsOf(s)), ...directiveOperands(s), home];
    const within = inLoop || (s.kind === "do" && s.variable === variable);
    return (
      !isListed &&
      !seen.some((expr) => mentions(expr, variable)) &&
      bodiesOf(s).every((inner) => isOnlyIndex(variable, inner, within))
    );
  });
}

function substituted(body: Statement[], index: Variable, short: Variable): Statement[] {
  const rewrite = (source: Expr): Expr => {
    if (source.kind === "variable" && source.variable === index)
      return { kind: "convert", type: INTEGER8, rank: 0, operand: refer(short) };
    if (!mentions(source, index)) return source;
    const expr = mapOperands(source, rewrite);
    if (expr.kind !== "convert" || !sameType(expr.operand.type, INTEGER8)) return expr;
    if (sameType(expr.type, INTEGER)) return lowWord(expr.operand);
    return expr.type.base === "real" ? { ...expr, operand: shortForm(expr.operand) ?? expr.operand } : expr;
  };
  return body.map((s) => mapBodies(mapExprs(s, rewrite), (inner) => substituted(inner, index, short)));
}

export function shortenIndices(procedure: Procedure, effects: Effects): void {
  const shorts = new Map<Variable, Variable | undefined>();
  const { body: whole, contains } = procedure;
  const shortFor = (index: Variable): Variable | undefined => {
    if (!shorts.has(index)) {
      const isOwn = index.owner === procedure && index.storage.class === "local" && !index.target && !index.pointer;
      const isPrivate =
        isOwn &&
        isOnlyIndex(index, whole) &&
        contains.every((procedure) => !effects.summary({ procedure })!.uses.has(index));
      shorts.set(index, isPrivate ? { ...index, type: INTEGER, comments: undefined } : undefined);
    }
    return shorts.get(index);
  };
  const rewrite = (body: Statement[]): Statement[] =>
    body.map((s) => {
      if (s.kind !== "do" || !sameType(s.variable.type, INTEGER8)) return mapBodies(s, rewrite);
      const bounds = shortBounds(s);
      const variable = bounds && !effects.of(s.body).defines.has(s.variable) && shortFor(s.variable);
      return mapBodies(
        variable ? { ...s, ...bounds, variable, body: substituted(s.body, s.variable, variable) } : s,
        rewrite,
      );
    });
  procedure.body = rewrite(whole);
  procedure.variables = procedure.variables.flatMap((variable) => [variable, shorts.get(variable) ?? []].flat());
}
