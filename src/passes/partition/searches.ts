// A serial loop that may end early fetches its operands a strip at a time, and so none from beyond where it ends:
//     DO i = 1, N: IF (A(i) > X) EXIT   =>   outer: DO start = 1, N, 4096: DO i = start, MIN(N, start + 4095): IF (...) EXIT outer
// Assumes: the bounds are the same throughout the loop (`isInvariant`).
import { binary, elemental, int, refer, temporary } from "../../ir/build";
import { presentValueOf, writtenValueOf } from "../../ir/constants";
import type { Do, Statement, Target } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import { exprsOf, mapBodies } from "../../ir/walk";
import { formAt, type NestFacts } from "../../analysis/accesses";
import { affineIn, stepOf } from "../../analysis/dependence";
import { minus, tripCount } from "../../analysis/linear";

const STRIP = 4096;

/** Whether it is one long loop that may end early, and only reads its mapped arrays, along its index. */
export function isSearch(facts: NestFacts): boolean {
  const { nest, mapped } = facts;
  const followsIndex = (access: (typeof mapped)[number]): boolean =>
    access.array.dimensions.some((_, axis) => affineIn(formAt(access, axis), nest.variable, facts.isInvariant));
  return (
    (facts.escapes || facts.interrupted.has(nest)) &&
    facts.loops.size === 1 &&
    sameType(nest.variable.type, INTEGER) &&
    nest.variable.storage.class !== "temporary" &&
    Math.abs(writtenValueOf(stepOf(nest)) ?? 0) === 1 &&
    exprsOf(nest).every(facts.isInvariant) &&
    (presentValueOf(tripCount(nest.first, nest.last, stepOf(nest))) ?? Infinity) > 2 * STRIP &&
    mapped.every((access) => !access.writes && followsIndex(access))
  );
}

/** The loop over one strip, and what goes round it. */
export function inStrips(loop: Do): { strip: Do; round(body: Statement[], leavesIndex: boolean): Statement[] } {
  const { location, variable, first, last } = loop;
  const start = temporary(`${variable.name}Start`, INTEGER, location);
  const target: Target = {};
  const retargeted = (body: Statement[]): Statement[] =>
    body.map((s) => (s.kind === "cycle" && s.target === loop.target ? { ...s, target } : mapBodies(s, retargeted)));
  const isRising = writtenValueOf(stepOf(loop))! > 0;
  const [from, to] = isRising ? [refer(start), last] : [last, refer(start)];
  // Written so that a bound of HUGE does not overflow.
  const end = binary(isRising ? "+" : "-", refer(start), elemental("min", minus(to, from), int(STRIP - 1)));
  const step = int(isRising ? STRIP : -STRIP);
  return {
    strip: { ...loop, target, first: refer(start), last: end, body: retargeted(loop.body), comments: undefined },
    round: (body, leavesIndex) => {
      const strips: Do = { kind: "do", location, target: loop.target, variable: start, first, last, step, body };
      const all: Statement[] = leavesIndex
        ? [{ kind: "assign", location, target: refer(variable), value: first }, strips]
        : [strips];
      return all.with(0, { ...all[0], comments: loop.comments });
    },
  };
}
