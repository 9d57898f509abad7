// Writes a planned nest: who runs what, the communication before, the local loops, and the communication after.
import {
  binary,
  constantOf,
  elemental,
  index,
  int,
  isMappedArray,
  refer,
  rootOf,
  temporary,
  text,
} from "../../ir/build";
import type { Designator, Expr, Index, VariableRef } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import { INTEGER, LOGICAL, opaque } from "../../ir/types";
import { mapBodies, mapExprs, mapOperands, operands, someExprIn } from "../../ir/walk";
import { elementType, Emitter, member, runtime } from "../emitter";
import { combine, keyOf, linear, minus, plus, times, toExpr, tripCount } from "../linear";
import { applyOperator, identityOf } from "../reduction-operators";
import { storedType } from "../scalarize/expressions";
import { type Access, isShapeInquiry, type NestFacts } from "./accesses";
import { type Plan, type Planner, type Split, stepOf, subscriptAt } from "./plan";
import { groupKey, isExact, type Reach, ReachFinder, union } from "./reach";
import { rootPosition, staticMapping, widenShadow } from "./static-mapping";

/** A longer constant shift is a section copy. */
const WIDEST_SHADOW = 4;
const REACH = opaque("Reach");

export class NestWriter {
  private readonly out: Emitter;
  private readonly finder: ReachFinder;
  private readonly ranges = new Map<Split, VariableRef>();
  /** The counter that replaces the index of a loop whose iterations are not consecutive. */
  private readonly counters = new Map<Split, Variable>();
  private readonly replacements = new Map<Expr, { local: VariableRef; reaches: Reach[] }>();
  private readonly inquiries = new Map<string, Expr>();
  private nest!: VariableRef;
  private storesBack = false;

  constructor(
    private readonly facts: NestFacts,
    private readonly planner: Planner,
    private readonly plan: Plan,
  ) {
    this.out = new Emitter(facts.nest.location);
    this.finder = new ReachFinder(facts, plan.splits);
  }

  write(): Statement[] {
    const { out, facts, plan } = this;
    out.allocates = true;
    this.declareNest();
    const arrays = new Set(facts.accesses.map(({ array }) => array));
    for (const array of arrays)
      this.localize(
        array,
        facts.accesses.filter((access) => access.array === array),
      );
    this.agreeOnCalleeArrays(arrays);
    const epilogue = this.prepareScalars();
    const loops = this.rewrite({ ...facts.nest, comments: undefined }, facts.nest);
    if (plan.runs === "everywhere") out.add(loops);
    else out.when(member(this.nest, "active", undefined, LOGICAL), [loops]);
    if (this.storesBack) out.evaluate(member(this.nest, "finish", []));
    out.add(...epilogue);
    return out.finish(facts.nest.comments);
  }

  private declareNest(): void {
    const { out, plan } = this;
    for (const split of plan.splits) {
      const { variable, first, last, step } = split.loop;
      this.ranges.set(
        split,
        out.bind(`${variable.name}Loop`, runtime("loop", step ? [first, last, step] : [first, last], opaque("Loop"))),
      );
      if (!split.consecutive) this.counters.set(split, temporary(`${variable.name}Position`, INTEGER, out.location));
    }
    const { home } = plan;
    const axes = home?.array.dimensions.map((_, axis) => {
      const split = plan.splits.find((candidate) => candidate.axis === axis);
      if (split) return this.along(split, split.scale, toExpr(split.offset));
      const collapsed = staticMapping(home.array).axes[axis].format === "collapsed";
      const reach = collapsed ? undefined : this.finder.of(home, axis, false);
      return this.describe(reach?.split ? undefined : reach);
    });
    this.nest = out.bind(
      "nest",
      runtime(home ? "partition" : plan.runs, home ? [refer(home.array), ...axes!] : [], opaque("Nest")),
    );
  }

  private along(split: Split, scale: number, offset: Expr): Expr {
    const rest = scale !== 1 ? [offset, int(scale)] : constantOf(offset) === 0 ? [] : [offset];
    return runtime("along", [this.ranges.get(split)!, ...rest], REACH);
  }

  private describe(reach: Reach): Expr {
    if (!reach) return runtime("WHOLE", undefined, REACH);
    const { split, scale, period } = reach;
    if (period)
      return runtime(
        "circular",
        [this.describe({ ...reach, period: undefined }), toExpr(period.lower), toExpr(period.upper)],
        REACH,
      );
    const [low, high] = [toExpr(reach.low), toExpr(reach.high)];
    if (!split) return isExact(reach) ? runtime("at", [low], REACH) : runtime("between", [low, high], REACH);
    if (!split.consecutive) return this.along(split, scale, low);
    const rest =
      scale !== 1 ? [low, high, int(scale)] : constantOf(low) === 0 && constantOf(high) === 0 ? [] : [low, high];
    return runtime("near", [this.ranges.get(split)!, ...rest], REACH);
  }

  /** Gives each reference to `array` a local array to use instead. */
  private localize(array: Variable, accesses: Access[]): void {
    const { facts, plan } = this;
    const written = accesses.some((access) => access.writes);
    const mapped = isMappedArray(array);
    if (facts.inner.has(array) || (!mapped && (!written || facts.fresh.has(array) || plan.runs === "everywhere")))
      return;
    const operator = plan.splits.length > 0 && this.planner.arrayReduction(array);
    if (operator) return this.fetch(array, accesses, "accumulate", [text(operator)], []);
    if (facts.fresh.has(array) && plan.splits.length > 0) {
      return this.fetch(
        array,
        accesses,
        "read",
        array.dimensions.map(() => this.describe(undefined)),
        [],
      );
    }
    const { axes } = staticMapping(array);
    const reachesOf = (access: Access): Reach[] =>
      axes.map(({ format }, axis) => this.finder.of(access, axis, !written && format !== "collapsed"));
    const groups = new Map<string, Access[]>();
    for (const access of accesses) {
      const key = written
        ? ""
        : reachesOf(access)
            .map((reach, axis) => groupKey(reach, axes[axis].format === "collapsed"))
            .join("|");
      groups.set(key, [...(groups.get(key) ?? []), access]);
    }
    const cover = (group: Access[]): Reach[] =>
      axes.map((_, axis) => {
        const reach = union(group.map((access) => reachesOf(access)[axis]));
        if (!reach?.split || reach.split.consecutive) return reach;
        // A local array indexed by position needs one plain subscript.
        return isExact(reach) && group.every((access) => subscriptAt(access, axis)) ? reach : undefined;
      });
    for (const group of groups.values()) {
      const reaches = cover(group);
      const described = reaches.map((reach) => this.describe(reach));
      if (group.every((access) => this.isOwned(access))) {
        this.substitute(
          group,
          `${array.name}Local`,
          member(refer(array), "local", undefined, array.type, axes.length),
          [],
        );
      } else if (!written) {
        this.fetch(array, group, this.requestShadows(array, reaches) ? "exchangeShadows" : "read", described, reaches);
      } else {
        this.requestShadows(array, reaches);
        const stores = cover(group.filter((access) => access.writes)).map((reach, axis) =>
          reaches[axis] || reach?.split?.consecutive !== false ? reach : undefined,
        );
        const apart = plan.splits.every((split) => stores.some((reach) => reach?.split === split && isExact(reach)));
        const stored = stores.map((reach) => this.describe(reach));
        const list = (items: Expr[]): Expr => ({ kind: "list", type: opaque("Reach[]"), rank: 0, items });
        if (!apart) this.fetch(array, group, "merge", described, reaches);
        else if (stored.map(keyOf).join() === described.map(keyOf).join())
          this.fetch(array, group, "update", described, reaches);
        else this.fetch(array, group, "updatePart", [list(described), list(stored)], reaches);
      }
    }
  }

  private fetch(array: Variable, group: Access[], method: string, args: Expr[], reaches: Reach[]): void {
    this.storesBack ||= method !== "read" && method !== "exchangeShadows";
    const value = member(this.nest, method, [refer(array), ...args], array.type, array.dimensions.length);
    this.substitute(group, `${array.name}Local`, value, reaches);
  }

  private substitute(group: Access[], name: string, value: Expr, reaches: Reach[]): void {
    const local = this.out.bind(name, value);
    for (const { expr } of group) this.replacements.set(expr, { local, reaches });
  }

  /** Arrays that only called procedures define must still come out alike everywhere. */
  private agreeOnCalleeArrays(named: Set<Variable>): void {
    if (this.plan.runs === "everywhere") return;
    for (const array of this.facts.calleeDefines) {
      if (array.dimensions.length === 0 || named.has(array) || this.facts.fresh.has(array)) continue;
      this.storesBack = true;
      this.out.evaluate(
        member(this.nest, "merge", [refer(array), ...array.dimensions.map(() => this.describe(undefined))]),
      );
    }
  }

  /** By distributed axis of `array`: how far its subscript lies from the home's on their common template. */
  private distances(
    array: Variable,
    subscript: (axis: number) => Expr | undefined,
  ): (number | undefined)[] | undefined {
    const { home, ownsHome } = this.plan;
    if (!home || !ownsHome) return undefined;
    const [mine, theirs] = [staticMapping(array), staticMapping(home.array)];
    if (array !== home.array && (!mine.root || mine.root !== theirs.root)) return undefined;
    const spread = (axes: typeof mine.axes): number => axes.filter(({ format }) => format !== "collapsed").length;
    if (spread(mine.axes) !== spread(theirs.axes)) return undefined;
    const identity = { rootAxis: 0, stride: 1, offset: 0 };
    return mine.axes.map(({ format, position }, axis) => {
      if (format === "collapsed") return 0;
      const homeAxis =
        array === home.array ? axis : theirs.axes.findIndex((other) => other.position?.rootAxis === position!.rootAxis);
      const own = subscript(axis);
      if (format !== "block" || homeAxis < 0 || !own) return undefined;
      const there = rootPosition(theirs.axes[homeAxis].position ?? identity, linear(subscriptAt(home, homeAxis)!));
      const difference = combine(rootPosition(position ?? identity, linear(own)), there, -1);
      return difference.terms.size === 0 ? difference.constant : undefined;
    });
  }

  /** Whether the reference is sure to lie with the home, and can be addressed by its own subscripts. */
  private isOwned(access: Access): boolean {
    const around = this.plan.splits.every(({ loop }) => access.loops.includes(loop));
    const distances =
      around && isMappedArray(access.array) && this.distances(access.array, (axis) => subscriptAt(access, axis));
    return Boolean(distances && distances.every((distance) => distance === 0));
  }

  /** Asks for shadows if the reaches are a short way from the home. */
  private requestShadows(array: Variable, reaches: Reach[]): boolean {
    const { home } = this.plan;
    if (!home) return false;
    const { axes } = staticMapping(array);
    const widths = reaches.map((reach, axis) => {
      if (axes[axis].format !== "block" || !reach?.split?.consecutive || reach.scale !== reach.split.scale)
        return undefined;
      const [low, high] = [reach.low, reach.high].map((end) => combine(end, reach.split!.offset, -1));
      if (low.terms.size > 0 || high.terms.size > 0) return undefined;
      const [mine, theirs] = [axes[axis].position, staticMapping(home.array).axes[reach.split.axis].position];
      const shift = mine?.stride === 1 && theirs?.stride === 1 ? mine.offset - theirs.offset : 0;
      const [below, above] = [Math.max(0, -low.constant - shift), Math.max(0, high.constant + shift)];
      return below + above > 0 && Math.max(below, above) <= WIDEST_SHADOW ? [below, above] : undefined;
    });
    widths.forEach(
      (width, axis) => width && widenShadow(array, axis, width[0], width[1], reaches[axis]!.period !== undefined),
    );
    return widths.some(Boolean);
  }

  /** Starts the partial results, and returns what settles the scalars afterwards. */
  private prepareScalars(): Statement[] {
    const { out, nest } = this;
    const after = new Emitter(out.location);
    for (const [variable, outcome] of this.plan.outcomes) {
      const self = refer(variable);
      const settle = (method: string, ...args: Expr[]): Expr =>
        member(nest, method, [elementType(storedType(self)), ...args], variable.type);
      if (outcome.kind === "last") after.assign(self, settle("last", self));
      else if (outcome.kind === "index") this.finishIndex(outcome.loop, after);
      else if (outcome.kind === "reduce") {
        const { operator } = outcome;
        const total = settle("reduce", text(operator), self);
        const fresh = variable.storage.class === "temporary" && this.facts.nest.independent?.derived;
        if (fresh) after.assign(self, total);
        else {
          after.assign(self, applyOperator(operator, out.bind(`${variable.name}Before`, self), total));
          out.assign(self, identityOf(operator, variable.type));
        }
      } else after.assign(self, settle("changed", self, out.bind(`${variable.name}Before`, self)));
    }
    return after.statements;
  }

  /** The index as the serial loop leaves it: untouched if an outer loop has no iteration. */
  private finishIndex(loop: Do, after: Emitter): void {
    const trips = (counted: Do): Expr => tripCount(counted.first, counted.last, stepOf(counted));
    const count =
      constantOf(trips(loop)) === undefined
        ? elemental("max", int(0), trips(loop))
        : int(Math.max(0, constantOf(trips(loop))!));
    const value = plus(loop.first, times(stepOf(loop), count));
    const conditions = this.facts.loops
      .find((entry) => entry.loop === loop)!
      .around.filter((outer) => !((constantOf(trips(outer)) ?? 0) > 0))
      .map((outer) => binary(">", trips(outer), int(0)));
    const assign = (into: Emitter): void => into.assign(refer(loop.variable), value);
    if (conditions.length === 0) assign(after);
    else
      after.when(
        conditions.reduce((a, b) => binary("and", a, b)),
        after.nested(assign),
      );
  }

  private rewrite(statement: Statement, original: Statement): Statement {
    const local = mapBodies(
      mapExprs(statement, (expr) => this.rewriteExpr(expr)),
      (body) => body.map((inner) => this.rewrite(inner, inner)),
    );
    const split = this.plan.splits.find(({ loop }) => loop === original);
    if (!split || local.kind !== "do") return local;
    const range = this.ranges.get(split)!;
    const property = (name: string): Expr => member(range, name, undefined, INTEGER);
    const { variable, location } = local;
    if (split.consecutive) {
      return {
        ...local,
        first: this.out.bind(`${variable.name}First`, property("first")),
        last: this.out.bind(`${variable.name}Last`, property("last")),
      };
    }
    const counter = this.counters.get(split)!;
    const body = [...local.body];
    if (
      this.facts.calleeUses.has(variable) ||
      someExprIn(body, (expr) => expr.kind === "variable" && expr.variable === variable)
    ) {
      const value = index(this.out.bind(`${variable.name}Indices`, member(range, "indices", undefined, INTEGER, 1)), [
        refer(counter),
      ]);
      const declares = variable.storage.class === "temporary";
      body.unshift(
        declares
          ? { kind: "let", location, variable, value }
          : { kind: "assign", location, target: refer(variable), value },
      );
    }
    const last = minus(this.out.bind(`${variable.name}Count`, property("count")), int(1));
    return { ...local, variable: counter, first: int(0), last, step: undefined, body };
  }

  private rewriteExpr(expr: Expr): Expr {
    if (isShapeInquiry(expr)) {
      const array = rootOf(operands(expr)[0])!;
      if (!isMappedArray(array) || expr.kind !== "intrinsic") return expr;
      if (!this.inquiries.has(keyOf(expr)))
        this.inquiries.set(keyOf(expr), this.out.bind(`${array.name}_${expr.name}`, expr));
      return this.inquiries.get(keyOf(expr))!;
    }
    const replacement = this.replacements.get(expr);
    if (replacement && expr.kind === "variable") return replacement.local;
    const rewritten = mapOperands(expr, (operand) =>
      replacement && "base" in expr && operand === expr.base ? replacement.local : this.rewriteExpr(operand),
    );
    if (!replacement) return rewritten;
    const subscripts = (rewritten as Index).subscripts.map((subscript, axis) => {
      const reach = replacement.reaches[axis];
      if (!reach?.split) return subscript;
      if (!reach.split.consecutive) return refer(this.counters.get(reach.split)!);
      return reach.period ? this.rewriteExpr(unwrapped((expr as Index).subscripts[axis] as Expr)) : subscript;
    });
    return index(replacement.local as Designator, subscripts);
  }
}

/** `lower + MODULO(position, extent)` as `lower + position`. */
function unwrapped(subscript: Expr): Expr {
  const form = linear(subscript);
  const { expr } = [...form.terms.values()].find(
    (term) => term.expr.kind === "intrinsic" && term.expr.name === "modulo",
  )!;
  return toExpr(combine(combine(form, linear(expr), -1), linear(operands(expr)[0])));
}
