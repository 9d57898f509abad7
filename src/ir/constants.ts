// Named constants stay names in the output, where they may be edited, though the compiler knows their values.
//
// A literal that comes of named constants is *editable*: it keeps its name or formula, which is what gets printed. To ask
// for its value (`constantOf`, or `fix`) is to shape the output for that value, so it *fixes* those constants, and their
// declarations then say why. A question that can do without the value asks `writtenValueOf`; one whose answer cannot make
// the output wrong, such as a diagnostic or an estimate of cost, asks `presentValueOf`.
import { isBuiltInInclude } from "../source/built-in-includes";
import type { Expr, Literal } from "./expressions";
import type { Limit, Variable } from "./program";
import { INTEGER } from "./types";
import { forEachExpr, someExpr } from "./walk";

/** Those of the compiler's own modules and headers are not the user's to change. */
export function isUsersConstant({ storage, owner, location }: Variable): boolean {
  return storage.class === "parameter" && owner !== undefined && !isBuiltInInclude(location.file.path);
}

export function isEditable(expr: Expr | undefined): boolean {
  return expr?.kind === "literal" && (expr.named ? isUsersConstant(expr.named) : expr.formula !== undefined);
}

/** The value of an INTEGER literal, as the named constants stand now. */
export function presentValueOf(expr: Expr | undefined): number | undefined {
  return expr?.kind === "literal" && expr.type.base === "integer" ? Number(expr.value) : undefined;
}

/** The value of an INTEGER literal that no named constant can change. */
export function writtenValueOf(expr: Expr | undefined): number | undefined {
  return isEditable(expr) ? undefined : presentValueOf(expr);
}

/** Only the answer yes fixes any constant. */
export function hasValue(expr: Expr | undefined, value: number): boolean {
  if (presentValueOf(expr) !== value) return false;
  fix(expr!);
  return true;
}

function withLength(value: Literal): Literal {
  if (value.type.base !== "character") return value;
  const formula: Expr = { kind: "intrinsic", name: "len", category: "inquiry", type: INTEGER, rank: 0, args: [value] };
  const length: Expr = { kind: "literal", type: INTEGER, rank: 0, value: String(value.value).length, formula };
  return { ...value, type: { base: "character", length } };
}

export function namedLiteral(named: Variable, { type, value, bits }: Literal): Literal {
  const literal: Literal = { kind: "literal", type, rank: 0, value, named, bits };
  return isUsersConstant(named) ? withLength(literal) : literal;
}

const isTable = (expr: Expr): boolean => expr.kind === "variable" && expr.variable.storage.class === "parameter";

/** Whether a formula names part of an array or record that is a named constant. */
export function readsTable(expr: Expr): boolean {
  return someExpr(expr, (part) =>
    part.kind === "literal" ? !!part.formula && readsTable(part.formula) : isTable(part),
  );
}

/** `value`, which `formula` gives. It keeps the formula if that could come to give another. */
export function withFormula(value: Expr, formula: Expr): Expr {
  if (value.kind !== "literal" || !someExpr(formula, (part) => isEditable(part) || isTable(part))) return value;
  return withLength({ kind: "literal", type: value.type, rank: 0, value: value.value, formula });
}

/** With those that they are defined by. */
export function namedConstantsIn(expr: Expr, found = new Set<Variable>()): Set<Variable> {
  forEachExpr(expr, (part) => {
    if (part.kind === "arrayConstant") for (const element of part.elements) namedConstantsIn(element, found);
    if (part.kind === "literal" && part.formula) namedConstantsIn(part.formula, found);
    const named = part.kind === "literal" ? part.named : part.kind === "variable" ? part.variable : undefined;
    if (named && isUsersConstant(named) && !found.has(named)) namedConstantsIn(named.initial ?? part, found.add(named));
  });
  return found;
}

/** That the output relies on the value of `on`. */
interface Reliance {
  on: Expr;
  reason: string;
  /** It is enough that the value stays within this. */
  limit?: Limit;
}

let presentReason = "the shape of the code that uses it";
/** Where reliances wait while it is in doubt whether the answer that needed them will be used. */
let pending: Reliance[] | undefined;

function rely(reliance: Reliance): void {
  if (pending) return void pending.push(reliance);
  const { on, reason, limit } = reliance;
  for (const constant of namedConstantsIn(on)) {
    if (limit) (constant.limits ??= []).push(limit);
    else constant.fixedBy ??= reason;
  }
}

/** Notes that the output is right only for the present values of the named constants in `expr`. */
export function fix(expr: Expr, reason = presentReason): void {
  if (expr.kind === "literal" ? isEditable(expr) : namedConstantsIn(expr).size > 0) rely({ on: expr, reason });
}

/** Notes that the output is right only while the literal stays at least, or at most, `bound`. */
export function limit(expr: Expr, side: Limit["side"], bound: number): void {
  const constant = expr.kind === "literal" ? expr.named : undefined;
  if (constant?.isSize && side === "at least" && bound <= 1 && presentValueOf(expr)! > 0) return;
  if (isEditable(expr)) rely({ on: expr, reason: presentReason, limit: constant && { constant, side, bound } });
}

/** `reason` is what fixes any constant whose value `action` asks for: "a kind". */
export function fixing<Result>(reason: string, action: () => Result): Result {
  const outer = presentReason;
  presentReason = reason;
  try {
    return action();
  } finally {
    presentReason = outer;
  }
}

function deferring<Result>(action: () => Result): [Result, Reliance[]] {
  const outer = pending;
  const reliances = (pending = []);
  try {
    return [action(), reliances];
  } finally {
    pending = outer;
  }
}

export interface Tentative<Answer> {
  answer: Answer;
  usesValues: boolean;
  accept(): Answer;
}

/** Asks a question that fixes nothing until its answer is accepted. */
export function tentatively<Answer>(ask: () => Answer): Tentative<Answer> {
  const [answer, reliances] = deferring(ask);
  const accept = (): Answer => (reliances.forEach(rely), answer);
  return { answer, usesValues: reliances.length > 0, accept };
}

/** Whether any of the proofs holds. One that needs no value is preferred, and those that fail fix nothing. */
export function anyHolds(proofs: (() => boolean)[]): boolean {
  let fallback: Tentative<boolean> | undefined;
  for (const prove of proofs) {
    const attempt = tentatively(prove);
    if (attempt.answer && !attempt.usesValues) return true;
    if (attempt.answer) fallback ??= attempt;
  }
  return fallback?.accept() ?? false;
}

/** For a check or an estimate. */
export const unrecorded = <Answer>(ask: () => Answer): Answer => deferring(ask)[0];

/** For a proof that only a twin uses. A twin retires when a scalar constant in it is edited, but reads tables as it runs. */
export function forTwins(prove: () => boolean): boolean {
  const [holds, reliances] = deferring(prove);
  if (holds) reliances.filter(({ on }) => readsTable(on)).forEach(rely);
  return holds;
}
