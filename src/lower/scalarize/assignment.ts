// Array assignment, WHERE and FORALL as loops. All three read everything before they store anything.
import { index, isDesignator, not, rootOf } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Assign, Forall, Statement, Where } from "../../ir/statements";
import { LOGICAL } from "../../ir/types";
import { exprsOf, mapExprs, mapOperands, operands, someExpr } from "../../ir/walk";
import { mayOverlap } from "../aliasing";
import type { Effects } from "../effects";
import type { Emitter } from "../emitter";
import { keyOf, linear, linearKey } from "../linear";
import { elementwise, type Elements, loopOver } from "./elements";
import { ExpressionLowering, storedType } from "./expressions";

/** The FORALL headers and WHERE masks that stand round a statement, outermost first. */
interface Control {
  headers: Forall[];
  masks: Expr[];
}

export class AssignmentLowering {
  constructor(
    private readonly effects: Effects,
    private readonly inIteration: boolean,
  ) {}

  lower(statement: Statement, out: Emitter, control: Control = { headers: [], masks: [] }): void {
    if (statement.kind === "where") this.where(statement, out, control);
    else if (statement.kind === "forall") this.forall(statement, out, control);
    else if (statement.kind === "nothing") return;
    else if (control.headers.length > 0) this.underHeaders(statement, out, control);
    else this.elementwise(statement, out, control.masks, this.inIteration, true);
  }

  private where(statement: Where, out: Emitter, control: Control): void {
    const { body, otherwise, location } = statement;
    const lowering = new ExpressionLowering(out, this.inIteration);
    let { mask } = statement;
    if (!isSingle([...body, ...otherwise]) && this.isChangedBy(mask, [statement])) {
      if (control.headers.length > 0) mask = this.frozen(mask, statement, lowering);
      else {
        const target = lowering.newTemporary("mask", mask.type, lowering.elements(mask).axes, mask);
        this.elementwise(
          { kind: "assign", location, target, value: mask },
          out,
          control.masks,
          this.inIteration,
          false,
        );
        mask = target;
      }
    }
    for (const inner of body) this.lower(inner, out, { ...control, masks: [...control.masks, mask] });
    for (const inner of otherwise) this.lower(inner, out, { ...control, masks: [...control.masks, not(mask)] });
  }

  private forall(statement: Forall, out: Emitter, control: Control): void {
    const lowering = new ExpressionLowering(out, this.inIteration);
    const freeze = (expr: Expr): Expr => this.frozen(expr, statement, lowering);
    const header = isSingle(statement.body) ? statement : (mapExprs(statement, freeze) as Forall);
    for (const inner of statement.body) this.lower(inner, out, { ...control, headers: [...control.headers, header] });
  }

  private isChangedBy(expr: Expr, body: Statement[]): boolean {
    const defined = [...this.effects.of(body).defines];
    const changes = (inner: Expr): boolean =>
      inner.kind === "call" || (inner.kind === "variable" && defined.some((v) => mayOverlap(v, inner.variable)));
    return someExpr(expr, changes);
  }

  /** `expr`, reading copies of whatever `construct` defines. */
  private frozen(expr: Expr, construct: Statement, lowering: ExpressionLowering): Expr {
    if (expr.kind === "variable") return this.isChangedBy(expr, [construct]) ? lowering.snapshot(expr) : expr;
    return mapOperands(expr, (operand) => this.frozen(operand, construct, lowering));
  }

  private underHeaders(statement: Statement, out: Emitter, { headers, masks }: Control): void {
    const indices = headers.flatMap((header) => header.indices.map(({ variable }) => variable));
    let copyBack: [Designator, Designator] | undefined;
    if (statement.kind === "assign") {
      const { target, value } = statement;
      const reads = [value, ...masks, ...headers.flatMap(exprsOf), ...subscriptsOf(target)];
      const asserted = headers.every((header) => header.independent) && target.rank === 0;
      if (!asserted && reads.some((read) => this.conflicts(read, target, target.rank === 0))) {
        const whole = invariantPart(target, indices);
        const copy = new ExpressionLowering(out, this.inIteration).snapshot(whole);
        copyBack = [whole, copy];
        statement = { ...statement, target: replaceBase(target, whole, copy) };
      }
    }
    const nest = (depth: number, into: Emitter): void => {
      if (depth === headers.length) return this.elementwise(statement, into, masks, true, !copyBack);
      const { mask, independent = elementwise(into) } = headers[depth];
      const lowering = new ExpressionLowering(into, true);
      let body = into.nested((inner) => {
        if (!mask) return nest(depth + 1, inner);
        const condition = new ExpressionLowering(inner, true).value(mask);
        inner.when(
          condition,
          inner.nested((masked) => nest(depth + 1, masked)),
        );
      });
      for (const { variable, first, last, step } of innermostFirst(headers[depth], statement)) {
        const loop: Statement = {
          kind: "do",
          location: into.location,
          target: {},
          variable,
          first,
          last,
          step,
          body,
          independent,
        };
        body = [mapExprs(loop, (bound) => lowering.value(bound))];
      }
      into.add(...body);
    };
    nest(0, out);
    if (copyBack) out.assign(...copyBack);
  }

  /** An assignment or elemental call, under WHERE masks. */
  private elementwise(
    statement: Statement,
    out: Emitter,
    masks: Expr[],
    inIteration: boolean,
    mayConflict: boolean,
  ): void {
    const lowering = new ExpressionLowering(out, inIteration);
    const plain = { ...statement, comments: undefined };
    const exprs = exprsOf(plain);
    const shaped = statement.kind === "assign" ? statement.target : exprs.find((expr) => expr.rank > 0);
    if (!shaped?.rank || statement.kind === "pointerAssign") return out.add(mapExprs(plain, (e) => lowering.value(e)));
    const parts = new Map(exprs.map((expr) => [expr, lowering.elements(expr)]));
    const conditions = masks.map((mask) => lowering.elements(mask));
    const { axes } = parts.get(shaped)!;
    const sweep = (guards: Elements[], act: (positions: Expr[], into: Emitter) => void): void => {
      const guarded = (positions: Expr[], into: Emitter, depth = 0): void => {
        if (depth === guards.length) return act(positions, into);
        into.when(
          guards[depth].at(positions, into),
          into.nested((inner) => guarded(positions, inner, depth + 1)),
        );
      };
      loopOver(axes, out, elementwise(out), (positions, into) => guarded(positions, into));
    };
    const copy = (to: Elements, from: Elements) => (positions: Expr[], into: Emitter) =>
      into.assign(to.at(positions, into) as Designator, from.at(positions, into));
    if (statement.kind !== "assign" || !mayConflict || !this.overlaps(statement, masks)) {
      return sweep(conditions, (p, into) => into.add(mapExprs(plain, (expr) => parts.get(expr)!.at(p, into))));
    }
    const { target, value } = statement;
    const saved = lowering.elements(lowering.newTemporary("saved", storedType(target), axes, target));
    const place = subscriptsOf(target).some((subscript) => this.conflicts(subscript, target, false))
      ? lowering.elements(withStoredVectors(target, lowering))
      : parts.get(target)!;
    sweep(conditions, copy(saved, parts.get(value)!));
    if (masks.length === 0) return sweep([], copy(place, saved));
    const chosen = lowering.elements(lowering.newTemporary("chosen", LOGICAL, axes, target));
    const flag = (value: boolean): Elements => lowering.elements({ kind: "literal", type: LOGICAL, rank: 0, value });
    sweep([], copy(chosen, flag(false)));
    sweep(conditions, copy(chosen, flag(true)));
    sweep([chosen], copy(place, saved));
  }

  private overlaps({ target, value }: Assign, masks: Expr[]): boolean {
    const reads = [value, ...masks, ...subscriptsOf(target)].filter((read) => read.rank > 0);
    const repeats = subscriptsOf(target).some((subscript) => subscript.rank > 0);
    return reads.some((read) => this.conflicts(read, target, !repeats, true));
  }

  /**
   * Whether `read` may see an element of `target` other than the one being stored. `inStep`: a reference written like
   * the target is that element. `scalarsSaved`: scalars and calls are evaluated beforehand.
   */
  private conflicts(read: Expr, target: Designator, inStep: boolean, scalarsSaved = false): boolean {
    const root = rootOf(target)!;
    if (scalarsSaved && read.rank === 0) return false;
    const within = (parts: Expr[], step: boolean): boolean =>
      parts.some((part) => this.conflicts(part, target, step, scalarsSaved));
    if (isDesignator(read) && rootOf(read)) {
      if (within(subscriptsOf(read), false)) return true;
      if (!mayOverlap(rootOf(read)!, root)) return false;
      return !(inStep && keyOf(read) === keyOf(target)) && !areDisjoint(read, target);
    }
    if (read.kind === "call") {
      const uses = [...(this.effects.summary(read.callee)?.uses ?? [])];
      if (uses.some((used) => mayOverlap(used, root))) return true;
    }
    if (read.kind === "intrinsic" && read.category === "inquiry") return false;
    return within(operands(read), inStep && !(read.kind === "intrinsic" && read.category === "transformational"));
  }
}

function isSingle(body: Statement[]): boolean {
  const statements = body.filter((statement) => statement.kind !== "nothing");
  return statements.length === 1 && statements[0].kind === "assign";
}

function subscriptsOf(designator: Expr): Expr[] {
  if (!isDesignator(designator) || designator.kind === "variable") return [];
  return [...subscriptsOf(designator.base), ...operands(designator).slice(1)];
}

/** Two sections of one array that differ in a fixed subscript, as `u(:, j)` and `u(:, j - 1)` do. */
function areDisjoint(a: Designator, b: Designator): boolean {
  if (a.kind !== "index" || b.kind !== "index" || a.base.kind !== "variable" || keyOf(a.base) !== keyOf(b.base))
    return false;
  const isIndex = (expr: Expr): boolean => expr.kind === "variable" && expr.variable.storage.class === "temporary";
  return a.subscripts.some((mine, axis) => {
    const other = b.subscripts[axis];
    if (mine.kind === "triplet" || other.kind === "triplet" || mine.rank > 0 || someExpr(mine, isIndex)) return false;
    const [x, y] = [linear(mine), linear(other)];
    return x.constant !== y.constant && linearKey({ ...x, constant: 0 }) === linearKey({ ...y, constant: 0 });
  });
}

function withStoredVectors(target: Designator, lowering: ExpressionLowering): Designator {
  if (target.kind !== "index") return target;
  const stored = (operand: Expr): Expr =>
    lowering.value({ kind: "unary", operator: "parentheses", type: operand.type, rank: 1, operand });
  return index(
    target.base,
    target.subscripts.map((s) => (s.kind !== "triplet" && s.rank > 0 ? stored(s) : s)),
  );
}

/** The whole array that a FORALL's left side is part of. */
function invariantPart(target: Designator, indices: Variable[]): Designator {
  if (target.kind === "variable") return target;
  const varies = someExpr(target, (expr) => expr.kind === "variable" && indices.includes(expr.variable));
  return varies || target.kind !== "component" || target.base.rank > 0
    ? invariantPart(target.base as Designator, indices)
    : target;
}

function replaceBase(target: Designator, base: Designator, replacement: Designator): Designator {
  if (target === base || target.kind === "variable") return replacement;
  return { ...target, base: replaceBase(target.base as Designator, base, replacement) };
}

/** The header's indices, ordered so that the innermost loop walks the left side's first axis. */
function innermostFirst(header: Forall, statement: Statement): Forall["indices"] {
  const subscripts = statement.kind === "assign" ? subscriptsOf(statement.target) : [];
  const place = ({ variable }: Forall["indices"][number]): number =>
    subscripts.findIndex((s) => someExpr(s, (expr) => expr.kind === "variable" && expr.variable === variable));
  return [...header.indices].sort((a, b) => place(a) - place(b));
}
