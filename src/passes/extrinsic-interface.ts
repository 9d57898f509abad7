// An extrinsic procedure's interface, copied as that of an ordinary procedure.
import { refer } from "../ir/build";
import type { Designator, Expr, Subscript } from "../ir/expressions";
import type { Mapping, Placement } from "../ir/mapping";
import type { Procedure, Variable } from "../ir/program";
import { mapOperands } from "../ir/walk";
import { inquiredName } from "../semantics/extrinsic/local-library";
import { runtime } from "./emitter";

type Rewrite = <E extends Expr | undefined>(expr: E) => E;

function copyPlacement(placement: Placement, expr: Rewrite, variable: (original: Variable) => Variable): Placement {
  const subscript = (s: Subscript): Subscript =>
    s.kind === "triplet" ? { ...s, lower: expr(s.lower), upper: expr(s.upper), stride: expr(s.stride) } : expr(s);
  if (placement.kind === "align") {
    const subscripts = placement.subscripts.map((s) => {
      if (s.kind === "linear") return { ...s, stride: expr(s.stride), offset: expr(s.offset) };
      if (s.kind === "triplet") return { ...s, lower: expr(s.lower), upper: expr(s.upper), stride: expr(s.stride) };
      return s.kind === "fixed" ? { ...s, index: expr(s.index) } : s;
    });
    return { ...placement, target: expr<Designator>(placement.target), subscripts };
  }
  if (placement.kind !== "distribute") return placement;
  const { formats, onto } = placement;
  return {
    ...placement,
    formats:
      formats === "transcriptive"
        ? formats
        : formats.map((f) =>
            "table" in f ? { ...f, table: expr(f.table) } : "size" in f ? { ...f, size: expr(f.size) } : f,
          ),
    onto:
      typeof onto === "object"
        ? { processors: variable(onto.processors), section: onto.section?.map(subscript) }
        : onto,
  };
}

/** Gives `copy` the dummies and result of `view`, mapped as `mappingOf` says, and whatever their declarations name. */
export function copyInterface(
  view: Procedure,
  copy: Procedure,
  mappingOf: (argument: Variable) => Mapping | undefined,
): void {
  const copies = new Map<Variable, Variable>();
  const args = [...view.dummies, ...(view.result ? [view.result] : [])];
  const expr = ((original: Expr | undefined): Expr | undefined => {
    if (original?.kind === "variable") return { ...original, variable: variable(original.variable) };
    const inquired = view.dummies.find(({ name }) => name === inquiredName(original));
    if (!inquired) return original && mapOperands(original, expr);
    // On this side of the call, the dummy is the global actual.
    const whole = refer(variable(inquired));
    return runtime("withBoundsOf", [whole, whole], original!.type);
  }) as Rewrite;

  function variable(original: Variable): Variable {
    const isOwn = args.includes(original) || (view.variables.includes(original) && original.storage.class !== "block");
    const known = copies.get(original);
    if (known || !isOwn) return known ?? original;
    const made: Variable = { ...original, owner: copy, comments: undefined };
    copies.set(original, made);
    made.dimensions = original.dimensions.map(({ lower, upper }) => ({ lower: expr(lower), upper: expr(upper) }));
    if (original.type.base === "character") made.type = { base: "character", length: expr(original.type.length) };
    const mapping = args.includes(original) ? mappingOf(original) : original.mapping;
    made.mapping = mapping && {
      ...mapping,
      placement: copyPlacement(mapping.placement, expr, variable),
      shadow: mapping.shadow?.map(([low, high]) => [low, high]),
    };
    // It comes after all that its declaration names.
    copy.variables.push(made);
    return made;
  }

  copy.dummies = view.dummies.map(variable);
  copy.result = view.result && variable(view.result);
}
