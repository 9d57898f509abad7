// Finds arrays that every iteration fills before it reads them, and so can have to itself.
import { index, refer } from "../ir/build";
import { anyHolds, fixing, writtenValueOf } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import type { Variable } from "../ir/program";
import type { Do } from "../ir/statements";
import { exprsOf, operands, someStatement } from "../ir/walk";
import { extremesOf, liesAt, stepOf } from "./dependence";
import { combine, factorOf, isAtLeast, type Linear, linear, tripCount } from "./linear";
import { boundOf } from "../ir/bounds";
import type { Access, NestFacts } from "./accesses";

type Box = [Linear, Linear][];

const isLoop = (step: Access["path"][number]): step is Do => !Array.isArray(step);

/** The elements that `access` names while `loops` run, or more. */
function boxOf({ array, subscripts }: Access, loops: Do[]): Box {
  return array.dimensions.map((_, axis) => {
    const subscript = subscripts?.[axis] ?? { kind: "triplet" };
    const whole = (which: "lower" | "upper"): Expr => boundOf(refer(array), axis, which);
    const ends =
      subscript.kind !== "triplet"
        ? [subscript, subscript]
        : subscript.stride
          ? [whole("lower"), whole("upper")]
          : [subscript.lower ?? whole("lower"), subscript.upper ?? whole("upper")];
    return ends.map((end, k) => extremesOf({ form: linear(end), ranges: loops })[k]) as [Linear, Linear];
  });
}

/** Whether the write leaves no hole in its box as `loops` run. */
function isSolid({ overwrites, subscripts = [] }: Access, loops: Do[], facts: NestFacts): boolean {
  if (!overwrites || subscripts.some((subscript) => subscript.kind === "triplet" && subscript.stride)) return false;
  const forms = subscripts.flatMap((subscript) => (subscript.kind === "triplet" ? [] : [linear(subscript)]));
  const drivers = (form: Linear): Do[] => loops.filter(({ variable }) => factorOf(form, variable) !== 0);
  return loops.every((loop) => {
    const driven = forms.filter((form) => drivers(form).includes(loop));
    if (
      someStatement(loop.body, ({ kind }) => kind === "exit" || kind === "cycle") ||
      ![loop.first, loop.last].every(facts.isInvariant)
    )
      return false;
    if (driven.length === 0) return isAtLeast(linear(tripCount(loop.first, loop.last, stepOf(loop))), 1);
    return (
      driven.length === 1 &&
      drivers(driven[0]).length === 1 &&
      Math.abs(factorOf(driven[0], loop.variable) * (writtenValueOf(stepOf(loop)) ?? 0)) === 1
    );
  });
}

const atMost = (a: Linear, b: Linear): boolean => isAtLeast(combine(b, a, -1), 0);

/** Adds `box`, joined with any that it continues along one axis. */
function addBox(boxes: Box[], box: Box): void {
  for (const other of boxes) {
    const differing = box.flatMap(([low, high], axis) =>
      liesAt(low, other[axis][0]) && liesAt(high, other[axis][1]) ? [] : [axis],
    );
    if (differing.length === 0) return;
    const [axis] = differing;
    for (const [below, above] of differing.length === 1
      ? [
          [other, box],
          [box, other],
        ]
      : []) {
      if (!liesAt(above[axis][0], below[axis][1], 1) || [below, above].some((part) => !atMost(...part[axis]))) continue;
      return addBox(boxes, box.with(axis, [below[axis][0], above[axis][1]]));
    }
  }
  boxes.push(box);
}

function isCovered(read: Access, earlier: Access[], loop: Do, facts: NestFacts): boolean {
  // Try each construct round the read in turn, as the one within which the writes come first.
  return read.path.some((_, depth) => {
    const shared = read.path.slice(0, depth + 1);
    if (!shared.includes(loop)) return false;
    const indices = shared.filter(isLoop).map(({ variable }) => variable);
    const isSteady = (form: Linear): boolean =>
      [...form.terms.values()].every(
        ({ expr }) => (expr.kind === "variable" && indices.includes(expr.variable)) || facts.isInvariant(expr),
      );
    const filled: Box[] = [];
    for (const write of earlier) {
      const own = write.path.slice(depth + 1);
      const isBefore =
        shared.every((step, k) => write.path[k] === step) && (own.length === 0 || own[0] !== read.path[depth + 1]);
      if (!isBefore || write.statement === read.statement || !own.every(isLoop) || !isSolid(write, own, facts))
        continue;
      const box = boxOf(write, own);
      if (box.flat().every(isSteady)) addBox(filled, box);
    }
    const wanted = boxOf(read, read.path.slice(depth + 1).filter(isLoop));
    return filled.some((box) =>
      box.every(([low, high], axis) => atMost(low, wanted[axis][0]) && atMost(wanted[axis][1], high)),
    );
  });
}

/** Whether no iteration of `loop` reads an element of `array` that it has not just written. */
export function isWorkArray(array: Variable, loop: Do, facts: NestFacts): boolean {
  const accesses = facts.accessesOf(array);
  const isFilledFirst = (): boolean =>
    accesses.every(
      (access, k) =>
        access.loops.includes(loop) && (access.overwrites || isCovered(access, accesses.slice(0, k), loop, facts)),
    );
  return fixing("the privatisation of a work array", () => anyHolds([isFilledFirst]));
}

/** Whether every iteration writes the same elements, so that the last leaves what the serial loop would. */
export function isFilledAlike(array: Variable, loop: Do, facts: NestFacts): boolean {
  const isAlike = ({ path, overwrites, subscripts = [] }: Access): boolean => {
    if (!overwrites || !path.every(isLoop)) return false;
    const inner = path.slice(path.indexOf(loop) + 1);
    const isSteady = (expr: Expr): boolean =>
      facts.isInvariant(expr) ||
      (expr.kind === "variable"
        ? inner.some(({ variable }) => variable === expr.variable)
        : expr.kind === "binary" && operands(expr).every(isSteady));
    return [...inner.flatMap(exprsOf), ...operands(index(refer(array), subscripts)).slice(1)].every(isSteady);
  };
  return (
    facts.accessesOf(array).every((access) => !access.writes || isAlike(access)) &&
    !someStatement(loop.body, ({ kind }) => kind === "cycle" || kind === "exit")
  );
}
