// Decides what may run in WebAssembly: arithmetic, control flow, views of arrays, and calls of procedures that hold
// nothing else. A branch may also hold an aside, such as a PRINT or a STOP, for which the twin calls TypeScript.
import { additionOf, isTouched } from "../additions";
import type { Expr, Procedure, Statement, Variable } from "../ir";
import { hasTwin } from "../twin-intrinsics";
import { allocationOf, baseOf, elementOf, isSource, mayFail, rootOf } from "../paths";
import {
  bodiesOf,
  childrenOf,
  twinConstantOf,
  type ExprOf,
  isExpr,
  isLoop,
  isNumeric,
  isShapeFault,
  jumpsOut,
  memberPropertiesOf,
  type Node,
  nodesIn,
  runtimePropertiesOf,
  statementsIn,
  targetsOf,
  walk,
} from "../walk";

/** The statements of a branch, from `from` up to `to`, that stay in TypeScript. */
export interface Span {
  from: number;
  to: number;
}

/** What the program declares outside its procedures. */
export interface TopLevel {
  procedures: Set<Procedure>;
  variables: Set<Variable>;
}

/** A path by which statements reach their data. */
interface Source {
  path: Expr;
  assigned: boolean;
}

const PLAIN = new Set([
  "literal",
  "unary",
  "binary",
  "convert",
  "element",
  "cell",
  "section",
  "rebase",
  "shaped",
  "box",
]);
const JUMPS = new Set(["break", "continue", "return"]);

export class Eligibility {
  private statementVerdicts = new Map<Statement, boolean>();
  private readonly procedureVerdicts = new Map<Procedure, boolean>();
  /** Those being looked at, and whether they have been taken to be eligible meanwhile. */
  private readonly pending = new Map<Procedure, boolean>();

  constructor(readonly topLevel: TopLevel) {}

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
      return this.topLevel.procedures.has(procedure) && (!result || isNumeric(result));
    }
    if (this.procedureVerdicts.has(procedure)) return this.procedureVerdicts.get(procedure)!;
    this.pending.set(procedure, false);
    const isInReach = (source: Source): boolean =>
      this.isGlobal(source.path) ? this.isLinkable(source) : source.path.kind === "variable";
    const verdict =
      parameters.every(({ type }) => elementOf(type)) &&
      (!result || isNumeric(result) || (result.base === "array" && elementOf(result) !== undefined)) &&
      body.every((statement) => this.computes(statement)) &&
      this.sourcesIn(body).every(isInReach);
    if (!verdict && this.pending.get(procedure)) {
      this.statementVerdicts = new Map();
      for (const [other, held] of this.procedureVerdicts) if (held) this.procedureVerdicts.delete(other);
    }
    this.pending.delete(procedure);
    this.procedureVerdicts.set(procedure, verdict);
    return verdict;
  }

  isGlobal(path: Expr): boolean {
    return this.topLevel.variables.has(rootOf(path)!);
  }

  /** Whether the runtime can hand this lasting data to twins that do not get it as an argument. */
  isLinkable({ path, assigned }: Source): boolean {
    return !assigned && !mayFail(path);
  }

  sourcesIn(body: Statement[]): Source[] {
    const sources: Source[] = [];
    const targets = new Set<Expr>();
    this.walkTwinned(body, (node) => {
      for (const target of targetsOf(node)) targets.add(target);
      if (node.kind === "for") sources.push({ path: targetsOf(node)[0], assigned: true });
      if (!isExpr(node) || !isSource(node)) return true;
      if (node.kind !== "variable" || node.variable.constant === undefined)
        sources.push({ path: node, assigned: targets.has(node) });
      return false;
    });
    return sources;
  }

  /** Of statements that compute: visits all but their asides. */
  walkTwinned(body: Statement[], visit: (node: Node) => unknown): void {
    const skipped = new Set<Node>(statementsIn(body).flatMap((statement) => this.asidesOf(statement).flat()));
    walk(body, (node) => !skipped.has(node) && visit(node));
  }

  /** Those directly in the branches of a statement that computes. */
  asidesOf(statement: Statement): Statement[][] {
    if (statement.kind !== "if" && statement.kind !== "switch") return [];
    return bodiesOf(statement).flatMap((branch) => {
      const span = this.asideIn(branch);
      return span ? [branch.slice(span.from, span.to)] : [];
    });
  }

  /** Undefined if the whole branch computes. */
  asideIn(branch: Statement[]): Span | undefined {
    const fails = (statement: Statement): boolean => !this.computes(statement);
    const [from, last] = [branch.findIndex(fails), branch.findLastIndex(fails)];
    if (from < 0) return undefined;
    const declares = branch.slice(from, last + 1).some(({ kind }) => kind === "let");
    return { from, to: 1 + Math.max(last, declares ? branch.findLastIndex(({ kind }) => !JUMPS.has(kind)) : 0) };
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
      return targetsOf(node).some(({ kind, type }) => kind === "variable" && !isNumeric(type));
    };
    return (
      nodes.some(({ kind }) => kind === "evaluate" || kind === "lambda") &&
      !jumpsOut(statements) &&
      !statementsIn(statements).some(isLoop) &&
      !nodes.some(isOutOfPlace)
    );
  }

  private isBranch(branch: Statement[]): boolean {
    const span = this.asideIn(branch);
    return !span || this.canStayAside(branch.slice(span.from, span.to));
  }

  private judge(statement: Statement): boolean {
    const parts = childrenOf(statement);
    const evaluates = (): boolean => parts.every((part) => !isExpr(part) || this.isTwinned(part));
    switch (statement.kind) {
      case "if":
      case "switch":
        return (
          evaluates() &&
          bodiesOf(statement).every((branch) => this.isBranch(branch)) &&
          bodiesOf(statement).some((branch) => !this.asideIn(branch))
        );
      case "let":
        return (
          elementOf(statement.variable.type) !== undefined &&
          (statement.value ? evaluates() : isNumeric(statement.variable.type))
        );
      case "assign":
        return isNumeric(statement.target.type) && evaluates();
      case "evaluate": {
        const addition = additionOf(statement.value);
        if (addition) return addition.ranges.flat().every((end) => this.isTwinned(end));
        return statement.value.kind === "call" ? this.isCall(statement.value) : isShapeFault(statement.value);
      }
      case "for": {
        const { type } = statement.variable;
        if (type.base !== "integer" || type.kind !== 4) return false;
        break;
      }
      case "procedure":
        return this.isTwinnable(statement.procedure);
      case "record":
      case "kernelCall":
      case "nest":
        return false;
    }
    return evaluates() && parts.every((part) => isExpr(part) || this.computes(part));
  }

  private isCall({ callee, args }: ExprOf<"call">): boolean {
    const isArgument = (arg: Expr): boolean => {
      if (arg.kind === "conditional" && arg.whenFalse.kind === "absent")
        return this.isTwinned(arg.condition) && isArgument(arg.whenTrue);
      return this.isTwinned(arg.kind === "packed" ? arg.array : arg);
    };
    return args.every(isArgument) && this.isTwinnable(callee);
  }

  private isTwinned(expr: Expr): boolean {
    if (expr.kind === "absent") return true;
    if (!elementOf(expr.type)) return false;
    if (expr.folded !== undefined) return true;
    // A kernel takes the components of a record by value.
    if (rootOf(expr)) return !rootOf(expr)!.overlaid;
    const operands = (): boolean => (childrenOf(expr) as Expr[]).every((operand) => this.isTwinned(operand));
    const allocation = allocationOf(expr);
    if (allocation)
      return allocation.bounds.every(({ lower, upper }) => this.isTwinned(lower) && this.isTwinned(upper!));
    switch (expr.kind) {
      case "call":
        return this.isCall(expr);
      case "intrinsic":
        return hasTwin(expr) && operands();
      case "conditional":
        return (isNumeric(expr.type) || expr.whenFalse.kind === "absent") && operands();
      case "runtime":
        return !!runtimePropertiesOf(expr).givesBound && twinConstantOf(expr.args?.[1]) !== undefined && operands();
      case "member":
        return !!memberPropertiesOf(expr).isSize && operands();
      default:
        return (PLAIN.has(expr.kind) || baseOf(expr) !== undefined) && operands();
    }
  }
}
