// From the lowered global IR to the SPMD IR: a module for each source file and Fortran module, and one for COMMON.
import * as path from "pathe";
import type { Diagnostics } from "../../base/diagnostics";
import { constantOf, isMappedArray, rootOf } from "../../ir/build";
import { fixing, presentValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type * as ir from "../../ir/program";
import type { Type, TypeDefinition } from "../../ir/types";
import { allProcedures } from "../../ir/walk";
import type { CompileOptions } from "../../base/options";
import { integer, runtime, use, VOID } from "../build";
import type * as spmd from "../ir";
import { hasOtherName } from "../../analysis/aliasing";
import type { Effects } from "../../analysis/effects";
import { staticMapping } from "../../analysis/static-mapping";
import { editingNotes } from "./constants";
import { Context } from "./context";
import { nameOf } from "../../base/names";
import { declare, isDirectiveObject } from "./declarations";
import { runsLocalCode } from "./extrinsic";
import { initialValues } from "./initial-values";
import { translateProcedure } from "./procedures";
import { recordDeclaration } from "./records";
import { keepsValueBetweenCalls } from "../../ir/lifetimes";

/** The derived types that more than one file may need before any other is loaded. */
function sharedTypes(program: ir.Program, units: (ir.Procedure | ir.Module)[]): Set<TypeDefinition> {
  const found = new Set<TypeDefinition>();
  const add = (type: Type): void => {
    if (type.base !== "derived" || found.has(type.definition)) return;
    found.add(type.definition);
    for (const component of type.definition.components) add(component.type);
  };
  for (const { members } of program.blocks) for (const { type } of members) add(type);
  for (const definition of units.flatMap(({ types }) => types))
    if (definition.sequence) add({ base: "derived", definition });
  return found;
}

/** The templates, arrangements and arrays that the variable's mapping names. */
function mappingTargets({ mapping }: ir.Variable): ir.Variable[] {
  const placement = mapping?.placement;
  if (placement?.kind === "align") return [rootOf(placement.target)!];
  return placement?.kind === "distribute" && typeof placement.onto === "object" ? [placement.onto.processors] : [];
}

class ProgramTranslator {
  private readonly context: Context;
  private readonly common: spmd.Module = {
    name: "common",
    comments: ["COMMON blocks, EQUIVALENCE, and mapped data that outlives its procedure."],
    body: [],
  };
  private readonly blocks = new Map<ir.StorageBlock, spmd.Variable>();
  private readonly views = new Map<string, spmd.Variable>();
  /** The declarations of the named constants that are arrays or records. */
  private readonly tables = new Map<ir.Variable, spmd.Statement>();
  private readonly declared = new Set<ir.Variable>();

  constructor(
    private readonly program: ir.Program,
    effects: Effects,
    private readonly diagnostics: Diagnostics,
    options: CompileOptions,
  ) {
    this.context = new Context(program, effects, options);
  }

  translate(): spmd.Program {
    const { program, context } = this;
    const modules = new Map<object, spmd.Module>();
    const moduleOf = (unit: ir.Procedure | ir.Module): spmd.Module => {
      if (unit.kind !== "module" && unit.host) return moduleOf(unit.host);
      const { file } = unit.location;
      const key = unit.kind === "module" ? unit : file;
      const name = unit.kind === "module" ? nameOf(unit) : path.parse(file.path).name;
      if (!modules.has(key))
        modules.set(key, { name, comments: unit.kind === "module" ? unit.comments : undefined, body: [] });
      return modules.get(key)!;
    };
    const units = [...program.modules, ...allProcedures(program)];
    const types: spmd.Module = { name: "types", comments: ["Derived types that program units share."], body: [] };
    const shared = sharedTypes(program, units);
    const homes = new Map<TypeDefinition, spmd.Module>([...shared].map((definition) => [definition, types]));
    for (const unit of units)
      for (const definition of unit.types) homes.set(definition, homes.get(definition) ?? moduleOf(unit));
    for (const [definition, home] of homes)
      this.diagnostics.attempt(() => home.body.push(recordDeclaration(context, definition)));
    for (const unit of units) {
      const module = moduleOf(unit);
      for (const variable of unit.variables.filter((candidate) => this.isLasting(candidate, unit))) {
        this.diagnostics.attempt(() =>
          this.declareLasting(variable, variable.storage.class === "block" ? this.common : module),
        );
      }
    }
    for (const procedure of [...program.modules.flatMap(({ contains }) => contains), ...program.procedures]) {
      if (procedure.kind !== "blockData")
        this.diagnostics.attempt(() =>
          moduleOf(procedure).body.push(translateProcedure(context, procedure, this.declared)),
        );
    }
    // The types of built-in modules belong to no unit.
    for (const definition of context.records.keys())
      if (!homes.has(definition)) types.body.push(recordDeclaration(context, definition));
    const variables = units.flatMap((unit) => [
      ...unit.variables,
      ...unit.types.flatMap(({ components }) => components),
    ]);
    const seesMapping = runsLocalCode(program);
    const extent = (bound?: Expr): number | undefined =>
      seesMapping ? fixing("the default number of processors", () => constantOf(bound)) : undefined;
    const arrangements = variables
      .filter(({ storage }) => storage.class === "processors")
      .map(({ dimensions }) =>
        dimensions.reduce((size, { lower, upper }) => size * ((extent(upper) ?? NaN) - (extent(lower) ?? 1) + 1), 1),
      );
    const largest = Math.max(0, ...arrangements);
    const constants = context.named.finish(moduleOf);
    for (const [table, declaration] of this.tables)
      declaration.comments = [...(declaration.comments ?? []), ...editingNotes([table])];
    return {
      constants,
      modules: [types, this.common, ...modules.values()],
      main: program.main && context.declaration(program.main),
      defaultProcessors:
        seesMapping && largest > 0 ? largest : seesMapping || variables.some(isMappedArray) ? "cores" : 1,
    };
  }

  private isLasting(variable: ir.Variable, unit: ir.Procedure | ir.Module): boolean {
    // A mapped component is made wherever its type is used.
    if (unit.types.some(({ components }) => components.flatMap(mappingTargets).includes(variable))) return true;
    if (variable.procedure || isDirectiveObject(variable)) return unit.kind === "module" && !variable.procedure;
    return variable.storage.class === "parameter" || keepsValueBetweenCalls(variable);
  }

  private declareLasting(variable: ir.Variable, module: spmd.Module): void {
    const { context } = this;
    const { storage } = variable;
    if (this.declared.has(variable)) return;
    this.declared.add(variable);
    const sharesByPosition =
      storage.class === "block" &&
      (isMappedArray(variable) || variable.pointer || (variable.type.base === "derived" && storage.primary));
    if (sharesByPosition && storage.primary && storage.primary !== variable) {
      const form = (array: ir.Variable): string =>
        JSON.stringify([
          staticMapping(array).axes,
          array.dimensions.map(({ lower, upper }) => [lower, upper].map(presentValueOf)),
        ]);
      if (variable.mapping && form(variable) !== form(storage.primary)) {
        context.unsupported(
          `giving '${variable.spelling}' other bounds or another mapping than it has elsewhere in COMMON`,
          variable.location,
        );
      }
      this.declareLasting(storage.primary, module);
      context.variables.set(variable, context.variable(storage.primary));
      return void module.body.push(...initialValues(context, variable));
    }
    for (const target of mappingTargets(variable)) this.declareLasting(target, module);
    if (storage.class !== "block" || sharesByPosition) {
      const statements = declare(context, variable, true);
      if (storage.class === "parameter" && statements.length > 0) this.tables.set(variable, statements[0]);
      return void module.body.push(...statements);
    }
    if (!this.blocks.has(storage.block)) {
      const held = { name: `${storage.block.name.replace(/\W/g, "") || "blank"}Block`, type: VOID };
      this.blocks.set(storage.block, held);
      module.body.push({ kind: "let", variable: held, value: runtime("commonBlock", [integer(storage.block.bytes)]) });
    }
    // Units that declare a member alike share one view of it.
    const block = this.blocks.get(storage.block)!;
    const { name, type, dimensions } = variable;
    const shape = [
      ...dimensions.flatMap(({ lower, upper }) => [lower, upper]),
      type.base === "character" ? type.length : undefined,
    ].map(constantOf);
    const key = [
      [...this.blocks.keys()].indexOf(storage.block),
      storage.offset,
      name,
      type.base,
      "kind" in type && type.kind,
      type.base === "derived" && context.record(type.definition).name,
      shape,
    ].join();
    const twin = this.views.get(key);
    if (twin) context.variables.set(variable, twin);
    module.body.push(...(twin ? initialValues(context, variable) : declare(context, variable, true, use(block))));
    this.views.set(key, context.variable(variable));
    if (!variable.target && !hasOtherName(variable, storage.block)) context.variable(variable).aliasGroup = undefined;
  }
}

export function translate(
  program: ir.Program,
  effects: Effects,
  diagnostics: Diagnostics,
  options: CompileOptions = {},
): spmd.Program {
  return new ProgramTranslator(program, effects, diagnostics, options).translate();
}
