// Prepares I/O lists, before array syntax and mappings are lowered. An implied DO over a regular part of an array
// becomes a section. A list that needs statements among its transfers becomes a body, which later passes lower as usual:
//     WRITE (*, *) (A(I), I = 1, N)   =>   WRITE (*, *) A(1:N)
// A section assumes that nothing needs the index afterwards, and that the other subscripts are invariant (`isInvariantUnder`).
import { elemental, int, isDesignator, isMapped, rootOf, temporary } from "../ir/build";
import { subscriptsOf } from "../ir/designators";
import type { Designator, Expr, ImpliedDo, Subscript } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import type { Do, Io, IoItem, Statement, While } from "../ir/statements";
import { INTEGER, sameType } from "../ir/types";
import { bodiesOf, exprsOf, forEachExpr, mapBodies, mapOperands, operands, someExpr } from "../ir/walk";
import { Emitter } from "./emitter";
import { asElements } from "./io-records";
import { isSurelyPositive, tripCount } from "../analysis/linear";
import { hasOpaqueCall, isInvariantUnder, mayFault } from "../analysis/evaluation";
import { mayOverlap } from "../analysis/aliasing";

const boundsOf = ({ first, last, step }: ImpliedDo<Expr>): Expr[] => (step ? [first, last, step] : [first, last]);

/** The variables that the procedure uses outside the loops over them. The last value of any other index is not needed. */
function usedOutsideLoops(procedure: Procedure, used = new Set<Variable>()): Set<Variable> {
  const visitExpr = (expr: Expr, indices: Variable[]): void =>
    forEachExpr(
      expr,
      (inner) => inner.kind === "variable" && !indices.includes(inner.variable) && used.add(inner.variable),
    );
  const visitItem = (item: IoItem, indices: Variable[]): void => {
    if (item.kind !== "impliedDo") return visitExpr(item, indices);
    for (const bound of boundsOf(item)) visitExpr(bound, indices);
    for (const inner of item.items) visitItem(inner, [...indices, item.variable]);
  };
  const visit = (s: Statement, indices: Variable[]): void => {
    for (const expr of exprsOf(s.kind === "io" ? { ...s, items: [] } : s)) visitExpr(expr, indices);
    if (s.kind === "io" && s.format?.kind === "namelist")
      for (const { variable } of s.format.members) used.add(variable);
    if (s.kind === "io") for (const item of s.items) visitItem(item, indices);
    for (const inner of bodiesOf(s).flat()) visit(inner, s.kind === "do" ? [...indices, s.variable] : indices);
  };
  for (const s of procedure.body) visit(s, []);
  for (const { dimensions } of procedure.variables) {
    for (const bound of dimensions.flatMap(({ lower, upper }) => [lower, upper])) if (bound) visitExpr(bound, []);
  }
  for (const inner of procedure.contains) usedOutsideLoops(inner, used);
  return used;
}

/** `((a(i, k, j), i = 1, m), j = 1, n)` is `a(1:m, k, 1:n)`. */
function asSection(nest: ImpliedDo<Expr>, isSpare: (index: Variable) => boolean): IoItem | undefined {
  const loops = [nest];
  while (loops[0].items.length === 1 && loops[0].items[0].kind === "impliedDo") loops.unshift(loops[0].items[0]);
  const [element, other] = loops[0].items;
  if (other || element.kind !== "index" || element.rank > 0 || !loops.every(({ variable }) => isSpare(variable)))
    return undefined;
  const changing = [rootOf(element), ...loops.map(({ variable }) => variable)];
  const varies = (expr: Expr): boolean =>
    !isInvariantUnder(expr, (variable) => changing.some((other) => other && mayOverlap(other, variable)));
  let rank = 0;
  const subscripts = (element.subscripts as Expr[]).map((subscript): Subscript => {
    const loop = loops.at(rank);
    if (!loop || subscript.kind !== "variable" || subscript.variable !== loop.variable) return subscript;
    rank++;
    return { kind: "triplet", lower: loop.first, upper: loop.last, stride: loop.step };
  });
  const section: Expr = { ...element, subscripts, rank };
  const isRegular =
    rank === loops.length && element.base.kind === "variable" && !operands(section).slice(1).some(varies);
  if (!isRegular) return undefined;
  const { allocatable, pointer, optional, location } = rootOf(element)!;
  const counts = loops.map(({ first, last, step }) => tripCount(first, last, step ?? int(1)));
  const doubts = counts.filter((count) => !isSurelyPositive(count));
  const mayFail = allocatable || pointer || optional || subscripts.some((s) => s.kind !== "triplet" && mayFault(s));
  if (!mayFail || doubts.length === 0) return section;
  // If the loops are empty, the array need not be there.
  const last = elemental("min", int(1), ...doubts);
  return { kind: "impliedDo", variable: temporary("once", INTEGER, location), first: int(1), last, items: [section] };
}

const usesMapped = (expr: Expr): boolean => someExpr(expr, isMapped);

/** Whether the value can be had where it stands, however often, with no statement before it and no message for each use. */
function isPlain(expr: Expr): boolean {
  if (expr.rank > 0 && !isDesignator(expr)) return false;
  if (expr.kind === "intrinsic" && expr.category === "transformational" && operands(expr).some(({ rank }) => rank > 0))
    return false;
  if (expr.kind === "call" && usesMapped(expr)) return false;
  if ((expr.kind === "component" || expr.kind === "substring") && isMapped(expr.base)) return false;
  if (expr.kind !== "index") return operands(expr).every(isPlain);
  const subscripts = operands(expr).slice(1);
  const isIndirect =
    isMapped(expr.base) && subscripts.some((subscript) => someExpr(subscript, ({ kind }) => kind === "index"));
  return (
    !isIndirect && isPlain(expr.base) && subscripts.every((subscript) => subscript.rank === 0 && isPlain(subscript))
  );
}

/** A mapped element can be read whole, but a component or substring of it cannot. */
function isPartOfMappedElement(place: Expr): boolean {
  if (!isDesignator(place) || place.kind === "variable") return false;
  return (
    (place.base.kind === "index" && place.base.rank === 0 && isMapped(place.base.base)) ||
    isPartOfMappedElement(place.base)
  );
}

function needsStatements(item: IoItem, reading: boolean, isRepeated = false): boolean {
  if (item.kind === "impliedDo")
    return !boundsOf(item).every(isPlain) || item.items.some((inner) => needsStatements(inner, reading, true));
  if (!reading) return isRepeated && !isPlain(item);
  // The runtime reads an element or section where it lies, but any other place is fetched and then stored.
  const isNamedTwice = item.rank === 0 && item.kind !== "index" && subscriptsOf(item).some(hasOpaqueCall);
  return !isPlain(item) || isPartOfMappedElement(item) || isNamedTwice;
}

/** The same place, which can now be named many times. */
function withFunctionsCalled(place: Expr, out: Emitter): Designator {
  return mapOperands(place, (part) => {
    if ("base" in place && part === place.base) return withFunctionsCalled(part, out);
    return hasOpaqueCall(part) ? out.bind("at", part) : part;
  }) as Designator;
}

function standIn(place: Designator, out: Emitter): Designator {
  const name = `${rootOf(place)!.name}Part`;
  if (place.rank === 0) return out.copyScalar(name, place);
  const bounds = Array.from({ length: place.rank }, (_, axis) => {
    // Assigned apart from its declaration, since working it out may need a scope of its own.
    const upper = out.bind("extent", int(0));
    out.assign(upper, {
      kind: "intrinsic",
      name: "size",
      category: "inquiry",
      type: INTEGER,
      rank: 0,
      args: [place, int(axis + 1)],
    });
    return { lower: int(1), upper };
  });
  const copy = out.bind(name, { kind: "newArray", type: place.type, rank: place.rank, bounds });
  out.assign(copy, place);
  return copy;
}

function asStatements(io: Io, items: IoItem[]): Statement[] {
  const { location, operation } = io;
  const reading = operation === "read";
  const transfer = (item: IoItem): Statement => ({
    kind: "io",
    location,
    operation,
    continues: true,
    items: [item],
    inputs: {},
    outputs: {},
    catches: io.catches,
  });
  return items.flatMap((item): Statement[] => {
    if (!needsStatements(item, reading)) return [transfer(item)];
    if (item.kind === "impliedDo") {
      const { variable, first, last, step } = item;
      return [{ kind: "do", location, target: {}, variable, first, last, step, body: asStatements(io, item.items) }];
    }
    const out = new Emitter(location);
    const place = withFunctionsCalled(item, out);
    const copy = standIn(place, out);
    out.add(transfer(copy));
    out.assign(place, copy);
    return out.finish();
  });
}

export function lowerIoLists(procedure: Procedure, { isOn }: { isOn: (name: string) => boolean }): void {
  let used: Set<Variable> | undefined;
  const isSpare = (index: Variable): boolean =>
    index.storage.class === "local" &&
    index.owner === procedure &&
    !index.target &&
    sameType(index.type, INTEGER) &&
    !(used ??= usedOutsideLoops(procedure)).has(index);

  function lowerItem(item: IoItem, io: Io, loop: Do | While | undefined): IoItem {
    const elementsOf = (section: IoItem): IoItem | undefined =>
      loop && isOn("point-records") ? asElements(section, io, loop) : undefined;
    if (item.kind !== "impliedDo") return elementsOf(item) ?? item;
    const section = asSection(item, isSpare);
    return !section || elementsOf(section.kind === "impliedDo" ? section.items[0] : section) ? item : section;
  }

  function lowerList(io: Io, loop: Do | While | undefined): Io {
    const items = io.items.map((item) => lowerItem(item, io, loop));
    const isSimple = !items.some((item) => needsStatements(item, io.operation === "read"));
    return isSimple ? { ...io, items } : { ...io, items: [], body: asStatements(io, items) };
  }

  const lowerBody = (body: Statement[], loop?: Do | While): Statement[] =>
    body.map((s) =>
      s.kind === "io"
        ? lowerList(s, loop)
        : mapBodies(s, (inner) => lowerBody(inner, s.kind === "do" || s.kind === "while" ? s : loop)),
    );
  procedure.body = lowerBody(procedure.body);
}
