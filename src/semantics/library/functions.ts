// Checks and types a reference to an HPF intrinsic or a function of HPF_LIBRARY.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { binary, elemental, int } from "../../ir/build";
import { fix } from "../../ir/constants";
import type { Expr, Intrinsic } from "../../ir/expressions";
import { INTEGER, INTEGER8, sameType } from "../../ir/types";
import type { Actual } from "../expressions/calls";
import { convertTo, describe } from "../expressions/conversion";
import { constantValue, literal, numberOf } from "../expressions/folding";
import { presentShape } from "../intrinsics/shapes";
import { type Args, matchArguments } from "../intrinsics/arguments";
import { type Parameter, parseParameter } from "../intrinsics/parameters";
import type { Signature } from "./signatures";

function parametersFor({ family, parameters }: Signature, actuals: Actual[]): Parameter[] {
  if (family !== "scatter") return parameters;
  const base = actuals.find(({ keyword }, position) => (keyword ? keyword === "base" : position === 1));
  const indices = Array.from({ length: base?.value.rank || 1 }, (_, axis) => parseParameter(`indx${axis + 1}:i`));
  return parameters.toSpliced(2, 0, ...indices);
}

/** IALL(A, M) leaves DIM out, as SUM(A, M) does; and TRANSPOSE keeps Fortran's keyword. */
function normalized({ family, parameters }: Signature, actuals: Actual[]): Actual[] {
  return actuals.map(({ keyword, value }, position) => {
    const isMask = family === "reduction" && parameters.length === 3 && position === 1 && value.type.base === "logical";
    return {
      keyword: family === "transpose" && keyword === "matrix" ? "array" : (keyword ?? (isMask ? "mask" : undefined)),
      value,
    };
  });
}

function checkArguments(name: string, parameters: Parameter[], args: Args, location: Location): void {
  const first = args[0];
  const shape = first && parameters[0].keyword !== "dim" ? presentShape(first) : [NaN];
  parameters.forEach(({ keyword }, position) => {
    const arg = args[position];
    if (!arg) return;
    if (keyword === "dim") {
      if (numberOf(arg) < 1 || numberOf(arg) > shape.length)
        throw new CompileError(location, messages.libraryArgumentRange(keyword, name, shape.length));
    } else if (keyword === "base") {
      if (name !== "count_scatter" && !sameType(arg.type, first!.type))
        throw new CompileError(
          location,
          messages.libraryArgumentType(keyword, name, describe(first!.type), parameters[0].keyword),
        );
    } else if (keyword === "order") {
      const order = constantValue(arg);
      const dims = order.kind === "arrayConstant" ? order.elements.map(numberOf) : undefined;
      const lacksAxis = dims && shape.some((_, axis) => !dims.includes(axis + 1));
      if (lacksAxis || Math.abs(presentShape(arg)[0] - shape.length) > 0)
        throw new CompileError(location, messages.libraryArgumentPermutation(keyword, name, shape.length));
    } else if (arg.rank > 0) {
      const differs =
        arg.rank !== shape.length || presentShape(arg).some((extent, axis) => Math.abs(extent - shape[axis]) > 0);
      if (differs)
        throw new CompileError(location, messages.libraryArgumentShape(keyword, name, parameters[0].keyword));
    }
  });
}

function ilen(i: Expr, location: Location): Expr {
  if (i.kind === "literal") {
    fix(i);
    const value = BigInt(i.value as number | bigint);
    return literal(i.type, (value < 0n ? ~value : value).toString(2).replace(/^0$/, "").length);
  }
  if (!sameType(i.type, INTEGER8)) return elemental("ilen", i);
  const leadingZeros = { ...elemental("leadz", elemental("max", i, elemental("not", i))), type: INTEGER };
  return convertTo(binary("-", int(64), leadingZeros), i.type, location);
}

export function libraryReference(name: string, signature: Signature, actuals: Actual[], location: Location): Expr {
  const parameters = parametersFor(signature, actuals);
  const args = matchArguments(name, name, parameters, normalized(signature, actuals), location);
  checkArguments(name, parameters, args, location);
  const [first, second] = args as Expr[];
  const call = (type: Expr["type"], rank: number): Intrinsic => ({
    kind: "intrinsic",
    name,
    category: "transformational",
    type,
    rank,
    args,
  });
  switch (signature.family) {
    case "ilen":
      return ilen(first, location);
    case "system":
      return call(INTEGER, name.endsWith("shape") ? 1 : 0);
    case "reduction":
      return call(first.type, second ? first.rank - 1 : 0);
    case "scatter":
      return call(second.type, second.rank);
    case "grade":
      return call(INTEGER, second ? first.rank : 2);
    default:
      return call(name.startsWith("count") ? INTEGER : first.type, first.rank);
  }
}
