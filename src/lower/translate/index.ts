// From the lowered global IR to the SPMD IR: a module for each source file and Fortran module, and one for COMMON.
import path from "node:path";
import type { Diagnostics } from "../../diagnostics";
import { constantOf, isMappedArray, rootOf } from "../../ir/build";
import type * as ir from "../../ir/program";
import { INTEGER } from "../../ir/types";
import { allProcedures } from "../../ir/walk";
import { integer, runtime, use, VOID } from "../../spmd/build";
import type * as spmd from "../../spmd/ir";
import { mayOverlap } from "../aliasing";
import { type Effects, isShared } from "../effects";
import { staticMapping } from "../partition/static-mapping";
import { Context, nameOf } from "./context";
import { declare, initialValues, isDirectiveObject, receive } from "./declarations";
import { returnOf, translateBody } from "./statements";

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
  private readonly declared = new Set<ir.Variable>();

  constructor(
    private readonly program: ir.Program,
    effects: Effects,
    private readonly diagnostics: Diagnostics,
  ) {
    this.context = new Context(program, effects);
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
    for (const unit of [...program.modules, ...allProcedures(program)]) {
      const module = moduleOf(unit);
      for (const variable of unit.variables.filter((candidate) => this.isLasting(candidate, unit))) {
        this.diagnostics.attempt(() =>
          this.declareLasting(variable, variable.storage.class === "block" ? this.common : module),
        );
      }
    }
    for (const procedure of [...program.modules.flatMap(({ contains }) => contains), ...program.procedures]) {
      if (procedure.kind !== "blockData")
        this.diagnostics.attempt(() => moduleOf(procedure).body.push(this.procedure(procedure)));
    }
    const variables = [...program.modules, ...allProcedures(program)].flatMap((unit) => unit.variables);
    const seesMapping = allProcedures(program).some(({ extrinsic }) => extrinsic.model === "local");
    const arrangements = variables
      .filter(({ storage }) => storage.class === "processors")
      .map(({ dimensions }) =>
        dimensions.reduce(
          (size, { lower, upper }) => size * ((constantOf(upper) ?? NaN) - (constantOf(lower) ?? 1) + 1),
          1,
        ),
      );
    const largest = Math.max(0, ...arrangements);
    return {
      modules: [this.common, ...modules.values()].filter(({ body }) => body.length > 0),
      main: program.main && context.declaration(program.main),
      defaultProcessors:
        seesMapping && largest > 0 ? largest : seesMapping || variables.some(isMappedArray) ? "cores" : 1,
    };
  }

  private isLasting(variable: ir.Variable, unit: ir.Procedure | ir.Module): boolean {
    if (variable.procedure || isDirectiveObject(variable)) return unit.kind === "module" && !variable.procedure;
    if (isShared(variable) || variable.storage.class === "parameter") return true;
    // Legacy code expects a fixed-size local array to keep its values, and a call then allocates nothing.
    const isFixed =
      variable.dimensions.length > 0 &&
      variable.dimensions.every(
        ({ lower, upper }) => constantOf(lower) !== undefined && constantOf(upper) !== undefined,
      );
    const hasFixedType = variable.type.base !== "character" || constantOf(variable.type.length) !== undefined;
    return (
      isFixed &&
      hasFixedType &&
      variable.storage.class === "local" &&
      !variable.mapping &&
      unit.kind !== "module" &&
      unit.kind !== "program" &&
      !unit.recursive &&
      !unit.host
    );
  }

  private declareLasting(variable: ir.Variable, module: spmd.Module): void {
    const { context } = this;
    const { storage } = variable;
    if (this.declared.has(variable)) return;
    this.declared.add(variable);
    const sharesByPosition = storage.class === "block" && (isMappedArray(variable) || variable.pointer);
    if (sharesByPosition && storage.primary && storage.primary !== variable) {
      const form = (array: ir.Variable): string =>
        JSON.stringify([
          staticMapping(array).axes,
          array.dimensions.map(({ lower, upper }) => [lower, upper].map(constantOf)),
        ]);
      if (form(variable) !== form(storage.primary)) {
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
    if (storage.class !== "block" || sharesByPosition)
      return void module.body.push(...declare(context, variable, true));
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
      shape,
    ].join();
    const twin = this.views.get(key);
    if (twin) context.variables.set(variable, twin);
    module.body.push(...(twin ? initialValues(context, variable) : declare(context, variable, true, use(block))));
    this.views.set(key, context.variable(variable));
    const isAlone = storage.block.members.every(
      (other) =>
        !mayOverlap(other, variable) ||
        (other.name === name && other.storage.class === "block" && other.storage.offset === storage.offset),
    );
    if (isAlone && !variable.target) context.variable(variable).aliasGroup = undefined;
  }

  private procedure(source: ir.Procedure): spmd.Statement {
    const { context } = this;
    const [outerProcedure, outerConstants] = [context.procedure, context.constants];
    const constants = new Map<ir.Variable, spmd.Variable>();
    [context.procedure, context.constants] = [source, constants];
    const procedure = context.declaration(source);
    const { result } = source;
    const prologue: spmd.Statement[] = [];
    for (const variable of source.variables) {
      const position = source.dummies.indexOf(variable);
      if (position >= 0) {
        const received = receive(context, variable, context.effects.definesDummy(source, position));
        procedure.parameters[position] = received.parameter;
        prologue.push(...received.prologue);
      } else if (!this.declared.has(variable) && !variable.procedure) {
        // An array result outlives this procedure's scope: the caller's frees it.
        prologue.push(...declare(context, variable, source.kind === "program" || variable === result));
      }
    }
    const body = [
      ...prologue,
      ...source.contains.map((inner) => this.procedure(inner)),
      ...translateBody(context, source.body),
    ];
    if (body.at(-1)?.kind === "return" && !result && !source.alternateReturns) body.pop();
    else if (body.at(-1)?.kind !== "return" && (result || source.alternateReturns)) body.push(returnOf(context));
    if (result?.pointer) context.unsupported(`the pointer result of '${source.spelling}'`, source.location);
    const owns =
      source.kind !== "program" &&
      source.variables.some(
        (v) =>
          v.dimensions.length > 0 &&
          !this.declared.has(v) &&
          v !== result &&
          (v.storage.class === "local" || v.mapping),
      );
    procedure.body = [...constants.values()].map((variable): spmd.Statement => ({
      kind: "let",
      variable,
      value: { kind: "literal", type: variable.type, value: variable.constant! },
    }));
    let scoped: spmd.Statement[] = owns ? [{ kind: "scope", body }] : body;
    if (source.kind === "program" && source.extrinsic.model !== "global") {
      const run = source.extrinsic.model === "local" ? "callLocal" : "callSerial";
      scoped = [{ kind: "evaluate", value: runtime(run, [{ kind: "lambda", type: VOID, parameters: [], body }]) }];
    }
    procedure.result = result
      ? context.valueType(result.type, result.dimensions.length, isMappedArray(result))
      : source.alternateReturns
        ? INTEGER
        : undefined;
    procedure.body.push(
      ...(result?.dimensions.length
        ? [
            {
              kind: "return" as const,
              value: runtime(
                "arrayResult",
                [{ kind: "lambda", type: VOID, parameters: [], body: scoped }],
                procedure.result,
              ),
            },
          ]
        : scoped),
    );
    [context.procedure, context.constants] = [outerProcedure, outerConstants];
    return { kind: "procedure", procedure };
  }
}

export function translate(program: ir.Program, effects: Effects, diagnostics: Diagnostics): spmd.Program {
  return new ProgramTranslator(program, effects, diagnostics).translate();
}
