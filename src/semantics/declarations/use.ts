// USE statements.
import { messages } from "../../base/catalogue";
import { CompileError, suggestion } from "../../base/diagnostics";
import type * as ast from "../../syntax/ast";
import { checkUseAssociation } from "../extrinsic/module-access";
import type { Entity, Scope } from "../scope";
import type { Model } from "../../ir/program";

export interface Exports {
  entities: Map<string, Entity>;
  /** Absent for a module that every kind of code may use. */
  model?: Model;
}

function identity(entity: Entity): unknown {
  switch (entity.kind) {
    case "variable":
      return entity.variable;
    case "procedure":
      return entity.procedure;
    case "type":
      return entity.definition;
    default:
      return entity.name;
  }
}

function bring(scope: Scope, name: string, entity: Entity, use: ast.StatementOf<"use">): void {
  const known = scope.entities.get(name);
  if (known?.kind === "generic" && entity.kind === "generic") {
    scope.entities.set(name, { ...known, specifics: [...new Set([...known.specifics, ...entity.specifics])] });
  } else if (known) {
    if (identity(known) !== identity(entity)) scope.ambiguous.add(name);
  } else {
    scope.entities.set(name, entity);
    checkUseAssociation(scope, name, entity, use);
  }
}

/** `all` is every USE of the unit, since a rename in one hides the name from the others. */
export function applyUse(
  scope: Scope,
  use: ast.StatementOf<"use">,
  all: ast.StatementOf<"use">[],
  exports: Exports,
): void {
  const module = use.module.name;
  if (exports.model && exports.model !== scope.unit.extrinsic.model && scope.unit.extrinsic.model === "serial") {
    throw new CompileError(use.location, messages.moduleInSerialCode(module));
  }
  for (const { local, remote } of use.names) {
    const entity = exports.entities.get(remote.name);
    if (entity) bring(scope, local.name, entity, use);
    else
      scope.diagnostics.error(
        remote.location,
        messages.nameNotInModule(module, remote.name, suggestion(remote.name, exports.entities.keys())),
      );
  }
  if (use.only) return;
  const renamed = all.filter((other) => other.module.name === module).flatMap(({ names }) => names);
  for (const [name, entity] of exports.entities) {
    if (!renamed.some(({ remote }) => remote.name === name)) bring(scope, name, entity, use);
  }
}
