// The modules that come with the compiler.
import type { Location } from "../../diagnostics";
import { int, temporary } from "../../ir/build";
import { INTEGER } from "../../ir/types";
import { families } from "../expressions/built-ins";
import type { Entity } from "../scope";

export function builtInModule(module: string, location: Location): Map<string, Entity> | undefined {
  const parts = families().flatMap((family) =>
    Object.hasOwn(family.modules ?? {}, module) ? family.modules![module] : [],
  );
  const entities = new Map<string, Entity>();
  for (const { procedures = [], constants = {}, types = [] } of parts) {
    for (const definition of types) entities.set(definition.name, { kind: "type", definition });
    for (const name of procedures) entities.set(name, { kind: "intrinsic", name, module });
    for (const [name, value] of Object.entries(constants)) {
      entities.set(name, {
        kind: "variable",
        variable: { ...temporary(name, INTEGER, location), storage: { class: "parameter" }, initial: int(value) },
      });
    }
  }
  return parts.length > 0 ? entities : undefined;
}
