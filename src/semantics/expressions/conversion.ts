import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { binary, constantOf, int } from "../../ir/build";
import { fix, fixing, presentValueOf } from "../../ir/constants";
import type { Expr, Intrinsic } from "../../ir/expressions";
import { INTEGER, INTEGER8, isNumeric, type NumericType, sameType, type Type } from "../../ir/types";
import { LIMITS } from "../../base/limits";
import { presentShape } from "../intrinsics/shapes";
import type { Scope } from "../scope";
import { fold, literal } from "./folding";
import { mapOperands, operands } from "../../ir/walk";

const CHARACTER_LENGTH = "a character length";
const ARITHMETIC = ["integer", "real", "complex"];

export const isArithmetic = (type: Type): type is NumericType => ARITHMETIC.includes(type.base);

export const isNull = (expr: Expr): expr is Intrinsic & { name: "null" } =>
  expr.kind === "intrinsic" && expr.name === "null";

/** The MOLD of NULL only chooses among specific procedures, and is never evaluated. */
export const withoutMold = (expr: Expr): Expr => (isNull(expr) ? { ...expr, args: [] } : expr);

export function describe(type: Type): string {
  if (type.base === "derived") return `TYPE(${type.definition.spelling})`;
  return `${type.base.toUpperCase()}${isNumeric(type) && type.kind !== 4 ? `(${type.kind})` : ""}`;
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
    if (expr.kind !== "literal" && expr.kind !== "arrayConstant") return expr;
    if (type.length === expr.type.length) return expr;
    const length = fixing(CHARACTER_LENGTH, () => constantOf(type.length)) ?? NaN;
    if (length >= 0) fix(expr, CHARACTER_LENGTH);
    if (expr.kind === "literal" && length > LIMITS.characters)
      throw new CompileError(location, messages.constantStringTooLong());
    if (expr.kind === "arrayConstant" && length >= 0)
      return { ...expr, type, elements: expr.elements.map((e) => convertTo(e, type, location)) };
    return expr.kind === "literal" && length >= 0
      ? literal(type, String(expr.value).padEnd(length).slice(0, length))
      : expr;
  }
  if (sameType(expr.type, type)) return expr;

  if (!(isArithmetic(expr.type) && isArithmetic(type)) && !(expr.type.base === "logical" && type.base === "logical")) {
    throw new CompileError(location, messages.typeMismatch(describe(expr.type), describe(type)));
  }
  // A truth value has no width until it is stored.
  if (type.base === "logical" && expr.kind === "binary" && expr.left.type.base !== "logical") return { ...expr, type };
  const narrowed = sameType(type, INTEGER) && sameType(expr.type, INTEGER8) ? lowWordOf(expr, location) : undefined;
  return narrowed ?? fold({ kind: "convert", type, rank: expr.rank, operand: expr }, location);
}

/** The low word of a sum or product needs only those of its operands, and a subscript in that form is plainly linear. */
function lowWordOf(long: Expr, location: Location): Expr | undefined {
  if (long.kind === "convert") return sameType(long.operand.type, INTEGER) ? long.operand : undefined;
  const isLinear =
    long.kind === "binary"
      ? ["+", "-", "*"].includes(long.operator)
      : long.kind === "unary" && long.operator === "negate";
  const hasLarge = operands(long).some((operand) => Math.abs(presentValueOf(operand) ?? 0) >= 2 ** 16);
  if (!isLinear || hasLarge) return undefined;
  return { ...mapOperands(long, (operand) => convertTo(operand, INTEGER, location)), type: INTEGER };
}

/** The number that is stored as these bits, lowest byte first. */
export function numberFromBits(bits: bigint, type: NumericType): Expr {
  const view = new DataView(new ArrayBuffer(16));
  view.setBigUint64(0, BigInt.asUintN(64, bits), true);
  view.setBigUint64(8, BigInt.asUintN(64, bits >> 64n), true);
  const real = (at: number): number => (type.kind === 4 ? view.getFloat32(at, true) : view.getFloat64(at, true));
  const values = {
    integer: bits,
    logical: BigInt.asUintN(8 * type.kind, bits) !== 0n,
    real: real(0),
    complex: { re: real(0), im: real(type.kind) },
  };
  const own = BigInt.asIntN(8 * type.kind, bits);
  const isOddLogical = type.base === "logical" && own !== 0n && own !== 1n;
  return isOddLogical ? { kind: "literal", type, rank: 0, value: true, bits: own } : literal(type, values[type.base]);
}

/** Hollerith data: the number whose bytes are these characters. */
export function numberFromCharacters(text: string, type: NumericType): Expr {
  const bytes = [...text.padEnd(16).slice(0, 16)];
  return numberFromBits(
    bytes.reduceRight((bits, character) => (bits << 8n) | BigInt(character.charCodeAt(0)), 0n),
    type,
  );
}

/** `convertTo`, with the extensions that assignment has: characters as a number, and integers and logicals as each other. */
export function assignedValue(scope: Scope, value: Expr, type: Type, location: Location): Expr {
  const from = value.type;
  const note = (): void =>
    scope.diagnostics.extension(
      location,
      messages.nonstandardConversion(describe(from), describe(type)),
      `${from.base} as ${type.base}`,
    );
  if (value.kind === "literal" && typeof value.value === "string" && isNumeric(type)) {
    note();
    fix(value, "its use as a number");
    return numberFromCharacters(value.value, type);
  }
  if (from.base === "integer" && type.base === "logical") {
    note();
    return convertTo(fold(binary("/=", value, literal(from, 0)), location), type, location);
  }
  if (from.base !== "logical" || type.base !== "integer") return convertTo(value, type, location);
  note();
  const merged: Expr = {
    kind: "intrinsic",
    name: "merge",
    category: "elemental",
    type: INTEGER,
    rank: value.rank,
    args: [int(1), int(0), value],
  };
  return convertTo(fold(merged, location), type, location);
}

/** A whole array of assumed size can only be passed on, or asked about. */
export function requireKnownSize(expr: Expr, location: Location): Expr {
  if (expr.kind !== "variable" || expr.variable.shape !== "assumedSize") return expr;
  throw new CompileError(location, messages.wholeAssumedSizeArray(expr.variable.spelling));
}

/** Refuses arrays whose extents are known to differ. */
export function checkShapes(exprs: (Expr | undefined)[], location: Location): void {
  const arrays = exprs.filter((expr): expr is Expr => expr !== undefined && expr.rank > 0);
  if (arrays.length < 2) return;
  const [first, ...others] = arrays.map(presentShape);
  const other = others.find((shape) => shape.some((extent, axis) => Math.abs(extent - first[axis]) > 0));
  const written = (shape: number[]): string => shape.map((extent) => (Number.isNaN(extent) ? ":" : extent)).join();
  if (other) throw new CompileError(location, messages.shapeMismatch(written(first), written(other)));
}

export function conformingRank(exprs: (Expr | undefined)[], location: Location): number {
  const ranks = [...new Set(exprs.map((expr) => expr?.rank ?? 0))].filter((rank) => rank > 0);
  if (ranks.length > 1) throw new CompileError(location, messages.rankMismatch(ranks.join(" and ")));
  checkShapes(
    exprs.map((expr) => expr && requireKnownSize(expr, location)),
    location,
  );
  return ranks[0] ?? 0;
}

export function withKind(base: NumericType["base"], kind: number, location: Location): NumericType {
  const kinds = base === "real" || base === "complex" ? [4, 8] : [1, 2, 4, 8];
  if (Number.isNaN(kind)) throw new CompileError(location, messages.nonconstantKind());
  if (!kinds.includes(kind)) throw new CompileError(location, messages.unsupportedKind(base, kind));
  return { base, kind };
}
