// The part of --runtime-checks that must come before array syntax and mappings are lowered: afterwards, shapes are gone
// and a processor sees only its own subscripts. Subscripts of unmapped arrays are checked as they are translated:
//     A(1:N) = B(1:M)   =>   conform(shape of A(1:N), shape of B(1:M));  A(1:N) = B(1:M)
import type { Location } from "../base/diagnostics";
import { int, isDesignator, isMapped, refer, temporary, text } from "../ir/build";
import type { Expr, Index } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Forall, Statement } from "../ir/statements";
import { INTEGER, opaque } from "../ir/types";
import { exprsOf, mapBodies, mapExprs, mapOperands, operands, someExpr, someStatement } from "../ir/walk";
import type { Effects } from "../analysis/effects";
import { runtime } from "./emitter";
import { writtenName } from "../ir/designators";
import { isOpaqueCall } from "../analysis/evaluation";

const inquiry = (name: string, array: Expr, axis: number): Expr => ({
  kind: "intrinsic",
  name,
  category: "inquiry",
  type: INTEGER,
  rank: 0,
  args: [array, int(axis + 1)],
});

/** The arrays whose shapes an elementwise expression needs to be alike, of those that can be measured with no side effect. */
function measurableOperands(expr: Expr): Expr[] {
  if (expr.rank === 0) return [];
  if (expr.kind === "arrayConstant") return [expr];
  if (isDesignator(expr)) {
    const isPlain = (part: Expr): boolean =>
      part.kind !== "call" &&
      !(part.kind === "variable" && part.variable.optional) &&
      !(part.kind === "index" && part.subscripts.some((s) => s.kind !== "triplet" && s.rank > 0));
    const isWhole =
      expr.kind === "variable" || expr.base.rank === 0 || (expr.kind === "index" && expr.base.kind === "variable");
    return (isWhole || !isMapped(expr)) && !someExpr(expr, (part) => !isPlain(part)) ? [expr] : [];
  }
  if (expr.kind === "intrinsic" && expr.name.endsWith("shift") && expr.category === "transformational")
    return measurableOperands(expr.args[0]!);
  const isElementwise =
    expr.kind === "call"
      ? (expr.callee.view ?? expr.callee.procedure)?.elemental
      : expr.kind === "intrinsic"
        ? expr.category === "elemental"
        : expr.kind !== "arrayConstructor";
  return isElementwise ? operands(expr).flatMap(measurableOperands) : [];
}

/** The arguments of SUM and its like, of which each is an array expression on its own. */
function transformedArrays(expr: Expr): Expr[] {
  if (expr.kind === "arrayConstructor" || expr.kind === "conditional") return [];
  const own = expr.kind === "intrinsic" && expr.category === "transformational" ? operands(expr) : [];
  return [...own, ...operands(expr).flatMap(transformedArrays)];
}

function extentsOf(array: Expr): Expr {
  const items = Array.from({ length: array.rank }, (_, axis) =>
    array.kind === "arrayConstant" ? int(array.shape[axis]) : inquiry("size", array, axis),
  );
  return { kind: "list", type: opaque("void"), rank: 0, items };
}

/** Measuring a section also checks its bounds, and that the array is allocated. */
function shapeCheck(s: Statement): Statement[] {
  const sides = (part: Statement): Expr[] =>
    part.kind === "where"
      ? [part.mask, ...[...part.body, ...part.otherwise].flatMap(sides)]
      : part.kind === "assign"
        ? exprsOf(part).reverse()
        : [];
  const own =
    s.kind === "io"
      ? s.items.filter((item): item is Expr => item.kind !== "impliedDo")
      : s.kind === "assign"
        ? [s.value]
        : [];
  return [sides(s), ...own.flatMap(transformedArrays).map((array) => [array])].flatMap((group): Statement[] => {
    const shapes = group.flatMap(measurableOperands).map(extentsOf);
    return shapes.length > 0 ? [{ kind: "evaluate", location: s.location, value: runtime("conform", shapes) }] : [];
  });
}

const isMappedElement = (expr: Expr): expr is Index =>
  expr.kind === "index" && expr.base.kind === "variable" && isMapped(expr.base);

function checkedIndex({ base }: Index, axis: number, index: Expr): Expr {
  const dimension = base.rank > 1 ? axis + 1 : 0;
  return runtime(
    "inBounds",
    [text(writtenName(base)), int(dimension), index, inquiry("lbound", base, axis), inquiry("ubound", base, axis)],
    INTEGER,
  );
}

/** Checks in place the subscripts of mapped arrays that come from other arrays. */
function withIndirectChecks(source: Expr): Expr {
  const expr = mapOperands(source, withIndirectChecks);
  if (!isMappedElement(expr)) return expr;
  const isIndirect = (s: Expr): boolean => s.rank === 0 && someExpr(s, ({ kind }) => kind === "index");
  return {
    ...expr,
    subscripts: expr.subscripts.map((s, axis) =>
      s.kind !== "triplet" && isIndirect(s) ? checkedIndex(expr, axis, s) : s,
    ),
  };
}

/** A loop nest that only checks the subscripts of mapped arrays in another, as far as its indices alone decide them. */
class Rehearsal {
  private readonly indices = new Map<Variable, Variable>();

  constructor(private readonly changed: Set<Variable>) {}

  of(body: Statement[]): Statement[] {
    return body.flatMap((s): Statement[] => {
      const { location } = s;
      if (s.kind === "do") return this.loop(s, location, () => this.of(s.body));
      if (s.kind === "forall") return this.forall(s, s.indices);
      if (s.kind === "if") return this.when(s.branches[0].condition, location, s.branches[0].body);
      return s.kind === "assign" ? exprsOf(s).flatMap((expr) => this.checks(expr, location)) : [];
    });
  }

  private isKnown(expr: Expr): boolean {
    const varies = (part: Expr): boolean =>
      part.kind === "variable"
        ? part.rank > 0 || (this.changed.has(part.variable) && !this.indices.has(part.variable))
        : isOpaqueCall(part);
    return !someExpr(expr, varies);
  }

  private readonly renamed = (expr: Expr): Expr =>
    expr.kind === "variable"
      ? refer(this.indices.get(expr.variable) ?? expr.variable)
      : mapOperands(expr, this.renamed);

  private checks(expr: Expr, location: Location): Statement[] {
    const found: Statement[] = [];
    // The index of an implied DO exists only within its constructor.
    const partsOf = (whole: Expr): Expr[] =>
      whole.kind === "arrayConstructor" ? [] : [whole, ...operands(whole).flatMap(partsOf)];
    partsOf(expr).forEach((element) => {
      if (!isMappedElement(element) || element.rank > 0) return;
      (element.subscripts as Expr[]).forEach((index, axis) => {
        if (this.isKnown(index))
          found.push({ kind: "evaluate", location, value: checkedIndex(element, axis, this.renamed(index)) });
      });
    });
    // One side of a MERGE may be out of bounds where it does not count.
    return someExpr(expr, (part) => part.kind === "intrinsic" && part.name === "merge") ? [] : found;
  }

  private when(condition: Expr, location: Location, guarded: Statement[]): Statement[] {
    const body = this.isKnown(condition) ? this.of(guarded) : [];
    return body.length > 0
      ? [{ kind: "if", location, branches: [{ condition: this.renamed(condition), body }], otherwise: [] }]
      : [];
  }

  private forall(s: Forall, [header, ...rest]: Forall["indices"]): Statement[] {
    if (header) return this.loop(header, s.location, () => this.forall(s, rest));
    return s.mask ? this.when(s.mask, s.location, s.body) : this.of(s.body);
  }

  private loop(
    header: Pick<Do, "variable" | "first" | "last" | "step">,
    location: Location,
    inside: () => Statement[],
  ): Statement[] {
    const bounds = [header.first, header.last, header.step];
    if (!bounds.every((bound) => !bound || this.isKnown(bound))) return [];
    const [first, last, step] = bounds.map((bound) => bound && this.renamed(bound));
    const variable = temporary(header.variable.name, header.variable.type, location);
    this.changed.add(header.variable);
    this.indices.set(header.variable, variable);
    const body = inside();
    this.indices.delete(header.variable);
    return body.length > 0
      ? [{ kind: "do", location, target: {}, variable, first: first!, last: last!, step, body }]
      : [];
  }
}

export function addChecks(procedure: Procedure, effects: Effects): void {
  const onlyComputes = (nest: Statement): boolean =>
    !someStatement([nest], ({ kind }) =>
      ["exit", "cycle", "return", "stop", "io", "allocate", "pointerAssign", "remap"].includes(kind),
    );
  const holdsArrayStatements = (loop: Statement): boolean =>
    loop.kind === "do" &&
    !loop.independent &&
    loop.body.some((s) => s.kind === "where" || (s.kind === "assign" && s.target.rank > 0));
  const touchesMapped = (s: Statement): boolean => exprsOf(s).some((expr) => someExpr(expr, isMapped));

  /** `inNest`: a statement added here would keep a loop from being split. */
  const checked = (body: Statement[], inNest: boolean): Statement[] =>
    body.flatMap((source) => {
      const isLoop = source.kind === "do" || source.kind === "forall";
      const isNest =
        isLoop &&
        !inNest &&
        onlyComputes(source) &&
        !holdsArrayStatements(source) &&
        someStatement([source], touchesMapped);
      const before = isNest
        ? new Rehearsal(effects.of([source]).defines).of([source])
        : inNest
          ? []
          : shapeCheck(source);
      const isSealed = inNest || isNest || source.kind === "where" || source.kind === "forall";
      return [...before, mapBodies(mapExprs(source, withIndirectChecks), (inner) => checked(inner, isSealed))];
    });
  procedure.body = checked(procedure.body, false);
}
