// The modules that come with the compiler.
import type { Location } from "../../base/diagnostics";
import { int, temporary } from "../../ir/build";
import { INTEGER } from "../../ir/types";
import { type BuiltIns, families } from "../expressions/built-ins";
import type { Entity } from "../scope";

/** The values are gfortran's. A kind that is not supported is negative. */
const FORTRAN_ENVIRONMENT: BuiltIns = {
  modules: {
    iso_fortran_env: {
      constants: {
        ...{ input_unit: 5, output_unit: 6, error_unit: 0, iostat_end: -1, iostat_eor: -2 },
        ...{ int8: 1, int16: 2, int32: 4, int64: 8, real32: 4, real64: 8, real128: -1 },
        ...{ character_storage_size: 8, file_storage_size: 8, numeric_storage_size: 32 },
      },
    },
  },
};

export function builtInModule(module: string, location: Location): Map<string, Entity> | undefined {
  const parts = [...families(), FORTRAN_ENVIRONMENT].flatMap((family) =>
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
