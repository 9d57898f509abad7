// Inspector and executor. A loop over the same iterations first finds the elements that indirect references will touch,
// and the nest then moves just those:
//     DO i: y(i) = x(idx(i))   =>   IF (needsInspection(y, [xTouched, x])) nest onHome(y): DO i: xTouched.add(idx(i))
//                                   nest onHome(y).run([y, fetchTouched(x, xTouched), renumbered(idx, xTouched)]): ...
// Assumes what `Indirection` does. What an inspector found is kept only within a loop that changes none of the values
// that it read (`Keeping`); the runtime notices other mappings. Elsewhere the run compares those values with a copy,
// or the inspector runs each time.
import { SMALL_ARRAY } from "../../../runtime/nests/limits";
import { int, refer, text } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr, Subscript, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { LOGICAL, opaque } from "../../ir/types";
import { operands } from "../../ir/walk";
import { NestFacts } from "../../analysis/accesses";
import type { Effects } from "../../analysis/effects";
import { mayFault } from "../../analysis/evaluation";
import { combine, isShapeInquiry, keyOf, linear, toExpr } from "../../analysis/linear";
import type { Liveness } from "../../analysis/liveness";
import { type Emitter, list, runtime } from "../emitter";
import type { Inspect, InspectedGroup } from "./executor";
import { type IndirectGroup, Indirection, isOpenEnded } from "./indirection";
import { formulasOf, inspectorOf } from "./inspector";
import { Keeping } from "./keeping";
import { NestWriter } from "./nest";
import { sectionOf } from "./notation";
import { OrderedSplitting } from "./ordered-stores";
import { type Plan, Planner } from "./plan";
import type { Reach } from "./reach";

export interface InspectionContext {
  effects: Effects;
  liveness: Liveness;
  keeping: Keeping;
}

/** The variables whose values the expression takes, and the inquiries that take only a bound. */
function inputsOf(expr: Expr): Expr[] {
  return expr.kind === "variable" || isShapeInquiry(expr) ? [expr] : operands(expr).flatMap(inputsOf);
}

/** Whether the run can copy and compare it. Real arrays are left out, since subscripts that come from them seldom stay. */
function isComparable(input: Expr): boolean {
  const { base } = input.type;
  const isNumber = base === "integer" || base === "logical" || (base === "real" && input.rank === 0);
  return isNumber && !mayFault(input) && !(input.kind === "variable" && isOpenEnded(input.variable));
}

/** Whether the runtime would move it whole in a single run. Nothing rests on the answer, so it fixes no constant. */
function isSmall({ dimensions, type }: Variable): boolean {
  const extents = dimensions.map(({ lower, upper }) => presentValueOf(upper)! - presentValueOf(lower ?? int(1))! + 1);
  const bytes = type.base === "character" || !("kind" in type) ? NaN : type.kind * (type.base === "complex" ? 2 : 1);
  return extents.reduce((a, b) => a * b, bytes) <= SMALL_ARRAY;
}

/** By program, for which its one `Effects` stands. */
const rememberedCounts = new WeakMap<Effects, number>();

class Inspection {
  private readonly indirection: Indirection;
  private readonly groups: InspectedGroup[] = [];

  constructor(
    private readonly facts: NestFacts,
    private readonly plan: Plan,
    private readonly context: InspectionContext,
    /** Whether the order of its stores matters, which only a schedule keeps. */
    private readonly isOrdered: boolean,
  ) {
    this.indirection = new Indirection(facts, plan, context.effects);
  }

  readonly write: Inspect = (seesOldValues, out, needs) => {
    const { groups } = this;
    const placeFor = (group: IndirectGroup): Emitter | undefined =>
      this.context.keeping.placeForValues(this.inputsTo(group));
    const found = this.indirection
      .groups(seesOldValues)
      .filter((group) => this.isOrdered || !isSmall(group.array) || placeFor(group));
    const places = found.map(placeFor);
    groups.push(...found.map((group, k) => this.declare(group, places[k], out)));
    // Groups of one level that are kept equally long share an inspector.
    const sharing = (k: number): InspectedGroup[] =>
      groups.filter(({ level }, other) => level === groups[k].level && places[other] === places[k]);
    for (const [k, group] of groups.entries()) {
      const shared = sharing(k);
      if (shared[0] !== group) continue;
      const pairs = shared.map(({ touched, array }) => list([touched, refer(array)]));
      out.when(
        runtime("needsInspection", [refer(this.plan.home!.array), ...pairs], LOGICAL),
        this.inspector(shared, needs),
      );
    }
    return groups;
  };

  private get section(): Reach[] {
    return sectionOf(this.plan, this.facts);
  }

  /** While these keep their values, the processors get the same iterations, and those the same subscripts. */
  private inputsTo({ probes }: IndirectGroup): Expr[] {
    const loops = probes.flatMap(({ steps }) => steps.flatMap((step) => ("loop" in step ? [step.loop.variable] : [])));
    const formulas = [
      ...probes.flatMap(formulasOf),
      ...this.section.flatMap((reach) => (reach ? [toExpr(reach.low)] : [])),
      ...this.plan.splits.flatMap(({ hull }) => [hull.first, hull.last]),
    ];
    const isIndex = (input: Expr): boolean => input.kind === "variable" && loops.includes(input.variable);
    const inputs = formulas.flatMap(inputsOf).filter((input) => !isIndex(input));
    return [...new Map(inputs.map((input) => [keyOf(input), input])).values()];
  }

  /** Unlike that of any other in the program. */
  private nameFor({ spelling }: Variable): string {
    const { effects } = this.context;
    const count = (rememberedCounts.get(effects) ?? 0) + 1;
    rememberedCounts.set(effects, count);
    return `${spelling} ${count}`;
  }

  private declare(group: IndirectGroup, place: Emitter | undefined, out: Emitter): InspectedGroup {
    const { array, renumbering, use } = group;
    const args = [
      text(this.isOrdered && use.use === "merge" ? "ordered" : place ? "kept" : "once"),
      ...(renumbering ? [int(renumbering.axis + 1)] : []),
    ];
    const where = place ?? out;
    where.allocates = true;
    const [fresh, inputs] = [runtime("touched", args, opaque("Touched")), this.inputsTo(group)];
    const isCompared = !place && inputs.every(isComparable);
    const touched: VariableRef = where.bind(
      `${array.name}Touched`,
      isCompared ? runtime("remembered", [text(this.nameFor(array)), list(inputs), fresh], fresh.type) : fresh,
    );
    const holder = use.use === "read" ? this.context.keeping.holderFor(array, []) : undefined;
    return { ...group, touched, holder, isKept: place !== undefined, isCompared };
  }

  private inspector(groups: InspectedGroup[], needs: Expr[]): Statement[] {
    const { effects, liveness, keeping } = this.context;
    const probes = groups.flatMap(({ probes: own, touched }) => own.map((probe) => ({ ...probe, touched })));
    const { nest, loops } = inspectorOf(probes, this.plan.splits, this.facts.nest.location);
    const splits = this.plan.splits.map((split) => ({ ...split, loop: loops.get(split.loop)! }));
    // The home is written so that its section is that of the executor, whatever the inspector leaves alone.
    const subscripts = this.section.map((reach): Subscript => {
      if (!reach) return { kind: "triplet" };
      const index: Variable | undefined = reach.split && loops.get(reach.split.loop)!.variable;
      return toExpr(index ? combine(reach.low, linear(refer(index)), reach.scale) : reach.low);
    });
    const home = { array: this.plan.home!.array, subscripts, loops: splits.map(({ loop }) => loop) };
    const plan: Plan = { ...this.plan, home, splits, outcomes: new Map(), treatments: new Map() };
    const facts = new NestFacts(nest, effects);
    const ownKeeping = groups[0].isKept ? new Keeping(effects, false) : keeping;
    const writer = new NestWriter(new Planner(facts, effects, liveness), plan, ownKeeping, () => this.readBy(facts));
    return writer.write([], needs);
  }

  /** The groups of lower levels that an inspector reads, each with its references to them. */
  private readBy({ mapped }: NestFacts): InspectedGroup[] {
    const { replays } = this.indirection;
    return this.groups.flatMap((group) => {
      const accesses = mapped.filter(({ expr }) => group.accesses.includes(replays.originOf(expr)!));
      return accesses.length > 0 ? [{ ...group, accesses }] : [];
    });
  }
}

/** Undefined for a nest that is not split by a home. */
export function inspecting({ facts, splitting }: Planner, plan: Plan, context: InspectionContext): Inspect | undefined {
  if (!plan.home || plan.splits.length === 0) return undefined;
  return new Inspection(facts, plan, context, splitting instanceof OrderedSplitting).write;
}
