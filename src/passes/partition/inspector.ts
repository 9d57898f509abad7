// Builds the loops of an inspector, which tell the runtime what some references will touch.
//     DO i: DO k = p(i), p(i+1) - 1: ... val(k) ...   =>   DO i: valTouched.addSection([p(i), p(i+1) - 1])
// Assumes: the steps of a `Replay` are those of the nest. Below a step that is not replayed, nothing is evaluated before
// its `safetyTests` hold; where they fail, a valid program does not get to the reference.
import type { Location } from "../../base/diagnostics";
import { boundOf } from "../../ir/bounds";
import { elemental, int, refer } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr, Subscript } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import { exprsOf, mapOperands, someExpr, someExprIn } from "../../ir/walk";
import type { Access, NestFacts } from "../../analysis/accesses";
import { extremesOf, stepOf } from "../../analysis/dependence";
import { factorOf, identityOf, isSurelyPositive, keyOf, linear, minus, plus, toExpr } from "../../analysis/linear";
import { allOf, boundsTests, iterationTests, safetyTests } from "../../analysis/preconditions";
import { isLazy, type Replay, type Step } from "../../analysis/replay";
import { mentions } from "../../analysis/scalars";
import { distributedAxes } from "../../analysis/static-mapping";
import { list, member } from "../emitter";
import type { Split } from "./plan";

type KnownStep = Exclude<Step, "unknown">;

/** How an inspector finds the elements of one reference. */
export interface Probe {
  steps: KnownStep[];
  /** By axis: a subscript, or the two ends of a range. */
  ranges: Expr[][];
  /** It finds no element that the reference leaves alone. */
  isExact: boolean;
}

const formulasIn = (step: Step): Expr[] =>
  step === "unknown" ? [] : "loop" in step ? exprsOf(step.loop) : [step.condition];

export const formulasOf = ({ steps, ranges }: Probe): Expr[] => [...steps.flatMap(formulasIn), ...ranges.flat()];

/** The most by which `expr` moves, always in one direction, as `index` grows by one. NaN if there is no telling. */
function slopeOf(expr: Expr, index: Variable): number {
  if (!mentions(expr, index)) return 0;
  const moving = [...linear(expr).terms.values()].filter((term) => mentions(term.expr, index));
  if (moving.length !== 1) return NaN;
  const [{ expr: term, factor }] = moving;
  if (term.kind === "variable") return factor;
  if (term.kind !== "binary" || term.operator !== "/" || !(writtenValueOf(term.right)! > 0)) return NaN;
  const slope = slopeOf(term.left, index);
  return factor * Math.sign(slope) * Math.ceil(Math.abs(slope) / writtenValueOf(term.right)!);
}

function valueAt(expr: Expr, index: Variable, value: Expr): Expr {
  const put = (part: Expr): Expr =>
    !mentions(part, index) ? part : part.kind === "variable" ? value : mapOperands(part, put);
  return toExpr(linear(put(expr)));
}

function endsOf(subscript: Subscript, array: Variable, axis: number): Expr[] | undefined {
  const end = (which: "lower" | "upper"): Expr =>
    (subscript.kind === "triplet" && subscript[which]) || boundOf(refer(array), axis, which);
  if (subscript.kind === "triplet" && subscript.stride) return undefined;
  const ends = subscript.kind === "triplet" ? [end("lower"), end("upper")] : [subscript];
  return ends.every(({ type, rank }) => rank === 0 && sameType(type, INTEGER)) ? ends : undefined;
}

class ProbeBuilder {
  private isExact = true;

  constructor(
    private readonly array: Variable,
    private readonly steps: Step[],
    private readonly ranges: Expr[][],
    private readonly facts: NestFacts,
  ) {}

  /** A loop that only steps along one axis, or along none, gives way to a range. */
  foldLoop(at: number): void {
    const { steps, ranges } = this;
    const step = steps[at];
    if (step === "unknown" || !("loop" in step)) return;
    const { variable, first, last } = step.loop;
    const follows = (exprs: Expr[]): boolean => exprs.some((expr) => mentions(expr, variable));
    const [axis, other] = [...ranges.keys()].filter((k) => follows(ranges[k]));
    if (other !== undefined || follows(steps.slice(at + 1).flatMap(formulasIn))) return;
    let needsTest = true;
    if (axis !== undefined) {
      const [subscript, end] = ranges[axis];
      const slope = end ? NaN : slopeOf(subscript, variable) * (writtenValueOf(stepOf(step.loop)) ?? NaN);
      if (!slope || (Math.abs(slope) > 1 && distributedAxes(this.array).includes(axis))) return;
      this.isExact &&= Math.abs(slope) === 1;
      const isEmptyWithLoop = Math.abs(slope) === 1 && factorOf(linear(subscript), variable) !== 0;
      needsTest = !isEmptyWithLoop || at < steps.length - 1 || ranges.flat().flatMap(safetyTests).length > 0;
      ranges[axis] = (slope > 0 ? [first, last] : [last, first]).map((value) => valueAt(subscript, variable, value));
    }
    steps.splice(at, 1, ...(needsTest ? iterationTests(step.loop) : []).map((condition) => ({ condition })));
  }

  finish(): Probe | undefined {
    const steps: KnownStep[] = [];
    const shown = new Set<string>();
    let isProtected = false;
    /** False if the tests would ask too much, since an operand is protected within a formula. */
    const guard = (formulas: Expr[], tests: Expr[]): boolean => {
      const loops = steps.flatMap((step) => ("loop" in step ? [step.loop] : []));
      const open = (test: Expr): boolean => !shown.has(keyOf(test)) && !holdsThroughout(test, loops);
      const hidesTest = (part: Expr): boolean => isLazy(part) && safetyTests(part).some(open);
      if (formulas.some((formula) => someExpr(formula, hidesTest))) return false;
      const needed = tests.filter(open);
      if (needed.length > 0) steps.push({ condition: allOf(needed) });
      for (const test of needed) shown.add(keyOf(test));
      return true;
    };
    for (const step of this.steps) {
      isProtected ||= step === "unknown";
      if (step === "unknown") continue;
      const formulas = formulasIn(step);
      // Bounds that the nest does not use may hold anything, and the loop might never end.
      if (isProtected && "loop" in step && !exprsOf(step.original).every(this.facts.isInvariant)) return undefined;
      const tests = (): Expr[] => ("loop" in step ? boundsTests(step.loop) : safetyTests(step.condition));
      if (isProtected && !guard(formulas, tests())) return undefined;
      steps.push(step);
    }
    const { ranges } = this;
    if (isProtected && !guard(ranges.flat(), ranges.flat().flatMap(safetyTests))) return undefined;
    return { steps, ranges, isExact: this.isExact && !isProtected };
  }
}

function holdsThroughout(test: Expr, ranges: Do[]): boolean {
  if (test.kind !== "binary" || test.operator !== "<=" || !sameType(test.left.type, INTEGER)) return false;
  const [least] = extremesOf({ form: linear(minus(test.right, test.left)), ranges });
  return isSurelyPositive(plus(toExpr(least), int(1)));
}

/** Undefined if the reference cannot be inspected safely, or lies outside a split loop. */
export function probeFor(
  { array, loops }: Access,
  replay: Replay,
  splits: Split[],
  facts: NestFacts,
): Probe | undefined {
  const ranges = replay.subscripts.map((subscript, axis) => endsOf(subscript, array, axis));
  if (ranges.includes(undefined) || !splits.every(({ loop }) => loops.includes(loop))) return undefined;
  const builder = new ProbeBuilder(array, [...replay.steps], ranges as Expr[][], facts);
  const isSplit = (step: Step): boolean =>
    step !== "unknown" && "loop" in step && splits.some(({ loop }) => loop === step.original);
  for (let at = replay.steps.length - 1; !isSplit(replay.steps[at]); at--) builder.foldLoop(at);
  return builder.finish();
}

export interface Inspector {
  nest: Do;
  /** By loop of the nest that is inspected. */
  loops: Map<Do, Do>;
}

/** The probes share the loops and conditions that they have in common. `touched` is where each adds what it finds. */
export function inspectorOf(probes: (Probe & { touched: Expr })[], splits: Split[], location: Location): Inspector {
  const loops = new Map<Do, Do>();
  const addition = ({ touched, ranges }: (typeof probes)[number]): Expr =>
    ranges.every(({ length }) => length === 1)
      ? member(touched, "add", ranges.flat())
      : member(
          touched,
          "addSection",
          ranges.map((ends) => (ends.length === 1 ? ends[0] : list(ends))),
        );
  const build = (all: typeof probes, depth: number): Statement[] => {
    const branches = new Map<string | number, typeof probes>();
    for (const probe of all) {
      const step = probe.steps.at(depth);
      const key = !step ? keyOf(addition(probe)) : "loop" in step ? identityOf(step.loop) : keyOf(step.condition);
      branches.set(key, [...(branches.get(key) ?? []), probe]);
    }
    return [...branches.values()].map((branch): Statement => {
      const step = branch[0].steps.at(depth);
      if (!step) return { kind: "evaluate", location, value: addition(branch[0]) };
      const body = build(branch, depth + 1);
      if (!("loop" in step)) return { kind: "if", location, branches: [{ ...step, body }], otherwise: [] };
      const { variable, first, last } = step.loop;
      // As of a time loop, one iteration tells all.
      const repeats =
        !step.loop.step &&
        !splits.some(({ loop }) => loop === step.original) &&
        !someExprIn(body, (expr) => expr.kind === "variable" && expr.variable === variable);
      const loop = { ...step.loop, target: {}, last: repeats ? elemental("min", first, last) : last, body };
      loops.set(step.original, loop);
      return loop;
    });
  };
  return { nest: build(probes, 0)[0] as Do, loops };
}
