// Array assignment, elemental calls, WHERE and FORALL as loops. All of them read everything before they store anything,
// so they store in place only where `Conflicts` shows that no read meets another element's store.
import { isDesignator, isMapped, not, rootOf } from "../../ir/build";
import { isElemental } from "../../ir/elemental";
import type { Designator, Expr } from "../../ir/expressions";
import type { Independent } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Assign, CallStatement, Forall, Statement, Where } from "../../ir/statements";
import { isNumeric, LOGICAL } from "../../ir/types";
import { exprsOf, mapExprs, mapOperands, someExpr } from "../../ir/walk";
import { mayOverlap } from "../../analysis/aliasing";
import { Conflicts, readsAssociation } from "../../analysis/conflicts";
import type { Effects } from "../../analysis/effects";
import type { Emitter } from "../emitter";
import { formatsOf } from "../../analysis/static-mapping";
import { stepsOf, subscriptsOf } from "../../ir/designators";
import { type Control, forEachIndex, sweep } from "./control";
import { deferStores, sidesOf } from "./deferred-stores";
import type { Elements } from "./elements";
import { ExpressionLowering, isScattered } from "./expressions";
import { Freezer } from "./freezing";
import { requireSameShape } from "./same-shape";

const copying = (to: Elements, from: Elements) => (positions: Expr[], into: Emitter) =>
  into.assign(to.at(positions, into) as Designator, from.at(positions, into));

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
    else this.elementwise(statement, out, control.masks, this.inIteration);
  }

  private where(statement: Where, out: Emitter, control: Control): void {
    const { body, otherwise } = statement;
    const freezer = new Freezer(this.effects, statement, new ExpressionLowering(out, this.inIteration));
    const mask = isSingle([...body, ...otherwise]) ? statement.mask : freezer.mask(statement.mask, control);
    for (const inner of body) this.lower(inner, out, { ...control, masks: [...control.masks, mask] });
    for (const inner of otherwise) this.lower(inner, out, { ...control, masks: [...control.masks, not(mask)] });
  }

  private forall(statement: Forall, out: Emitter, control: Control): void {
    const freezer = new Freezer(this.effects, statement, new ExpressionLowering(out, this.inIteration));
    const called = control.headers.length === 0 ? freezer.withFunctionsCalled(statement) : statement;
    const header = isSingle(statement.body) ? called : freezer.header(called, control);
    for (const inner of statement.body) this.lower(inner, out, { ...control, headers: [...control.headers, header] });
  }

  private underHeaders(statement: Statement, out: Emitter, control: Control): void {
    const { headers, masks } = control;
    if (headers.every((header) => header.independent)) return this.forallLoops(statement, out, control);
    const [target, value] = sidesOf(statement);
    const indices = headers.flatMap((header) => header.indices);
    const conflicts = new Conflicts(this.effects, target, indices);
    const controls = [...masks, ...headers.flatMap(exprsOf), ...subscriptsOf(target)];
    const meetsStores =
      statement.kind === "pointerAssign"
        ? [value, ...controls, ...("base" in target ? [target.base] : [])].some((read) =>
            readsAssociation(read, target),
          )
        : conflicts.acrossIndices(value, masks.length === 0) ||
          controls.some((read) => conflicts.acrossIndices(read, false));
    if (!meetsStores) return this.forallLoops(statement, out, control);
    const whole = invariantPart(
      target,
      indices.map(({ variable }) => variable),
    );
    // A copy of the whole has no room of its own for what its pointers and allocatables lead to.
    const leavesWhole = stepsOf(target)
      .slice(stepsOf(whole).length)
      .some((step) => step.kind === "component" && (step.component.pointer ?? step.component.allocatable));
    const hasNoSize = whole.kind === "variable" && whole.variable.shape === "assumedSize";
    if (statement.kind !== "assign" || leavesWhole || hasNoSize) return deferStores(statement, control, out);
    // The values go to a second array first. If the same elements can be found again, only they are copied back.
    const findsAgain = conflicts.meetsOnlyInStep(target) && !controls.some((read) => conflicts.atAll(read));
    const copy = new ExpressionLowering(out, this.inIteration).snapshot(whole, !findsAgain);
    const saved = replaceBase(target, whole, copy);
    this.forallLoops({ ...statement, target: saved }, out, control);
    if (findsAgain) this.forallLoops({ ...statement, value: { ...saved } }, out, control);
    else out.assign(whole, copy);
  }

  private forallLoops(statement: Statement, out: Emitter, { headers, masks }: Control): void {
    const walked = statement.kind === "assign" ? statement.target : undefined;
    forEachIndex(headers, out, { walked }, (into) => this.elementwise(statement, into, masks, true));
  }

  /** An assignment or call, under WHERE masks. */
  private elementwise(statement: Statement, out: Emitter, masks: Expr[], inIteration: boolean): void {
    const defined = this.effects.definedBy(statement);
    const lowering = new ExpressionLowering(out, inIteration, (variable) =>
      defined.some((part) => mayOverlap(variable, rootOf(part)!)),
    );
    const plain = { ...statement, comments: undefined };
    const exprs = exprsOf(plain);
    const isElementalCall = statement.kind === "call" && isElemental(statement.callee);
    const shaped =
      statement.kind === "assign"
        ? statement.target
        : isElementalCall
          ? [...defined, ...exprs].find((expr) => expr.rank > 0)
          : undefined;
    if (!shaped?.rank) return out.add(mapExprs(plain, (expr) => lowering.value(expr)));
    const parts = new Map(exprs.map((expr) => [expr, lowering.elements(expr)]));
    const guards = masks.map((mask) => lowering.elements(mask));
    const { axes } = parts.get(shaped)!;
    if (statement.kind === "assign" && masks.length === 0)
      requireSameShape(statement.target, axes, parts.get(statement.value)!.axes, out);
    const listed = exprs.some((expr) => someExpr(expr, isMapped))
      ? undefined
      : [...parts.values()].find(({ listed }) => listed)?.listed;
    const save = (value: Expr, like: Expr): Elements => {
      const saved = lowering.elements(lowering.newTemporary("saved", lowering.storedType(like), axes, like));
      sweep({ axes, guards, listed }, out, copying(saved, parts.get(value)!));
      return saved;
    };
    if (statement.kind === "call")
      for (const arg of this.overlappingArguments(statement, defined)) parts.set(arg, save(arg, arg));
    if (statement.kind !== "assign" || !this.overlaps(statement, masks, parts.get(statement.value)!)) {
      sweep({ axes, guards, listed }, out, (p, into) =>
        into.add(mapExprs(plain, (expr) => parts.get(expr)!.at(p, into))),
      );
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
    const place = subscriptsOf(target).some((subscript) =>
      new Conflicts(this.effects, target).acrossElements(subscript, false),
    )
      ? lowering.elements(withStoredVectors(target, lowering))
      : parts.get(target)!;
    const saved = save(value, target);
    if (masks.length === 0) return sweep({ axes, listed }, out, copying(place, saved));
    const chosen = lowering.elements(lowering.newTemporary("chosen", LOGICAL, axes, target));
    const flag = (value: boolean): Elements => lowering.elements({ kind: "literal", type: LOGICAL, rank: 0, value });
    sweep({ axes, listed }, out, copying(chosen, flag(false)));
    sweep({ axes, guards, listed }, out, copying(chosen, flag(true)));
    sweep({ axes, guards: [chosen], listed }, out, copying(place, saved));
  }

  /** The arguments that an elemental call only reads, and that show elements which it defines at another position. */
  private overlappingArguments(call: CallStatement, defined: Expr[]): Expr[] {
    const stores = defined.map((target) => new Conflicts(this.effects, target as Designator));
    return exprsOf(call).filter(
      (arg) =>
        !defined.includes(arg) &&
        !(arg.kind === "variable" && arg.variable.optional) &&
        stores.some((conflicts) => conflicts.acrossElements(arg, true)),
    );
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
  return mapOperands(target, (operand) => {
    if ("base" in target && operand === target.base) return withStoredVectors(operand as Designator, lowering);
    const { type, rank } = operand;
    return rank > 0 ? lowering.value({ kind: "unary", operator: "parentheses", type, rank, operand }) : operand;
  }) as Designator;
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
