// Decides what may run in WebAssembly: arithmetic, strings, records, control flow, views of arrays, and calls of procedures
// that hold nothing else. A branch, or the error exit at the end of a procedure, may also hold asides, such as a PRINT or
// a STOP, for which the twin calls TypeScript.
import { additionOf, isTouched } from "../additions";
import { hasAliases } from "../aliasing";
import { use } from "../build";
import { pathTo, plainComponentsOf, wholeRecordsIn } from "../components";
import type { Expr, Procedure, Statement, Variable } from "../ir";
import { canFollow, crosses, elementOf, isLength, isScalar, isSource, isString, mayFail, rootOf } from "../paths";
import { overlaidBy, recordAssignmentOf, referredField } from "../twin-operations";
import {
  bodiesOf,
  childrenOf,
  isExpr,
  isLoop,
  isNumeric,
  isShapeFault,
  proceduresIn,
  wholeOf,
  jumpsOut,
  type Node,
  nodesIn,
  runtimePropertiesOf,
  statementsIn,
  targetsOf,
  walk,
} from "../walk";
import { Accesses } from "./accesses";
import { type Allowed, isRecord, Operations } from "./operations";
import { staysOutOfHeap } from "./supplies";

/** The statements of a branch, from `from` up to `to`, that stay in TypeScript. */
export interface Span {
  from: number;
  to: number;
}

/** What the program declares outside its procedures. */
export interface TopLevel {
  procedures: Set<Procedure>;
  variables: Set<Variable>;
  /** The strings among them that stay out of the heap, and so out of the reach of twins. */
  outOfHeap: Set<Variable>;
}

/** A path by which statements reach their data. */
interface Source {
  path: Expr;
  /** It is assigned, or is an array that lies outside the heap. */
  needsCopyBack: boolean;
}

const JUMPS = new Set(["break", "continue", "return"]);

export const neverReturns = (statement: Statement | undefined): boolean =>
  statement?.kind === "evaluate" && !!runtimePropertiesOf(statement.value).neverReturns;

export function recordsDeclaredIn(body: Statement[]): Variable[] {
  return statementsIn(body).flatMap((s) => (s.kind === "let" && isRecord(s.variable) ? [s.variable] : []));
}

const recordsOf = ({ parameters, body }: Procedure): Variable[] => [
  ...parameters.filter(isRecord),
  ...recordsDeclaredIn(body),
];

/** `statements` are those of all modules. */
export function topLevelOf(statements: Statement[]): TopLevel {
  const declarations = statements.filter((statement) => statement.kind === "let");
  const variablesOf = (some: typeof declarations): Set<Variable> => new Set(some.map(({ variable }) => variable));
  return {
    procedures: new Set(proceduresIn(statements)),
    variables: variablesOf(declarations),
    outOfHeap: variablesOf(declarations.filter(staysOutOfHeap)),
  };
}

export class Eligibility {
  private readonly operations: Operations;
  private statementVerdicts = new Map<Statement, boolean>();
  private readonly procedureVerdicts = new Map<Procedure, boolean>();
  /** By the statement that each follows. */
  private readonly errorExits = new Map<Statement, Statement[]>();
  /** Those being looked at, and whether they have been taken to be eligible meanwhile. */
  private readonly pending = new Map<Procedure, boolean>();

  constructor(
    readonly topLevel: TopLevel,
    allowed: Allowed = { strings: true, records: true },
  ) {
    this.operations = new Operations(allowed, (procedure) => this.isTwinnable(procedure));
  }

  computes(statement: Statement): boolean {
    const verdict = this.statementVerdicts.get(statement) ?? this.judge(statement);
    this.statementVerdicts.set(statement, verdict);
    return verdict;
  }

  isTwinnable(procedure: Procedure): boolean {
    const { parameters, result, body } = procedure;
    if (this.pending.has(procedure)) {
      this.pending.set(procedure, true);
      // Only what need not be inlined can call itself.
      return this.topLevel.procedures.has(procedure) && (!result || isNumeric(result)) && !parameters.some(isRecord);
    }
    if (this.procedureVerdicts.has(procedure)) return this.procedureVerdicts.get(procedure)!;
    this.pending.set(procedure, false);
    const isInReach = (source: Source): boolean =>
      this.isGlobal(source.path) ? this.isLinkable(source) : this.canFollow(source.path);
    const isGiven = (parameter: Variable): boolean =>
      isRecord(parameter)
        ? this.operations.allowed.records && !hasAliases(parameter)
        : this.operations.holds(parameter.type);
    const verdict =
      parameters.every(isGiven) &&
      this.canReturn(procedure) &&
      this.computesUpToExit(body) &&
      this.sourcesIn(body).every(isInReach) &&
      this.takesApart(procedure);
    if (!verdict && this.pending.get(procedure)) {
      this.statementVerdicts = new Map();
      for (const [other, held] of this.procedureVerdicts) {
        if (!held) continue;
        this.procedureVerdicts.delete(other);
        for (const record of recordsOf(other)) record.components = undefined;
      }
    }
    this.pending.delete(procedure);
    this.procedureVerdicts.set(procedure, verdict);
    return verdict;
  }

  isGlobal(path: Expr): boolean {
    return this.topLevel.variables.has(rootOf(path)!);
  }

  /** Whether the runtime can hand this lasting data to twins that do not get it as an argument. */
  isLinkable({ path, needsCopyBack }: Source): boolean {
    const isOutOfHeap = this.topLevel.outOfHeap.has(rootOf(path)!) && !isLength(path);
    return !needsCopyBack && !mayFail(path) && !isOutOfHeap && crosses(path.type);
  }

  sourcesIn(body: Statement[]): Source[] {
    const sources: Source[] = [];
    const targets = new Set<Expr>();
    this.walkTwinned(body, (node) => {
      for (const target of targetsOf(node)) targets.add(target);
      if (node.kind === "for") sources.push({ path: targetsOf(node)[0], needsCopyBack: true });
      for (const [record, components] of wholeRecordsIn(node))
        for (const component of components) {
          const { type, written } = component;
          sources.push({
            path: pathTo(record, component),
            needsCopyBack: isScalar(type) ? written : type.base === "array",
          });
        }
      const field = isExpr(node) && referredField(node);
      if (field) sources.push({ path: field, needsCopyBack: true });
      if (!isExpr(node) || !isSource(node)) return true;
      if (!isRecord(node) && rootOf(node)!.constant === undefined)
        sources.push({ path: node, needsCopyBack: targets.has(node) });
      return false;
    });
    return sources;
  }

  /** Of statements that compute: visits all but their asides. */
  walkTwinned(body: Statement[], visit: (node: Node) => unknown): void {
    const skipped = new Set<Node>(statementsIn(body).flatMap((statement) => this.asidesOf(statement).flat()));
    walk(body, (node) => !skipped.has(node) && visit(node));
  }

  /** Whether the rest of the statement's body is an error exit, and so counts as a branch. */
  precedesExit(statement: Statement): boolean {
    return this.errorExits.has(statement);
  }

  /** Those directly in the branches of a statement that computes, or in the error exit after it. */
  asidesOf(statement: Statement): Statement[][] {
    if (statement.kind !== "if" && statement.kind !== "switch" && statement.kind !== "block") return [];
    const branches = [...(statement.kind === "block" ? [] : bodiesOf(statement)), this.errorExits.get(statement) ?? []];
    return branches.flatMap((branch) => this.asidesIn(branch).map(({ from, to }) => branch.slice(from, to)));
  }

  /** One from the first statement that does not compute to the last, but for the jumps and loops between them. */
  asidesIn(branch: Statement[]): Span[] {
    const spans: Span[] = [];
    let isOpen = false;
    for (const [k, statement] of branch.entries()) {
      if (this.computes(statement)) {
        isOpen &&= !jumpsOut([statement]) && !statementsIn([statement]).some(isLoop);
        continue;
      }
      if (!isOpen) spans.push({ from: k, to: k });
      const span = spans.at(-1)!;
      [isOpen, span.to] = [true, k + 1];
      // What an aside declares is visible only there.
      if (branch.slice(span.from, span.to).some(({ kind }) => kind === "let")) {
        span.to = 1 + branch.findLastIndex(({ kind }) => !JUMPS.has(kind));
        break;
      }
    }
    return spans;
  }

  /** An error exit is what a procedure prints, or stops with, unless it has returned: `IF (OK) RETURN; PRINT ...; STOP`. */
  computesUpToExit(body: Statement[]): boolean {
    const failing = body.findIndex((statement) => !this.computes(statement));
    if (failing < 0) return true;
    const mayReturn = (s: Statement): boolean =>
      (s.kind === "if" || s.kind === "block") && statementsIn([s]).some(({ kind }) => kind === "return");
    const last = body.slice(0, failing).findLastIndex(mayReturn);
    const exit = body.slice(last + 1);
    const onlyReports = (s: Statement): boolean =>
      s.kind === "evaluate" ? s.value.kind === "runtime" : bodiesOf(s).length === 0 && this.computes(s);
    const stops = neverReturns(exit.findLast(({ kind }) => kind !== "return"));
    if (last < 0 || !(stops || exit.every(onlyReports)) || !this.isBranch(exit)) return false;
    this.errorExits.set(body[last], exit);
    return true;
  }

  private canFollow(path: Expr): boolean {
    return (
      path.kind === "variable" || (canFollow(path) && (this.operations.allowed.records || !isRecord(rootOf(path)!)))
    );
  }

  private canReturn({ result, body }: Procedure): boolean {
    if (!result || isNumeric(result)) return true;
    if (result.base === "array") return elementOf(result) !== undefined;
    if (result.base === "record") return this.operations.allowed.records && plainComponentsOf(result) !== undefined;
    // The end of a scope might free the string.
    return isString(result) && this.operations.allowed.strings && !body.some(({ kind }) => kind === "scope");
  }

  /** Notes on each of the procedure's records the components that it uses. False if a twin cannot hold some record as those. */
  private takesApart(procedure: Procedure): boolean {
    const [records, { body }] = [recordsOf(procedure), procedure];
    if (records.length === 0) return true;
    const accesses = new Accesses();
    for (const part of [body, ...proceduresIn(wholeOf(body)).map((inner) => inner.body)])
      this.walkTwinned(part, (node) => {
        if (!isExpr(node)) walk(this.asidesOf(node).flat(), accesses.inAside);
        return accesses.inTwin(node);
      });
    const found = records.map((record) => accesses.componentsOf(use(record)));
    if (found.includes(undefined)) return false;
    records.forEach((record, k) => (record.components = found[k]));
    return true;
  }

  /** An aside costs a call each time, so it must be something slow already: a transfer, a call, or the end. */
  private canStayAside(statements: Statement[]): boolean {
    const nodes = nodesIn(statements);
    const isOutOfPlace = (node: Node): boolean => {
      const named = node.kind === "call" ? node.callee : node.kind === "procedure" && node.procedure;
      if (named && !this.topLevel.procedures.has(named)) return true;
      if (isExpr(node) && isTouched(node.type)) return true;
      if (isExpr(node))
        return node.type.base === "array"
          ? node.type.distributed === true
          : node.type.base === "ref" && node.type.element.base === "optional";
      return targetsOf(node).some(
        ({ kind, type }) => kind === "variable" && !(isScalar(type) && this.operations.holds(type)),
      );
    };
    return (
      nodes.some(({ kind }) => kind === "evaluate" || kind === "lambda") &&
      !jumpsOut(statements) &&
      // A loop that computes deserves a kernel of its own.
      !statementsIn(statements).some((inner) => inner.kind === "nest" || (isLoop(inner) && this.computes(inner))) &&
      !nodes.some(isOutOfPlace)
    );
  }

  private isBranch(branch: Statement[]): boolean {
    return this.asidesIn(branch).every(({ from, to }) => this.canStayAside(branch.slice(from, to)));
  }

  private judge(statement: Statement): boolean {
    const parts = childrenOf(statement);
    const evaluates = (): boolean => parts.every((part) => !isExpr(part) || this.operations.isTwinned(part));
    switch (statement.kind) {
      case "if":
      case "switch":
        return (
          evaluates() &&
          bodiesOf(statement).every((branch) => this.isBranch(branch)) &&
          bodiesOf(statement).some((branch) => branch.every((inner) => this.computes(inner)))
        );
      case "let": {
        const { variable, value } = statement;
        // A record is no second name for another.
        if (isRecord(variable)) return value !== undefined && !rootOf(value) && !hasAliases(variable) && evaluates();
        return this.operations.holds(variable.type) && (value ? evaluates() : isNumeric(variable.type));
      }
      case "assign": {
        const { target, value } = statement;
        const operands = [target, ...(overlaidBy(statement) ?? [value])];
        return isScalar(target.type) && operands.every((operand) => this.operations.isTwinned(operand));
      }
      case "evaluate": {
        const { value } = statement;
        const addition = additionOf(value);
        if (addition) return addition.ranges.flat().every((end) => this.operations.isTwinned(end));
        const copy = recordAssignmentOf(value);
        if (copy)
          return (
            plainComponentsOf(copy.target.type) !== undefined &&
            [copy.target, copy.source].every((record) => this.operations.isTwinned(record))
          );
        return value.kind === "call" ? this.operations.isCall(value) : isShapeFault(value);
      }
      case "for": {
        const { type } = statement.variable;
        if (type.base !== "integer" || type.kind !== 4) return false;
        break;
      }
      case "scope":
        return this.computesUpToExit(statement.body);
      case "procedure":
        return this.isTwinnable(statement.procedure);
      case "record":
      case "kernelCall":
      case "nest":
        return false;
    }
    return evaluates() && parts.every((part) => isExpr(part) || this.computes(part));
  }
}
