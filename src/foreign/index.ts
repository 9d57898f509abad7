// Ties the program's C and JavaScript interfaces to the files on the command line that supply them.
import { type Message, messages } from "../base/catalogue";
import * as path from "pathe";
import { CompileError, type Diagnostics, suggestion } from "../base/diagnostics";
import { freshFileName } from "../base/file-names";
import type { CompileOptions, FileReader, OutputFiles } from "../base/options";
import { titleOf } from "../semantics/extrinsic/kinds";
import type { Program } from "../spmd/ir";
import { cPrototype, typeScriptSignature } from "./declarations";
import { linkingFiles, type Supplier } from "./linking";
import { warnOfSharedState } from "./shared-state";
import type { ForeignProcedure } from "../ir/foreign";
import type { ForeignTools, Input, NativeTools, SymbolTable } from "./tools";

const isScript = (file: string): boolean => /\.m?[jt]s$/.test(file);

export const isForeignFile = (file: string): boolean => isScript(file) || /\.(c|so(\.\d+)*|dylib|dll)$/.test(file);

const isC = ({ view }: ForeignProcedure): boolean => view.extrinsic.language === "C";

const isLocal = ({ view }: ForeignProcedure): boolean => view.extrinsic.model === "local";

function missing(procedure: ForeignProcedure, suppliers: Supplier[]): Message {
  const { view, symbol } = procedure;
  const { parameters: typed, result } = typeScriptSignature(procedure);
  const parameters = typed.map(({ name, type }) => `${name}: ${type}`).join(", ");
  const native = isC(procedure) ? `a .c file or shared library with \`${cPrototype(procedure)}\`, or ` : "";
  const names = suppliers.flatMap(({ symbols }) => symbols);
  const alike = names.find((name) => name.toLowerCase() === symbol.toLowerCase());
  const hint = alike ? `; to call '${alike}', give that as its EXTERNAL_NAME` : suggestion(symbol, names);
  return messages.foreignProcedureNotSupplied(symbol, titleOf(view), native, parameters, result, hint);
}

/** The user's C files and libraries, then the standard libraries for what no file has. Each takes C procedures only. */
function nativeSuppliers(
  inputs: Input[],
  procedures: ForeignProcedure[],
  reader: FileReader,
  options: CompileOptions,
  files: OutputFiles,
  tools: NativeTools | undefined,
): { suppliers: Supplier[]; tables: SymbolTable[] } {
  if (options.target === "browser" || !tools) {
    if (inputs.length > 0) throw new CompileError(undefined, messages.nativeCodeInBrowser(inputs[0].path));
    return { suppliers: [], tables: [] };
  }
  const wanted = procedures.map(({ symbol }) => symbol);
  const carryKoffi = (): void => tools.koffiFiles().forEach((bytes, name) => files.set(name, bytes));
  if (inputs.length > 0) carryKoffi();
  const code =
    inputs.length > 0 ? tools.nativeCode(inputs, wanted, procedures.some(isLocal), reader, options) : undefined;
  for (const [name, bytes] of code?.files ?? []) files.set(`foreign/${name}`, bytes);
  const suppliers = (code?.libraries ?? []).map((library): Supplier => ({
    kind: "library",
    ...library,
    procedures: [],
  }));
  let lacking = wanted.filter((symbol) => !suppliers.some(({ symbols }) => symbols.includes(symbol)));
  for (const { name, symbols } of lacking.length > 0 ? tools.standardLibraries(lacking) : []) {
    const own = symbols.filter((symbol) => lacking.includes(symbol));
    if (own.length === 0) continue;
    lacking = lacking.filter((symbol) => !own.includes(symbol));
    suppliers.push({ kind: "standard", name, symbols: own, procedures: [] });
    carryKoffi();
  }
  return { suppliers, tables: code?.tables ?? [] };
}

/** The files that the program needs for its foreign procedures, by their paths in the output folder. */
export async function linkForeign(
  program: Program,
  paths: string[],
  reader: FileReader,
  options: CompileOptions,
  diagnostics: Diagnostics,
  tools: ForeignTools,
): Promise<OutputFiles> {
  const procedures = program.foreign ?? [];
  const files: OutputFiles = new Map();
  const inputs = [...new Set(paths)].sort().flatMap((file): Input[] => {
    const contents = reader.read(file);
    if (!contents) diagnostics.error(undefined, messages.unreadableForeignFile(file));
    else if (procedures.length === 0) diagnostics.warning(undefined, messages.unusedForeignFile(file));
    return contents ? [{ path: file, contents }] : [];
  });
  if (procedures.length === 0) return files;

  const suppliers: Supplier[] = [];
  const taken = new Set(["index"]);
  for (const input of inputs.filter((candidate) => isScript(candidate.path))) {
    const script = await tools.bundleScript(input.path, input.contents, reader, options, diagnostics);
    if (!script) continue;
    const name = freshFileName(path.parse(input.path).name, taken);
    files.set(`foreign/${name}.js`, script.code);
    suppliers.push({ kind: "script", name, symbols: script.exports, procedures: [] });
  }
  const isEmulated = ({ symbol }: ForeignProcedure): boolean =>
    suppliers.some(({ symbols }) => symbols.includes(symbol));
  const native = procedures.filter((procedure) => isC(procedure) && !isEmulated(procedure));
  const nativeInputs = inputs.filter((input) => !isScript(input.path));
  const linked = diagnostics.attempt(() => nativeSuppliers(nativeInputs, native, reader, options, files, tools.native));
  if (!linked || diagnostics.hasErrors) return files;
  suppliers.push(...linked.suppliers);
  if (!options.mpi)
    for (const procedure of native.filter(isLocal)) warnOfSharedState(procedure, linked.tables, diagnostics);

  for (const procedure of procedures) {
    const found = suppliers.filter(
      ({ kind, symbols }) => (kind === "script" || isC(procedure)) && symbols.includes(procedure.symbol),
    );
    const scripts = found.filter(({ kind }) => kind === "script");
    const { location } = procedure.view;
    if (found.length === 0) diagnostics.error(location, missing(procedure, suppliers));
    else if (scripts.length > 1)
      diagnostics.error(
        location,
        messages.foreignProcedureSuppliedTwice(procedure.symbol, scripts[0].name, scripts[1].name),
      );
    // A library also shows the symbols of those that it depends on, so the user's own code comes first.
    else (scripts[0] ?? found.at(-1)).procedures.push(procedure);
  }
  return new Map([...files, ...(await linkingFiles(suppliers, options.format !== false))]);
}
