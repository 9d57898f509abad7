// Executable statements to the global IR.
import { type Message, messages } from "../../base/catalogue";
import { CompileError, type Location, workingAt } from "../../base/diagnostics";
import { refer } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { Statement, Target } from "../../ir/statements";
import { INTEGER, LOGICAL, sameType } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeRemap } from "../declarations/directives";
import { analyzeActuals, analyzeExpression, analyzeScalar, analyzeVariable, mention } from "../expressions";
import { assignedValue, checkShapes, convertTo } from "../expressions/conversion";
import { subroutineCall } from "../expressions/references";
import { checkFormatStatement } from "../io/formats";
import type { Scope } from "../scope";
import { allocation, deallocation } from "./allocation";
import { assignment, nullification, pointerAssignment } from "./assignments";
import { Labels } from "./branches";
import { analyzeIndependent, analyzeRegion } from "./directives";
import { analyzeIo } from "./io";
import { selection } from "./select";
import { located } from "../addresses";
import type { Actual } from "../expressions/calls";

class BodyAnalyzer {
  private readonly labels: Labels;
  private readonly loops: Target[] = [];

  constructor(
    private scope: Scope,
    statements: ast.Statement[],
  ) {
    this.labels = new Labels(scope, statements);
  }

  body(statements: ast.Statement[]): Statement[] {
    return statements.flatMap((s, at) => {
      const { location, label, comments } = s;
      const analyze = (): Statement[] =>
        [workingAt(location, () => this.statement(s, statements[at + 1]?.label))].flat();
      const [first = { kind: "nothing", location } as Statement, ...rest] =
        this.scope.diagnostics.attempt(analyze) ?? [];
      const labelled: Statement[] = label === undefined ? [] : [{ kind: "label", location, label }];
      return [...labelled, { ...first, comments }, ...rest];
    });
  }

  private statement(s: ast.Statement, nextLabel: number | undefined): Statement | Statement[] {
    const { scope, labels } = this;
    const { location } = s;
    switch (s.kind) {
      case "assign":
        return assignment(scope, s);
      case "pointerAssign":
        return pointerAssignment(scope, s);
      case "nullify":
        return nullification(scope, s.args, location);
      case "if": {
        const branches = s.branches.map(({ condition, body, location }) => ({
          location,
          condition: this.condition(condition),
          body: this.body(body),
        }));
        return { kind: "if", location, branches, otherwise: this.body(s.otherwise) };
      }
      case "select":
        return selection(scope, s, (body) => this.body(body));
      case "do":
        return this.loop(s);
      case "where":
        return this.where(s);
      case "forall":
        return this.forall(s);
      case "exit":
      case "cycle": {
        const target = this.loops.findLast(({ name }) => !s.name || name === s.name);
        if (!target)
          throw new CompileError(
            location,
            messages.outsideLoop(s.kind, s.name ? `a loop named '${s.name}'` : "a loop"),
          );
        return { kind: s.kind, location, target };
      }
      case "goto":
        return labels.goTo(s.to, location);
      case "arithmeticIf":
        return labels.arithmeticIf(s, nextLabel);
      case "computedGoto":
        return labels.computedGoto(analyzeScalar(scope, s.selector, INTEGER), s.labels, location);
      case "assignedGoto":
        return labels.assignedGoto(s);
      case "assignLabel":
        return labels.assign(s);
      case "format":
        checkFormatStatement(s.text, location);
        return { kind: "nothing", location };
      case "continue":
        return { kind: "nothing", location };
      case "call":
        return this.call(s);
      case "return":
        if (s.value && scope.unit.kind !== "subroutine")
          throw new CompileError(location, messages.alternateReturnOutsideSubroutine());
        return { kind: "return", location, alternate: s.value && analyzeScalar(scope, s.value, INTEGER) };
      case "stop":
        if (s.form === "errorStop") scope.diagnostics.nonstandard(location, messages.errorStop());
        return { kind: "stop", location, form: s.form, code: s.code && this.stopCode(s.code) };
      case "allocate":
        return allocation(scope, s.args, location);
      case "deallocate":
        return deallocation(scope, s.args, location);
      case "io":
        return analyzeIo(scope, s, labels.formats, (label) => labels.goTo(label, location));
      case "remap":
        return analyzeRemap(scope, s);
      case "region":
        return analyzeRegion(scope, s, this.body(s.body));
      default:
        throw new CompileError(location, messages.declarationAmongStatements());
    }
  }

  /** A fault in it is reported here, so that the statements which it governs are still checked. */
  private condition(written: ast.Expr): Expr {
    const { scope } = this;
    const analyze = (): Expr => {
      const value = analyzeExpression(scope, written);
      if (value.rank > 0) throw new CompileError(written.location, messages.arrayCondition());
      return sameType(value.type, scope.defaultLogical)
        ? value
        : assignedValue(scope, value, LOGICAL, written.location);
    };
    return scope.diagnostics.attempt(analyze) ?? { kind: "literal", type: LOGICAL, rank: 0, value: true };
  }

  private stopCode(written: ast.Expr): Expr {
    const { type } = analyzeExpression(this.scope, written);
    return analyzeScalar(this.scope, written, type.base === "character" ? type : INTEGER);
  }

  private dataParallel(body: ast.Statement[], kinds: ast.Statement["kind"][], rule: Message): Statement[] {
    const misplaced = body.find(({ kind }) => !kinds.includes(kind));
    if (misplaced) throw new CompileError(misplaced.location, rule);
    return this.body(body).filter(({ kind }) => kind !== "label");
  }

  private where(s: ast.StatementOf<"where">): Statement {
    const { location } = s;
    const mask = convertTo(analyzeExpression(this.scope, s.mask), this.scope.defaultLogical, s.mask.location);
    if (mask.rank === 0) throw new CompileError(s.mask.location, messages.scalarWhereMask());
    const [body, otherwise] = [s.body, s.otherwise].map((part) =>
      this.dataParallel(part, ["assign", "where"], messages.statementInWhere()),
    );
    for (const inner of [...body, ...otherwise]) {
      const masked =
        inner.kind === "assign"
          ? inner.target
          : inner.kind === "where"
            ? inner.mask
            : inner.kind === "call"
              ? inner.args[0]
              : undefined;
      if (masked && masked.rank !== mask.rank) throw new CompileError(inner.location, messages.whereRank(mask.rank));
      checkShapes([mask, masked], inner.location);
    }
    return { kind: "where", location, mask, body, otherwise };
  }

  private loop({ name, control, condition, body, independent, location }: ast.StatementOf<"do">): Statement {
    const { scope } = this;
    const target = { name };
    this.loops.push(target);
    const inner = this.body(body);
    this.loops.pop();
    if (!control)
      return { kind: "while", location, target, condition: condition && this.condition(condition), body: inner };
    const written: ast.Expr = { kind: "name", ...control.variable };
    const index = analyzeVariable(scope, written);
    if (index.kind !== "variable" || index.rank > 0 || !["integer", "real"].includes(index.type.base)) {
      throw new CompileError(location, messages.badDoVariable(mention(written)));
    }
    const [first, last, step] = [control.first, control.last, control.step].map(
      (bound) => bound && analyzeScalar(scope, bound, index.type),
    );
    if (presentValueOf(step) === 0) throw new CompileError(location, messages.zeroStep(mention(written)));
    return {
      kind: "do",
      location,
      target,
      variable: index.variable,
      first: first!,
      last: last!,
      step,
      body: inner,
      independent: analyzeIndependent(scope, independent),
    };
  }

  private forall(s: ast.StatementOf<"forall">): Statement {
    const outer = this.scope;
    const { location } = s;
    const indices = s.indices.map(({ variable: { name, spelling }, ...bounds }, at) => {
      if (s.indices.findIndex((other) => other.variable.name === name) < at)
        throw new CompileError(location, messages.duplicateForallIndex(spelling));
      const variable = outer.constructIndex(spelling, location);
      const [first, last, step] = [bounds.first, bounds.last, bounds.step].map(
        (bound) => bound && analyzeScalar(outer, bound, variable.type),
      );
      if (presentValueOf(step) === 0) throw new CompileError(location, messages.zeroForallStride(spelling));
      return { variable, first: first!, last: last!, step };
    });
    const independent = analyzeIndependent(outer, s.independent);
    this.scope = outer.child(indices.map(({ variable }) => variable));
    try {
      const mask = s.mask && this.condition(s.mask);
      const body = this.dataParallel(
        s.body,
        ["assign", "pointerAssign", "where", "forall"],
        messages.statementInForall(),
      );
      return { kind: "forall", location, indices, mask, body, independent };
    } finally {
      this.scope = outer;
    }
  }

  /** An integer in `%VAL` may be an address, which a variable must hold for there to be a pointee. */
  private named(actual: Actual, location: Location): Statement[] {
    const { value, isByValue } = actual;
    const isHeld = (value.kind === "variable" && !value.variable.crayPointer) || located(value);
    if (!isByValue || isHeld || value.type.base !== "integer" || value.rank > 0) return [];
    const target = refer(this.scope.addLocal("passed", value.type, location));
    actual.value = target;
    return [{ kind: "assign", location, target, value }];
  }

  private call({ callee, args, location }: ast.StatementOf<"call">): Statement[] {
    const { scope } = this;
    const returns = args.flatMap(({ value }) => (value.kind === "star" ? [value.label ?? 0] : []));
    const actuals = analyzeActuals(
      scope,
      args.filter(({ value }) => value.kind !== "star"),
    );
    const addresses = actuals.flatMap((actual) => this.named(actual, location));
    const call = subroutineCall(scope, callee.name, actuals, location);
    if (Array.isArray(call)) return [...addresses, ...call];
    const { procedure } = call.callee;
    if (returns.length === 0) return [...addresses, { kind: "call", location, ...call }];
    if (procedure && !procedure.alternateReturns)
      throw new CompileError(location, messages.noAlternateReturns(callee.spelling));
    const alternate = scope.addLocal("alternate", INTEGER, location);
    return [
      ...addresses,
      { kind: "call", location, ...call, alternate },
      this.labels.computedGoto(refer(alternate), returns, location),
    ];
  }
}

export function analyzeBody(scope: Scope, statements: ast.Statement[]): Statement[] {
  return new BodyAnalyzer(scope, statements).body(statements);
}
