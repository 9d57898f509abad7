// Array assignment, WHERE and FORALL as loops. All three read everything before they store anything.
import { index, int, isDesignator, isMapped, not, rootOf } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Independent } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Assign, Forall, Statement, Where } from "../../ir/statements";
import { isNumeric, LOGICAL } from "../../ir/types";
import { exprsOf, mapExprs, mapOperands, someExpr } from "../../ir/walk";
import { mayOverlap } from "../../analysis/aliasing";
import type { Effects } from "../../analysis/effects";
import type { Emitter } from "../emitter";
import { formatsOf } from "../../analysis/static-mapping";
import { Conflicts } from "./conflicts";
import { subscriptsOf } from "../../ir/designators";
import { elementwise, type Elements, loopOver } from "./elements";
import { ExpressionLowering, isScattered, storedType } from "./expressions";
import { requireSameShape } from "./same-shape";
import { isInvariantUnder } from "../../analysis/evaluation";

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
    const { defines } = this.effects.of(body);
    return !isInvariantUnder(expr, (variable) => defines.overlaps(variable));
  }

  /** `expr`, reading copies of whatever `construct` defines. */
  private frozen(expr: Expr, construct: Statement, lowering: ExpressionLowering): Expr {
    if (expr.kind === "variable") return this.isChangedBy(expr, [construct]) ? lowering.snapshot(expr) : expr;
    return mapOperands(expr, (operand) => this.frozen(operand, construct, lowering));
  }

  private underHeaders(statement: Statement, out: Emitter, control: Control): void {
    const { headers, masks } = control;
    if (statement.kind !== "assign" || headers.every((header) => header.independent))
      return this.forallLoops(statement, out, control);
    const { target, value } = statement;
    const indices = headers.flatMap((header) => header.indices);
    const conflicts = new Conflicts(this.effects, target, indices);
    const controls = [...masks, ...headers.flatMap(exprsOf), ...subscriptsOf(target)];
    if (![value, ...controls].some((read) => conflicts.acrossIndices(read)))
      return this.forallLoops(statement, out, control);
    // The values go to a second array first. If the same elements can be found again, only they are copied back.
    const findsAgain = conflicts.meetsOnlyInStep(target) && !controls.some((read) => conflicts.atAll(read));
    const whole = invariantPart(
      target,
      indices.map(({ variable }) => variable),
    );
    const copy = new ExpressionLowering(out, this.inIteration).snapshot(whole, !findsAgain);
    const saved = replaceBase(target, whole, copy);
    this.forallLoops({ ...statement, target: saved }, out, control);
    if (findsAgain) this.forallLoops({ ...statement, value: { ...saved } }, out, control);
    else out.assign(whole, copy);
  }

  private forallLoops(statement: Statement, out: Emitter, { headers, masks }: Control): void {
    const nest = (depth: number, into: Emitter): void => {
      if (depth === headers.length) return this.elementwise(statement, into, masks, true, true);
      const { mask, independent = { ...elementwise(into), forall: true } } = headers[depth];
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
  }

  /** An assignment or elemental call, under WHERE masks. */
  private elementwise(
    statement: Statement,
    out: Emitter,
    masks: Expr[],
    inIteration: boolean,
    mayConflict: boolean,
  ): void {
    const stored = this.effects.definedBy(statement).map((part) => rootOf(part)!);
    const lowering = new ExpressionLowering(out, inIteration, (variable) =>
      stored.some((root) => mayOverlap(variable, root)),
    );
    const plain = { ...statement, comments: undefined };
    const exprs = exprsOf(plain);
    const shaped = statement.kind === "assign" ? statement.target : exprs.find((expr) => expr.rank > 0);
    if (!shaped?.rank || statement.kind === "pointerAssign") return out.add(mapExprs(plain, (e) => lowering.value(e)));
    const parts = new Map(exprs.map((expr) => [expr, lowering.elements(expr)]));
    const conditions = masks.map((mask) => lowering.elements(mask));
    const { axes } = parts.get(shaped)!;
    if (statement.kind === "assign" && masks.length === 0)
      requireSameShape(statement.target, axes, parts.get(statement.value)!.axes, out);
    const sweep = (guards: Elements[], act: (positions: Expr[], into: Emitter) => void): void => {
      const guarded = (positions: Expr[], into: Emitter, depth = 0): void => {
        if (depth === guards.length) return act(positions, into);
        into.when(
          guards[depth].at(positions, into),
          into.nested((inner) => guarded(positions, inner, depth + 1)),
        );
      };
      const listed = exprs.some((expr) => someExpr(expr, isMapped))
        ? undefined
        : [...parts.values()].find(({ listed }) => listed)?.listed;
      if (!listed) return loopOver(axes, out, elementwise(out), (positions, into) => guarded(positions, into));
      for (let position = 0; position < listed; position++) guarded([int(position)], out);
    };
    const copy = (to: Elements, from: Elements) => (positions: Expr[], into: Emitter) =>
      into.assign(to.at(positions, into) as Designator, from.at(positions, into));
    if (statement.kind !== "assign" || !mayConflict || !this.overlaps(statement, masks, parts.get(statement.value)!)) {
      sweep(conditions, (p, into) => into.add(mapExprs(plain, (expr) => parts.get(expr)!.at(p, into))));
      const loop = out.statements.at(-1);
      if (
        loop?.kind === "do" &&
        loop.independent?.derived &&
        statement.kind === "assign" &&
        masks.length === 0 &&
        !inIteration
      )
        loop.independent = { ...loop.independent!, copy: plainCopy(statement, parts.get(statement.value)!.result) };
      return;
    }
    const { target, value } = statement;
    const saved = lowering.elements(lowering.newTemporary("saved", storedType(target), axes, target));
    const place = subscriptsOf(target).some((subscript) =>
      new Conflicts(this.effects, target).acrossElements(subscript, false),
    )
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

  private overlaps({ target, value }: Assign, masks: Expr[], { evaluated }: Elements): boolean {
    const reads = [...(evaluated === value ? [] : [value]), ...masks, ...subscriptsOf(target)].filter(
      (read) => read.rank > 0,
    );
    const repeats = subscriptsOf(target).some((subscript) => subscript.rank > 0);
    return reads.some((read) => new Conflicts(this.effects, target).acrossElements(read, !repeats));
  }
}

/** The two sides, if most elements must move, which the runtime's section copy does with no buffer between. */
function plainCopy({ target, value }: Assign, result: Designator | undefined): Independent["copy"] {
  const isPlain = (side: Designator): boolean =>
    !isScattered(side) &&
    !subscriptsOf(side).some((subscript) =>
      someExpr(
        subscript,
        (part) =>
          part.kind === "call" ||
          (part.kind === "intrinsic" && part.category !== "elemental" && part.category !== "inquiry") ||
          isMapped(part),
      ),
    );
  if (result) return isNumeric(result.type) && isPlain(target) ? { target, value: result } : undefined;
  return isDesignator(value) &&
    value.rank > 0 &&
    isNumeric(value.type) &&
    isMapped(value) &&
    formatsOf(value) !== formatsOf(target) &&
    rootOf(value) !== rootOf(target) &&
    [target, value].every(isPlain)
    ? { target, value }
    : undefined;
}

function isSingle(body: Statement[]): boolean {
  const statements = body.filter((statement) => statement.kind !== "nothing");
  return statements.length === 1 && statements[0].kind === "assign";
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
