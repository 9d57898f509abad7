// Calls of the mapping inquiry subroutines.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { bool } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { INTEGER, opaque, sameType } from "../../ir/types";
import type { Actual } from "../expressions/calls";
import { convertTo } from "../expressions/conversion";
import { whenPresent } from "../intrinsics/optionals";
import { type Args, matchArguments } from "../intrinsics/arguments";
import type { Parameter } from "../intrinsics/parameters";
import type { RuntimeName } from "../../ir/runtime";
import type { Scope } from "../scope";

/** Without the extension HPF_ALIGNMENT has no DYNAMIC, and NCOPIES comes seventh. */
function normalized(name: string, actuals: Actual[]): Actual[] {
  return actuals.map(({ keyword, value }, position) => {
    const isCopies = name === "hpf_alignment" && position === 6 && value.type.base === "integer";
    return { keyword: keyword ?? (isCopies ? "ncopies" : undefined), value };
  });
}

/** Of the object itself, or `ultimately` of the target that it is declared to be aligned with. */
export function isDynamic(object: Expr, ultimately: boolean): boolean {
  if (object.kind === "index") return isDynamic(object.base, ultimately);
  const { mapping } =
    object.kind === "variable" ? object.variable : object.kind === "component" ? object.component : {};
  return ultimately && mapping?.placement.kind === "align"
    ? isDynamic(mapping.placement.target, true)
    : (mapping?.dynamic ?? false);
}

/** A scalar is replicated whatever its directives say, so an aligned one is described by its placement. */
function described(subject: Expr): Expr {
  const placement = subject.kind === "variable" && subject.rank === 0 ? subject.variable.mapping?.placement : undefined;
  if (placement?.kind !== "align") return subject;
  const runtime = (name: RuntimeName, args?: Expr[]): Expr => ({
    kind: "runtime",
    name,
    args,
    type: opaque("hpf.Placement"),
    rank: 0,
  });
  const subscripts = placement.subscripts.map((s) =>
    s.kind === "fixed" ? runtime("fixedAt", [s.index]) : runtime("EVERY"),
  );
  return runtime("alignWith", [placement.target, ...subscripts]);
}

/** Which of the integers that a subroutine of the libraries defines have 8 bytes. They must be of the default kind, or have 4. */
export function longIntegersAmong(
  scope: Scope,
  name: string,
  parameters: Parameter[],
  args: Args,
  location: Location,
): boolean[] {
  return parameters.map(({ keyword, defined }, position) => {
    const type = args[position]?.type;
    if (!defined || type?.base !== "integer" || sameType(type, INTEGER)) return false;
    if (sameType(type, scope.defaultInteger)) return true;
    throw new CompileError(location, messages.libraryArgumentNotDefaultInteger(keyword, name));
  });
}

export function inquiryCall(
  scope: Scope,
  name: string,
  parameters: Parameter[],
  actuals: Actual[],
  location: Location,
): Statement[] {
  const args = matchArguments(name, name, parameters, normalized(name, actuals), location);
  const subject = args[0]!;
  if (subject.kind === "variable" && subject.variable.shape === "assumedSize") {
    throw new CompileError(location, messages.mappingInquiryOfAssumedSize(name, subject.variable.spelling));
  }
  const narrowed = longIntegersAmong(scope, name, parameters, args, location);
  // DYNAMIC is an attribute, so the compiler answers it.
  const dynamicAt = parameters.findIndex(({ keyword }) => keyword === "dynamic");
  const passed = <T>(list: T[]): T[] => list.filter((_, position) => position !== dynamicAt);
  const call: Statement = {
    kind: "intrinsicCall",
    location,
    name,
    args: passed(args.with(0, described(subject))),
    defines: passed(parameters).map(({ defined }) => defined),
    narrowed: passed(narrowed),
    keepsMapping: true,
  };
  const target = args[dynamicAt] as Designator | undefined;
  if (!target) return [call];
  const value = convertTo(bool(isDynamic(subject, name === "hpf_template")), target.type, location);
  return [call, ...whenPresent(target, [{ kind: "assign", location, target, value }], location)];
}
