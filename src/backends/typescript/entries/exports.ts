// `--library`: which procedures JavaScript can call, and with what. It reads the global IR before lowering changes it.
import type { Argument } from "../../../../runtime/fortran/signatures";
import type { FortranType } from "../../../../runtime/fortran/signatures";
import { messages } from "../../../base/catalogue";
import { CompileError, type Diagnostics, type Location } from "../../../base/diagnostics";
import { constantOf } from "../../../ir/build";
import type { Expr } from "../../../ir/expressions";
import type { Procedure, Program, Variable } from "../../../ir/program";
import { isNumeric } from "../../../ir/types";
import { Effects } from "../../../analysis/effects";
import { nameOf } from "../../../base/names";

export interface Parameter extends Omit<Argument, "size" | "value" | "byReference"> {
  /** A TypeScript expression for the size of an explicit shape, given what each dummy is called there. */
  size?: (called: (name: string) => string) => string;
}

export interface Exported {
  name: string;
  /** The same object as in the lowered procedure. */
  location: Location;
  comments: string[];
  parameters: Parameter[];
  result?: FortranType;
}

/** Why a procedure is left out. */
class Unsuitable extends Error {}

function typeOf(variable: Variable): FortranType {
  const { type, dimensions, shape, spelling, storage } = variable;
  const isResult = storage.class === "result";
  const refuse = (what: string): never => {
    throw new Unsuitable(`'${spelling}' is ${what}`);
  };
  if (variable.procedure) refuse("a procedure");
  if (variable.pointer || (variable.allocatable && !isResult)) refuse(variable.pointer ? "a pointer" : "allocatable");
  const rank = dimensions.length === 0 ? undefined : shape === "assumedShape" || isResult ? dimensions.length : 1;
  if (isNumeric(type)) return { base: type.base, kind: type.kind, rank };
  if (type.base !== "character") return refuse("of derived type");
  if (rank) refuse("an array of strings");
  return { base: "character", kind: constantOf(type.length) };
}

/** A bound, if it follows from the arguments alone. */
function boundText(bound: Expr, procedure: Procedure, called: (name: string) => string): string | undefined {
  const all = (operands: (Expr | undefined)[]): string[] | undefined => {
    const texts = operands
      .filter((operand) => operand !== undefined)
      .map((operand) => boundText(operand, procedure, called));
    return texts.every((text) => text !== undefined) ? texts : undefined;
  };
  const dummyIn = (expr: Expr | undefined): Variable | undefined =>
    procedure.dummies.find((dummy) => expr?.kind === "variable" && expr.variable === dummy);
  const dummy = dummyIn(bound);
  if (dummy)
    return isNumeric(dummy.type) && dummy.type.kind === 8 ? `Number(${called(nameOf(dummy))})` : called(nameOf(dummy));
  if (bound.kind === "literal")
    return constantOf(bound)! < 0 ? `(${bound.value as number})` : String(constantOf(bound));
  if (bound.kind === "convert") return all([bound.operand])?.[0];
  if (bound.kind === "unary")
    return all([bound.operand])?.map((text) => (bound.operator === "negate" ? `(-${text})` : text))[0];
  if (bound.kind === "binary") {
    const text = all([bound.left, bound.right])?.join(` ${bound.operator} `);
    return text && `${bound.operator === "/" ? "Math.trunc" : ""}(${text})`;
  }
  if (bound.kind !== "intrinsic") return undefined;
  if (["min", "max", "abs"].includes(bound.name))
    return all(bound.args) && `Math.${bound.name}(${all(bound.args)!.join(", ")})`;
  const [array, dim] = [dummyIn(bound.args[0]), bound.args[1]];
  if (bound.name !== "size" || array?.shape !== "assumedShape" || (dim && !constantOf(dim))) return undefined;
  const name = called(nameOf(array));
  const isPlain = array.dimensions.length === 1;
  if (dim && !isPlain) return `${name}.shape[${constantOf(dim)! - 1}]`;
  return `(${name}${isPlain ? "" : ".data"}.length${array.type.base === "complex" ? " / 2" : ""})`;
}

function sizeOf(dummy: Variable, procedure: Procedure): Parameter["size"] {
  if (dummy.shape !== "explicit") return undefined;
  const size: Parameter["size"] = (called) => {
    const extents = dummy.dimensions.map(({ lower, upper }) => {
      const bounds = [lower ? boundText(lower, procedure, called) : "1", boundText(upper!, procedure, called)];
      if (bounds.includes(undefined))
        throw new Unsuitable(
          `the size of '${dummy.spelling}' does not follow from the arguments, and could not be checked`,
        );
      return `embedding.extent(${bounds.join(", ")})`;
    });
    return extents.join(" * ");
  };
  size((name) => name);
  return size;
}

function describe(procedure: Procedure, effects: Effects): Exported {
  const { location, comments = [], result, extrinsic } = procedure;
  if (extrinsic.model !== "global" && !procedure.pure)
    throw new Unsuitable(`it is ${extrinsic.model.toUpperCase()}; call it from a global procedure`);
  if (procedure.alternateReturns) throw new Unsuitable("it has alternate returns");
  if (result?.type.base === "character" && !result.type.length)
    throw new Unsuitable("its result has an assumed length");
  const parameters = procedure.dummies.map((dummy, position): Parameter => {
    const type = typeOf(dummy);
    const declared = dummy.intent ?? (effects.definesDummy(procedure, position) ? "inout" : "in");
    // The caller supplies the room for an array, and the length of a string that has none of its own.
    const intent = declared === "out" && (type.rank || type.kind === undefined) ? "inout" : declared;
    return {
      name: nameOf(dummy),
      ...type,
      intent,
      optional: dummy.optional && intent !== "out",
      size: sizeOf(dummy, procedure),
    };
  });
  return { name: nameOf(procedure), location, comments, parameters, result: result && typeOf(result) };
}

/** The public procedures of modules; or, in a program that has none, the external ones. */
export function exportsOf(program: Program, diagnostics: Diagnostics): Exported[] {
  const inModules = program.modules.flatMap(({ contains, publicNames }) =>
    contains.filter(({ name }) => publicNames.has(name)),
  );
  const external = program.procedures.filter(({ kind }) => kind === "function" || kind === "subroutine");
  const effects = new Effects(program);
  const taken = new Set<string>();
  const exported = (inModules.length > 0 ? inModules : external).flatMap((procedure) => {
    try {
      if (taken.has(procedure.name)) throw new Unsuitable("another module has a procedure of that name");
      const described = describe(procedure, effects);
      taken.add(procedure.name);
      return [described];
    } catch (error) {
      if (!(error instanceof Unsuitable)) throw error;
      diagnostics.warning(procedure.location, messages.procedureNotExported(procedure.spelling, error.message));
      return [];
    }
  });
  if (exported.length === 0) throw new CompileError(undefined, messages.nothingToExport());
  return exported;
}
