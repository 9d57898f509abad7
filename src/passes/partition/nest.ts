// Writes a planned nest: who runs what, the communication before, the local loops, and the communication after.
// The set-up evaluates bounds, offsets and arrays that the loops may never get to, so it says what that needs.
import { elemental, index, int, isMappedArray, refer, rootOf, temporary } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr, VariableRef } from "../../ir/expressions";
import { type HomeSubscript, mapOperand, type NestOperand, type SplitLoop } from "../../ir/nests";
import type { Variable } from "../../ir/program";
import type { Do, Nest, Statement } from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { exprsOf, mapBodies, mapExprs, mapOperands, operands, someExprIn } from "../../ir/walk";
import { Emitter, list, runtime } from "../emitter";
import { isShapeInquiry, keyOf, minus, plus, toExpr } from "../../analysis/linear";
import type { Remark } from "../remarks";
import { clearing } from "../work-space";
import { boundOf } from "../../ir/bounds";
import { type NestFacts, subscriptAt } from "../../analysis/accesses";
import { boundsTests, safetyTests } from "../../analysis/preconditions";
import { Executor, type Inspect } from "./executor";
import { remarksOn } from "./explanation";
import { Guard } from "./guards";
import { Jumps } from "./jumps";
import type { Keeping } from "./keeping";
import { Notation, sectionOf } from "./notation";
import { OperandWriter, type Replacement } from "./operands";
import { OutcomeWriter } from "./outcomes";
import type { Plan, Planner, Split } from "./plan";
import { type Reach, unwrapped } from "./reach";

type Loop = SplitLoop<Expr, Variable>;

/** What must hold for an operand to be evaluated. */
function testsFor(operand: NestOperand<Expr, Variable>): Expr[] {
  const exprs: Expr[] = [];
  mapOperand(
    { ...operand, guard: undefined },
    (expr) => exprs.push(expr),
    (variable) => variable,
  );
  const [all, { guard }] = [list(exprs), operand];
  const { type, rank } = all;
  return safetyTests(
    guard ? { kind: "conditional", type, rank, condition: guard.condition, whenTrue: all, whenFalse: all } : all,
  );
}

/** Whether it matters which processor has the later iterations. */
function goesByOrder(operand: NestOperand<Expr, Variable>): boolean {
  if (operand.use === "outcome") return operand.rule === "lastValue" || operand.rule === "changedValue";
  return operand.use === "merge" || operand.use === "fromLastIteration";
}

export class NestWriter {
  private readonly facts: NestFacts;
  private readonly out: Emitter;
  private readonly loops = new Map<Split, Loop>();
  /** The counter that replaces the index of a loop whose iterations are not consecutive. */
  private readonly counters = new Map<Split, Variable>();
  private readonly inquiries = new Map<string, Expr>();
  private readonly guards = new Map<Variable, Guard>();
  /** The local arrays that stand for whole ones, which the body makes first. */
  private readonly wholes: Emitter;
  private readonly section: Reach[];
  private readonly operands: OperandWriter;
  private readonly outcomes: OutcomeWriter;
  private readonly jumps: Jumps;

  constructor(
    private readonly planner: Planner,
    private readonly plan: Plan,
    keeping: Keeping,
    private readonly inspect?: Inspect,
  ) {
    this.facts = planner.facts;
    this.out = new Emitter(this.facts.nest.location);
    this.wholes = new Emitter(this.out.location);
    this.section = sectionOf(plan, this.facts);
    const notation = new Notation(this.section, plan.home !== undefined);
    this.operands = new OperandWriter(planner.splitting, plan, this.out, notation, keeping);
    this.outcomes = new OutcomeWriter(this.out, this.facts);
    this.jumps = new Jumps(this.facts.nest, this.out);
  }

  /** `needs` gains the tests that must hold for the set-up not to fault. */
  write(remarks: Remark[], needs: Expr[]): Statement[] {
    const { out, facts, plan, outcomes } = this;
    new Executor(this.inspect?.((read) => this.operands.seesOldValues(read), out, needs) ?? [], this.operands).write();
    for (const array of plan.guarded ?? []) this.guards.set(array, new Guard(array, facts, out));
    for (const [variable, outcome] of plan.outcomes) outcomes.write(variable, outcome);
    const operands = [...this.operands.all, ...outcomes.operands];
    const section = this.section.map((reach) => this.homeSubscript(reach, operands.some(goesByOrder)));
    const loops = this.rewrite(facts.nest).map((s) => ({ ...s, comments: undefined }));
    const nest: Nest = {
      kind: "nest",
      location: out.location,
      runs: plan.runs === "home" ? "onHome" : plan.runs,
      home: plan.home && refer(plan.home.array),
      isPipelined: plan.isPipelined,
      section,
      operands,
      results: outcomes.results,
      body: [...this.wholes.statements, ...outcomes.round(loops)],
    };
    needs.push(...[...out.statements, { ...nest, operands: [] }].flatMap(exprsOf).flatMap(safetyTests));
    needs.push(...operands.flatMap(testsFor));
    needs.push(
      ...plan.splits.flatMap(({ loop, hull }) => boundsTests({ ...loop, first: hull.first, last: hull.last })),
    );
    out.add(nest, ...outcomes.after.statements, ...this.jumps.after.statements);
    if (plan.runs !== "everywhere") out.add(...clearing(facts.nest));
    remarks.push(...remarksOn(facts.nest, plan, this.operands.traffic, () => this.planner.obstacle));
    return out.finish(facts.nest.comments);
  }

  private homeSubscript(reach: Reach, isOrdered: boolean): HomeSubscript<Expr, Variable> {
    if (!reach?.split) return reach && { index: toExpr(reach.low) };
    const { split } = reach;
    const { splits } = this.plan;
    const [{ variable, step }, { first, last }, offset] = [split.loop, split.hull, toExpr(split.offset)];
    const isUsualOrder = splits.every(({ axis }, depth) => depth === 0 || axis < splits[depth - 1].axis);
    const loop: Loop = {
      name: variable.name,
      first,
      last,
      step,
      scale: split.scale,
      offset: writtenValueOf(offset) === 0 && split.scale === 1 ? undefined : offset,
      byPosition: !split.consecutive,
      depth: isOrdered && !isUsualOrder ? splits.indexOf(split) + 1 : undefined,
      share: [],
    };
    this.loops.set(split, loop);
    if (!split.consecutive) this.counters.set(split, temporary(`${variable.name}Local`, INTEGER, this.out.location));
    return { loop };
  }

  private rewrite(original: Statement): Statement[] {
    if (this.jumps.leaves(original)) return this.jumps.deferred(original);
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
    const { variable, location } = loop;
    const { share } = this.loops.get(split)!;
    const property = (part: Loop["share"][number]["part"], rank = 0): VariableRef => {
      if (!share.some((known) => known.part === part))
        share.push({
          part,
          variable: temporary(variable.name + part[0].toUpperCase() + part.slice(1), INTEGER, location, rank),
        });
      return refer(share.find((known) => known.part === part)!.variable);
    };
    const { hull } = split;
    const [startsLater, endsSooner] = [keyOf(loop.first) !== keyOf(hull.first), keyOf(loop.last) !== keyOf(hull.last)];
    if (split.consecutive) {
      const first = startsLater ? elemental("max", loop.first, property("first")) : property("first");
      return { ...loop, first, last: endsSooner ? elemental("min", loop.last, property("last")) : property("last") };
    }
    const countBefore = (limit: Expr): Expr => {
      const within = elemental("max", hull.first, elemental("min", limit, plus(hull.last, int(1))));
      return index(property("preceding", 1), [within]);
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
    const last = endsSooner ? minus(countBefore(plus(loop.last, int(1))), int(1)) : property("last");
    return { ...loop, variable: counter, first, last, step: undefined, body };
  }

  private rewriteExpr(expr: Expr): Expr {
    if (isShapeInquiry(expr)) {
      const array = rootOf(operands(expr)[0])!;
      if (!isMappedArray(array) || expr.kind !== "intrinsic" || array.optional) return expr;
      if (!this.inquiries.has(keyOf(expr)))
        this.inquiries.set(keyOf(expr), this.out.bind(`${array.name}_${expr.name}`, expr));
      return this.inquiries.get(keyOf(expr))!;
    }
    const standIn = expr.kind === "variable" && this.outcomes.standIns.get(expr.variable);
    if (standIn) return refer(standIn);
    const replacement = this.operands.replacements.get(expr);
    return replacement ? this.localReference(replacement) : mapOperands(expr, (operand) => this.rewriteExpr(operand));
  }

  private localReference({ access, local, reaches, wraps, renumbered }: Replacement): Expr {
    const { array, expr } = access;
    if (expr.kind === "variable")
      return isMappedArray(array)
        ? this.wholes.bind(`${array.name}Whole`, runtime("asWhole", [local, refer(array)], array.type, expr.rank))
        : local;
    // A local array need not have the bounds of the whole, so those that are left out are written in.
    const subscripts = expr.subscripts.map((subscript, axis) => {
      if (axis === renumbered?.axis) return plus(this.localReference(renumbered.element), int(renumbered.offset));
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
      const value = this.rewriteExpr(wraps[axis] ? unwrapped(subscriptAt(access, axis)!) : subscript);
      return this.guards.get(array)?.places.get(axis)?.(value) ?? value;
    });
    return index(local, subscripts);
  }
}
