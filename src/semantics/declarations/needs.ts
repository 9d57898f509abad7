// What a variable's bounds, length, initial value and mapping refer to.
import { isDesignator, refer } from "../../ir/build";
import type { Expr, Subscript } from "../../ir/expressions";
import type { AlignSubscript, Placement } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Type } from "../../ir/types";
import { operands } from "../../ir/walk";

export interface Need {
  variable: Variable;
  /** "target" is what the mapping is aligned with or distributed onto; "shape" is the subject of an inquiry. */
  use: "value" | "shape" | "target";
  part: "size" | "mapping" | "value";
  /** The shape of a mapped dummy is taken from its actual, since that dummy may be aligned with what needs it. */
  isOfActual: boolean;
}

type Needs = (Expr | undefined)[];

function subscriptNeeds(subscript: Subscript | AlignSubscript): Needs {
  switch (subscript.kind) {
    case "triplet":
      return [subscript.lower, subscript.upper, subscript.stride];
    case "linear":
      return [subscript.stride, subscript.offset];
    case "fixed":
      return [subscript.index];
    default:
      return subscript.kind === "replicated" ? [] : [subscript];
  }
}

function placementNeeds(placement: Placement | undefined): Needs {
  if (placement?.kind === "align") return placement.subscripts.flatMap(subscriptNeeds);
  if (placement?.kind !== "distribute") return [];
  const { formats, onto } = placement;
  const sizes = (formats === "transcriptive" ? [] : formats).map((format) =>
    "table" in format ? format.table : "size" in format ? format.size : undefined,
  );
  return typeof onto === "object" ? [...sizes, ...(onto.section ?? []).flatMap(subscriptNeeds)] : sizes;
}

function targetOf(placement: Placement | undefined): Expr | undefined {
  if (placement?.kind === "align") return placement.target;
  return placement?.kind === "distribute" && typeof placement.onto === "object"
    ? refer(placement.onto.processors)
    : undefined;
}

export function needsOf({ dimensions, type, initial, mapping, passing, storage }: Variable): Need[] {
  const isDirectiveObject = storage.class === "template" || storage.class === "processors";
  const needs: Need[] = [];
  const add = (expr: Expr | undefined, use: Need["use"], part: Need["part"]): void => {
    if (!expr) return;
    const variable = expr.kind === "variable" ? expr.variable : expr.kind === "literal" ? expr.named : undefined;
    if (variable) {
      const isMappedDummy =
        variable.shape === "assumedShape" && (variable.mapping ?? variable.passing?.mapping) !== undefined;
      needs.push({
        variable,
        use,
        part,
        isOfActual: isMappedDummy && use === "shape" && (isDirectiveObject || part === "mapping"),
      });
    }
    const isInquiry = expr.kind === "intrinsic" && expr.category === "inquiry";
    operands(expr).forEach((operand, position) =>
      add(operand, position > 0 ? "value" : isInquiry ? "shape" : isDesignator(expr) ? use : "value", part),
    );
  };
  const placement = (mapping ?? passing?.mapping)?.placement;
  for (const bound of dimensions.flatMap(({ lower, upper }) => [lower, upper])) add(bound, "value", "size");
  if (type.base === "character") add(type.length, "value", "size");
  add(initial, "value", "value");
  add(targetOf(placement), "target", "mapping");
  for (const expr of placementNeeds(placement)) add(expr, "value", "mapping");
  return needs;
}

/** At any depth, of those that are made with a value of this type. */
export function componentsOf(type: Type): Variable[] {
  if (type.base !== "derived") return [];
  const { components } = type.definition;
  const inner = new Set(
    components.flatMap(({ type, pointer, allocatable }) =>
      pointer || allocatable || type.base !== "derived" ? [] : type.definition,
    ),
  );
  return [...components, ...[...inner].flatMap((definition) => componentsOf({ base: "derived", definition }))];
}
