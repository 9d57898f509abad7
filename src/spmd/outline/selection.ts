// Chooses the kernels: procedures that only compute, and the largest such loop nests of the others.
import { hasAliases, mayBeTarget } from "../aliasing";
import { isScalarComponent } from "../components";
import type { Expr, Procedure, Statement, Variable } from "../ir";
import { holdsStrings, withoutOptional } from "../paths";
import {
  bodiesOf,
  twinConstantOf,
  isExpr,
  isLoop,
  isNumeric,
  jumpsOut,
  type Node,
  nodesIn,
  proceduresIn,
  type StatementOf,
  statementsIn,
  wholeOf,
} from "../walk";
import type { Asides } from "./asides";
import { Outliner } from "./captures";
import { type Eligibility, neverReturns } from "./eligibility";
import { closeLoops } from "./exits";
import type { Origins } from "./origins";
import { calleesAmong, reachableFrom } from "../call-graph";

/** A single loop with no more iterations than this costs less than a call. */
const FEW_ITERATIONS = 8;
/** A procedure without loops needs this many nodes for its twin to repay the call. */
const LARGE_PROCEDURE = 150;
/** And this many more for each string, and for each component of a record, that it is given. */
const [STRING_COST, COMPONENT_COST] = [150, 40];

/** What some statements do, leaving aside the procedures that they call. */
interface Summary {
  callees: Set<Procedure>;
  hasAsides: boolean;
  hasLoops: boolean;
  assigns: boolean;
  usesGlobals: boolean;
  size: number;
  /** Found when they are first asked for. */
  lastingTargets?: Expr[];
}

/** A loop that looks through strings for something, as one that compares two options does, mostly ends at once. */
function isStringSearch(loop: Statement): boolean {
  if (!statementsIn(bodiesOf(loop)[0]).some(({ kind }) => kind === "break" || kind === "return")) return false;
  const exprs = nodesIn([loop]).filter(isExpr);
  const callsLoops = (expr: Expr): boolean => expr.kind === "call" && statementsIn(expr.callee.body).some(isLoop);
  return (
    exprs.some(({ type }) => holdsStrings(type)) &&
    statementsIn([loop]).filter(isLoop).length === 1 &&
    !exprs.some((expr) => expr.type.base === "array" || expr.type.base === "real" || callsLoops(expr))
  );
}

const isWorkingLoop = (node: Node): boolean => isLoop(node) && !isStringSearch(node as Statement);

/** Whether the branch ends the procedure or the program, as a check of the arguments does. */
function givesUp(branch: Statement[]): boolean {
  const last = branch.at(-1);
  return last?.kind === "return" || neverReturns(last);
}

/** In nodes. */
function leastWorthCalling({ parameters }: Procedure): number {
  const costOf = ({ type, components = [] }: Variable): number =>
    holdsStrings(type)
      ? STRING_COST
      : components.reduce((sum, { type }) => sum + (isNumeric(type) ? COMPONENT_COST : STRING_COST), 0);
  return parameters.reduce((sum, parameter) => sum + costOf(parameter), LARGE_PROCEDURE);
}

function isLongLoop(loop: Node): boolean {
  if (loop.kind !== "for") return isLoop(loop);
  const [first, last] = [twinConstantOf(loop.first), twinConstantOf(loop.last)];
  const isShort = first !== undefined && last !== undefined && Math.abs(last - first) < FEW_ITERATIONS;
  return !isShort || nodesIn(loop.body).some((node) => isLoop(node) || node.kind === "call");
}

export class Selection {
  /** The procedures that the chosen kernels run. */
  readonly twinned = new Set<Procedure>();
  private readonly summaries = new Map<Statement[], Summary>();

  constructor(
    private readonly eligibility: Eligibility,
    private readonly origins: Origins,
    private readonly asides: Asides,
  ) {}

  /** Whether the procedure becomes a kernel as a whole. */
  takesWhole(procedure: Procedure): boolean {
    const { result, body } = procedure;
    if (!this.eligibility.isTwinnable(procedure) || (result && !isNumeric(result))) return false;
    const bodies = [body, ...statementsIn(body).filter(isLoop).flatMap(bodiesOf)];
    if (this.summaryOf(body).hasAsides && bodies.some((inner) => this.onlyDrives(inner))) return false;
    const parts = [procedure, ...this.calleesOf(body)];
    const isAliasedScalar = (dummy: Variable): boolean =>
      hasAliases(dummy) && withoutOptional(dummy.type).base === "ref";
    if (
      procedure.parameters.some(isAliasedScalar) &&
      parts.some((part) => this.lastingTargetsIn(part.body).some(isScalarComponent))
    )
      return false;
    const summaries = parts.map((part) => this.summaryOf(part.body));
    const recurs = parts.lastIndexOf(procedure) > 0;
    if (
      !recurs &&
      !summaries.some(({ hasLoops }) => hasLoops) &&
      summaries.reduce((sum, { size }) => sum + size, 0) < leastWorthCalling(procedure)
    )
      return false;
    for (const part of parts) this.twinned.add(part);
    return true;
  }

  /** Moves the jumps out of the loops that may become kernels. */
  closeLoopsOf(host: Procedure): void {
    const isTwinnable = this.eligibility.isTwinnable(host);
    host.body = closeLoops(host.body, (loop) => this.isCandidate(loop));
    // A twin may yet call the procedure, and its error exit must be known by the new statements.
    if (isTwinnable) this.eligibility.computesUpToExit(host.body);
  }

  private isCandidate(loop: Statement): boolean {
    if (!isLongLoop(loop) || !this.eligibility.computes(loop) || this.onlyDrives(bodiesOf(loop)[0])) return false;
    if (isStringSearch(loop)) return false;
    // A loop that only chooses what to print would leave WebAssembly all the time.
    const { hasAsides, assigns, callees } = this.summaryOf([loop]);
    return !hasAsides || assigns || callees.size > 0;
  }

  /** Undefined if the loop cannot be a kernel, or should not be. */
  takeNest(loop: Statement, host: Procedure): Outliner | undefined {
    return this.isCandidate(loop) && !jumpsOut([loop]) ? this.take(loop, host, () => true) : undefined;
  }

  /** The same for the whole body of a partitioned nest. */
  takeBody(nest: StatementOf<"nest">, host: Procedure): Outliner | undefined {
    const { body, location } = nest;
    const block: Statement = { kind: "block", location, body };
    if (!this.eligibility.computes(block) || !body.some((s) => isLoop(s) && this.isCandidate(s))) return undefined;
    return this.take(block, host, (outliner) => outliner.canBeBodyOf(nest));
  }

  private take(loop: Statement, host: Procedure, accepts: (outliner: Outliner) => boolean): Outliner | undefined {
    const { eligibility } = this;
    const nest = [loop];
    const callees = [...this.calleesOf(nest)];
    const nested = new Set(callees.flatMap(({ body }) => proceduresIn(wholeOf(body))));
    const internal = callees.filter((callee) => !eligibility.topLevel.procedures.has(callee) && !nested.has(callee));
    const hasAsides = [nest, ...callees.map(({ body }) => body)].some((body) => this.summaryOf(body).hasAsides);
    const sharesGlobals =
      hasAsides || callees.some((callee) => !internal.includes(callee) && this.summaryOf(callee.body).usesGlobals);
    const staysGlobal = (path: Expr): boolean => sharesGlobals && eligibility.isGlobal(path);
    if (eligibility.sourcesIn(nest).some((source) => staysGlobal(source.path) && !eligibility.isLinkable(source)))
      return undefined;
    const lastingTargets = sharesGlobals
      ? [nest, ...callees.map(({ body }) => body)].flatMap((body) => this.lastingTargetsIn(body))
      : [];
    const copies = new Map<Procedure, Procedure>();
    const copied = (procedure: Procedure): Statement => {
      const body = this.asides
        .movedOut(procedure.body, procedure)
        .map((part) => (part.kind === "procedure" ? copied(part.procedure) : part));
      copies.set(procedure, { ...procedure, hot: true, body });
      return { kind: "procedure", procedure: copies.get(procedure)! };
    };
    const body = [...internal.map(copied), ...this.asides.movedOut(nest, host)];
    const outliner = new Outliner(
      { body, copies, location: loop.location ?? host.location, hasAsides, sharesGlobals, staysGlobal, lastingTargets },
      this.origins,
    );
    if (!accepts(outliner) || !outliner.isSound()) return undefined;
    for (const callee of callees) this.twinned.add(callee);
    return outliner;
  }

  private lastingTargetsIn(body: Statement[]): Expr[] {
    const { eligibility } = this;
    return (this.summaryOf(body).lastingTargets ??= eligibility
      .sourcesIn(body)
      .map(({ path }) => path)
      .filter((path) => eligibility.isGlobal(path) && mayBeTarget(path)));
  }

  private summaryOf(body: Statement[]): Summary {
    const { eligibility } = this;
    if (!this.summaries.has(body)) {
      const nodes: Node[] = [];
      eligibility.walkTwinned(body, (node) => nodes.push(node));
      this.summaries.set(body, {
        callees: new Set(calleesAmong(nodes)),
        hasAsides: nodes.some((node) => !isExpr(node) && eligibility.asidesOf(node).length > 0),
        hasLoops: nodes.some(isWorkingLoop),
        assigns: nodes.some(({ kind }) => kind === "assign"),
        usesGlobals: nodes.some((node) => node.kind === "variable" && eligibility.isGlobal(node)),
        size: nodes.length,
      });
    }
    return this.summaries.get(body)!;
  }

  /** Directly or not. */
  private calleesOf(body: Statement[]): Set<Procedure> {
    return reachableFrom(this.summaryOf(body).callees, (callee) => this.summaryOf(callee.body).callees);
  }

  /**
   * Whether the statements, outside their loops, do little but report and call, as a loop over time steps does. A kernel
   * would gain nothing there, and would take asides, or copies of internal procedures, out of their place.
   */
  private onlyDrives(body: Statement[]): boolean {
    const { eligibility } = this;
    const own: Node[] = [];
    eligibility.walkTwinned(body, (node) => own.push(node) && !isLongLoop(node));
    const isLong = (node: Node): boolean =>
      node.kind === "call" ? statementsIn(node.callee.body).some(isLongLoop) : isLongLoop(node);
    const isDisplaced = (node: Node): boolean =>
      node.kind === "call"
        ? isLong(node) && !eligibility.topLevel.procedures.has(node.callee)
        : !isExpr(node) && eligibility.asidesOf(node).length > 0 && !bodiesOf(node).some(givesUp);
    return (
      own.some(isDisplaced) &&
      own.some(isLong) &&
      !own.some(({ kind }) => ["element", "section", "cell"].includes(kind))
    );
  }
}
