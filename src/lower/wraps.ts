// Takes the MODULO of a circular shift out of an innermost loop, by running the loop in stretches that do not wrap.
import { binary, constantOf, elemental, int, refer } from "../ir/build";
import type { Expr, Intrinsic } from "../ir/expressions";
import type { Do, Statement } from "../ir/statements";
import {
  exprsOf,
  forEachExpr,
  forEachStatement,
  mapAllExprs,
  mapBodies,
  mapOperands,
  someExpr,
  someStatement,
} from "../ir/walk";
import { stepOf } from "./dependence";
import type { Effects } from "./effects";
import { Emitter } from "./emitter";
import { factorOf, keyOf, linear, minus, plus } from "./linear";

function inStretches(loop: Do, effects: Effects): Statement[] {
  const { variable, location } = loop;
  const shifts = new Map<string, Intrinsic>();
  forEachStatement(loop.body, (s) =>
    exprsOf(s).forEach((expr) =>
      forEachExpr(expr, (part) => part.kind === "intrinsic" && part.wraps && shifts.set(keyOf(part), part)),
    ),
  );
  if (shifts.size === 0) return [loop];
  const { defines } = effects.of([loop]);
  const isSteady = (expr: Expr): boolean =>
    !someExpr(expr, (part) => part.kind === "index" || (part.kind === "variable" && defines.has(part.variable)));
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
    const wrapped = stretch.bind("wrapped", elemental("modulo", factor === 1 ? plus(rest, start) : rest, extent));
    const offset = factor === 1 ? stretch.bind("offset", minus(wrapped, start)) : undefined;
    values.set(key, offset ? plus(refer(variable), offset) : wrapped);
    if (offset) ends.push(minus(minus(extent, offset), int(1)));
  }
  if (values.size === 0) return [loop];
  const end = stretch.bind(`${variable.name}To`, ends.length > 1 ? elemental("min", ...ends) : loop.last);
  const unwrap = (expr: Expr): Expr =>
    (expr.kind === "intrinsic" && expr.wraps && values.get(keyOf(expr))) || mapOperands(expr, unwrap);
  stretch.add({ ...loop, comments: undefined, first: start, last: end, body: mapAllExprs(loop.body, unwrap) });
  stretch.assign(start, plus(end, int(1)));
  out.add({ kind: "while", location, target: {}, condition: binary("<=", start, loop.last), body: stretch.statements });
  return out.finish(loop.comments);
}

export function unwrapShifts(body: Statement[], effects: Effects): Statement[] {
  return body.flatMap((s) => {
    const isInnermost =
      s.kind === "do" &&
      s.independent?.derived &&
      constantOf(stepOf(s)) === 1 &&
      !someStatement(s.body, ({ kind }) => kind === "do");
    return isInnermost ? inStretches(s, effects) : mapBodies(s, (inner) => unwrapShifts(inner, effects));
  });
}
