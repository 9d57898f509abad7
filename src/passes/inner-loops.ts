// Takes work out of the loops that were made from array syntax: inquiries about bounds, and the MODULO of a circular
// shift, for which the innermost loop runs in stretches that do not wrap:
//     DO i = 1, N: A(i) = B(MODULO(i, N) + 1)   =>   for each stretch: DO i = first, last: A(i) = B(i + shift)
// Assumes: the arrays asked about exist before the loop (`safetyTests`), and the loop changes no shift or extent (`Effects`).
import { binary, elemental, int, refer, rootOf } from "../ir/build";
import { presentValueOf, writtenValueOf } from "../ir/constants";
import type { Expr, Intrinsic } from "../ir/expressions";
import type { Do, Statement } from "../ir/statements";
import {
  exprsOf,
  forEachExpr,
  forEachStatement,
  mapAllExprs,
  mapBodies,
  mapExprs,
  mapOperands,
  someExpr,
  someExprIn,
  someStatement,
} from "../ir/walk";
import type { Variable } from "../ir/program";

import { stepOf } from "../analysis/dependence";
import type { Effects } from "../analysis/effects";
import { safetyTests, shownBy } from "../analysis/preconditions";
import { mentions } from "../analysis/scalars";
import { Emitter } from "./emitter";
import { factorOf, isShapeInquiry, keyOf, linear, minus, plus, tripCount } from "../analysis/linear";

/** A loop this short is unrolled in its twin, which then works out each subscript once. */
const MOST_WITHOUT_STRETCHES = 8;

/** Finding the stretches would take as long as a loop of this length does. */
const MOST_WITH_SHARED_STRETCHES = 64;

const tripsOf = ({ first, last }: Do): number => presentValueOf(tripCount(first, last, int(1))) ?? Infinity;

/** With `outer`, whose body is `loop`, all its iterations do one stretch before any does the next. */
function inStretches(loop: Do, effects: Effects, outer?: Do): Statement[] {
  const { variable, location } = loop;
  const shifts = new Map<string, Intrinsic>();
  forEachStatement(loop.body, (s) =>
    exprsOf(s).forEach((expr) =>
      forEachExpr(expr, (part) => part.kind === "intrinsic" && part.wraps && shifts.set(keyOf(part), part)),
    ),
  );
  if (shifts.size === 0 || tripsOf(loop) <= MOST_WITHOUT_STRETCHES) return [outer ?? loop];
  const { defines } = effects.of([loop]);
  const isSteady = (expr: Expr): boolean =>
    !someExpr(expr, (part) => part.kind === "index" || (part.kind === "variable" && defines.has(part.variable)));
  const row = new Emitter(location);
  const out = new Emitter(location);
  const start = out.bind(`${variable.name}From`, loop.first);
  const stretch = new Emitter(location);
  const values = new Map<string, Expr>();
  const ends = [loop.last];
  for (const [key, shift] of shifts) {
    const [position, extent] = shift.args as Expr[];
    const factor = factorOf(linear(position), variable);
    const rest = factor === 1 ? minus(position, refer(variable)) : position;
    if (!isSteady(rest) || !isSteady(extent)) continue;
    const isOfRow = outer && [rest, extent].some((part) => mentions(part, outer.variable));
    if (isOfRow && factor === 1) return [{ ...outer, body: inStretches(loop, effects) }];
    const remainder = elemental("modulo", factor === 1 ? plus(rest, start) : rest, extent);
    const wrapped = (isOfRow ? row : stretch).bind("wrapped", remainder);
    const offset = factor === 1 ? stretch.bind("offset", minus(wrapped, start)) : undefined;
    values.set(key, offset ? plus(refer(variable), offset) : wrapped);
    if (offset) ends.push(minus(minus(extent, offset), int(1)));
  }
  if (values.size === 0) return [outer ?? loop];
  const end = stretch.bind(`${variable.name}To`, ends.length > 1 ? elemental("min", ...ends) : loop.last);
  const unwrap = (expr: Expr): Expr =>
    (expr.kind === "intrinsic" && expr.wraps && values.get(keyOf(expr))) || mapOperands(expr, unwrap);
  const piece: Do = { ...loop, comments: undefined, first: start, last: end, body: mapAllExprs(loop.body, unwrap) };
  stretch.add(outer ? { ...outer, comments: undefined, body: [...row.statements, piece] } : piece);
  stretch.assign(start, plus(end, int(1)));
  out.add({ kind: "while", location, target: {}, condition: binary("<=", start, loop.last), body: stretch.statements });
  return out.finish((outer ?? loop).comments);
}

function withInquiriesHoisted(nest: Do, effects: Effects): Statement[] {
  const out = new Emitter(nest.location);
  const names = new Map<string, Expr>();
  const inner = new Set<Variable>();
  forEachStatement([nest], (s) => s.kind === "let" && inner.add(s.variable));
  const hoist = (expr: Expr): Expr => {
    if (expr.kind === "conditional") return expr;
    const array =
      expr.kind === "intrinsic" && isShapeInquiry(expr) && expr.args[0]!.rank > 0 ? rootOf(expr.args[0]!) : undefined;
    if (!array || array.optional || inner.has(array) || expr.kind !== "intrinsic") return mapOperands(expr, hoist);
    if (!names.has(keyOf(expr))) names.set(keyOf(expr), out.bind(`${array.name}_${expr.name}`, expr));
    return names.get(keyOf(expr))!;
  };
  // What stands under a mask may name an array that is not there.
  const within = (body: Statement[]): Statement[] =>
    body.map((s) => (s.kind === "do" ? mapBodies(mapExprs(s, hoist), within) : mapExprs(s, hoist)));
  const loops = unwrapShifts([{ ...nest, comments: undefined, body: within(nest.body) }], effects);
  out.add(...loops);
  return out.finish(nest.comments);
}

/** Array syntax needs its arrays even for no elements, but a FORALL does not. */
function mayAskOfMissingArray(nest: Do): boolean {
  if (!nest.independent!.forall) return false;
  const shown = new Set(shownBy(nest).map(keyOf));
  const mayFail = (expr: Expr): boolean =>
    isShapeInquiry(expr) && safetyTests(expr).some((test) => !shown.has(keyOf(test)));
  return someExprIn(nest.body, mayFail);
}

export function lightenLoops(body: Statement[], effects: Effects): Statement[] {
  return body.flatMap((s) =>
    s.kind === "do" && s.independent?.derived && !mayAskOfMissingArray(s)
      ? withInquiriesHoisted(s, effects)
      : mapBodies(s, (inner) => lightenLoops(inner, effects)),
  );
}

const isInnermost = (s: Statement): s is Do =>
  s.kind === "do" &&
  Boolean(s.independent?.derived) &&
  writtenValueOf(stepOf(s)) === 1 &&
  !someStatement(s.body, ({ kind }) => kind === "do");

/** The loop within it, if that is a short row of an array assignment. */
function shortRowOf({ body, independent, variable }: Do): Do | undefined {
  const [row] = body;
  if (body.length !== 1 || !independent?.derived || independent.forall || !isInnermost(row)) return undefined;
  const isPlain = row.independent!.reductions.length === 0 && !exprsOf(row).some((bound) => mentions(bound, variable));
  return isPlain && tripsOf(row) <= MOST_WITH_SHARED_STRETCHES ? row : undefined;
}

function unwrapShifts(body: Statement[], effects: Effects): Statement[] {
  return body.flatMap((s) => {
    const row = s.kind === "do" && shortRowOf(s);
    if (row) return inStretches(row, effects, s);
    return isInnermost(s) ? inStretches(s, effects) : mapBodies(s, (inner) => unwrapShifts(inner, effects));
  });
}
