// Writes a planned nest: who runs what, the communication before, the local loops, and the communication after.
// The set-up evaluates bounds, offsets and arrays that the loops may never get to, so it says what that needs.
import { elemental, index, int, isMappedArray, refer, rootOf, temporary } from "../../ir/build";
import type { Expr, Index, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { INTEGER, LOGICAL, opaque } from "../../ir/types";
import { exprsOf, mapBodies, mapExprs, mapOperands, operands, someExprIn } from "../../ir/walk";
import { Emitter, member, runtime } from "../emitter";
import { isShapeInquiry, keyOf, minus, plus } from "../../analysis/linear";
import type { Remark } from "../remarks";
import { boundOf } from "../../ir/bounds";
import { type NestFacts, subscriptAt } from "../../analysis/accesses";
import { boundsTests, safetyTests } from "../../analysis/preconditions";
import { remarksOn } from "./explanation";
import { Guard } from "./guards";
import type { Keeping } from "./keeping";
import { describe, OperandWriter } from "./operands";
import { OutcomeWriter } from "./outcomes";
import type { Plan, Planner, Split } from "./plan";
import { ReachFinder, unwrapped } from "./reach";
import { distributedAxes } from "../../analysis/static-mapping";

export class NestWriter {
  private readonly facts: NestFacts;
  private readonly out: Emitter;
  private readonly ranges = new Map<Split, VariableRef>();
  private readonly rangeOf = (split: Split): VariableRef => this.ranges.get(split)!;
  /** The counter that replaces the index of a loop whose iterations are not consecutive. */
  private readonly counters = new Map<Split, Variable>();
  private readonly inquiries = new Map<string, Expr>();
  private readonly guards = new Map<Variable, Guard>();
  private readonly nest: VariableRef;
  private readonly operands: OperandWriter;
  private readonly outcomes: OutcomeWriter;

  constructor(
    private readonly planner: Planner,
    private readonly plan: Plan,
    keeping: Keeping,
  ) {
    this.facts = planner.facts;
    this.out = new Emitter(this.facts.nest.location);
    this.nest = this.declareNest();
    this.operands = new OperandWriter(planner.splitting, plan, this.out, this.nest, this.rangeOf, keeping);
    this.outcomes = new OutcomeWriter(this.out, this.nest, this.facts);
  }

  /** `needs` gains the tests that must hold for the set-up not to fault. */
  write(remarks: Remark[], needs: Expr[]): Statement[] {
    const { out, facts, plan, nest } = this;
    this.operands.write();
    for (const array of plan.guarded ?? []) this.guards.set(array, new Guard(array, facts, out));
    for (const [variable, outcome] of plan.outcomes) this.outcomes.write(variable, outcome);
    const loops = this.rewrite(facts.nest).map((s) => ({ ...s, comments: undefined }));
    needs.push(...out.statements.flatMap(exprsOf).flatMap(safetyTests));
    needs.push(
      ...plan.splits.flatMap(({ loop, hull }) => boundsTests({ ...loop, first: hull.first, last: hull.last })),
    );
    const runsAlone = (body: Emitter): void => {
      const isVisible = facts.makesCalls || facts.readsClock;
      if (isVisible) body.evaluate(member(nest, "enter", []));
      body.add(...loops);
      if (isVisible) body.evaluate(member(nest, "leave", []));
    };
    if (plan.runs === "everywhere") out.add(...loops);
    else out.when(member(nest, "active", undefined, LOGICAL), out.nested(runsAlone));
    if (this.operands.storesBack) out.evaluate(member(nest, "finish", []));
    out.add(...this.outcomes.after.statements);
    out.allocates ||= this.counters.size > 0;
    remarks.push(...remarksOn(facts.nest, plan, this.operands.traffic, () => this.planner.obstacle));
    return out.finish(facts.nest.comments);
  }

  private declareNest(): VariableRef {
    const { out, plan, ranges } = this;
    for (const split of plan.splits) {
      const [{ variable, step }, { first, last }] = [split.loop, split.hull];
      ranges.set(
        split,
        out.bind(`${variable.name}Loop`, runtime("loop", step ? [first, last, step] : [first, last], opaque("Loop"))),
      );
      if (!split.consecutive) this.counters.set(split, temporary(`${variable.name}Position`, INTEGER, out.location));
    }
    const { home, runs } = plan;
    if (!home)
      return out.bind(
        "nest",
        runtime(runs === "evenly" ? "partitionEvenly" : runs, [...ranges.values()], opaque("Nest")),
      );
    const finder = new ReachFinder(this.facts, plan.splits);
    const axes = home.array.dimensions.map((_, axis) => {
      const split = plan.splits.find((candidate) => candidate.axis === axis);
      const reach = split
        ? { split, scale: split.scale, low: split.offset, high: split.offset }
        : distributedAxes(home.array).includes(axis)
          ? finder.of(home, axis, false)
          : undefined;
      return describe(split || !reach?.split ? reach : undefined, this.rangeOf);
    });
    return out.bind("nest", runtime("partition", [refer(home.array), ...axes], opaque("Nest")));
  }

  private rewrite(original: Statement): Statement[] {
    const split = this.plan.splits.find(({ loop }) => loop === original);
    const local = mapBodies(split ? original : mapExprs(original, (expr) => this.rewriteExpr(expr)), (body) =>
      body.flatMap((inner) => this.rewrite(inner)),
    );
    const guard = [...this.guards.values()].find(({ statements }) => statements.has(original));
    const notes = this.outcomes.notes.get(original) ?? [];
    if (!guard || local.kind !== "assign")
      return [...notes, split && local.kind === "do" ? this.localLoop(local, split) : local];
    const guarded = new Emitter(original.location);
    guard.wrap(original, local, (expr) => this.rewriteExpr(expr), guarded);
    return guarded.finish(original.comments);
  }

  private localLoop(loop: Do, split: Split): Do {
    const { out } = this;
    const { variable, location } = loop;
    const property = (name: string, rank = 0): VariableRef =>
      out.bind(
        `${variable.name}${name[0].toUpperCase()}${name.slice(1)}`,
        member(this.rangeOf(split), name, undefined, INTEGER, rank),
      );
    const { hull } = split;
    const [startsLater, endsSooner] = [keyOf(loop.first) !== keyOf(hull.first), keyOf(loop.last) !== keyOf(hull.last)];
    if (split.consecutive) {
      const first = startsLater ? elemental("max", loop.first, property("first")) : property("first");
      return { ...loop, first, last: endsSooner ? elemental("min", loop.last, property("last")) : property("last") };
    }
    let preceding: VariableRef | undefined;
    const countBefore = (limit: Expr): Expr => {
      const within = elemental("max", hull.first, elemental("min", limit, plus(hull.last, int(1))));
      return index((preceding ??= property("preceding", 1)), [within]);
    };
    const counter = this.counters.get(split)!;
    const body = [...loop.body];
    if (
      this.facts.calleesUse(variable) ||
      someExprIn(body, (expr) => expr.kind === "variable" && expr.variable === variable)
    ) {
      const value = index(property("indices", 1), [refer(counter)]);
      body.unshift(
        variable.storage.class === "temporary"
          ? { kind: "let", location, variable, value }
          : { kind: "assign", location, target: refer(variable), value },
      );
    }
    const first = startsLater ? countBefore(loop.first) : int(0);
    const end = endsSooner ? countBefore(plus(loop.last, int(1))) : property("count");
    return { ...loop, variable: counter, first, last: minus(end, int(1)), step: undefined, body };
  }

  private rewriteExpr(expr: Expr): Expr {
    if (isShapeInquiry(expr)) {
      const array = rootOf(operands(expr)[0])!;
      if (!isMappedArray(array) || expr.kind !== "intrinsic" || array.optional) return expr;
      if (!this.inquiries.has(keyOf(expr)))
        this.inquiries.set(keyOf(expr), this.out.bind(`${array.name}_${expr.name}`, expr));
      return this.inquiries.get(keyOf(expr))!;
    }
    const replacement = this.operands.replacements.get(expr);
    if (!replacement) return mapOperands(expr, (operand) => this.rewriteExpr(operand));
    const { access, local, reaches } = replacement;
    const { array } = access;
    if (expr.kind === "variable")
      return isMappedArray(array)
        ? this.out.bind(`${array.name}Whole`, runtime("asWhole", [local, refer(array)], array.type, expr.rank))
        : local;
    // A local array need not have the bounds of the whole, so those that are left out are written in.
    const subscripts = (expr as Index).subscripts.map((subscript, axis) => {
      if (subscript.kind === "triplet") {
        const bound = (which: "lower" | "upper"): Expr =>
          this.rewriteExpr(subscript[which] ?? boundOf(refer(array), axis, which));
        return {
          ...subscript,
          lower: bound("lower"),
          upper: bound("upper"),
          stride: subscript.stride && this.rewriteExpr(subscript.stride),
        };
      }
      const reach = reaches[axis];
      if (reach?.split && !reach.split.consecutive) return refer(this.counters.get(reach.split)!);
      const value = this.rewriteExpr(reach?.period ? unwrapped(subscriptAt(access, axis)!) : subscript);
      return this.guards.get(array)?.places.get(axis)?.(value) ?? value;
    });
    return index(local, subscripts);
  }
}
