// Semantic analysis: from the syntax trees of all files to the global IR.
import { messages } from "../base/catalogue";
import { CompileError, type Diagnostics, suggestion } from "../base/diagnostics";
import type { Module, Procedure, Program } from "../ir/program";
import { allProcedures } from "../ir/walk";
import type { CompileOptions } from "../base/options";
import type * as ast from "../syntax/ast";
import { analyzeUnitBody } from "./declarations/bodies";
import { checkInterfaceAgainstDefinition } from "./declarations/extrinsic-checks";
import { builtInModule } from "./declarations/libraries";
import { checkCharacteristics } from "./declarations/procedure-checks";
import { Specification, type Context } from "./declarations/specification";
import { checkSpecificationExpressions } from "./declarations/specification-expressions";
import { layOutStorage } from "./declarations/storage";
import type { Exports } from "./declarations/use";
import { checkDefinitions } from "./definitions";
import { separateEntries } from "./entries";
import { saveFirstCallValues } from "./implied-save";
import { checkMpiNames } from "./mpi/names";
import type { Globals } from "./scope";
import { definitionFor } from "./extrinsic/external-names";
import { checkExtrinsicProgram } from "./extrinsic/program";
import { adviseIgnoring } from "../syntax/bad-directives";
import { exposeAddressedVariables } from "./addresses";
import { analyzeWithoutBadDirectives } from "./bad-directives";
import { pointAtUnions } from "./declarations/unions";
import { markReentered } from "./reentry";
import { saveLocals, warnOfUnsavedLocals } from "./unsaved-locals";

function checkUnique(units: { name: string; location: ast.Node["location"] }[], diagnostics: Diagnostics): void {
  const seen = new Map<string, ast.Node>();
  for (const unit of units) {
    const first = seen.get(unit.name);
    if (!first) seen.set(unit.name, unit);
    else
      diagnostics.error(unit.location, messages.duplicateUnit(unit.name), [
        { location: first.location, message: "first here" },
      ]);
  }
}

export function analyze(files: ast.File[], options: CompileOptions, diagnostics: Diagnostics): Program {
  const run = (reports: Diagnostics): Program => analyzeFiles(files, options, reports);
  if (options.ignoreBadDirectives) return analyzeWithoutBadDirectives(files, run, diagnostics);
  const before = diagnostics.all.length;
  const program = run(diagnostics);
  adviseIgnoring(diagnostics.all.slice(before));
  return program;
}

/** Every specification part is analyzed before any body, so that a call can see its callee in whichever file. */
function analyzeFiles(files: ast.File[], options: CompileOptions, diagnostics: Diagnostics): Program {
  const externals = new Map<string, Procedure>();
  const modules: Module[] = [];
  const exported = new Map<string, Exports | "unfinished">();

  function findModule({ name, location }: ast.Name): Exports {
    const known = exported.get(name);
    if (known === "unfinished") throw new CompileError(location, messages.circularModule(name));
    if (known) return known;
    const specification = moduleUnits.find(({ source }) => source.name.name === name);
    if (specification?.scope.unit.kind !== "module") {
      const entities = builtInModule(name, location);
      if (!entities && /^(iso_c_binding|ieee_\w+)$/.test(name))
        throw new CompileError(location, messages.laterFortranModule(name));
      if (name === "iso_fortran_env") diagnostics.nonstandard(location, messages.nonstandardModule(name));
      if (!entities)
        throw new CompileError(
          location,
          messages.unknownModule(
            name,
            suggestion(
              name,
              moduleUnits.map(({ source }) => source.name.name),
            ),
          ),
        );
      return { entities, model: name === "hpf_local_library" ? "local" : undefined };
    }
    exported.set(name, "unfinished");
    specification.declare();
    modules.push(specification.scope.unit);
    const exports = specification.exports();
    exported.set(name, exports);
    return exports;
  }

  const globals: Globals = {
    options,
    diagnostics,
    externals,
    wrappers: new Map(),
    dummyProcedures: new Map(),
    laterChecks: [],
    privateTypes: new Map(),
  };
  const context: Context = { globals, findModule, sequenceTypes: [], storage: [], interfaces: [] };
  const sorted = [...files].sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
  const units = sorted.flatMap((file) => file.units).map((unit) => new Specification(context, unit));
  const moduleUnits = units.filter(({ source }) => source.kind === "module");
  const procedureUnits = units.filter(({ source }) => source.kind !== "module");
  const procedures = procedureUnits.map((unit) => unit.procedure);

  const isCallable = ({ kind }: Procedure): boolean => kind === "function" || kind === "subroutine";
  for (const procedure of procedures.filter(isCallable)) externals.set(procedure.name, procedure);
  for (const { source } of moduleUnits) diagnostics.attempt(() => findModule(source.name));
  for (const unit of procedureUnits) unit.declare();
  const callable = procedures.filter(isCallable).flatMap((procedure) => [procedure, ...procedure.entries]);
  for (const procedure of callable) externals.set(procedure.name, procedure);
  checkUnique([...moduleUnits.map(({ scope }) => scope.unit), ...callable], diagnostics);
  const [main, ...otherMains] = procedures.filter(({ kind }) => kind === "program");
  for (const { name, location } of otherMains) {
    diagnostics.error(location, messages.secondMainProgram(name), [
      { location: main.location, message: "the first is here" },
    ]);
  }
  for (const view of context.interfaces) {
    const definition = definitionFor(view, externals);
    if (!definition) continue;
    const before = diagnostics.all.length;
    checkInterfaceAgainstDefinition(view, definition, diagnostics);
    if (diagnostics.all.length === before) checkCharacteristics(view, definition, diagnostics);
  }
  for (const check of globals.laterChecks) check();

  const blocks = layOutStorage(context.storage, diagnostics);
  [...moduleUnits, ...procedureUnits].forEach(analyzeUnitBody);
  const program = { modules, procedures: [...procedures, ...globals.wrappers.values()], main, blocks };
  checkDefinitions(program, diagnostics);
  if (!diagnostics.hasErrors) units.forEach(checkMpiNames);
  if (!diagnostics.hasErrors) checkSpecificationExpressions([...modules, ...allProcedures(program)], diagnostics);
  if (diagnostics.hasErrors) return program;
  exposeAddressedVariables(program, diagnostics);
  for (const procedure of allProcedures(program)) saveFirstCallValues(procedure);
  if (options.save) saveLocals(allProcedures(program), diagnostics);
  separateEntries(program);
  if (!options.save) warnOfUnsavedLocals(allProcedures(program), diagnostics);
  checkExtrinsicProgram(program, context.storage, diagnostics);
  markReentered(program, diagnostics);
  pointAtUnions(program);
  return program;
}
