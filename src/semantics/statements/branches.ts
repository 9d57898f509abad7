// A unit's labels, and the statements that branch to them.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import { binary, int, refer } from "../../ir/build";
import type { Expr, VariableRef } from "../../ir/expressions";
import type { Comparison } from "../../base/operators";
import type { Statement } from "../../ir/statements";
import { INTEGER, sameType } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, convertTo } from "../expressions";
import type { Scope } from "../scope";

function withNested(s: ast.Statement): ast.Statement[] {
  const parts = s.kind === "if" ? s.branches : s.kind === "select" ? s.cases : "body" in s ? [s] : [];
  return [s, ...[...parts.flatMap(({ body }) => body), ...("otherwise" in s ? s.otherwise : [])].flatMap(withNested)];
}

/** By which of negative, zero and positive pass it: the comparison with zero. */
const SIGN_TESTS: Record<string, Comparison> = { "0": "<", "1": "==", "2": ">", "0,1": "<=", "0,2": "/=", "1,2": ">=" };

export class Labels {
  readonly formats = new Map<number, string>();
  private readonly places = new Map<number, Location>();
  /** The words of the lines, such as ELSE, that no jump may lead to. */
  private readonly nontargets = new Map<number, string>();
  private readonly assigned = new Set<number>();

  constructor(
    private readonly scope: Scope,
    statements: ast.Statement[],
  ) {
    for (const s of statements.flatMap(withNested)) {
      if (s.kind === "assignLabel") this.assigned.add(s.to);
      if (s.label !== undefined) this.define(s.label, s.location);
      if (s.label !== undefined && s.kind === "format") this.formats.set(s.label, s.text);
      for (const { label, words, location } of s.innerLabels ?? []) {
        this.define(label, location);
        this.nontargets.set(label, words);
      }
    }
  }

  private define(label: number, location: Location): void {
    const first = this.places.get(label);
    if (!first) return void this.places.set(label, location);
    this.scope.diagnostics.error(location, messages.duplicateLabel(label), [
      { location: first, message: "first here" },
    ]);
  }

  goTo(label: number, location: Location): Statement {
    this.require(label, location);
    if (this.formats.has(label)) throw new CompileError(location, messages.jumpToFormat(label));
    return { kind: "goto", location, label };
  }

  computedGoto(selector: Expr, labels: number[], location: Location): Statement {
    return this.branchOn(
      selector,
      labels.map((label, k) => [k + 1, label]),
      location,
    );
  }

  /** The variable holds the label's number. */
  assign({ to, variable, location }: ast.StatementOf<"assignLabel">): Statement {
    this.require(to, location);
    const target = this.labelVariable(variable);
    return { kind: "assign", location, target, value: convertTo(int(to), target.type, location) };
  }

  assignedGoto({ variable, labels, location }: ast.StatementOf<"assignedGoto">): Statement {
    const choices =
      labels.length > 0 ? [...new Set(labels)] : [...this.assigned].filter((label) => !this.formats.has(label));
    return this.branchOn(
      convertTo(this.labelVariable(variable), INTEGER, location),
      choices.map((label) => [label, label]),
      location,
    );
  }

  /** The jump to `nextLabel`, which follows the statement, comes last and so needs no test. */
  arithmeticIf(
    { value: written, labels, location }: ast.StatementOf<"arithmeticIf">,
    nextLabel: number | undefined,
  ): Statement[] {
    let value = analyzeExpression(this.scope, written);
    if (value.rank > 0 || !["integer", "real"].includes(value.type.base))
      throw new CompileError(location, messages.arithmeticIfType());
    const last = labels.find((label) => label === nextLabel) ?? labels[2];
    const tested = [...new Set(labels)].filter((label) => label !== last);
    const statements: Statement[] = [];
    if (tested.length !== 1 && value.kind !== "variable") {
      const target = refer(this.scope.addLocal("tested", value.type, location));
      statements.push({ kind: "assign", location, target, value });
      value = target;
    }
    for (const label of tested) {
      const signs = [0, 1, 2].filter((k) => labels[k] === label);
      const condition = binary(SIGN_TESTS[signs.join()], value, convertTo(int(0), value.type, location));
      statements.push({
        kind: "if",
        location,
        branches: [{ condition, body: [this.goTo(label, location)] }],
        otherwise: [],
      });
    }
    return [...statements, this.goTo(last, location)];
  }

  private require(label: number, location: Location): void {
    if (!this.places.has(label)) throw new CompileError(location, messages.undefinedLabel(label));
    const words = this.nontargets.get(label);
    if (words) throw new CompileError(location, messages.notABranchTarget(label, words));
  }

  private labelVariable({ spelling, location }: ast.Name): VariableRef {
    const variable = refer(this.scope.variable(spelling, location));
    if (
      variable.rank > 0 ||
      !sameType(variable.type, this.scope.defaultInteger) ||
      variable.variable.storage.class === "parameter"
    ) {
      throw new CompileError(location, messages.badLabelVariable(spelling));
    }
    return variable;
  }

  private branchOn(selector: Expr, choices: number[][], location: Location): Statement {
    const cases = [...new Set(choices.map(([, label]) => label))].map((label) => ({
      ranges: choices
        .filter((choice) => choice[1] === label)
        .map(([value]) => int(value))
        .map((value) => ({ lower: value, upper: value })),
      body: [this.goTo(label, location)],
    }));
    return { kind: "select", location, selector, cases, otherwise: [] };
  }
}
