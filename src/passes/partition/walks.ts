// A serial loop that visits few of an array's elements, or reads or writes them, gets no copy of all that it might reach:
//     DO j = 1, M: at = T(at, j)   =>   window = windowOn(T); DO j = 1, M: at = window.get(at, j)
// The window fetches blocks as the loop comes to them. Values that only go into output are fetched for the writer alone.
// Assumes: the loop defines an array with a window by no more than assignments to its elements, which go through the
// window; all processors make the same fetches; and those that do not write can do with zeros (`onlyWritten`).
import { int, refer, rootOf, temporary } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr, Index } from "../../ir/expressions";
import type { Variable } from "../../ir/program";
import type { Do, Io, Statement, While } from "../../ir/statements";
import { INTEGER, opaque } from "../../ir/types";
import { exprsOf, mapBodies, mapExprs, mapOperands, operands, someStatement } from "../../ir/walk";
import { type Access, formAt, NestFacts, subscriptAt } from "../../analysis/accesses";
import { stepOf } from "../../analysis/dependence";
import type { Effects } from "../../analysis/effects";
import { isMappedElement, onlyWritten } from "../../analysis/element-reads";
import { hasOpaqueCall } from "../../analysis/evaluation";
import { keyOf, type Linear, tripCount } from "../../analysis/linear";
import { distributedAxes, isReplicated } from "../../analysis/static-mapping";
import { Emitter, list, member, runtime } from "../emitter";
import type { Remark } from "../remarks";
import type { Keeping } from "./keeping";
import type { Plan } from "./plan";

/** A walk pays if the array has this many elements for each step. */
const SPARSENESS = 16;
/** Up to this many elements, one copy costs less than a few fetches. */
const SMALL_ARRAY = 4096;

/** The facts of a DO WHILE, or of an output list with implied DOs, if it visits single elements of mapped arrays. */
export function walkWithin(statement: While | Io, effects: Effects): NestFacts | undefined {
  const repeats =
    statement.kind === "while" ||
    (statement.operation === "write" && (statement.body ?? statement.items.some(({ kind }) => kind === "impliedDo")));
  if (!repeats || !effects.of([statement]).touchesMapped) return undefined;
  const { location } = statement;
  const variable = temporary("once", INTEGER, location);
  const once: Do = { kind: "do", location, target: {}, variable, first: int(1), last: int(1), body: [statement] };
  const facts = new NestFacts(once, effects);
  const hasNests =
    statement.kind === "while" &&
    facts.mapped.some(({ loops, statement }) => loops.length > 1 && statement.kind !== "io");
  return facts.mapped.length > 0 && !hasNests && Walk.suits(facts) ? facts : undefined;
}

/** The product, if all are known. */
const productOf = (factors: Expr[]): number =>
  factors.reduce((all, factor) => all * (presentValueOf(factor) ?? NaN), 1);

/** An estimate: whether the reference touches far less than the box that would be fetched for it. */
function isSparse(access: Access, facts: NestFacts): boolean {
  const { array, loops } = access;
  const varying = array.dimensions.filter((_, axis) => !facts.isInvariant(subscriptAt(access, axis) ?? refer(array)));
  const steps = productOf(loops.map((loop) => tripCount(loop.first, loop.last, stepOf(loop))));
  const size = productOf(
    varying.map(({ lower, upper }) => (lower && upper ? tripCount(lower, upper, int(1)) : refer(array))),
  );
  const isIrregular = ({ terms }: Linear): boolean =>
    [...terms.values()].some(
      ({ expr }) => !facts.isInvariant(expr) && !loops.some(({ variable }) => keyOf(refer(variable)) === keyOf(expr)),
    );
  const hasFewerLoops = loops.length + Number(facts.hasWhile) < varying.length;
  const jumpsAbout = distributedAxes(array).some((axis) => formAt(access, axis) && isIrregular(formAt(access, axis)!));
  if (size <= SMALL_ARRAY) return false;
  if (facts.hasWhile || Number.isNaN(steps * size)) return hasFewerLoops;
  return (hasFewerLoops || jumpsAbout) && steps * SPARSENESS <= size;
}

/** Whether the loop round the reference spends its time on input or output. */
function isBesideIo({ loops, expr }: Access, facts: NestFacts, output: Set<Expr>): boolean {
  const loop = loops.at(-1)!;
  return (
    output.has(expr) ||
    loop.body.some(({ kind }) => kind === "io") ||
    facts.mapped.some((other) => other.statement.kind === "io" && other.loops.at(-1) === loop)
  );
}

/** Whether fetching on demand should beat fetching once all that the loop may reach. `stay` need no copy either way. */
export function isWalk(facts: NestFacts, stay: Set<Variable> = new Set()): boolean {
  const fetched = facts.mapped.filter(({ array }) => !stay.has(array) && distributedAxes(array).length > 0);
  const isFixed = ({ expr }: Access): boolean => operands(expr).slice(1).every(facts.isInvariant);
  const moving = fetched.filter((access) => !isFixed(access));
  const output = onlyWritten([facts.nest]);
  return moving.length > 0 && moving.every((access) => isBesideIo(access, facts, output) || isSparse(access, facts));
}

/** Whether each turn does I/O, beside inner loops that can run where their data lies. It then needs no copy of that. */
export function listsParts(
  { nest, mapped }: NestFacts,
  { guarded }: Plan,
  planOf: (loop: Do) => Plan | undefined,
): boolean {
  const inner = mapped.flatMap(({ array, loops }) => (guarded?.has(array) ? [] : loops.slice(1, 2)));
  const doesIo = (s: Statement): boolean => s.kind === "io" || (s.kind === "scope" && s.body.some(doesIo));
  return nest.body.some(doesIo) && inner.length > 0 && inner.every((loop) => planOf(loop));
}

export class Walk {
  private readonly windows = new Map<string, Expr>();
  private readonly arrays: Variable[];
  private readonly out: Emitter;

  constructor(
    private readonly facts: NestFacts,
    private readonly keeping: Keeping,
    private readonly remarks: Remark[],
  ) {
    this.out = new Emitter(facts.nest.location);
    this.arrays = [...new Set(facts.mapped.map(({ array }) => array))].filter((array) => this.canHaveWindow(array));
  }

  /** Whether the loop only visits elements, so that nothing in it needs to be split. */
  static suits({ nest, mapped }: NestFacts): boolean {
    const output = onlyWritten([nest]);
    const isElementwise = ({ expr, startsSequence, loops, statement }: Access): boolean =>
      (statement.kind === "io" || (expr.rank === 0 && !startsSequence)) &&
      loops.every((loop) => loop === nest || !loop.independent || (output.has(expr) && !loop.independent.copy));
    const isDirected = (s: Statement): boolean =>
      s.kind === "region" || (s.kind === "do" && s.independent !== undefined && !s.independent.derived);
    return mapped.every(isElementwise) && !someStatement([nest], isDirected);
  }

  /** `lower` gets the statement with its windows in place. */
  write(statement: Statement, lower: (statement: Statement) => Statement[]): Statement[] {
    const { out } = this;
    out.add(...lower({ ...this.rewrite(statement, onlyWritten([statement])), comments: undefined }));
    return out.finish(statement.comments);
  }

  private canHaveWindow(array: Variable): boolean {
    const { summary, calleeDefines } = this.facts;
    const accesses = this.facts.accessesOf(array);
    const isPlainStore = ({ expr, statement }: Access): boolean =>
      statement.kind === "assign" && statement.target === expr && isMappedElement(expr) && !hasOpaqueCall(expr);
    const isSequence = ({ startsSequence, statement, expr }: Access): boolean =>
      startsSequence ||
      statement.kind === "intrinsicCall" ||
      (statement.kind === "io" && exprsOf({ ...statement, items: [] }).includes(expr));
    return (
      !isReplicated(array) &&
      !summary.callsUnknown &&
      !calleeDefines.overlaps(array) &&
      !this.facts.inner.has(array) &&
      !summary.defines.findOverlapping(array, (other) => other !== array) &&
      accesses.some(({ writes, expr }) => !writes && isMappedElement(expr)) &&
      accesses.every((access) => !isSequence(access) && (!access.writes || isPlainStore(access)))
    );
  }

  private hasWindow(expr: Expr): expr is Index {
    return isMappedElement(expr) && this.arrays.includes(rootOf(expr)!);
  }

  private rewrite(s: Statement, written: Set<Expr>): Statement {
    const { location, comments } = s;
    const fetched = (expr: Expr): Expr =>
      this.hasWindow(expr)
        ? member(this.windowFor(expr, s, written.has(expr)), "get", subscriptsOf(expr), expr.type)
        : mapOperands(expr, fetched);
    const subscriptsOf = (element: Index): Expr[] => (element.subscripts as Expr[]).map(fetched);
    if (s.kind === "assign" && this.hasWindow(s.target)) {
      const value = member(this.windowFor(s.target, s, false), "set", [list(subscriptsOf(s.target)), fetched(s.value)]);
      return { kind: "evaluate", location, comments, value };
    }
    const own = mapExprs(s, fetched);
    return mapBodies(own, (body) => body.map((inner) => this.rewrite(inner, written)));
  }

  /** The references of an output list may run far apart, so each has a window of its own. */
  private windowFor(element: Index, { location }: Statement, isOutput: boolean): Expr {
    const array = rootOf(element)!;
    const isForWriter = isOutput && !this.facts.isWritten(array);
    const key = keyOf(isForWriter ? element : element.base);
    const whither = isForWriter
      ? "for the first processor, which writes them"
      : "on every processor, as they are needed";
    const message = `blocks of '${array.spelling}' are fetched ${whither}`;
    const isKnown = this.remarks.some((known) => known.location === location && known.message === message);
    if (!isKnown && !this.facts.accessesOf(array).some((access) => access.expr === element && access.writes))
      this.remarks.push({ location, kind: "communication", message });
    if (!this.windows.has(key)) {
      const value = runtime(isForWriter ? "writersWindowOn" : "windowOn", [element.base], opaque("ElementWindow"));
      this.windows.set(key, (this.keeping.placeFor(array, []) ?? this.out).bind(`${array.name}Window`, value));
    }
    return this.windows.get(key)!;
  }
}
