// Array assignment, elemental calls, WHERE and FORALL as loops. All of them read everything before they store anything,
// so they store in place only where `Conflicts` shows that no read meets another element's store.
import { index, int, isDesignator, isMapped, not, rootOf } from "../../ir/build";
import { isElemental } from "../../ir/elemental";
import type { Designator, Expr } from "../../ir/expressions";
import type { Independent } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Assign, CallStatement, Forall, Statement, Where } from "../../ir/statements";
import { isNumeric, LOGICAL, type Type } from "../../ir/types";
import { exprsOf, mapExprs, mapOperands, someExpr, someStatement } from "../../ir/walk";
import { mayOverlap } from "../../analysis/aliasing";
import { Conflicts, readsAssociation } from "../../analysis/conflicts";
import type { Effects } from "../../analysis/effects";
import { allOf, existenceTests, iterationTests, mayBeMissing, safetyTests } from "../../analysis/preconditions";
import { Emitter } from "../emitter";
import { minus, plus } from "../../analysis/linear";
import { axisFormats, formatsOf } from "../../analysis/static-mapping";
import { stepsOf, subscriptsOf } from "../../ir/designators";
import { type Control, forEachIndex, sweep } from "./control";
import { deferStores, sidesOf } from "./deferred-stores";
import { type Elements, elementwise, loopOver } from "./elements";
import { ExpressionLowering, isScattered } from "./expressions";
import { Freezer } from "./freezing";
import { OperandCopies } from "./operand-copies";
import { requireSameShape } from "./same-shape";
import { Slices } from "./slices";

const copying = (to: Elements, from: Elements) => (positions: Expr[], into: Emitter) =>
  into.assign(to.at(positions, into) as Designator, from.at(positions, into));

export class AssignmentLowering {
  constructor(
    private readonly effects: Effects,
    private readonly inIteration: boolean,
    private readonly isOn: (name: string) => boolean = () => false,
  ) {}

  lower(statement: Statement, out: Emitter, control: Control = { headers: [], masks: [] }): void {
    if (statement.kind === "where") this.where(statement, out, control);
    else if (statement.kind === "forall") this.forall(statement, out, control);
    else if (statement.kind === "nothing") return;
    else if (control.headers.length > 0)
      this.copyingOnlyIf(targetTests(statement, control), out, (into) => this.underHeaders(statement, into, control));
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
    const freezer = (into: Emitter): Freezer =>
      new Freezer(this.effects, statement, new ExpressionLowering(into, this.inIteration));
    const isOutermost = control.headers.length === 0;
    const called = isOutermost ? freezer(out).withFunctionsCalled(statement) : statement;
    const { location } = out;
    const tests =
      isOutermost && someStatement(statement.body, mayLackTarget)
        ? called.indices.flatMap((range) => iterationTests({ kind: "do", location, target: {}, ...range, body: [] }))
        : [];
    this.copyingOnlyIf(tests, out, (into) => {
      const header = isSingle(statement.body) ? called : freezer(into).header(called, control);
      for (const inner of statement.body)
        this.lower(inner, into, { ...control, headers: [...control.headers, header] });
    });
  }

  /** A FORALL with no active index may name an array that does not exist, which must then not be copied. */
  private copyingOnlyIf(tests: Expr[], out: Emitter, fill: (into: Emitter) => void): void {
    if (tests.length === 0) return fill(out);
    const inner = new Emitter(out.location);
    fill(inner);
    if (inner.allocates) out.when(new ExpressionLowering(out, this.inIteration).value(allOf(tests)), inner.finish());
    else out.add(...inner.statements);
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
        : readsStores(conflicts, target, value, control);
    if (!meetsStores) return this.forallLoops(statement, out, control);
    if (statement.kind === "assign" && this.isOn("small-temporaries") && Slices.suit(target, this.inIteration)) {
      const slices = new Slices(target, indices, conflicts, out);
      const reading = { ...statement, value: slices.readIn(value) };
      const masked = {
        headers: headers.map((header) => ({ ...header, mask: header.mask && slices.readIn(header.mask) })),
        masks: masks.map(slices.readIn),
      };
      if (!readsStores(conflicts, target, reading.value, masked)) {
        out.add(...slices.setUp.statements);
        out.allocates ||= slices.setUp.allocates;
        return this.forallLoops(reading, out, masked);
      }
    }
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
    const lowering = new ExpressionLowering(
      out,
      inIteration,
      (variable) => defined.some((part) => mayOverlap(variable, rootOf(part)!)),
      // The runtime builds a result that is the whole value in place.
      (call) => this.isOn("fewer-results") && !(statement.kind === "assign" && call === statement.value),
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
    const conflicts = statement.kind === "assign" ? new Conflicts(this.effects, statement.target) : undefined;
    const safe = statement.kind === "assign" && this.safeValue(statement, masks, conflicts!, lowering, inIteration);
    if (statement.kind !== "assign" || safe) {
      if (statement.kind === "assign" && safe) parts.set(statement.value, lowering.elements(safe));
      sweep({ axes, guards, listed }, out, (p, into) =>
        into.add(mapExprs(plain, (expr) => parts.get(expr)!.at(p, into))),
      );
      const loop = out.statements.at(-1);
      if (
        loop?.kind === "do" &&
        loop.independent?.derived &&
        statement.kind === "assign" &&
        safe === statement.value &&
        masks.length === 0 &&
        !inIteration
      )
        loop.independent = { ...loop.independent!, copy: plainCopy(statement, parts.get(statement.value)!.result) };
      return;
    }
    const { target, value } = statement;
    const columnRank = masks.length > 0 ? 0 : this.columnRank(target, lowering.withResults(value), conflicts!);
    if (columnRank > 0) return storeByColumns(parts.get(target)!, parts.get(value)!, target.type, columnRank, out);
    const place = subscriptsOf(target).some((subscript) => conflicts!.acrossElements(subscript, false))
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

  /** The value, if it can be stored in place, or the same with copies for some operands. */
  private safeValue(
    { target, value }: Assign,
    masks: Expr[],
    conflicts: Conflicts,
    lowering: ExpressionLowering,
    inIteration: boolean,
  ): Expr | undefined {
    const repeats = subscriptsOf(target).some((subscript) => subscript.rank > 0);
    const isAtFault = (read: Expr): boolean => conflicts.acrossElements(lowering.withResults(read), !repeats);
    if ([...masks, ...subscriptsOf(target)].some(isAtFault)) return undefined;
    if (!isAtFault(value)) return value;
    const allows = { copies: this.isOn("small-temporaries"), tests: this.isOn("overlap-tests") && !inIteration };
    return repeats ? undefined : new OperandCopies(target, conflicts, lowering, allows).safeValue(value);
  }

  /** How many of the first axes a temporary needs, if not all, and if none of those is distributed. Otherwise 0. */
  private columnRank(target: Designator, value: Expr, conflicts: Conflicts): number {
    if (!this.isOn("small-temporaries") || !isNumeric(target.type) || isScattered(target)) return 0;
    let rank = target.rank;
    while (rank > 1 && !conflicts.acrossAxis(value, rank - 1)) rank--;
    // A mapped operand might be fetched for each column.
    const formats = isMapped(target) ? axisFormats(target).slice(0, rank) : someExpr(value, isMapped) ? ["any"] : [];
    return rank < target.rank && formats.every((format) => format === "collapsed") ? rank : 0;
  }
}

function mayLackTarget(statement: Statement): boolean {
  if (statement.kind !== "assign") return false;
  const components = stepsOf(statement.target).filter(({ kind }) => kind === "component");
  return mayBeMissing(rootOf(statement.target)!) || components.some((step) => existenceTests(step).length > 0);
}

/** That the target exists, where the outermost ranges do not tell whether any index is active. */
function targetTests(statement: Statement, { headers }: Control): Expr[] {
  if (!mayLackTarget(statement) || (headers.length === 1 && !headers[0].mask)) return [];
  const indices = headers.flatMap((header) => header.indices.map(({ variable }) => variable));
  return safetyTests(invariantPart(sidesOf(statement)[0], indices));
}

function readsStores(conflicts: Conflicts, target: Designator, value: Expr, { headers, masks }: Control): boolean {
  const controls = [...masks, ...headers.flatMap(exprsOf), ...subscriptsOf(target)];
  return (
    conflicts.acrossIndices(value, masks.length === 0) || controls.some((read) => conflicts.acrossIndices(read, false))
  );
}

/** `A = A(M,:)` as `DO j: COLUMN = A(M,j); A(:,j) = COLUMN`, where a column has the first `rank` axes. */
function storeByColumns(target: Elements, value: Elements, type: Type, rank: number, out: Emitter): void {
  const axes = target.axes.slice(0, rank);
  const storeColumn = (outer: Expr[], into: Emitter): void => {
    const within = (whole: Elements): Elements => ({ axes, at: (inner, body) => whole.at([...inner, ...outer], body) });
    const bounds = axes.map(({ origin, extent }) => ({ lower: origin, upper: minus(plus(origin, extent), int(1)) }));
    const array = into.bind("column", { kind: "newArray", type, rank, bounds });
    const column: Elements = {
      axes,
      at: (inner) =>
        index(
          array,
          axes.map(({ origin }, k) => plus(origin, inner[k])),
        ),
    };
    sweep({ axes }, into, copying(column, within(value)));
    sweep({ axes }, into, copying(within(target), column));
  };
  loopOver(target.axes.slice(rank), out, elementwise(out), storeColumn, rank);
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
