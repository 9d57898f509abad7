// Types a reference to an intrinsic function, and folds it where the standard calls it constant.
import { CompileError, type Location } from "../../diagnostics";
import { binary, int } from "../../ir/build";
import type { Expr, Intrinsic } from "../../ir/expressions";
import { DOUBLE, INTEGER, isNumeric, LOGICAL, type NumericType, type Type } from "../../ir/types";
import type { Scope } from "../scope";
import { type Actual, inKeywordOrder } from "./calls";
import { characters, commonType, conformingRank, convertTo, describe, withKind } from "./conversion";
import { constantValue, fold, literal, numberOf } from "./folding";
import { CONVERTED, GENERIC_NAMES, type Signature, SIGNATURES } from "./intrinsic-table";

type Args = (Expr | undefined)[];

const TYPE_LETTERS: Record<string, string> = { integer: "i", real: "r", complex: "z", logical: "l", character: "c" };
const REDUCTIONS = ["sum", "product", "maxval", "minval", "count", "any", "all", "maxloc", "minloc"];

function orderedArguments({ name, args }: Signature, actuals: Actual[], location: Location): Args {
  if (name === "max" || name === "min")
    args = actuals.length > 2 ? actuals.map((_, k) => ({ ...args[0], keyword: `a${k + 1}` })) : args;
  const maskComesSecond =
    args[2]?.keyword === "mask" &&
    args[1].keyword === "dim" &&
    !actuals[1]?.keyword &&
    actuals[1]?.value.type.base === "logical";
  const given = maskComesSecond
    ? actuals.map((actual, k) => (k === 1 ? { ...actual, keyword: "mask" } : actual))
    : actuals;
  const ordered = inKeywordOrder(
    name,
    args.map(({ keyword }) => keyword),
    given,
    location,
  );
  args.forEach(({ keyword, types, optional }, k) => {
    const arg = ordered[k];
    if (!arg && !optional) throw new CompileError(location, `'${name}' needs the argument '${keyword}'`);
    if (arg && !types.includes("*") && !types.includes(TYPE_LETTERS[arg.type.base])) {
      throw new CompileError(location, `'${name}' does not take ${describe(arg.type)} for '${keyword}'`);
    }
  });
  const agreeing = ordered.filter((arg, k): arg is Expr => arg !== undefined && args[k].agrees);
  const common = commonType(agreeing.length > 0 ? agreeing.map(({ type }) => type) : [INTEGER]);
  return ordered.map((arg, k) => {
    if (!arg) return arg;
    if (args[k].agrees) return convertTo(arg, common, location);
    return k > 0 && args[k].types === "i" && arg.rank === 0 ? convertTo(arg, INTEGER, location) : arg;
  });
}

function resultType(
  { name, result }: Signature,
  first: Type,
  kind: Expr | undefined,
  scope: Scope,
  location: Location,
): Type {
  const part = first.base === "complex" ? { ...first, base: "real" as const } : first;
  const defaults: Record<string, Type> = {
    same: first,
    realPart: part,
    integer: INTEGER,
    logical: LOGICAL,
    double: DOUBLE,
    real: first.base === "complex" ? part : scope.defaultReal,
    complex: { ...scope.defaultReal, base: "complex" },
    doubleComplex: { base: "complex", kind: 8 },
    character: name === "char" ? characters(1) : { base: "character" },
  };
  const type = defaults[result];
  return kind && isNumeric(type) ? withKind(type.base, numberOf(kind), location) : type;
}

function declaredExtent(array: Expr, axis: number): { lower: number; extent: number } {
  if (array.kind === "arrayConstant") return { lower: 1, extent: array.shape[axis] };
  const { lower, upper } = (array.kind === "variable" && array.variable.dimensions[axis]) || {};
  return lower && upper
    ? { lower: numberOf(lower), extent: Math.max(0, numberOf(upper) - numberOf(lower) + 1) }
    : { lower: NaN, extent: NaN };
}

function resultRank({ name, category }: Signature, args: Args, location: Location): number {
  const [first, second] = args as Expr[];
  if (category === "elemental") return conformingRank(args, location);
  const takesArray =
    REDUCTIONS.includes(name) ||
    ["size", "lbound", "ubound", "cshift", "eoshift", "transpose", "matmul", "dot_product", "pack", "reshape"].includes(
      name,
    );
  if (takesArray && first.rank === 0) throw new CompileError(location, `'${name}' needs an array`);
  const dim = args[SIGNATURES.get(name)!.args.findIndex(({ keyword }) => keyword === "dim")];
  if (takesArray && dim && (numberOf(dim) < 1 || numberOf(dim) > first.rank))
    throw new CompileError(location, `the DIM of '${name}' is out of range`);
  if (REDUCTIONS.includes(name)) return second ? first.rank - 1 : name.endsWith("loc") ? 1 : 0;
  if (["cshift", "eoshift", "transpose"].includes(name)) return first.rank;
  if (name === "reshape") {
    const rank =
      second.kind === "arrayConstructor"
        ? second.items.length
        : second.kind === "intrinsic" && second.name === "shape"
          ? second.args[0]!.rank
          : declaredExtent(second, 0).extent;
    if (!(rank > 0)) throw new CompileError(location, "the SHAPE of 'reshape' must have a constant size");
    return rank;
  }
  const ranks: Record<string, () => number> = {
    spread: () => first.rank + 1,
    matmul: () => first.rank + second.rank - 2,
    pack: () => 1,
    unpack: () => second.rank,
  };
  return ranks[name]?.() ?? 0;
}

/** Fortran 95 section 13.7.1, for IEEE reals. */
function numericInquiry(name: string, { base, kind }: NumericType): number | bigint | undefined {
  if (base === "integer")
    return {
      huge: (1n << BigInt(8 * kind - 1)) - 1n,
      digits: 8 * kind - 1,
      range: Math.floor((8 * kind - 1) * Math.log10(2)),
      radix: 2,
      bit_size: 8 * kind,
      kind,
    }[name];
  const [digits, maxexponent, precision, range] = kind === 4 ? [24, 128, 6, 37] : [53, 1024, 15, 307];
  const epsilon = 2 ** (1 - digits);
  return {
    huge: (2 - epsilon) * 2 ** (maxexponent - 1),
    tiny: 2 ** (2 - maxexponent),
    epsilon,
    digits,
    precision,
    range,
    radix: 2,
    maxexponent,
    minexponent: 3 - maxexponent,
    kind,
  }[name];
}

function constantResult(call: Intrinsic, location: Location): Expr | undefined {
  const { name, type } = call;
  const [first, second] = call.args as Expr[];
  const known = (value: number): Expr | undefined => (Number.isNaN(value) ? undefined : int(value));
  if (call.category === "inquiry" && isNumeric(first.type)) {
    const value = numericInquiry(name, first.type);
    if (value !== undefined) return literal(type, value);
  }
  switch (name) {
    case "kind":
      return int(1);
    case "len":
      return first.type.base === "character" && first.type.length ? known(numberOf(first.type.length)) : undefined;
    case "size":
    case "lbound":
    case "ubound": {
      if (!second)
        return known(
          Array.from({ length: first.rank }, (_, axis) => declaredExtent(first, axis).extent).reduce((a, b) => a * b),
        );
      const { lower, extent } = declaredExtent(first, numberOf(second) - 1);
      return known(
        name === "size"
          ? extent
          : name === "lbound"
            ? extent === 0
              ? 1
              : lower
            : extent === 0
              ? 0
              : lower + extent - 1,
      );
    }
    case "selected_int_kind":
    case "selected_real_kind": {
      const [a, b] = [first, second].map((arg) => (arg ? numberOf(arg) : 0));
      if (Number.isNaN(a + b)) throw new CompileError(location, `'${name}' is supported for constants only`);
      if (name === "selected_int_kind")
        return int([1, 2, 4, 8].find((kind) => a <= (8 * kind - 1) * Math.log10(2)) ?? -1);
      return int(a <= 6 && b <= 37 ? 4 : a <= 15 && b <= 307 ? 8 : -1);
    }
    case "reshape": {
      const [source, shape] = [first, second].map(constantValue);
      if (source.kind !== "arrayConstant" || shape.kind !== "arrayConstant" || call.args[2] || call.args[3])
        return undefined;
      const extents = shape.elements.map(numberOf);
      return {
        ...source,
        rank: call.rank,
        shape: extents,
        elements: source.elements.slice(
          0,
          extents.reduce((a, b) => a * b),
        ),
      };
    }
    default:
      return undefined;
  }
}

export function intrinsicReference(scope: Scope, written: string, actuals: Actual[], location: Location): Expr {
  const apply = (name: string, ...values: Expr[]): Expr =>
    intrinsicReference(
      scope,
      name,
      values.map((value) => ({ value })),
      location,
    );
  const converted = CONVERTED.get(written);
  if (converted) return apply(converted[0], intrinsicReference(scope, converted[1], actuals, location));
  const signature = SIGNATURES.get(GENERIC_NAMES.get(written) ?? written);
  if (!signature) throw new CompileError(location, `the intrinsic or library function '${written}' is not supported`);
  const { name, category } = signature;
  const all = orderedArguments(signature, actuals, location);
  const kindAt = signature.args.findIndex(({ keyword }) => keyword === "kind");
  const args = all.filter((_, k) => k !== kindAt);
  const [first, second] = args as Expr[];
  const type = resultType(signature, first?.type ?? INTEGER, all[kindAt], scope, location);
  const rank = resultRank(signature, args, location);
  const isComplex = name === "cmplx" || name === "dcmplx";
  if (["int", "real", "dble", "logical"].includes(name) || (isComplex && !second)) {
    const value = convertTo(first, type, location);
    return value === first && value.kind !== "literal"
      ? { kind: "unary", operator: "parentheses", type, rank, operand: value }
      : value;
  }
  if (isComplex)
    return fold(
      {
        kind: "intrinsic",
        name: "cmplx",
        category,
        type,
        rank,
        args: [first, second].map((part) => convertTo(part, { ...(type as NumericType), base: "real" }, location)),
      },
      location,
    );
  if (name === "dprod") return binary("*", convertTo(first, type, location), convertTo(second, type, location));
  if (name === "aint" || name === "anint")
    return convertTo({ kind: "intrinsic", name, category, type: first.type, rank, args }, type, location);
  const comparison = { lge: ">=", lgt: ">", lle: "<=", llt: "<" }[name] as ">=" | undefined;
  if (comparison) return binary(comparison, first, second);
  if (name === "shape" || (name.endsWith("bound") && !second)) {
    const items = Array.from({ length: first.rank }, (_, axis) =>
      apply(name === "shape" ? "size" : name, first, int(axis + 1)),
    );
    if (items.every((item) => item.kind === "literal"))
      return { kind: "arrayConstant", type, rank: 1, shape: [items.length], elements: items };
    return { kind: "arrayConstructor", type, rank: 1, items };
  }
  const call: Intrinsic = { kind: "intrinsic", name, category, type, rank, args };
  return constantResult(call, location) ?? (category === "elemental" ? fold(call, location) : call);
}
