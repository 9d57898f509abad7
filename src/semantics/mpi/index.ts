// The MPI procedures that local code may call.
import { messages } from "../../base/catalogue";
import { CompileError, type Location, suggestion } from "../../base/diagnostics";
import { int, isMappedArray } from "../../ir/build";
import { hasValue, presentValueOf, writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import { DOUBLE } from "../../ir/types";
import { MPI_CONSTANTS } from "../../source/mpi-header";
import type { BuiltIns } from "../expressions/built-ins";
import { type Actual, inKeywordOrder } from "../expressions/calls";
import type { Scope } from "../scope";
import { ROLES } from "./arguments";
import { CLOCKS, type Dummy, MPI_PROCEDURES, PCONTROL, SIGNATURES } from "./procedures";

/** What `-r8` makes of the datatypes of default REAL. */
const PROMOTED: Record<string, string> = {
  mpi_real: "mpi_double_precision",
  mpi_complex: "mpi_double_complex",
  mpi_2real: "mpi_2double_precision",
};

function unsupported(name: string, location: Location): CompileError {
  if (MPI_PROCEDURES.includes(name))
    return new CompileError(location, messages.misusedMpiProcedure(name, CLOCKS.includes(name)));
  return new CompileError(location, messages.unsupportedMpiProcedure(name, suggestion(name, MPI_PROCEDURES)));
}

/** Where the compiler cannot tell that a procedure runs as global code, the run does. */
function checkCaller({ unit }: Scope, name: string, location: Location): void {
  const { model, explicit } = unit.extrinsic;
  const isGlobal = model === "global" && (explicit || unit.kind === "program" || unit.variables.some(isMappedArray));
  if (isGlobal || model === "serial")
    throw new CompileError(location, messages.mpiOutsideLocalCode(name, unit.spelling, model));
}

function promoted(value: Expr): Expr {
  const name = Object.keys(PROMOTED).find((single) => hasValue(value, MPI_CONSTANTS[single]));
  return name ? int(MPI_CONSTANTS[PROMOTED[name]]) : value;
}

const isDatatype = ({ name, role }: Dummy): boolean => role === "integer" && name.endsWith("type");

function call(scope: Scope, name: string, actuals: Actual[], location: Location): Statement[] | undefined {
  if (!name.startsWith("mpi_")) return undefined;
  if (name === PCONTROL) return [];
  const signature = SIGNATURES.get(name);
  if (!signature) throw unsupported(name, location);
  const { implementation, dummies, isUniform } = signature;
  if (!isUniform) checkCaller(scope, name, location);
  const keywords = dummies.map((dummy) => dummy.name);
  const values = inKeywordOrder(name, keywords, actuals, location);
  // Only a predefined datatype is a constant.
  const mayLeadOn = dummies.some((dummy, position) => {
    const given = values[position];
    if (isDatatype(dummy)) return presentValueOf(given) === undefined;
    return dummy.name.endsWith("count") && writtenValueOf(given) !== 1;
  });
  const passed = dummies.flatMap((dummy, position) => {
    const fault = (problem: string): CompileError =>
      new CompileError(location, messages.badMpiArgument(dummy.name, name, problem));
    const given = values[position];
    if (!given) throw fault("is missing");
    const value = scope.options.real8 && isDatatype(dummy) ? promoted(given) : given;
    return ROLES[dummy.role]({
      value,
      allowsInPlace: dummy.allowsInPlace,
      defaultInteger: scope.defaultInteger,
      mayLeadOn,
      location,
      fault,
    });
  });
  return [
    {
      kind: "intrinsicCall",
      location,
      name: implementation,
      args: passed.map(({ value }) => value),
      defines: passed.map(({ defines }) => Boolean(defines)),
      byReference: passed.map(({ byReference }) => Boolean(byReference)),
      narrowed: passed.map(({ narrowed }) => Boolean(narrowed)),
    },
  ];
}

function reference(_scope: Scope, name: string, actuals: Actual[], location: Location): Expr | undefined {
  if (!name.startsWith("mpi_")) return undefined;
  if (!CLOCKS.includes(name)) throw unsupported(name, location);
  inKeywordOrder(name, [], actuals, location);
  return { kind: "intrinsic", name, category: "impure", type: DOUBLE, rank: 0, args: [], readsClock: true };
}

export const mpi: BuiltIns = {
  isFunction: (name) => CLOCKS.includes(name),
  isSubroutine: (name) => name.startsWith("mpi_"),
  modules: { mpi: { procedures: MPI_PROCEDURES, constants: MPI_CONSTANTS } },
  reference,
  call,
};
