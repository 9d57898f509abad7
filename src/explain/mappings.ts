// Finds the mapped arrays of a program, and describes each as far as it is known before the run.
import type { Location } from "../base/diagnostics";
import { isMappedArray } from "../ir/build";
import type { Designator, Expr } from "../ir/expressions";
import type { AlignSubscript, Format, Onto, Placement } from "../ir/mapping";
import type { Dimension, Program, Variable } from "../ir/program";
import type { Remap } from "../ir/statements";
import { allProcedures, forEachStatement } from "../ir/walk";
import { constantValue } from "../semantics/expressions/folding";
import type {
  Formula,
  FormulaBounds,
  MappedObject,
  PictureArrangement,
  PictureFormat,
  PicturePlacement,
  PictureSubscript,
} from "./model";

export interface MappedArray {
  name: string;
  /** The program unit or derived type that declares it, or the directive that remaps it. */
  context: string;
  location: Location;
  /** Absent if nothing can be drawn. */
  object?: MappedObject;
  /** What the picture has to assume, or why there is none. */
  caveats: string[];
}

const ASSUMED_EXTENT = 48;

/** Ends the description of a mapping that only the run can tell. */
class Undrawable extends Error {}

function formulaOf(expr: Expr | undefined): Formula | undefined {
  if (!expr) return undefined;
  if (expr.kind === "literal") return Number(expr.value);
  if (expr.kind === "convert" && expr.operand.type.base === "integer") return formulaOf(expr.operand);
  const combined = (operator: string, left?: Formula, right?: Formula): Formula | undefined =>
    left === undefined || right === undefined || !["+", "-", "*", "/", "min", "max"].includes(operator)
      ? undefined
      : [operator as "+", left, right];
  if (expr.kind === "unary")
    return expr.operator === "negate" ? combined("-", 0, formulaOf(expr.operand)) : formulaOf(expr.operand);
  if (expr.kind === "binary") return combined(expr.operator, formulaOf(expr.left), formulaOf(expr.right));
  if (expr.kind !== "intrinsic") return undefined;
  if (expr.name === "number_of_processors" && !expr.args[0]) return "np";
  return expr.args.length === 2 ? combined(expr.name, formulaOf(expr.args[0]), formulaOf(expr.args[1])) : undefined;
}

function required(expr: Expr | undefined, what: string): Formula {
  const formula = formulaOf(expr);
  if (formula === undefined) throw new Undrawable(`${what} is known only at run time`);
  return formula;
}

function declared(designator: Designator): Variable | undefined {
  return designator.kind === "variable"
    ? designator.variable
    : designator.kind === "component"
      ? designator.component
      : undefined;
}

class Describer {
  readonly caveats = new Set<string>();

  /** `allocations` has the bounds that an ALLOCATE gives each array. */
  constructor(private readonly allocations: Map<Variable, Dimension[]>) {}

  object(variable: Variable, placement = variable.mapping?.placement): MappedObject {
    const bounds = (this.allocations.get(variable) ?? variable.dimensions).map(({ lower, upper }): FormulaBounds => {
      const [first, last] = [lower ? formulaOf(lower) : 1, formulaOf(upper)];
      if (first !== undefined && last !== undefined) return [first, last];
      this.caveats.add(`extents known only at run time are drawn as ${ASSUMED_EXTENT}`);
      return [first ?? 1, ["+", first ?? 1, ASSUMED_EXTENT - 1]];
    });
    return { bounds, placement: this.placement(variable, placement) };
  }

  private placement({ spelling }: Variable, placement: Placement | undefined): PicturePlacement {
    if (!placement || placement.kind === "unspecified") return { kind: "replicated" };
    if (placement.kind === "align") {
      const target = declared(placement.target);
      if (!target) throw new Undrawable("the align target is known only at run time");
      return { kind: "align", target: this.object(target), subscripts: placement.subscripts.map(subscriptOf) };
    }
    if (placement.kind === "inherit" || placement.formats === "transcriptive") {
      throw new Undrawable(`'${spelling}' takes the mapping of what it is associated with`);
    }
    const onto = typeof placement.onto === "object" ? this.arrangement(placement.onto) : undefined;
    return { kind: "distribute", formats: placement.formats.map(formatOf), onto };
  }

  private arrangement({ processors, section }: Onto): PictureArrangement | undefined {
    try {
      const bounds = processors.dimensions.map(({ lower, upper }): FormulaBounds => [
        lower ? required(lower, "") : 1,
        required(upper, ""),
      ]);
      const subscripts = section?.map((subscript, axis) => {
        if (subscript.kind !== "triplet") return required(subscript, "");
        const [first, last, stride] = [subscript.lower, subscript.upper, subscript.stride].map(
          (part) => part && required(part, ""),
        );
        return {
          triplet: [first ?? bounds[axis][0], last ?? bounds[axis][1], stride ?? 1] as [Formula, Formula, Formula],
        };
      });
      return { bounds, section: subscripts };
    } catch (error) {
      if (!(error instanceof Undrawable)) throw error;
      this.caveats.add(`'${processors.spelling}' is known only at run time, and is drawn as all the processors`);
      return undefined;
    }
  }
}

function formatOf(format: Format): PictureFormat {
  if (!("table" in format))
    return {
      kind: format.kind,
      size: "size" in format && format.size ? required(format.size, "the block size") : undefined,
    };
  const table = constantValue(format.table);
  if (table.kind !== "arrayConstant") throw new Undrawable("the table of the distribution is known only at run time");
  return { kind: format.kind, table: table.elements.map((element) => Number(formulaOf(element))) };
}

function subscriptOf(subscript: AlignSubscript): PictureSubscript {
  const value = (expr: Expr): Formula => required(expr, "the alignment");
  switch (subscript.kind) {
    case "replicated":
      return subscript;
    case "fixed":
      return { kind: "fixed", index: value(subscript.index) };
    case "linear":
      return { kind: "linear", axis: subscript.axis, stride: value(subscript.stride), offset: value(subscript.offset) };
    case "triplet":
      return {
        kind: "triplet",
        axis: subscript.axis,
        first: subscript.lower && value(subscript.lower),
        stride: subscript.stride ? value(subscript.stride) : 1,
      };
  }
}

/** To be called before lowering, which adds mapped variables and mappings of its own. */
export function mappedArrays(program: Program): MappedArray[] {
  const procedures = allProcedures(program);
  const allocations = new Map<Variable, Dimension[]>();
  const remaps: Remap[] = [];
  forEachStatement(
    procedures.flatMap(({ body }) => body),
    (s) => {
      if (s.kind === "remap") remaps.push(s);
      if (s.kind !== "allocate") return;
      for (const { object, bounds } of s.objects)
        if (!allocations.has(declared(object)!)) allocations.set(declared(object)!, bounds);
    },
  );

  function describe(variable: Variable, context: string, location: Location, placement?: Placement): MappedArray {
    const describer = new Describer(allocations);
    const heading = { name: variable.spelling, context, location };
    try {
      return { ...heading, object: describer.object(variable, placement), caveats: [...describer.caveats] };
    } catch (error) {
      if (!(error instanceof Undrawable)) throw error;
      return { ...heading, caveats: [error.message] };
    }
  }

  const declarations = [...program.modules, ...procedures].flatMap((unit) => [
    ...unit.variables.map((variable) => ({
      variable,
      context:
        variable.storage.class === "block" ? `in COMMON /${variable.storage.block.name}/` : `in ${unit.spelling}`,
    })),
    ...unit.types.flatMap((type) =>
      type.components.map((variable) => ({ variable, context: `in TYPE ${type.spelling}` })),
    ),
  ]);
  const arrays = [
    ...declarations
      .filter(({ variable }) => isMappedArray(variable))
      .map(({ variable, context }) => describe(variable, context, variable.mapping!.location)),
    ...remaps.flatMap(({ object, placement, location }) => {
      const variable = declared(object);
      return variable
        ? [describe(variable, placement.kind === "align" ? "after REALIGN" : "after REDISTRIBUTE", location, placement)]
        : [];
    }),
  ];
  // COMMON blocks and include files declare the same array again and again.
  const distinct = new Map<string, MappedArray>();
  for (const array of arrays) {
    const { name, context, location, object } = array;
    const key = JSON.stringify([
      name.toLowerCase(),
      object,
      context.startsWith("in COMMON /") ? context : [location.file.path, location.line],
    ]);
    if (!distinct.has(key)) distinct.set(key, array);
  }
  return [...distinct.values()];
}
