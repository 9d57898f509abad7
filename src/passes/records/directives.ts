// Rewrites the bounds and directives that name a split array.
import { refer } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Independent, Placement } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Region } from "../../ir/statements";
import { directiveOperands, mapHeld, mapPlacement } from "../../ir/walk";
import { pathsOf, select, subscriptLists } from "./cells";
import type { ExpressionSplitter } from "./expressions";
import { acrossInner } from "./leaves";

export function splitPlacement<Kind extends Placement>(given: Kind, exprs: ExpressionSplitter): Kind {
  const placement = mapPlacement(given, exprs.rewrite);
  if (placement.kind !== "align") return placement;
  const { target, subscripts } = placement;
  const anchor = target.kind === "variable" ? exprs.split.get(target.variable)?.[0] : undefined;
  if (!anchor) return (exprs.refuse(target), placement);
  return { ...placement, target: refer(anchor.variable), subscripts: [...acrossInner(anchor), ...subscripts] };
}

/** With those of its directives. */
export function operandsOfDeclaration(variable: Variable): Expr[] {
  const { type, dimensions, mapping, passing, location } = variable;
  const placed = [mapping, passing?.mapping].flatMap((one) => {
    const placement = one?.placement;
    if (placement?.kind !== "align" && placement?.kind !== "distribute") return [];
    const [, ...rest] = directiveOperands({ kind: "remap", location, object: refer(variable), placement });
    return placement.kind === "align" ? [placement.target, ...rest] : rest;
  });
  const length = type.base === "character" ? type.length : undefined;
  return [length, ...dimensions.flatMap(({ lower, upper }) => [lower, upper]), ...placed].filter(
    (expr) => expr !== undefined,
  );
}

/** The parts of a declaration that hold expressions. */
export function splitDeclaration(variable: Variable, exprs: ExpressionSplitter): Partial<Variable> {
  const { type, dimensions, mapping } = variable;
  // Each expression has its own copy of the type.
  if (type.base === "character" && type.length) exprs.refuse(type.length);
  return {
    dimensions: dimensions.map((dimension) => mapHeld(dimension, exprs.rewrite)),
    mapping: mapping && { ...mapping, placement: splitPlacement(mapping.placement, exprs) },
  };
}

function splitHome(home: Designator | undefined, exprs: ExpressionSplitter): Designator | undefined {
  if (!home) return undefined;
  return home.type.base === "derived" && exprs.isSplit(home)
    ? exprs.standIn(home)
    : (exprs.rewrite(home) as Designator);
}

export function splitIndependent(independent: Independent, exprs: ExpressionSplitter): Independent {
  const { fresh, reductions, home } = independent;
  for (const { variable, locations } of reductions)
    for (const named of [variable, ...locations]) exprs.refuse(refer(named));
  return { ...independent, fresh: fresh.flatMap((named) => exprs.variablesOf(named)), home: splitHome(home, exprs) };
}

export function splitRegion(region: Region, exprs: ExpressionSplitter): Region {
  const listed = (object: Designator): Designator[] => {
    if (object.kind === "variable") return exprs.variablesOf(object.variable).map(refer);
    if (!exprs.isSplit(object)) return [exprs.rewrite(object) as Designator];
    const firsts = pathsOf(object.type).map((path) =>
      path.map((component) => ({ component, at: subscriptLists(component)[0] })),
    );
    return firsts.map((cell) => exprs.rewrite(select(object, cell)) as Designator);
  };
  return {
    ...region,
    home: splitHome(region.home, exprs),
    resident: region.resident?.flatMap(listed),
    fresh: region.fresh.flatMap((named) => exprs.variablesOf(named)),
  };
}
