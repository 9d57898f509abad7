// HPF_LOCAL_LIBRARY (HPF 2.0 section 11.7.1), with the other names that chapter 11 brings.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { bool, text } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { IntrinsicCall, Statement } from "../../ir/statements";
import { INTEGER, LOGICAL, opaque } from "../../ir/types";
import { mapBodies } from "../../ir/walk";
import type { BuiltIns } from "../expressions/built-ins";
import type { Actual } from "../expressions/calls";
import { convertTo } from "../expressions/conversion";
import { hpfLibrary } from "../library";
import type { Scope } from "../scope";
import { matchArguments } from "../intrinsics/arguments";
import { f77LibraryCall } from "./f77-library";
import { C_VOID_POINTER } from "./iso-c";
import {
  checkDim,
  checkIndexLists,
  F77_SUBROUTINES,
  libraryCall,
  LOCAL_FUNCTIONS,
  LOCAL_SUBROUTINES,
} from "./signatures";

/** With DIM these give one value, and without it one for each axis. */
const BY_AXIS = ["global_lbound", "global_ubound", "local_blkcnt"];
const SCALAR_VALUED = ["global_size", "my_processor"];

export const MAPPING_INQUIRIES = ["hpf_alignment", "hpf_distribution", "hpf_template"];
const GLOBAL_INQUIRIES = MAPPING_INQUIRIES.map((name) => name.replace("hpf", "global"));
const PROCEDURES = [...LOCAL_FUNCTIONS.keys(), ...LOCAL_SUBROUTINES.keys(), ...GLOBAL_INQUIRIES];

export const ASKS_DYNAMIC = "is_dynamic";

export const isLocalLibrary = (name: string): boolean => PROCEDURES.includes(name) || F77_SUBROUTINES.has(name);

/** The dummy's name, if `expr` stands for a global actual. */
export function inquiredName(expr: Expr | undefined): string | undefined {
  const name = expr?.kind === "runtime" && expr.name === "globalActual" ? expr.args?.[0] : undefined;
  return name?.kind === "literal" ? String(name.value) : undefined;
}

function requireDummy(name: string, subject: Expr, location: Location): string {
  const variable = subject.kind === "variable" ? subject.variable : undefined;
  const { owner } = variable ?? {};
  const isInternal = owner?.kind !== "module" && owner?.host !== undefined && owner.host.kind !== "module";
  if (variable?.storage.class === "dummy" && !isInternal) return variable.name;
  throw new CompileError(
    location,
    messages.globalInquiryNeedsDummy(name, variable ? `, and '${variable.name}' is not one` : ""),
  );
}

/** The run finds the global array under the name of the dummy. */
function globalActual(name: string, subject: Expr, location: Location): Expr {
  const dummy = requireDummy(name, subject, location);
  // A scalar is replicated, so its local copy says all that there is to say.
  if (subject.rank === 0) return subject;
  return { kind: "runtime", name: "globalActual", args: [text(dummy)], type: opaque("DistributedArray"), rank: 0 };
}

function functionReference(name: string, actuals: Actual[], location: Location): Expr {
  const [subject, ...others] = matchArguments(name, name, LOCAL_FUNCTIONS.get(name)!, actuals, location);
  if (name === "global_shape" && subject!.rank === 0) {
    requireDummy(name, subject!, location);
    return { kind: "arrayConstant", type: INTEGER, rank: 1, shape: [0], elements: [] };
  }
  const args = subject ? [globalActual(name, subject, location), ...others] : [];
  const [dim] = others;
  if (dim) checkDim(name, dim, subject!.rank, location);
  if (BY_AXIS.includes(name) && dim?.kind === "variable" && dim.variable.optional) {
    throw new CompileError(location, messages.optionalDim(name, dim.variable.name));
  }
  const rank = SCALAR_VALUED.includes(name) || (BY_AXIS.includes(name) && dim) ? 0 : 1;
  return { kind: "intrinsic", name, category: "transformational", type: INTEGER, rank, args };
}

/** The inquiry of HPF_LIBRARY, about the global actual. Its first keyword is ARRAY here. */
function mappingInquiry(scope: Scope, name: string, actuals: Actual[], location: Location): Statement[] {
  const keyword = name === "global_distribution" ? "distributee" : "alignee";
  const renamed = actuals.map((actual) => (actual.keyword === "array" ? { ...actual, keyword } : actual));
  const [call, ...dynamic] = hpfLibrary.call!(scope, name.replace("global", "hpf"), renamed, location) as [
    IntrinsicCall,
    ...Statement[],
  ];
  const [subject, ...outputs] = call.args;
  const array = globalActual(name, subject!, location);
  // DYNAMIC is answered by an assignment, but only the run knows the actual.
  const answer: Expr = {
    kind: "intrinsic",
    name: ASKS_DYNAMIC,
    category: "transformational",
    type: LOGICAL,
    rank: 0,
    args: [array, bool(name === "global_template")],
  };
  const answered = (s: Statement): Statement =>
    s.kind === "assign"
      ? { ...s, value: convertTo(answer, s.target.type, location) }
      : mapBodies(s, (body) => body.map(answered));
  return [{ ...call, args: [array, ...outputs] }, ...(subject!.rank > 0 ? dynamic.map(answered) : dynamic)];
}

export const localLibrary: BuiltIns = {
  modules: {
    hpf_local_library: { procedures: PROCEDURES },
    hpf_library: { procedures: ["hpf_subgrid_info"] },
    iso_c: { types: [C_VOID_POINTER] },
  },
  isSubroutine: (name) => F77_SUBROUTINES.has(name),
  reference: (scope, name, actuals, location) =>
    LOCAL_FUNCTIONS.has(name)
      ? convertTo(functionReference(name, actuals, location), scope.defaultInteger, location)
      : undefined,
  call(scope, name, actuals, location) {
    if (F77_SUBROUTINES.has(name)) return [f77LibraryCall(scope, name, actuals, location)];
    if (GLOBAL_INQUIRIES.includes(name)) return mappingInquiry(scope, name, actuals, location);
    const parameters = LOCAL_SUBROUTINES.get(name);
    if (!parameters) return undefined;
    const [subject, ...others] = matchArguments(name, name, parameters, actuals, location);
    checkIndexLists(name, parameters, [subject, ...others], location);
    return [libraryCall(scope, name, parameters, [globalActual(name, subject!, location), ...others], location)];
  },
};
