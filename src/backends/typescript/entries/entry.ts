import type { PrintedModule } from "..";
import type { Procedure, Program } from "../../../spmd/ir";
import type { Declaration } from "../module-text";
import type { Exported } from "./exports";

/** What the printer knows of the program's modules. */
export interface Entry {
  program: Program & { exported?: Exported[] };
  /** Of every module, in an order in which they can be loaded. */
  specifiers: string[];
  /** Whether they import each other so that the last must be loaded first. */
  isChained: boolean;
  locate(procedure: Procedure): { specifier: string; name: string };
}

/** The module that holds a copy of what the processors run, for bundlers. No Fortran module's file has a dot in its name. */
export const PACKED = "main.packed";
export const PACKED_LOADER = `() => import("./${PACKED}.js")`;

export function entryModule(
  name: "main" | "index",
  comment: string,
  imports: PrintedModule["imports"],
  ...declarations: Declaration[]
): PrintedModule {
  return { name, comments: [`// ${comment}`], imports, declarations, subjects: [] };
}

/** Every module is loaded, since one may hold nothing but initial values for COMMON. `named` are left to `result`. */
export function loader({ specifiers, isChained }: Entry, named: string[], result: string): string {
  const others = specifiers.filter((other) => !named.includes(other));
  const imports = [...new Set([...(isChained ? specifiers.slice(-1) : []), ...others])];
  if (imports.length === 0 && !result.startsWith("{")) return `async () => ${result}`;
  return `async () => {\n${imports.map((other) => `await import("${other}");\n`).join("")}return ${result};\n}`;
}

export function objectOf(fields: Record<string, string | undefined>): string {
  const present = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `{ ${present.map(([key, value]) => `${key}: ${value}`).join(", ")} }`;
}
