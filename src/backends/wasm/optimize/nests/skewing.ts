// Skewed unroll-and-jam. An inner loop that waits for its own last result runs for several columns at once, each a few rows
// behind the one before, so that their waits overlap.
//
//   count j: count i: u(i, j) = u(i - 1, j) + u(i, j - 1)   =>   count j by 4: count i: u(i, j) = ...; u(i - 2, j + 1) = ...; ...
//
// It assumes that no column touches what an earlier one touches further down than it is behind, if one of them writes:
// the addresses are compared as the nest starts, and the plain nest runs if they fail. Only reductions
// may pass between iterations in locals. Needs nothing; it finds more after `propagation` and `dead-steps`. Ensures nothing new.
import { polynomialOf, valueOf } from "../../flat/polynomial";
import {
  assignedIn,
  changedBy,
  type Count,
  hold,
  isLiveAfter,
  mapBodies,
  partOf,
  repeated,
  set,
  sizeOf,
  type Step,
  substituted,
  usesIn,
  valuesOf,
} from "../../flat/steps";
import { add, allOf, get, i32, integerOf, type Local, mul, newLocal, op, sub, type Value } from "../../flat/values";
import { withCarriedElements } from "../forwarding";
import { carriedBy } from "../liveness";
import { isExact, neutral, type Reduction, reductionsIn } from "../vector/reductions";
import { DeferredSums } from "./deferred-sums";
import { areDisjoint, footprintOf, liesInMemory, mayConflict, type Track, tracksOf } from "./footprints";
import { Invariance, onlyLoopIn } from "./invariance";

/** How many columns run at once, for bodies of up to so many nodes. */
const JAMMED_COLUMNS = [
  { columns: 4, largest: 260 },
  { columns: 2, largest: 600 },
];
/** How many rows each column is behind the one before. */
const SKEW = 2;
/** Shorter columns overlap in the processor as they are. */
const LEAST_ROWS = 24;
/** So that the length of a column in bytes cannot wrap. */
const MOST_COLUMN_BYTES = 2 ** 30;
const MOST_TESTS = 120;
/** In nodes, of what is computed once for each column. */
const LARGEST_FORMULA = 60;

class SkewedNest {
  private readonly invariance: Invariance;

  constructor(
    private readonly outer: Count,
    private readonly inner: Count,
    private readonly columns: number,
  ) {
    this.invariance = new Invariance([outer]);
  }

  /** Runs as many columns as it may, and gives their number. */
  write(steps: Step[]): Value | undefined {
    const { outer, inner, columns, invariance } = this;
    const length = invariance.before(inner.end);
    const reductions = this.reductions();
    if (!length || !reductions || (integerOf(length) ?? LEAST_ROWS) < LEAST_ROWS) return undefined;
    const rows = hold(steps, length);
    const tests = this.orderTests(rows, steps);
    if (!tests) return undefined;
    const isFree = (reduction: Reduction): boolean => isExact(reduction) || !!(outer.reorderable && inner.reorderable);
    const ordered = [...reductions].filter(([, reduction]) => !isFree(reduction));
    if (!ordered.every(([step]) => inner.body.includes(step))) return undefined;
    const sums = new DeferredSums(new Map(ordered), mul(rows, i32(columns)), steps);
    const isAllowed = allOf([...tests, ...sums.tests]);
    const blocks = hold(steps, op("select", op("i32.div_u", outer.end, i32(columns)), i32(0), isAllowed));
    const free = [...reductions.values()].filter(isFree);
    const column = (first: Value, k: Value): Step[] =>
      substituted(
        sums.deferredIn(inner.body, add(mul(k, rows), get(inner.counter))),
        new Map([[get(outer.counter), add(first, k)]]),
      );
    steps.push(
      repeated(blocks, (block) => [
        ...this.block((k) => column(mul(block, i32(columns)), k), rows, free),
        ...sums.summed(),
      ]),
    );
    return mul(blocks, i32(columns));
  }

  /** Undefined if any other local passes between iterations, or outlives them. */
  private reductions(): Map<Step, Reduction> | undefined {
    const { inner } = this;
    const found = reductionsIn(inner.body);
    const [carried, accumulators] = [carriedBy(inner), [...found.values()].map(({ local }) => local)];
    const isFine = (local: Local): boolean =>
      accumulators.includes(local) || !(carried.has(local) || isLiveAfter(inner, local));
    return [...assignedIn(inner.body)].every(isFine) ? found : undefined;
  }

  /** That no iteration overtakes one with which it conflicts. */
  private orderTests(rows: Value, steps: Step[]): Value[] | undefined {
    const { outer, invariance } = this;
    const uses = usesIn([outer]).map((use) => ({ ...use, region: use.access.region }));
    const tracks = tracksOf(
      uses.filter((use) => uses.some((other) => mayConflict(use, other))),
      invariance,
    );
    if (!tracks) return undefined;
    const tests = [op("i32.ge_u", rows, i32(LEAST_ROWS))];
    let count = 0;
    for (const [k, a] of tracks.entries())
      for (const b of tracks.slice(0, k + 1).filter((other) => mayConflict(a, other))) {
        const inStep =
          a.slopes.length === 2 && a.slopes[1] === b.slopes[1] ? this.overtakingTests(a, b, rows) : [i32(0)];
        if ((count += inStep.length) > MOST_TESTS) return undefined;
        const ordered = allOf([op("i32.eq", a.slopes[0], b.slopes[0]), ...inStep]);
        const footprints = a === b ? [] : [a, b].map((track) => footprintOf(track, outer, steps));
        const apart =
          a === b
            ? i32(0)
            : allOf([...footprints.map(liesInMemory), areDisjoint(footprints[0].whole, footprints[1].whole)]);
        tests.push(op("i32.either", ordered, apart));
      }
    return allOf(tests) === i32(0) ? undefined : tests;
  }

  /** For tracks with the same slopes. A later column overtakes the rows from `first` below its own to the last. */
  private overtakingTests(a: Track, b: Track, rows: Value): Value[] {
    const { outer, inner, columns, invariance } = this;
    const slope = integerOf(a.slopes[1]);
    if (!slope) return [i32(0)];
    const [down, size] = [Math.sign(slope), Math.abs(slope)];
    const placesOf = ({ uses }: Track): { base: Value; bytes: number; written: boolean }[] =>
      uses.map(({ access, written }) => ({
        base: invariance.affine(access.address, [outer, inner])!.base,
        bytes: access.bytes,
        written,
      }));
    const tests = new Set([op("i32.lt_u", rows, i32(MOST_COLUMN_BYTES / size))]);
    const [these, those] = [a, b].map(placesOf);
    for (const one of these)
      for (const other of those.filter(({ written }) => written || one.written))
        for (const [earlier, later] of [
          [one, other],
          [other, one],
        ])
          for (let behind = 1; behind < columns; behind++) {
            const [first, margin] = [behind * SKEW + 1, Math.max(one.bytes, other.bytes) - 1];
            const gap = mul(add(sub(later.base, earlier.base), mul(a.slopes[0], i32(behind))), i32(down));
            const beyond = valueOf(polynomialOf(add(gap, i32(margin - first * size))));
            const overtaken = valueOf(polynomialOf(add(mul(rows, i32(size)), i32(2 * margin - (first + 1) * size))));
            tests.add(op("i32.lt_u", overtaken, beyond));
          }
    return [...tests];
  }

  /** A triangle that sets the columns apart, then all together, then a triangle that lets them catch up. */
  private block(bodyOf: (column: Value) => Step[], rows: Value, reductions: Reduction[]): Step[] {
    const { inner, columns } = this;
    const inColumn = (k: Value, renamed: [Value, Value][] = []): Count => ({
      ...inner,
      location: undefined,
      body: substituted(bodyOf(k), new Map(renamed)),
    });
    const triangle = (from: (k: Value) => Value, length: (k: Value) => Value): Step =>
      repeated(i32(columns), (k) => [partOf(inColumn(k), from(k), length(k))]);
    const leadOf = (k: Value): Value => mul(sub(i32(columns - 1), k), i32(SKEW));
    const lagOf = (k: Value): Value => mul(k, i32(SKEW));
    const [before, after]: Step[][] = [[], []];
    const together = repeated(sub(rows, leadOf(i32(0))), (row) =>
      Array.from({ length: columns }, (_, k) => {
        const own = new Map([...assignedIn(bodyOf(i32(k)))].map((local) => [local, newLocal(local.type, local.once)]));
        for (const reduction of reductions) {
          const { local, name } = reduction;
          before.push(set(own.get(local)!, neutral(reduction)));
          after.push(set(local, op(name.replace("sub", "add"), get(local), get(own.get(local)!))));
        }
        const renamed = [...own].map(([old, fresh]): [Value, Value] => [get(old), get(fresh)]);
        const column = partOf(inColumn(i32(k), renamed), leadOf(i32(k)), rows);
        const carrying = withCarriedElements(column);
        before.push(...carrying.before);
        return substituted(carrying.body, new Map([[get(column.counter), row]]));
      }).flat(),
    );
    return [triangle(() => i32(0), leadOf), ...before, together, ...after, triangle((k) => sub(rows, lagOf(k)), lagOf)];
  }
}

/** The inner loop, with the formulas of the locals that are set before it in their place, if those may be evaluated again. */
function selfContained(outer: Count, inner: Count): Count | undefined {
  const [changes, ownedByInner] = [changedBy(outer.body), assignedIn([inner])];
  const formulas = new Map<Value, Value>();
  for (const given of outer.body.filter((step) => step !== inner)) {
    if (given.kind !== "set" || outer.body.at(-1) !== inner) return undefined;
    const { local } = given;
    const [value] = valuesOf(substituted([given], formulas)[0]);
    if (changes(value) || ownedByInner.has(local) || isLiveAfter(outer, local) || value.size > LARGEST_FORMULA)
      return undefined;
    formulas.set(get(local), value);
  }
  return substituted([inner], formulas)[0] as Count;
}

/** A parallel loop round a recurrence is vectorised instead. */
function skewed(outer: Count): Step[] | undefined {
  const given = outer.parallel ? undefined : onlyLoopIn(outer);
  if (!given || given.parallel) return undefined;
  const waits = withCarriedElements(given).before.some(
    (step) => step.kind === "set" && !step.local.type.startsWith("i"),
  );
  const size = waits ? sizeOf(given.body) : Infinity;
  const columns = JAMMED_COLUMNS.find(({ largest }) => size <= largest)?.columns;
  const inner = columns && selfContained(outer, given);
  const steps: Step[] = [];
  const done = inner && new SkewedNest({ ...outer, body: [inner] }, inner, columns).write(steps);
  if (!done) return undefined;
  const rest = partOf(outer, done, hold(steps, sub(outer.end, done)));
  return [...steps, rest];
}

export function skewRecurrences(body: Step[]): Step[] {
  return body.flatMap((step) => (step.kind === "count" && skewed(step)) || mapBodies(step, skewRecurrences));
}
