// The procedures that a program need not define: Fortran's intrinsics, HPF's libraries and MPI.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import type { Expr } from "../../ir/expressions";
import type { Statement } from "../../ir/statements";
import type { TypeDefinition } from "../../ir/types";
import { localLibrary } from "../extrinsic/local-library";
import { fortranIntrinsics } from "../intrinsics";
import { hpfLibrary } from "../library";
import { mpi } from "../mpi";
import type { Scope } from "../scope";
import type { Actual } from "./calls";

/** One family of them. Names are in lower case, as they are before any renaming. */
export interface BuiltIns {
  /** Whether the name is known with no USE. A subroutine gives way to one that the program defines. */
  isFunction?(name: string): boolean;
  isSubroutine?(name: string): boolean;
  /** By built-in module: the procedures, and the default INTEGER constants, that this family puts in it. */
  modules?: Record<string, { procedures?: string[]; constants?: Record<string, number>; types?: TypeDefinition[] }>;
  /** Undefined if the name is not of this family. */
  reference?(scope: Scope, name: string, actuals: Actual[], location: Location): Expr | undefined;
  call?(scope: Scope, name: string, actuals: Actual[], location: Location): Statement[] | undefined;
}

/** Fortran's come last, since HPF extends some of them. */
export const families = (): BuiltIns[] => [localLibrary, hpfLibrary, mpi, fortranIntrinsics];

export const isBuiltInFunction = (name: string): boolean => families().some((family) => family.isFunction?.(name));
export const isBuiltInSubroutine = (name: string): boolean => families().some((family) => family.isSubroutine?.(name));

export function builtInReference(scope: Scope, name: string, actuals: Actual[], location: Location): Expr {
  for (const family of families()) {
    const value = family.reference?.(scope, name, actuals, location);
    if (value) return value;
  }
  throw new CompileError(location, messages.unsupportedIntrinsicFunction(name));
}

export function builtInCall(scope: Scope, name: string, actuals: Actual[], location: Location): Statement[] {
  for (const family of families()) {
    const statements = family.call?.(scope, name, actuals, location);
    if (statements) return statements;
  }
  throw new CompileError(location, messages.unsupportedIntrinsicSubroutine(name));
}
