// Joins the loops of neighbouring array statements, which saves memory traffic and the planning of a nest:
//     DO i: A(i) = B(i);  DO i: C(i) = A(i) + 1   =>   DO i: A(i) = B(i);  C(i) = A(i) + 1
// It assumes that whatever one loop defines and the other uses belongs to one iteration (`separatesIterations`), and that
// the statements between can move out of the way (`Effects`). Loops with calls or records are left alone.
import { isMappedArray, refer, rootOf } from "../../ir/build";
import type { Expr, Index } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do, Statement } from "../../ir/statements";
import {
  exprsOf,
  forEachExpr,
  forEachStatement,
  mapAllExprs,
  mapOperands,
  operands,
  someExpr,
  someStatement,
} from "../../ir/walk";
import { VariableSet } from "../../analysis/aliasing";
import type { Effects } from "../../analysis/effects";
import { isShapeInquiry, keyOf, withoutBounds } from "../../analysis/linear";
import { declaredPlace } from "../../analysis/static-mapping";
import { isShapeCheck } from "../../ir/shape-checks";
import { separatesIterations } from "../../analysis/dependence";
import { isInvariantUnder, isOpaqueCall } from "../../analysis/evaluation";

/** More streams than this crowd out each other's cache lines and registers. */
const MOST_ARRAYS = 10;

interface Nest {
  /** Outermost first. */
  loops: Do[];
  body: Statement[];
}

const isOpaque = (expr: Expr): boolean => expr.rank > 0 || expr.kind === "component" || isOpaqueCall(expr);

/** Whether it reaches arrays only by elements, and so not as `TRANSFER(A, 0)` in a FORALL does. */
function namesOnlyElements(expr: Expr): boolean {
  if (isShapeInquiry(expr)) return true;
  const parts = expr.kind === "index" && expr.base.kind === "variable" ? operands(expr).slice(1) : operands(expr);
  return !isOpaque(expr) && parts.every(namesOnlyElements);
}

function nestOf(statement: Statement): Nest | undefined {
  const loops: Do[] = [];
  let body = [statement];
  while (body.length === 1 && body[0].kind === "do" && body[0].independent?.derived && !body[0].independent.copy) {
    loops.push(body[0]);
    body = body[0].body;
  }
  const isPlain = (s: Statement): boolean =>
    ["assign", "if", "let"].includes(s.kind) && exprsOf(s).every(namesOnlyElements);
  return loops.length > 0 && !someStatement(body, (s) => !isPlain(s)) ? { loops, body } : undefined;
}

function elementsOf(body: Statement[]): Index[] {
  const found: Index[] = [];
  forEachStatement(body, (s) =>
    exprsOf(s).forEach((expr) => forEachExpr(expr, (part) => part.kind === "index" && found.push(part))),
  );
  return found;
}

class Fuser {
  constructor(private readonly effects: Effects) {}

  fuse(list: Statement[]): Statement[] {
    const done: Statement[] = [];
    for (const statement of list) {
      const at = done.findLastIndex((earlier) => !this.isMovable(earlier));
      const joined = at >= 0 ? this.join(done[at], done.slice(at + 1), statement) : undefined;
      if (joined) done.splice(at, done.length, ...joined);
      else done.push(statement);
    }
    return done;
  }

  private isMovable(s: Statement): boolean {
    const isScalar =
      (s.kind === "let" && s.variable.dimensions.length === 0) || (s.kind === "assign" && s.target.kind === "variable");
    return (
      s.kind === "nothing" ||
      isShapeCheck(s) ||
      (isScalar && !exprsOf(s).some((expr) => someExpr(expr, (part) => part.kind !== "variable" && isOpaque(part))))
    );
  }

  private commute(a: Statement[], b: Statement[]): boolean {
    const [x, y] = [this.effects.of(a), this.effects.of(b)];
    return !x.defines.overlapsAny([...y.uses, ...y.defines]) && !y.defines.overlapsAny(x.uses);
  }

  private join(first: Statement, between: Statement[], second: Statement): Statement[] | undefined {
    const b = nestOf(second);
    const a = b && nestOf(first);
    const bounds = ({ loops }: Nest): string => loops.map((loop) => exprsOf(loop).map(keyOf)).join(";");
    if (!a || bounds(a) !== bounds(b)) return undefined;
    const [before, after]: Statement[][] = [[], []];
    for (const s of between) {
      const reads = isShapeCheck(s) ? mapAllExprs([s], withoutBounds) : [s];
      (this.commute(reads, [first, ...after]) ? before : after).push(s);
    }
    const renamed = (expr: Expr): Expr => {
      const depth = b.loops.findIndex(({ variable }) => expr.kind === "variable" && expr.variable === variable);
      return depth >= 0 ? refer(a.loops[depth].variable) : mapOperands(expr, renamed);
    };
    const added = mapAllExprs(b.body, renamed);
    const limits = a.loops
      .flatMap(exprsOf)
      .map((value): Statement => ({ kind: "evaluate", location: first.location, value: withoutBounds(value) }));
    if (
      !this.commute(after, [second]) ||
      this.effects.of([...a.body, ...added]).defines.overlapsAny(this.effects.of(limits).uses)
    )
      return undefined;
    if (!this.keepsOrder(a, added) || !pays(a.body, added)) return undefined;
    const reductions = [...a.loops[0].independent!.reductions, ...b.loops[0].independent!.reductions];
    const body = [...a.body, { ...added[0], comments: second.comments }, ...added.slice(1)];
    const [loop] = a.loops.reduceRight(
      (inner, outer): Statement[] => [{ ...outer, body: inner, independent: { ...outer.independent!, reductions } }],
      body,
    );
    return [...before, loop, ...after];
  }

  /** Whatever one body defines and the other uses must belong to a single iteration. */
  private keepsOrder({ loops, body }: Nest, added: Statement[]): boolean {
    const [x, y] = [body, added].map((part) => this.effects.of(mapAllExprs(part, withoutBounds)));
    const elements = elementsOf([...body, ...added]);
    const defined = new VariableSet([...x.defines, ...y.defines, ...loops.map(({ variable }) => variable)]);
    const isInvariant = (expr: Expr): boolean =>
      isInvariantUnder(withoutBounds(expr), (variable) => defined.overlaps(variable));
    const isSeparated = (array: Variable): boolean => {
      const references = elements.filter((element) => rootOf(element) === array).map(({ subscripts }) => subscripts);
      return loops.every(({ variable }) => separatesIterations(references, variable, isInvariant));
    };
    const isSafe = (defines: VariableSet, uses: VariableSet): boolean =>
      [...defines].every((mine) => !uses.findOverlapping(mine, (theirs) => theirs !== mine || !isSeparated(mine)));
    return isSafe(x.defines, y.uses) && isSafe(y.defines, x.uses);
  }
}

/** Both must run best on the same processors. */
function pays(first: Statement[], second: Statement[]): boolean {
  const placesOf = (body: Statement[]): string[] => {
    const targets: Expr[] = [];
    forEachStatement(body, (s) => s.kind === "assign" && s.target.kind === "index" && targets.push(s.target));
    const mapped = elementsOf(body).filter((element) => isMappedArray(rootOf(element)!));
    return (targets.length > 0 ? (targets as Index[]) : mapped.slice(0, 1)).map(declaredPlace);
  };
  const places = new Set([...placesOf(first), ...placesOf(second)]);
  return places.size <= 1 && new Set(elementsOf([...first, ...second]).map(rootOf)).size <= MOST_ARRAYS;
}

export function fuseLoops(body: Statement[], effects: Effects): Statement[] {
  return new Fuser(effects).fuse(body);
}
