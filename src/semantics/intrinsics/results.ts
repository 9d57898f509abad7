// The type and rank of an intrinsic function's result, and the checks on its arguments' shapes.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import type { Expr } from "../../ir/expressions";
import { DOUBLE, INTEGER, INTEGER8, isNumeric, LOGICAL, type Type } from "../../ir/types";
import { characters, conformingRank, withKind } from "../expressions/conversion";
import { constantValue, numberOf } from "../expressions/folding";
import type { Scope } from "../scope";
import type { Signature } from "./functions";
import { presentShape, REDUCTIONS, staticShape } from "./shapes";
import type { Args } from "./arguments";
import { fixing, isEditable } from "../../ir/constants";

const CALENDAR_TEXT = 24;

function stringLength(name: string, [string, copies]: Args): number {
  if (name === "fdate" || name === "ctime") return CALENDAR_TEXT;
  if (name !== "repeat") return name === "trim" ? NaN : 1;
  const length = string!.type.base === "character" && string!.type.length;
  return length && !isEditable(length) && !isEditable(copies) ? numberOf(length) * numberOf(copies!) : NaN;
}

export function resultType(scope: Scope, { name, result }: Signature, args: Args): Type {
  const first = args[0]?.type ?? INTEGER;
  const part: Type = first.base === "complex" ? { ...first, base: "real" } : first;
  if (result === "character") {
    const length = stringLength(name, args);
    return length >= 0 ? characters(length) : { base: "character" };
  }
  const types: Record<string, Type> = {
    same: first,
    last: args.at(-1)?.type ?? first,
    realPart: part,
    byte: { ...INTEGER, kind: 1 },
    short: { ...INTEGER, kind: 2 },
    word: INTEGER,
    integer: INTEGER,
    long: INTEGER8,
    logical: LOGICAL,
    double: DOUBLE,
    defaultReal: scope.defaultReal,
    real: first.base === "complex" ? part : scope.defaultReal,
    complex: { ...scope.defaultReal, base: "complex" },
    doubleComplex: { ...DOUBLE, base: "complex" },
  };
  return types[result];
}

/** `type`, of the kind that a KIND argument asks for. */
export function kindedType(name: string, type: Type, kind: Expr | undefined, location: Location): Type {
  if (!kind) return type;
  const value = fixing("a kind", () => numberOf(constantValue(kind)));
  if (Number.isNaN(value)) throw new CompileError(location, messages.nonconstantKindArgument(name));
  if (isNumeric(type)) return withKind(type.base, value, location);
  if (value !== 1) throw new CompileError(location, messages.unsupportedCharacterKind(value));
  return type;
}

function checkShapes({ name, category, parameters }: Signature, args: Args, location: Location): void {
  const conform = (...shapes: number[][]): void => {
    const [model, ...others] = shapes.filter((shape) => shape.length > 0);
    const differs = (shape: number[]): boolean =>
      shape.length !== model.length || shape.some((extent, axis) => Math.abs(extent - model[axis]) > 0);
    if (others.some(differs)) throw new CompileError(location, messages.intrinsicArgumentShapes(name));
  };
  const named = (keyword: string): Expr | undefined => args[parameters.findIndex((p) => p.keyword === keyword)];
  const [first = [], second = [], third = []] = args.map((arg) => (arg ? presentShape(arg) : []));
  const dim = named("dim") && args[0] !== named("dim") ? numberOf(named("dim")!) : undefined;
  if (dim !== undefined && (dim < 1 || dim > first.length + Number(name === "spread"))) {
    throw new CompileError(location, messages.dimOutOfRange(name));
  }
  if (category === "elemental" || name === "dot_product" || name === "pack") {
    conform(first, second, name === "pack" ? [] : third);
  } else if (REDUCTIONS.includes(name)) conform(first, third);
  else if (name === "unpack") conform(second, third);
  else if (name === "matmul") {
    if (first.length + second.length === 2) throw new CompileError(location, messages.matrixNeeded(name));
    conform(first.slice(-1), second.slice(0, 1));
  } else if (name === "cshift" || name === "eoshift") {
    const across = Number.isNaN(dim) ? first.slice(1).fill(NaN) : first.filter((_, axis) => axis + 1 !== (dim ?? 1));
    if ([second, third].some(({ length }) => length > 0 && length !== across.length)) {
      throw new CompileError(location, messages.shiftRank(name));
    }
    conform(across, second, third);
  }
}

export function resultRank(signature: Signature, args: Args, location: Location): number {
  const { name, category } = signature;
  const [first, second, third] = args as Expr[];
  const rank = category === "elemental" ? conformingRank(args, location) : 0;
  checkShapes(signature, args, location);
  if (REDUCTIONS.includes(name)) return second ? first.rank - 1 : Number(name.endsWith("loc"));
  switch (name) {
    case "cshift":
    case "eoshift":
    case "transpose":
      return first.rank;
    case "spread":
      return first.rank + 1;
    case "matmul":
      return first.rank + second.rank - 2;
    case "pack":
      return 1;
    case "unpack":
      return second.rank;
    case "transfer":
      return Number(second.rank > 0 || third !== undefined);
    case "null":
      return first?.rank ?? 0;
    case "reshape": {
      const [length] = staticShape(second);
      if (!(length > 0)) throw new CompileError(location, messages.reshapeRankUnknown());
      return length;
    }
    default:
      return rank;
  }
}
