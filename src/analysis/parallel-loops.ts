// Does this loop carry a dependence through an array? Unlike `NestFacts`, this also serves loops that are already split.
import { declarationOf, isDesignator, isMapped, rootOf } from "../ir/build";
import { callsOf, type CallSite } from "../ir/call-graph";
import { stepsOf, subscriptsOf } from "../ir/designators";
import type { Designator, Expr } from "../ir/expressions";
import type { Procedure, Variable } from "../ir/program";
import { isShapeFault } from "../ir/shape-checks";
import type { Do, Statement } from "../ir/statements";
import { isNumeric, sameType } from "../ir/types";
import { exprsOf, forEachStatement, operands, someExpr, someStatement } from "../ir/walk";
import { mayOverlap, VariableSet } from "./aliasing";
import { separatesIterations } from "./dependence";
import type { Effects } from "./effects";
import { isInvariantUnder } from "./evaluation";
import { identityOf, isShapeInquiry, withoutBounds } from "./linear";
import { propertiesOf } from "../ir/runtime";

const PLAIN_STATEMENTS = new Set<Statement["kind"]>([
  ...(["assign", "let", "call", "nothing"] as const),
  ...(["if", "select", "do", "while", "block", "scope", "exit", "cycle"] as const),
]);

/** The references of a loop to one variable, or to one component of it. */
interface Group {
  root: Variable;
  /** The components that lead to it. */
  path: Variable[];
  references: Designator[];
  isWritten: boolean;
}

const isAggregate = ({ dimensions, type }: Variable): boolean => dimensions.length > 0 || type.base === "derived";

/** The loops of one procedure. */
export class LoopDependences {
  /** The values of temporaries that name an array or record, and do not copy it. */
  private readonly named = new Map<Variable, Expr>();
  private readonly origins = new Map<Variable, Variable[]>();

  /** `aliased` is from `aliasedDummies`. */
  constructor(
    procedure: Procedure,
    private readonly effects: Effects,
    private readonly aliased: Set<Variable>,
  ) {
    forEachStatement(procedure.body, (s) => {
      if (s.kind === "let" && s.value && (s.value.rank > 0 || !isNumeric(s.variable.type)))
        this.named.set(s.variable, s.value);
      if (s.kind === "nest")
        for (const { variable, value } of s.operands) if (value.rank > 0) this.named.set(variable, value);
    });
  }

  /** Whether no iteration touches an array element that another writes. It says nothing of scalars. */
  isParallel(loop: Do): boolean {
    if (someStatement(loop.body, (s) => this.hidesReferences(s))) return false;
    const { uses, defines } = this.effects.of(loop.body);
    const groups = this.groupsIn(loop.body);
    for (const group of groups) group.isWritten ||= !isAggregate(group.root) && defines.has(group.root);
    const written = groups.filter(({ isWritten, root }) => isWritten && isAggregate(root));
    if (written.length > 0 && [...uses].some((used) => this.aliased.has(used))) return false;
    const named = new Set(groups.map(({ root }) => root));
    const isHidden = (variable: Variable): boolean => !named.has(variable);
    // Called procedures reach only scalars, but one of those may lie within an array.
    const hidden = new VariableSet([...uses].filter(isHidden));
    const hiddenDefined = new VariableSet([...defines].filter(isHidden));
    const isShared = ({ root, isWritten }: Group): boolean =>
      isAggregate(root) && (isWritten ? hidden : hiddenDefined).overlapsAny(this.originsOf(root));
    const isClash = (a: Group, b: Group): boolean =>
      a !== b && (isAggregate(a.root) || isAggregate(b.root)) && this.mayMeet(a, b);
    const changes = (variable: Variable): boolean => variable === loop.variable || defines.overlaps(variable);
    const isInvariant = (expr: Expr): boolean => isInvariantUnder(withoutBounds(expr), changes);
    return (
      written.every((group) => isSeparated(group, loop.variable, isInvariant)) &&
      !groups.some(isShared) &&
      !groups.some((a) => a.isWritten && groups.some((b) => isClash(a, b)))
    );
  }

  /** Whether the statement may reach elements that it does not subscript. */
  private hidesReferences(s: Statement): boolean {
    if (!PLAIN_STATEMENTS.has(s.kind) || isShapeFault(s) || (s.kind === "let" && isAggregate(s.variable))) return true;
    const reachesArrays = ({ callee, args }: CallSite): boolean => {
      const summary = this.effects.summary(callee);
      return (
        !summary || summary.callsUnknown || summary.namesArrays || args.some((arg) => arg?.type.base === "derived")
      );
    };
    const isOpaque = (expr: Expr): boolean =>
      isMapped(expr) ||
      (expr.kind === "runtime" && operands(expr).some(({ rank, type }) => rank > 0 || !isNumeric(type)));
    return callsOf(s).some(reachesArrays) || exprsOf(s).some((expr) => someExpr(withoutBounds(expr), isOpaque));
  }

  private groupsIn(body: Statement[]): Group[] {
    const groups = new Map<string, Group>();
    forEachStatement(body, (s) => {
      const defined = this.effects.definedBy(s);
      const visit = (expr: Expr): void => {
        if (isShapeInquiry(expr)) return;
        const root = rootOf(expr);
        if (!root || !isDesignator(expr)) return operands(expr).forEach(visit);
        const path = stepsOf(expr).flatMap((step) => (step.kind === "component" ? step.component : []));
        const key = [root, ...path].map(identityOf).join();
        if (!groups.has(key)) groups.set(key, { root, path, references: [], isWritten: false });
        groups.get(key)!.references.push(expr);
        groups.get(key)!.isWritten ||= defined.includes(expr);
        subscriptsOf(expr).forEach(visit);
      };
      exprsOf(s).forEach(visit);
    });
    return [...groups.values()];
  }

  /** The variables whose memory this one may name. */
  private originsOf(variable: Variable): Variable[] {
    const value = this.named.get(variable);
    if (!value) return [variable];
    if (!this.origins.has(variable)) this.origins.set(variable, [...new Set([variable, ...this.sourcesOf(value)])]);
    return this.origins.get(variable)!;
  }

  private sourcesOf(value: Expr): Variable[] {
    const root = rootOf(value);
    if (root) return this.originsOf(root);
    const isFresh =
      value.kind === "runtime" ? !value.receiver && propertiesOf(value.name).fresh : value.kind === "newArray";
    if (isFresh || (value.rank === 0 && isNumeric(value.type))) return [];
    // The runtime makes a view of the arrays that it is given, or else of those behind the object that it is asked.
    const arrays = value.kind === "runtime" ? operands(value).filter(({ rank }) => rank > 0) : [];
    const sources = (arrays.length > 0 ? arrays : operands(value)).flatMap((operand) => this.sourcesOf(operand));
    return value.kind === "call" && value.callee.procedure?.result?.pointer
      ? [...sources, value.callee.procedure.result]
      : sources;
  }

  private mayMeet(a: Group, b: Group): boolean {
    const followsPointer = ({ path }: Group): boolean => path.some(({ pointer }) => pointer);
    if (a.root === b.root && !followsPointer(a) && !followsPointer(b))
      return a.path.every((component, k) => component === (b.path[k] ?? component));
    // Only COMMON and EQUIVALENCE give one place two types.
    const [x, y] = [a, b].map(({ references }) => references[0].type);
    const isRetyped = [a, b].every(({ root }) => this.originsOf(root).some(({ storage }) => storage.class === "block"));
    if (
      isNumeric(x) &&
      isNumeric(y) &&
      !sameType(x, y) &&
      !isRetyped &&
      !this.named.has(a.root) &&
      !this.named.has(b.root)
    )
      return false;
    const theirs = this.originsOf(b.root);
    return this.originsOf(a.root).some((mine) => theirs.some((other) => mayOverlap(mine, other)));
  }
}

/** Whether different values of the index reach different elements of the group. */
function isSeparated({ references }: Group, index: Variable, isInvariant: (expr: Expr) => boolean): boolean {
  // A scalar component is like any other scalar.
  if (references.every((reference) => reference.rank === 0 && subscriptsOf(reference).length === 0)) return true;
  const lists = references.map((reference) => {
    const steps = stepsOf(reference);
    const indices = steps.flatMap((step) => (step.kind === "index" ? step : []));
    // The pointers of different elements may have one target.
    const lastPointer = steps.findLastIndex((step) => declarationOf(step)?.pointer);
    if (steps.some((step, k) => step.kind === "index" && k < lastPointer)) return undefined;
    return reference.rank > 0 && steps.at(-1)?.kind !== "index"
      ? undefined
      : indices.flatMap((step) => step.subscripts);
  });
  return lists.every((list) => list?.length === lists[0]?.length) && separatesIterations(lists, index, isInvariant);
}
