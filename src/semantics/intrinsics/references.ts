// Types a reference to an intrinsic function, and folds it if its arguments are constants.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { refer } from "../../ir/build";
import type { Expr, Intrinsic } from "../../ir/expressions";
import { isNumeric, sameType, type Type } from "../../ir/types";
import type { Actual } from "../expressions/calls";
import { convertTo, numberFromBits } from "../expressions/conversion";
import type { Scope } from "../scope";
import { expand, INTEGER_CONVERSIONS } from "./expansions";
import { type Signature, SIGNATURES } from "./functions";
import { answerInquiry } from "./inquiries";
import { kindedType, resultRank, resultType } from "./results";
import { matchArguments } from "./arguments";
import type { Parameter } from "./parameters";
import { CONVERTED, SPECIFICS } from "./specifics";
import { isUnixRoutine } from "./subroutines";
import { seededRandom, statusFunction } from "./wrappers";
import { addressOf } from "../addresses";

/** These compute in the kind asked for. Other functions give a default integer, which is then converted. */
const CONVERSIONS = ["int", "real", "cmplx", "logical", "aint", "anint", "nint", "floor", "ceiling", "char"];

export const signatureOf = (name: string): Signature | undefined =>
  SIGNATURES.get(SPECIFICS.get(name)?.generic ?? name);

/** MAX and MIN take any number of arguments, A3 and on being optional. */
function parametersFor({ name, parameters }: Signature, actuals: Actual[]): Parameter[] {
  if (name !== "max" && name !== "min") return parameters;
  const further = actuals
    .map(({ keyword }, position) => keyword ?? `a${position + 1}`)
    .filter((keyword) => /^a([3-9]|[1-9]\d+)$/.test(keyword));
  return [...parameters, ...further.map((keyword) => ({ ...parameters[0], keyword, optional: true }))];
}

/** SUM(A, M) leaves DIM out (Fortran 95 section 13.14), and PRESENT asks after a dummy procedure as after a variable. */
function normalized({ name, parameters }: Signature, actuals: Actual[]): Actual[] {
  return actuals.map(({ keyword, value }, position) => {
    const isMask = position === 1 && parameters[1]?.keyword === "dim" && parameters[2]?.keyword === "mask";
    if (isMask && !keyword && value.type.base === "logical") return { keyword: "mask", value };
    const dummy = name === "present" && value.kind === "procedure" ? value.callee.dummy : undefined;
    return { keyword, value: dummy ? refer(dummy) : value };
  });
}

/** A BOZ constant is the bits of the type that it is converted to, or combined with (Fortran 2008 section 13.3.3). */
function withBitsTyped(name: string, actuals: Actual[], result: Type): Actual[] {
  const converts = [...INTEGER_CONVERSIONS, "real", "dble", "cmplx", "dcmplx"].includes(name);
  const partner = actuals.find(({ bits }) => bits === undefined)?.value.type;
  const combines = ["iand", "ior", "ieor", "and", "or", "xor"].includes(name) && partner?.base === "integer";
  const type = converts ? result : combines ? partner : undefined;
  const part = type?.base === "complex" ? { ...type, base: "real" as const } : type;
  return actuals.map(({ keyword, value, bits }) => {
    const fits = bits !== undefined && part && isNumeric(part) && (converts || bits < 1n << BigInt(8 * part.kind));
    return { keyword, value: fits ? numberFromBits(bits, part) : value };
  });
}

export function intrinsicReference(scope: Scope, written: string, actuals: Actual[], location: Location): Expr {
  const [conversion, converted] = CONVERTED.get(written) ?? [];
  if (conversion && converted) {
    const value = intrinsicReference(scope, converted, actuals, location);
    return intrinsicReference(scope, conversion, [{ value }], location);
  }
  const signature = signatureOf(written)!;
  const { name, category } = signature;
  const parameters = parametersFor(signature, actuals);
  const all = matchArguments(written, name, parameters, normalized(signature, actuals), location);
  const kindAt = parameters.findIndex(({ keyword }) => keyword === "kind");
  const args = all.filter((_, k) => k !== kindAt);
  if (name.endsWith("cmplx") && args[0]!.type.base === "complex" && args[1]) {
    throw new CompileError(location, messages.complexWithImaginaryPart(written));
  }
  const natural = resultType(scope, signature, args);
  const byDefault = { integer: scope.defaultInteger, logical: scope.defaultLogical }[signature.result];
  const wanted = kindedType(written, byDefault ?? natural, all[kindAt], location);
  if (actuals.some(({ bits }) => bits !== undefined))
    return intrinsicReference(scope, written, withBitsTyped(name, actuals, wanted), location);
  if (isUnixRoutine(name))
    return convertTo(statusFunction(scope, name, parameters, args as Expr[], location), wanted, location);
  if (name === "loc") return addressOf(scope, args[0]!, location);
  if (name === "ran") return seededRandom(scope, args[0], location);
  const type = CONVERSIONS.includes(name) ? wanted : natural;
  const call: Intrinsic = {
    kind: "intrinsic",
    name,
    category,
    type,
    rank: resultRank(signature, args, location),
    args,
  };
  const value = category === "inquiry" ? answerInquiry(call, location) : expand(call, location);
  return sameType(type, wanted) ? value : convertTo(value, wanted, location);
}
