import { CompileError, type Location } from "../../diagnostics";
import { int } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import { isNumeric, type NumericType, sameType, type Type } from "../../ir/types";
import { fold, literal, numberOf } from "./folding";

const ARITHMETIC = ["integer", "real", "complex"];

export const isArithmetic = (type: Type): type is NumericType => ARITHMETIC.includes(type.base);

export function describe(type: Type): string {
  return type.base === "derived" ? `TYPE(${type.definition.spelling})` : type.base.toUpperCase();
}

export function characters(length: number): Type {
  return { base: "character", length: int(length) };
}

/** The type in which operands are combined (Fortran 95 section 7.1.4.2). */
export function commonType(types: Type[]): Type {
  if (!types.every(isNumeric)) return types[0];
  const base = types.map((type) => type.base).sort((a, b) => ARITHMETIC.indexOf(b) - ARITHMETIC.indexOf(a))[0];
  return {
    base,
    kind: Math.max(...types.filter((type) => base === "integer" || type.base !== "integer").map((type) => type.kind)),
  };
}

/** As assignment converts. A character constant takes the type's length, if that is constant. */
export function convertTo(expr: Expr, type: Type, location: Location): Expr {
  if (type.base === "character" && expr.type.base === "character") {
    const length = type.length ? numberOf(type.length) : NaN;
    if (expr.kind === "arrayConstant" && length >= 0)
      return { ...expr, type, elements: expr.elements.map((e) => convertTo(e, type, location)) };
    return expr.kind === "literal" && length >= 0
      ? literal(type, String(expr.value).padEnd(length).slice(0, length))
      : expr;
  }
  if (sameType(expr.type, type)) return expr;
  if (expr.kind === "intrinsic" && expr.name === "null") return { ...expr, type };
  if (!(isArithmetic(expr.type) && isArithmetic(type)) && !(expr.type.base === "logical" && type.base === "logical")) {
    throw new CompileError(location, `a ${describe(expr.type)} value cannot be used as ${describe(type)}`);
  }
  return fold({ kind: "convert", type, rank: expr.rank, operand: expr }, location);
}

export function conformingRank(exprs: (Expr | undefined)[], location: Location): number {
  const ranks = [...new Set(exprs.map((expr) => expr?.rank ?? 0))].filter((rank) => rank > 0);
  if (ranks.length > 1) throw new CompileError(location, `arrays of rank ${ranks.join(" and ")} do not conform`);
  return ranks[0] ?? 0;
}

export function withKind(base: NumericType["base"], kind: number, location: Location): NumericType {
  const kinds = base === "real" || base === "complex" ? [4, 8] : [1, 2, 4, 8];
  if (!kinds.includes(kind))
    throw new CompileError(location, `${base.toUpperCase()} of kind '${kind}' is not supported`);
  return { base, kind };
}
