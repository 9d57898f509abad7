// A recurrence along a BLOCK axis stays where its data is: the owners take turns, and hand on their edges as shadows.
//     DO j = 2, N: DO i = 1, M: X(i,j) = X(i,j-1)   =>   DO tile: the same nest, within the bounds of that tile
// Assumes: the loops round the recurrence, and the one cut into strips, carry nothing (`keepsApart`, `exposedReads`).
import { index, int, refer, temporary } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Do, Statement } from "../../ir/statements";
import { INTEGER, opaque, sameType } from "../../ir/types";
import { exprsOf, mapBodies } from "../../ir/walk";
import { stepOf } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { Emitter, runtime } from "../emitter";

import { toExpr } from "../../analysis/linear";
import { boundOf } from "../../ir/bounds";
import { type Access, formAt, subscriptAt } from "../../analysis/accesses";
import { exposedReads, type Liveness } from "../../analysis/liveness";
import type { Plan, Planner, Split } from "./plan";
import { distributedAxes, staticMapping } from "../../analysis/static-mapping";

export interface Pipeline {
  home: Access;
  /** The loop of the recurrence. */
  along: Split;
  /** A loop whose iterations have nothing to do with each other. */
  across?: Do;
  outcomes: Plan["outcomes"];
}

function splitFor(home: Access, { facts, splitting }: Planner): Split | undefined {
  const [axis, ...others] = distributedAxes(home.array);
  if (axis === undefined || others.length > 0 || staticMapping(home.array).axes[axis].format !== "block")
    return undefined;
  const loop = home.loops.find(({ variable }) => splitting.affineIn(formAt(home, axis), variable));
  if (!loop || !sameType(loop.variable.type, INTEGER) || !splitting.isSteady(loop)) return undefined;
  // Anything else would be fetched again in each turn.
  const staysNear = (access: Access): boolean =>
    distributedAxes(access.array).every((other) => {
      const subscript = subscriptAt(access, other);
      return subscript && (facts.isInvariant(subscript) || splitting.affineIn(formAt(access, other), loop.variable));
    });
  if (!facts.mapped.every(staysNear)) return undefined;
  return { loop, hull: loop, axis, ...splitting.affineIn(formAt(home, axis), loop.variable)!, consecutive: true };
}

/** For a nest that one processor could run alone. */
export function findPipeline(planner: Planner, effects: Effects, liveness: Liveness): Pipeline | undefined {
  const { facts, splitting } = planner;
  const home = facts.mapped.find(({ writes }) => writes);
  const along = home && facts.interrupted.size === 0 ? splitFor(home, planner) : undefined;
  if (!home || !along) return undefined;
  const isOnly = (inner: Do, outer: Do): boolean => outer.body.every((s) => s === inner || s.kind === "nothing");
  const isReachedAlone = (loop: Do): boolean =>
    facts.loops.get(loop)!.every((inner, depth, all) => depth === 0 || isOnly(inner, all[depth - 1]));
  const scalars = [...facts.summary.defines].filter(
    (variable) => variable.dimensions.length === 0 && !facts.inner.has(variable),
  );
  const exposed = exposedReads([facts.nest], effects);
  const handedOn = scalars.filter((variable) => exposed.has(variable) || liveness.isLiveAfter(variable, facts.nest));
  const isFree = (loop: Do): boolean =>
    handedOn.length === 0 && splitting.written.every((array) => splitting.keepsApart(array, loop));
  const outer = facts.loops.get(along.loop)!.slice(0, -1);
  if (!isReachedAlone(along.loop) || !outer.every(isFree) || handedOn.includes(along.loop.variable)) return undefined;
  const across = [...facts.loops.keys()].find(
    (loop) =>
      loop !== along.loop &&
      isReachedAlone(loop) &&
      isFree(loop) &&
      sameType(loop.variable.type, INTEGER) &&
      writtenValueOf(stepOf(loop)) === 1 &&
      exprsOf(loop).every((bound) => facts.isSafeEarly(bound)),
  );
  const isEarly = exprsOf(along.loop).every((bound) => outer.length === 0 || facts.isSafeEarly(bound));
  if (!isEarly || handedOn.some(({ pointer, optional }) => pointer ?? optional)) return undefined;
  return { home, along, across, outcomes: new Map(handedOn.map((variable) => [variable, { kind: "last" }])) };
}

/** `writeTile` writes the nest of one tile, in which `split` is the recurrence's loop. */
export function writePipeline(
  nest: Do,
  { home, along, across }: Pipeline,
  writeTile: (tile: Do, split: Split) => Statement[],
): Statement[] {
  const { location } = nest;
  const out = new Emitter(location);
  const range = (loop: Do): Expr => runtime("loop", exprsOf(loop), opaque("Loop"));

  const offset = toExpr(along.offset);
  const reach = runtime("near", [range(along.loop), offset, offset, int(along.scale)], opaque("Reach"));
  const args = [refer(home.array), int(along.axis + 1), reach, ...(across ? [range(across)] : [])];
  const table = out.bind("tiles", runtime("tiles", args, INTEGER, 2));
  const counter = temporary("tile", INTEGER, location);
  const body = out.nested((each) => {
    let { loop } = along;
    const narrowed = (given: Statement, original = given): Statement => {
      const statement = mapBodies(given, (inner) => inner.map((part) => (part.kind === "do" ? narrowed(part) : part)));
      if (statement.kind !== "do" || (original !== along.loop && original !== across)) return statement;
      const [first, last] = ["From", "To"].map((end, k) =>
        each.bind(
          statement.variable.name + end,
          index(table, [int(k + (original === across ? 3 : 1)), refer(counter)]),
        ),
      );
      const tile = { ...statement, first, last };
      if (original === along.loop) loop = tile;
      return tile;
    };
    const tile = narrowed({ ...nest, comments: undefined }, nest) as Do;
    each.add(...writeTile(tile, { ...along, loop, hull: loop }));
  });
  out.add({
    kind: "do",
    location,
    target: {},
    variable: counter,
    first: int(1),
    last: boundOf(table, 1, "upper"),
    body,
  });
  return out.finish(nest.comments);
}
