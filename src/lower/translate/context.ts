// What the translation knows of the program's symbols, and how each is held in TypeScript.
import { CompileError, type Location } from "../../diagnostics";
import { isMappedArray, rootOf } from "../../ir/build";
import type { Callee } from "../../ir/expressions";
import type * as ir from "../../ir/program";
import { isNumeric, type Type } from "../../ir/types";
import { allProcedures, exprsOf, forEachExpr, forEachStatement } from "../../ir/walk";
import { STRING, VOID } from "../../spmd/build";
import type * as spmd from "../../spmd/ir";
import { callsOf, type Effects, isShared } from "../effects";

/** The source's spelling, in lower case if it was all capitals. */
export function nameOf({ spelling }: { spelling: string }): string {
  return spelling === spelling.toUpperCase() ? spelling.toLowerCase() : spelling;
}

export class Context {
  readonly variables = new Map<ir.Variable, spmd.Variable>();
  readonly procedures = new Map<ir.Procedure, spmd.Procedure>();
  /** The named constants that the present procedure uses. Absent outside procedures. */
  constants?: Map<ir.Variable, spmd.Variable>;
  procedure?: ir.Procedure;
  location!: Location;
  /** Whether the present statement packs an argument, and so needs a scope. */
  packs = false;
  private readonly passedAsArgument = new Set<ir.Procedure>();
  private readonly boxed = new Set<ir.Variable>();

  /** `effects` are those from before partitioning, which hides stores behind local arrays. */
  constructor(
    program: ir.Program,
    readonly effects: Effects,
  ) {
    const bodies = allProcedures(program).flatMap(({ body }) => body);
    forEachStatement(bodies, (statement) => {
      for (const expr of exprsOf(statement)) {
        forEachExpr(
          expr,
          (inner) =>
            inner.kind === "procedure" && inner.callee.procedure && this.passedAsArgument.add(inner.callee.procedure),
        );
      }
    });
    forEachStatement(bodies, (statement) => {
      if (statement.kind === "intrinsicCall") {
        for (const arg of effects.definedBy(statement))
          if (arg.rank === 0 && rootOf(arg)!.dimensions.length === 0) this.boxed.add(rootOf(arg)!);
      }
      for (const { callee, args } of callsOf(statement)) {
        args.forEach((arg, position) => {
          const root = arg && rootOf(arg);
          const dummy = (callee.procedure ?? callee.view)?.dummies[position];
          if (
            root &&
            (dummy?.pointer ||
              dummy?.allocatable ||
              (root.dimensions.length === 0 && this.takesReference(callee, position)))
          )
            this.boxed.add(root);
        });
      }
    });
  }

  unsupported(what: string, location = this.location): never {
    throw new CompileError(location, `${what} is not supported`);
  }

  /** A scalar goes by value unless the callee may define it. */
  takesReference({ procedure, dummy }: Callee, position: number): boolean {
    return (
      dummy !== undefined || this.passedAsArgument.has(procedure!) || this.effects.definesDummy(procedure!, position)
    );
  }

  scalarType(type: Type): spmd.ScalarType {
    if (type.base === "derived") this.unsupported(`the derived type '${type.definition.spelling}'`);
    return isNumeric(type) ? type : STRING;
  }

  valueType(type: Type, rank: number, distributed = false): spmd.Type {
    if (type.base === "opaque") return type;
    const element = this.scalarType(type);
    return rank > 0 ? { base: "array", element, rank, distributed } : element;
  }

  /** The type of the TypeScript variable that holds `variable`. */
  holderType(variable: ir.Variable): spmd.Type {
    const { storage, dimensions, owner, pointer, allocatable } = variable;
    if (storage.class === "template" || storage.class === "processors") return VOID;
    if (variable.procedure) return { base: "opaque", name: "Procedure" };
    if (pointer && dimensions.length === 0)
      this.unsupported(`the scalar pointer '${variable.spelling}'`, variable.location);
    let type = this.valueType(variable.type, dimensions.length, isMappedArray(variable));
    if (pointer || allocatable) type = { base: "optional", of: type };
    if (type.base === "array") return type;
    const position = owner && owner.kind !== "module" ? owner.dummies.indexOf(variable) : -1;
    const byReference =
      position >= 0
        ? type.base === "optional" || this.takesReference({ procedure: owner as ir.Procedure }, position)
        : this.boxed.has(variable) || isShared(variable);
    return byReference ? { base: "ref", element: type } : type;
  }

  variable(variable: ir.Variable): spmd.Variable {
    const { storage } = variable;
    let held = this.variables.get(variable);
    if (held) return held;
    const type = this.holderType(variable);
    held = { name: nameOf(variable), type: variable.optional ? { base: "optional", of: type } : type };
    if (variable.pointer || variable.target) held.aliasGroup = this;
    else if (storage.class === "block" && !variable.mapping) held.aliasGroup = storage.block;
    this.variables.set(variable, held);
    return held;
  }

  declaration(procedure: ir.Procedure): spmd.Procedure {
    if (procedure.isInterface)
      throw new CompileError(
        this.location,
        `'${procedure.spelling}' is not defined in Fortran in any of the files given`,
      );
    const { location, comments } = procedure;
    if (!this.procedures.has(procedure))
      this.procedures.set(procedure, { name: nameOf(procedure), location, comments, parameters: [], body: [] });
    return this.procedures.get(procedure)!;
  }
}
