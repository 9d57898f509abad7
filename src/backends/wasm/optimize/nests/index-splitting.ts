// Cuts an innermost loop at the places where a comparison of its index changes. Within a piece the outcome is fixed, so
// vectors need no mask for it, and a piece in which nothing is done is skipped.
//
//   count i below n: if i >= j: a[i] = 0   =>   for each of the pieces [0, j) and [j, n): if its first i >= j: count i: a[i] = 0
//
// The iterations keep their order. It assumes that the sides of the comparison do not overflow, as the standard does.
// Needs nothing; it finds more after `propagation`. Ensures nothing new.
import { polynomialOf, valueOf } from "../../flat/polynomial";
import {
  block,
  type Count,
  hold,
  isPlain,
  mapBodies,
  partOf,
  set,
  type Step,
  stepsIn,
  substituted,
  valuesOf,
  when,
} from "../../flat/steps";
import { add, get, i32, integerOf, mapOperands, mul, newLocal, op, somePart, sub, type Value } from "../../flat/values";
import { isAroundRecurrences } from "../vector/loop";
import { dependsOn, Invariance } from "./invariance";

/** A loop that is known to be shorter is left whole. */
const LEAST_SPLIT_TRIPS = 32;
const MOST_CUTS = 8;

const nameOf = (value: Value): string => (value.kind === "operation" ? value.name : "");
const COMPARISONS = new Set(["eq", "ne", "lt_s", "le_s", "gt_s", "ge_s"].map((name) => `i32.${name}`));
const CONNECTIVES = new Set(["i32.eqz", "i32.both", "i32.either"]);

class Splitting {
  /** The counts at which some comparison changes. */
  private readonly cuts = new Set<Value>();
  private readonly invariance: Invariance;

  constructor(private readonly loop: Count) {
    this.invariance = new Invariance([loop]);
  }

  write(): Step[] | undefined {
    const { loop, cuts } = this;
    const from = newLocal("i32");
    const piece: Step[] = [];
    const first = hold(piece, get(from));
    const outcomes = new Map<Value, Value>();
    const visit = (value: Value): void => {
      if (outcomes.has(value)) return;
      const outcome = this.outcomeOf(value, first);
      if (outcome && !this.invariance.before(value)) outcomes.set(value, hold(piece, outcome));
      else value.operands.forEach(visit);
    };
    stepsIn(loop.body).flatMap(valuesOf).forEach(visit);
    if (outcomes.size === 0 || cuts.size > MOST_CUTS) return undefined;
    const left = newLocal("i32");
    piece.push(set(left, sub(loop.end, first)));
    for (const cut of cuts) {
      // As unsigned numbers, cuts that have been passed lie far ahead.
      const ahead = hold(piece, sub(sub(cut, first), i32(1)));
      piece.push(set(left, op("select", add(ahead, i32(1)), get(left), op("i32.lt_u", ahead, get(left)))));
    }
    const trips = hold(piece, get(left));
    const part = partOf({ ...loop, body: substituted(loop.body, outcomes) }, first, trips);
    const [only] = part.body;
    const isGuarded =
      part.body.length === 1 &&
      only.kind === "if" &&
      only.otherwise.length === 0 &&
      [...outcomes.values()].includes(only.condition);
    piece.push(
      ...(isGuarded ? when(only.condition, [{ ...part, body: only.then }]) : [part]),
      set(from, add(first, trips)),
    );
    const label = {};
    const exit = when(op("i32.ge_u", get(from), loop.end), [{ kind: "break", label }]);
    return [set(from, i32(0)), ...block(label, [{ kind: "forever", body: [...exit, ...piece] }])];
  }

  /** What a truth value is in the piece that starts at `first`, if it is made of comparisons of the index. Notes their cuts. */
  private outcomeOf(value: Value, first: Value): Value | undefined {
    const { loop, invariance, cuts } = this;
    const name = nameOf(value);
    if (!COMPARISONS.has(name)) {
      const isLogical = value.kind === "choice" ? value.type === "i32" : CONNECTIVES.has(name);
      const parts = isLogical
        ? value.operands.map((part) => invariance.before(part) ?? this.outcomeOf(part, first))
        : [undefined];
      return parts.every((part) => part !== undefined) ? mapOperands(value, (_, k) => parts[k]) : undefined;
    }
    const [a, b] = value.operands.map((side) => invariance.affine(side, [loop]));
    const slope = a && b && integerOf(sub(a.slopes[0], b.slopes[0]));
    if (!a || !b || (slope !== 1 && slope !== -1)) return undefined;
    const meeting = valueOf(polynomialOf(mul(sub(b.base, a.base), i32(slope))));
    const relation = name.slice(4, 6);
    const changesOnMeeting = (relation === "lt" || relation === "ge") === slope > 0;
    const isEquality = relation === "eq" || relation === "ne";
    if (isEquality || changesOnMeeting) cuts.add(meeting);
    if (isEquality || !changesOnMeeting) cuts.add(add(meeting, i32(1)));
    const [left, right] = [a, b].map(({ base, slopes }) => add(base, mul(slopes[0], first)));
    return op(name, left, right);
  }
}

function split(loop: Count): Step[] | undefined {
  if ((integerOf(loop.end) ?? LEAST_SPLIT_TRIPS) >>> 0 < LEAST_SPLIT_TRIPS || !loop.body.every(isPlain))
    return undefined;
  const steps = stepsIn(loop.body);
  const counters = [get(loop.counter)];
  const asks = (step: Step): boolean =>
    valuesOf(step).some((value) =>
      somePart(value, (part) => COMPARISONS.has(nameOf(part)) && dependsOn(part, counters)),
    );
  return steps.every(isPlain) && steps.some(asks) ? new Splitting(loop).write() : undefined;
}

/** Pieces would keep the loop `around` from being vectorised in place of its recurrences. */
export function splitIndexRanges(body: Step[], around?: Count): Step[] {
  return body.flatMap((step) => {
    const pieces = step.kind === "count" && split(step);
    if (pieces && !(around && isAroundRecurrences(around))) return pieces;
    return mapBodies(step, (inner) => splitIndexRanges(inner, step.kind === "count" ? step : around));
  });
}
