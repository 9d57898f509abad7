// The MPI procedures that local code may call.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { constantOf, int, isDesignator, isMappedArray, rootOf } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { DOUBLE, INTEGER, opaque, sameType, type Type } from "../../ir/types";
import type { BuiltIns } from "../expressions/built-ins";
import { type Actual, inKeywordOrder } from "../expressions/calls";
import { convertTo } from "../expressions/conversion";
import type { Scope } from "../scope";
import { IN_PLACE, MPI_CONSTANTS, STATUS_IGNORE } from "../../source/mpi-header";
import { type Role, type Signature, SIGNATURES } from "./procedures";

const WTIME = "mpi_wtime";

/** What `-r8` makes of the datatypes of default REAL. */
const PROMOTED: Record<string, string> = {
  mpi_real: "mpi_double_precision",
  mpi_complex: "mpi_double_complex",
  mpi_2real: "mpi_2double_precision",
};

interface Passed {
  value: Expr | undefined;
  defines: boolean;
}

function unsupported(name: string, location: Location): CompileError {
  const known = [...SIGNATURES.keys(), WTIME].map((other) => other.slice(4).toUpperCase()).join(", ");
  return new CompileError(location, messages.unsupportedMpiProcedure(name, known));
}

/** Where the compiler cannot tell that a procedure runs as global code, the run does. */
function checkCaller({ unit }: Scope, name: string, location: Location): void {
  const { model, explicit } = unit.extrinsic;
  const isGlobal = model === "global" && (explicit || unit.kind === "program" || unit.variables.some(isMappedArray));
  if (isGlobal || model === "serial")
    throw new CompileError(location, messages.mpiOutsideLocalCode(name, unit.spelling, model));
}

function elementType(type: Type): Expr {
  // The runtime takes a string's length from the string.
  const of: Type = type.base === "character" ? { base: "character", length: int(1) } : type;
  return { kind: "elementType", type: opaque("ElementType"), rank: 0, of };
}

function promoted(value: Expr): Expr {
  const name = Object.keys(PROMOTED).find((single) => MPI_CONSTANTS[single] === constantOf(value));
  return name ? int(MPI_CONSTANTS[PROMOTED[name]]) : value;
}

function pass(
  scope: Scope,
  dummy: { name: string; role: Role },
  value: Expr,
  { inPlace }: Signature,
  fault: (problem: string) => CompileError,
  location: Location,
): Passed[] {
  const { name, role } = dummy;
  const isBuffer = role === "source" || role === "target";
  if (value.kind === "procedure") throw fault("cannot be a procedure");
  if (isBuffer && constantOf(value) === IN_PLACE && name !== inPlace) throw fault("cannot be MPI_IN_PLACE");
  const type = isBuffer ? [{ value: elementType(value.type), defines: false }] : [];
  if (constantOf(value) === (isBuffer ? IN_PLACE : role === "status" ? STATUS_IGNORE : NaN))
    return [...type, { value: undefined, defines: false }];
  // An element begins a sequence, so it goes by reference even to be read.
  if (role === "source") return [...type, { value, defines: value.kind === "index" && value.rank === 0 }];
  if (role === "integer") {
    if (value.type.base !== "integer" || value.rank > 0) throw fault("must be an integer scalar");
    const converted = convertTo(value, INTEGER, location);
    return [{ value: scope.options.real8 && name.endsWith("type") ? promoted(converted) : converted, defines: false }];
  }
  if (!isDesignator(value) || rootOf(value)?.storage.class === "parameter") throw fault("must be a variable");
  if (role === "flag" ? value.type.base !== "logical" : !isBuffer && !sameType(value.type, INTEGER))
    throw fault(`must be ${role === "flag" ? "LOGICAL" : "a default INTEGER"}`);
  if ((role === "result" || role === "flag") && value.rank > 0) throw fault("must be a scalar");
  if (role === "status" && value.kind === "variable" && value.rank === 0)
    throw fault("must be an array of MPI_STATUS_SIZE integers");
  return [...type, { value, defines: true }];
}

function call(scope: Scope, name: string, actuals: Actual[], location: Location): Statement[] | undefined {
  if (!name.startsWith("mpi_")) return undefined;
  const signature = SIGNATURES.get(name);
  if (!signature) throw unsupported(name, location);
  if (!signature.isUniform) checkCaller(scope, name, location);
  const dummies = [...signature.dummies, { name: "ierror", role: "result" as const }];
  const values = inKeywordOrder(
    name,
    dummies.map((dummy) => dummy.name),
    actuals,
    location,
  );
  const passed = dummies.flatMap((dummy, position) => {
    const fault = (problem: string): CompileError =>
      new CompileError(location, messages.badMpiArgument(dummy.name, name, problem));
    if (!values[position]) throw fault("is missing");
    return pass(scope, dummy, values[position], signature, fault, location);
  });
  // An error ends the program, as under MPI's default handler, so a call that returns has succeeded.
  const ierror = passed.pop()!.value!;
  return [
    {
      kind: "intrinsicCall",
      location,
      name,
      args: passed.map(({ value }) => value),
      defines: passed.map(({ defines }) => defines),
    },
    ...(isDesignator(ierror)
      ? [{ kind: "assign" as const, location, target: ierror, value: int(MPI_CONSTANTS.mpi_success) }]
      : []),
  ];
}

function reference(_scope: Scope, name: string, actuals: Actual[], location: Location): Expr | undefined {
  if (!name.startsWith("mpi_")) return undefined;
  if (name !== WTIME) throw unsupported(name, location);
  inKeywordOrder(name, [], actuals, location);
  return { kind: "intrinsic", name, category: "impure", type: DOUBLE, rank: 0, args: [], readsClock: true };
}

export const mpi: BuiltIns = {
  isFunction: (name) => name === WTIME || name === "mpi_wtick",
  isSubroutine: (name) => name.startsWith("mpi_"),
  modules: { mpi: { procedures: [...SIGNATURES.keys(), WTIME], constants: MPI_CONSTANTS } },
  reference,
  call,
};
