// The loops and tests that FORALL headers and WHERE masks become.
import { int } from "../../ir/build";
import { subscriptsOf } from "../../ir/designators";
import type { Designator, Expr } from "../../ir/expressions";
import type { Forall, Statement } from "../../ir/statements";
import { mapExprs, someExpr } from "../../ir/walk";
import type { Emitter } from "../emitter";
import { type Axis, type Elements, elementwise, loopOver } from "./elements";
import { ExpressionLowering } from "./expressions";

/** The FORALL headers and WHERE masks that stand round a statement, outermost first. */
export interface Control {
  headers: Forall[];
  masks: Expr[];
}

interface Order {
  /** The iterations depend on each other, as when they count. */
  inTurn?: boolean;
}

/** The header's indices, ordered so that the innermost loop goes along the first axis of `walked`. */
function innermostFirst(header: Forall, walked: Designator | undefined): Forall["indices"] {
  const subscripts = walked ? subscriptsOf(walked) : [];
  const place = ({ variable }: Forall["indices"][number]): number =>
    subscripts.findIndex((s) => someExpr(s, (expr) => expr.kind === "variable" && expr.variable === variable));
  return [...header.indices].sort((a, b) => place(a) - place(b));
}

/** Loops in which `act` runs for each active combination of the headers' indices. */
export function forEachIndex(
  [header, ...inner]: Forall[],
  out: Emitter,
  order: Order & { walked?: Designator },
  act: (into: Emitter) => void,
): void {
  if (!header) return act(out);
  const independent = order.inTurn ? undefined : (header.independent ?? { ...elementwise(out), forall: true });
  const rest = (into: Emitter): void => forEachIndex(inner, into, order, act);
  const lowering = new ExpressionLowering(out, true);
  let body = out.nested((into) =>
    header.mask ? into.when(new ExpressionLowering(into, true).value(header.mask), into.nested(rest)) : rest(into),
  );
  for (const range of innermostFirst(header, order.walked)) {
    const loop: Statement = { kind: "do", location: out.location, target: {}, ...range, body, independent };
    body = [mapExprs(loop, (bound) => lowering.value(bound))];
  }
  out.add(...body);
}

interface Shape extends Order {
  axes: Axis[];
  /** The masks, outermost first. */
  guards?: Elements[];
  /** So many statements take the place of a loop. */
  listed?: number;
}

/** Loops in which `act` runs for each position that the masks select. */
export function sweep(
  { axes, guards = [], listed, inTurn }: Shape,
  out: Emitter,
  act: (positions: Expr[], into: Emitter) => void,
): void {
  const guarded = (positions: Expr[], into: Emitter, depth = 0): void => {
    if (depth === guards.length) return act(positions, into);
    into.when(
      guards[depth].at(positions, into),
      into.nested((inner) => guarded(positions, inner, depth + 1)),
    );
  };
  if (!listed) return loopOver(axes, out, inTurn ? undefined : elementwise(out), guarded);
  for (let position = 0; position < listed; position++) guarded([int(position)], out);
}
