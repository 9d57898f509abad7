// Which LOGICAL and REAL*4 variables may hold bytes that are no value of their type: text, or a number in the wrong byte order?
// Keeping such bytes is slow, so this answer alone errs towards no: it needs a sign that the program treats them as bytes.
import { declarationOf, isDesignator } from "../ir/build";
import { callsOf } from "../ir/call-graph";
import { presentValueOf } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import type { Procedure, Program, Variable } from "../ir/program";
import type { Io, IoItem, Statement } from "../ir/statements";
import { isNumeric, sameType, type Type } from "../ir/types";
import { allProcedures, exprsOf, forEachExpr, forEachStatement, someExprIn, someStatement } from "../ir/walk";
import { mayOverlap, storageOf } from "./aliasing";

const isSingle = (type: Type): boolean => type.base === "real" && type.kind === 4;
const isNarrow = (type: Type): boolean => type.base === "character" || (isNumeric(type) && type.kind < 4);

/** A load and a store may change the bytes of these. */
export const isFragile = (type: Type): boolean => type.base === "logical" || isSingle(type);

export const hasOwnBits = (expr: Expr): boolean =>
  (expr.kind === "literal" && expr.bits !== undefined) ||
  (expr.kind === "arrayConstant" && expr.elements.some(hasOwnBits));

const isTransfer = (expr: Expr): expr is Expr & { kind: "intrinsic" } =>
  expr.kind === "intrinsic" && expr.name === "transfer";

/** The variable, component or function result whose bytes the expression has, unchanged. */
function holderOf(expr: Expr): Variable | undefined {
  if (expr.kind === "index") return holderOf(expr.base);
  if (expr.kind === "unary" && expr.operator === "parentheses") return holderOf(expr.operand);
  return expr.kind === "call" ? expr.callee.procedure?.result : declarationOf(expr);
}

/** Whether it copies single bytes, or shifts one from end to end of a word. */
function movesBytes({ body }: Procedure): boolean {
  const shiftsByte = (expr: Expr): boolean =>
    expr.kind === "intrinsic" &&
    ["ishft", "ibits", "mvbits", "shifta"].includes(expr.name) &&
    expr.args.some((arg) => Math.abs(presentValueOf(arg) ?? 0) === 24);
  const copiesByte = (s: Statement): boolean => s.kind === "assign" && isNarrow(s.target.type) && isDesignator(s.value);
  return someStatement(body, copiesByte) || someExprIn(body, shiftsByte);
}

/** Whether a LOGICAL item of the READ is likely to get characters or raw bytes. */
function readsBytes({ format }: Io, { type }: Expr): boolean {
  if (format?.kind === "list" || format?.kind === "namelist") return false;
  const literal =
    format?.kind === "expression" && format.value.kind === "literal" ? String(format.value.value) : undefined;
  const descriptors = (format?.kind === "labelled" ? format.text : literal)?.replace(/'[^']*'|"[^"]*"|tl/gi, "");
  return descriptors === undefined
    ? isNarrow(type)
    : /a/i.test(descriptors) && (isNarrow(type) || !/l/i.test(descriptors));
}

const leavesOf = (item: IoItem): Expr[] => (item.kind === "impliedDo" ? item.items.flatMap(leavesOf) : [item]);

export class RawData {
  private readonly raw = new Set<object>();
  /** What a variable's bytes are copied to or from. */
  private readonly partners = new Map<object, object[]>();

  constructor(program: Program) {
    const procedures = allProcedures(program);
    for (const { variables, types } of [...program.modules, ...procedures]) {
      for (const variable of [...variables, ...types.flatMap(({ components }) => components)]) {
        const values = [variable.initial ?? [], ...(variable.data ?? []).map(({ value }) => value)].flat();
        if (values.some(hasOwnBits) || this.sharesWithBytes(variable)) this.mark(variable);
      }
    }
    for (const { body } of procedures) forEachStatement(body, (s) => this.survey(s));
    for (const storage of this.raw) for (const partner of this.partners.get(storage) ?? []) this.raw.add(partner);
  }

  has(variable: Variable | undefined): boolean {
    return variable !== undefined && this.raw.has(storageOf(variable));
  }

  /** Whether the expression's value may be such bytes. */
  isRaw(expr: Expr): boolean {
    return isFragile(expr.type) && (hasOwnBits(expr) || isTransfer(expr) || this.has(holderOf(expr)));
  }

  private mark(variable: Variable | undefined): void {
    if (variable && isFragile(variable.type)) this.raw.add(storageOf(variable));
  }

  /** Arrays of REALs are the program's data, and pass nothing on: only the copies to and from them are exact. */
  private link(a: Variable | undefined, b: Variable | undefined): void {
    if (!a || !b || !isFragile(a.type) || !sameType(a.type, b.type)) return;
    for (const [from, to] of [
      [a, b],
      [b, a],
    ]) {
      if (!this.takesOn(to)) continue;
      const key = storageOf(from);
      if (!this.partners.get(key)?.push(storageOf(to))) this.partners.set(key, [storageOf(to)]);
    }
  }

  private takesOn({ type, dimensions, storage }: Variable): boolean {
    if (type.base === "logical" || storage.class === "temporary") return true;
    return dimensions.length === 0 && ["local", "dummy", "result"].includes(storage.class);
  }

  private sharesWithBytes(variable: Variable): boolean {
    const { storage, type, owner, dimensions, overlay } = variable;
    if (overlay) return type.base === "logical";
    if (storage.class !== "block" || !isFragile(type) || (storage.block.common && !isNarrow(type))) return false;
    const isScalar = dimensions.length === 0;
    const isPunned = storage.block.members.some(
      (other) =>
        !sameType(other.type, type) &&
        (isNarrow(type) || isNarrow(other.type) || (isScalar && other.dimensions.length === 0)) &&
        mayOverlap(variable, other),
    );
    return isPunned && (type.base === "logical" || (owner?.kind !== "module" && movesBytes(owner!)));
  }

  private survey(s: Statement): void {
    const [target, value] =
      s.kind === "assign" ? [holderOf(s.target), s.value] : s.kind === "let" ? [s.variable, s.value] : [];
    if (target && value) {
      this.link(target, holderOf(value));
      if ((hasOwnBits(value) || isTransfer(value)) && this.takesOn(target)) this.mark(target);
    }
    if (s.kind === "io" && s.operation === "read")
      for (const item of s.items.flatMap(leavesOf))
        if (item.type.base === "logical" && readsBytes(s, item)) this.mark(holderOf(item));
    for (const expr of exprsOf(s)) {
      forEachExpr(expr, (part) => {
        const source = isTransfer(part) ? holderOf(part.args[0]!) : undefined;
        if (source && this.takesOn(source)) this.mark(source);
      });
    }
    for (const { callee, args } of callsOf(s)) {
      args.forEach((arg, position) => {
        const dummy = callee.procedure?.dummies[position];
        if (!arg || !dummy || arg.kind === "procedure") return;
        if (!sameType(arg.type, dummy.type) && (isNarrow(arg.type) || isNarrow(dummy.type)))
          for (const side of [holderOf(arg), dummy]) if (side && this.takesOn(side)) this.mark(side);
        if (dummy.type.base !== "logical") return;
        this.link(holderOf(arg), dummy);
        if (hasOwnBits(arg)) this.mark(dummy);
      });
    }
  }
}
