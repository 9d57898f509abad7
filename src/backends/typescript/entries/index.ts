// The modules through which a build is entered: a program under Node or in a browser, or a library.
import { messages } from "../../../base/catalogue";
import { CompileError } from "../../../base/diagnostics";
import type { PrintedModule } from "..";
import type { CompileOptions } from "../../../base/options";
import type { RuntimeName } from "../../../ir/runtime";
import type { Program } from "../../../spmd/ir";
import { nodesIn, wholeOf } from "../../../spmd/walk";
import { statements } from "../module-text";
import { browserModules, PAGE } from "./browser";
import { type Entry, entryModule, loader, objectOf } from "./entry";
import { libraryModules } from "./library";

export type { Entry } from "./entry";
export { exportsOf } from "./exports";

const ARGUMENT_READERS: RuntimeName[] = [
  "commandArgument",
  "commandArgumentCount",
  "commandArgumentStatus",
  "commandLine",
  "commandLineStatus",
];

function checkOptions({ library, mpi, target }: CompileOptions): void {
  const chosen = [library && "--library", mpi && "--mpi", target === "browser" && "--target browser"].filter(Boolean);
  if (chosen.length > 1)
    throw new CompileError(undefined, messages.conflictingOptions(String(chosen[0]), String(chosen[1])));
}

/** Foreign procedures have their own ways to the command line. */
function readsArguments({ modules, foreign = [] }: Program): boolean {
  const nodes = nodesIn(wholeOf(modules.flatMap(({ body }) => body)));
  return foreign.length > 0 || nodes.some((node) => node.kind === "runtime" && ARGUMENT_READERS.includes(node.name));
}

export function entryModules(entry: Entry, options: CompileOptions): PrintedModule[] {
  checkOptions(options);
  if (options.library) return libraryModules(entry, options);
  const { main, defaultProcessors } = entry.program;
  if (!main) return [];
  const { specifier, name } = entry.locate(main);
  const settings = {
    convert: JSON.stringify(options.convert),
    load: loader(entry, [specifier], `(await import("${specifier}")).${name}`),
  };
  if (options.target === "browser") return browserModules(entry, settings);
  const launch = objectOf({
    url: "import.meta.url",
    defaultProcessors: JSON.stringify(defaultProcessors),
    ignoresArguments: readsArguments(entry.program) ? undefined : "true",
    ...settings,
  });
  const imports = [{ from: "./runtime/node/index.js", names: ["launch"] }];
  return [
    entryModule(
      "main",
      "Starts the processors: node main.js [--np N]",
      imports,
      statements(`await launch(${launch});`),
    ),
  ];
}

/** Files that the target needs besides, by name. */
export function targetFiles({ target }: CompileOptions): Map<string, string> {
  return new Map(target === "browser" ? [["index.html", PAGE]] : []);
}
