// What a unit may take from a module of another extrinsic kind (HPF 2.0 table 6.1).
import { messages } from "../../base/catalogue";
import type { ExtrinsicKind, Variable } from "../../ir/program";
import type * as ast from "../../syntax/ast";
import type { Entity, Scope } from "../scope";
import { C_VOID_POINTER, ISO_C } from "./iso-c";
import { kindName, mappedComponentOf, UNKNOWN_KIND } from "./kinds";

/** The kind of the module that defines it. Undefined for what every kind may use. */
function homeOf(entity: Entity): ExtrinsicKind | undefined {
  if (entity.kind === "procedure") return entity.procedure.isInterface ? undefined : entity.procedure.extrinsic;
  if (entity.kind === "namelist") return entity.members[0]?.variable.owner?.extrinsic;
  if (entity.kind !== "variable" || ["template", "processors"].includes(entity.variable.storage.class))
    return undefined;
  return entity.variable.owner?.extrinsic;
}

function variablesOf(entity: Entity): Variable[] {
  if (entity.kind === "namelist") return entity.members.map(({ variable }) => variable);
  return entity.kind === "variable" ? [entity.variable] : [];
}

/** Sees each name that a USE brings in. What the table forbids is refused where it is used, or at once by `--strict`. */
export function checkUseAssociation(
  scope: Scope,
  name: string,
  entity: Entity,
  { location, module, names }: ast.StatementOf<"use">,
): void {
  const { unit, diagnostics } = scope;
  const { model, language } = unit.extrinsic;
  if (entity.kind === "type" && entity.definition === C_VOID_POINTER)
    scope.globals.privateTypes.set(C_VOID_POINTER, ISO_C);
  const mapped = entity.kind === "type" && mappedComponentOf({ base: "derived", definition: entity.definition });
  // A variable of the type is refused in any case.
  if (mapped && model !== "global")
    diagnostics.nonstandard(location, messages.mappedTypeInExtrinsicCode(`the type '${name}'`, mapped.name));
  const home = homeOf(entity);
  if (home === UNKNOWN_KIND || unit.extrinsic === UNKNOWN_KIND) return;
  const isData = variablesOf(entity).length > 0;
  if (!home || home.model === model || (entity.kind === "procedure" && model === "global")) return;
  // To plain Fortran, a module with no prefix is plain Fortran too.
  if (language !== "HPF" && !home.explicit) return;
  const message = messages.useAcrossExtrinsicKinds(kindName(unit.extrinsic), name, kindName(home), isData, module.name);
  const isConstant = !isData || (entity.kind === "variable" && entity.variable.storage.class === "parameter");
  const { isInterface, pure } = unit.kind === "module" ? { isInterface: false, pure: false } : unit;
  const readsOwnCopy = pure && model === "local" && home.model === "global";
  if (isConstant || isInterface || diagnostics.strict) return diagnostics.nonstandard(location, message);
  // Under a LOCAL or SERIAL main program no global code runs, so a module with no prefix is that program's own.
  const isInMain = [unit, unit.kind === "module" ? undefined : unit.host].some((outer) => outer?.kind === "program");
  const isMainsOwn = isInMain && !home.explicit && !variablesOf(entity).some(({ mapping }) => mapping);
  const refuse = (): void => {
    if (isMainsOwn)
      diagnostics.extension(
        location,
        messages.unitTakesMainModel(`the module '${module.name}'`, model),
        "plain procedure in extrinsic code",
      );
    else if (readsOwnCopy) diagnostics.extension(location, message, "pure local with global data");
    else diagnostics.error(location, message);
  };
  if (names.some(({ local }) => local.name === name)) refuse();
  else scope.pending.set(name, refuse);
}
