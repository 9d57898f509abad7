// Executable statements to the global IR.
import { CompileError, type Location } from "../../diagnostics";
import { binary, int, refer, rootOf } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { Statement, Target } from "../../ir/statements";
import { INTEGER, LOGICAL } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { analyzeRemap } from "../declarations/directives";
import {
  analyzeActuals,
  analyzeExpression,
  analyzeScalar,
  analyzeVariable,
  convertTo,
  plainValue,
} from "../expressions";
import { chooseSpecific, resolveCall } from "../expressions/calls";
import { conformingRank } from "../expressions/conversion";
import { builtInCall, isBuiltInSubroutine } from "../expressions/built-ins";
import { analyzeIndependent, analyzeRegion } from "./directives";
import type { Scope } from "../scope";
import { analyzeIo } from "./io";

function nestedStatements(s: ast.Statement): ast.Statement[] {
  const lists = s.kind === "if" ? s.branches : s.kind === "select" ? s.cases : "body" in s ? [s] : [];
  return [...lists.flatMap(({ body }) => body), ...("otherwise" in s ? s.otherwise : [])].flatMap((inner) => [
    inner,
    ...nestedStatements(inner),
  ]);
}

function labelStatement(label: number, location: Location): Statement {
  return { kind: "label", location, label };
}

class BodyAnalyzer {
  private readonly formats = new Map<number, string>();
  private readonly labels = new Set<number>();
  private readonly loops: Target[] = [];

  constructor(
    private scope: Scope,
    statements: ast.Statement[],
  ) {
    for (const s of statements.flatMap((statement) => [statement, ...nestedStatements(statement)])) {
      if (s.label === undefined) continue;
      if (this.labels.has(s.label)) scope.diagnostics.error(s.location, `the label '${s.label}' is defined twice`);
      this.labels.add(s.label);
      if (s.kind === "format") this.formats.set(s.label, s.text);
    }
  }

  body(statements: ast.Statement[]): Statement[] {
    return statements.flatMap((s) => {
      const [first, ...rest] = this.scope.diagnostics.attempt(() => [this.statement(s)].flat()) ?? [];
      const label = s.label === undefined ? [] : [labelStatement(s.label, s.location)];
      return first ? [...label, { ...first, comments: s.comments }, ...rest] : label;
    });
  }

  private goTo(label: number, location: Location): Statement {
    if (!this.labels.has(label)) throw new CompileError(location, `there is no statement with the label '${label}'`);
    return { kind: "goto", location, label };
  }

  private branchOn(
    selector: Expr,
    labels: number[],
    location: Location,
    valueOf = (_: number, k: number): number => k + 1,
  ): Statement {
    const cases = labels.map((label, k) => {
      const value = int(valueOf(label, k));
      return { ranges: [{ lower: value, upper: value }], body: [this.goTo(label, location)] };
    });
    return { kind: "select", location, selector, cases, otherwise: [] };
  }

  private statement(s: ast.Statement): Statement | Statement[] {
    const { scope } = this;
    const { location } = s;
    switch (s.kind) {
      case "assign":
        return this.assignment(s);
      case "pointerAssign":
        return pointerAssignment(analyzeVariable(scope, s.target), analyzeExpression(scope, s.value), location);
      case "nullify":
        return s.args.map((arg) => pointerAssignment(analyzeVariable(scope, plainValue(arg)), undefined, location));
      case "if": {
        const branches = s.branches.map(({ condition, body }) => ({
          condition: analyzeScalar(scope, condition, LOGICAL),
          body: this.body(body),
        }));
        return { kind: "if", location, branches, otherwise: this.body(s.otherwise) };
      }
      case "arithmeticIf": {
        const value = analyzeExpression(scope, s.value);
        const sign = refer(scope.addVariable("tested", value.type, location));
        const [less, equal, greater] = s.labels.map((label) => [this.goTo(label, location)]);
        const zero = convertTo(int(0), value.type, location);
        const branches = [
          { condition: binary("<", sign, zero), body: less },
          { condition: binary("==", sign, zero), body: equal },
        ];
        return [
          { kind: "assign", location, target: sign, value },
          { kind: "if", location, branches, otherwise: greater },
        ];
      }
      case "select": {
        const selector = analyzeExpression(scope, s.selector);
        const end = (expr?: ast.Expr): Expr | undefined =>
          expr &&
          analyzeScalar(scope, expr, selector.type.base === "character" ? { base: "character" } : selector.type);
        const range = (arg: ast.Argument): { lower?: Expr; upper?: Expr } => {
          const single = arg.value.kind === "range" ? undefined : end(plainValue(arg));
          return arg.value.kind === "range"
            ? { lower: end(arg.value.lower), upper: end(arg.value.upper) }
            : { lower: single, upper: single };
        };
        const cases = s.cases.flatMap(({ values, body }) =>
          values ? [{ ranges: values.map(range), body: this.body(body) }] : [],
        );
        return {
          kind: "select",
          location,
          selector,
          cases,
          otherwise: this.body(s.cases.find(({ values }) => !values)?.body ?? []),
        };
      }
      case "do":
        return this.loop(s);
      case "where":
        return {
          kind: "where",
          location,
          mask: this.mask(s.mask),
          body: this.dataParallel(s.body),
          otherwise: this.dataParallel(s.otherwise),
        };
      case "forall":
        return this.forall(s);
      case "exit":
      case "cycle": {
        const target = this.loops.findLast(({ name }) => !s.name || name === s.name);
        if (!target)
          throw new CompileError(
            location,
            `${s.kind.toUpperCase()} is not inside ${s.name ? `a loop named '${s.name}'` : "a loop"}`,
          );
        return { kind: s.kind, location, target };
      }
      case "goto":
        return this.goTo(s.to, location);
      case "computedGoto":
        return this.branchOn(analyzeScalar(scope, s.selector, INTEGER), s.labels, location);
      case "assignedGoto": {
        const labels =
          s.labels.length > 0 ? [...new Set(s.labels)] : [...this.labels].filter((label) => !this.formats.has(label));
        return this.branchOn(refer(scope.variable(s.variable.spelling, location)), labels, location, (label) => label);
      }
      case "assignLabel":
        return {
          kind: "assign",
          location,
          target: refer(scope.variable(s.variable.spelling, location)),
          value: int(s.to),
        };
      case "continue":
      case "format":
        return { kind: "nothing", location };
      case "call":
        return this.call(s);
      case "return":
        return { kind: "return", location, alternate: s.value && analyzeScalar(scope, s.value, INTEGER) };
      case "stop":
        return { kind: "stop", location, form: s.form, code: s.code && analyzeExpression(scope, s.code) };
      case "allocate":
      case "deallocate":
        return this.allocation(s.kind, s.args, location);
      case "io":
        return analyzeIo(scope, s, this.formats, (label) => this.goTo(label, location));
      case "remap":
        return analyzeRemap(scope, s);
      case "region":
        return analyzeRegion(scope, s, this.body(s.body));
      default:
        throw new CompileError(location, "a declaration cannot stand among the executable statements");
    }
  }

  private assignment({ target: left, value: right, location }: ast.StatementOf<"assign">): Statement {
    const { scope } = this;
    const [target, value] = [analyzeVariable(scope, left), analyzeExpression(scope, right)];
    const defined = scope.lookup("assignment(=)");
    const actuals = [{ value: target }, { value }];
    if (defined && chooseSpecific(defined, actuals))
      return { kind: "call", location, ...resolveCall(scope, defined, "=", actuals, false, location) };
    if (conformingRank([target, value], location) !== target.rank)
      throw new CompileError(location, `an array cannot be assigned to the scalar '${rootOf(target)!.spelling}'`);
    return { kind: "assign", location, target, value: convertTo(value, target.type, location) };
  }

  private mask(written: ast.Expr): Expr {
    return convertTo(analyzeExpression(this.scope, written), LOGICAL, written.location);
  }

  private dataParallel(body: ast.Statement[]): Statement[] {
    const misplaced = body.find(({ kind }) => !["assign", "pointerAssign", "where", "forall"].includes(kind));
    if (misplaced) throw new CompileError(misplaced.location, "only assignments, WHERE and FORALL may stand here");
    return this.body(body).filter(({ kind }) => kind !== "label");
  }

  private loop({ name, control, condition, body, independent, location }: ast.StatementOf<"do">): Statement {
    const { scope } = this;
    const target = { name };
    this.loops.push(target);
    const inner = this.body(body);
    this.loops.pop();
    if (!control)
      return {
        kind: "while",
        location,
        target,
        condition: condition && analyzeScalar(scope, condition, LOGICAL),
        body: inner,
      };
    const { variable } = analyzeVariable(scope, { kind: "name", ...control.variable }) as Designator & {
      kind: "variable";
    };
    if (variable.dimensions.length > 0 || !["integer", "real"].includes(variable.type.base))
      throw new CompileError(location, `'${variable.spelling}' cannot be a DO variable`);
    const [first, last, step] = [control.first, control.last, control.step].map(
      (bound) => bound && analyzeScalar(scope, bound, variable.type),
    );
    return {
      kind: "do",
      location,
      target,
      variable,
      first: first!,
      last: last!,
      step,
      body: inner,
      independent: analyzeIndependent(scope, independent),
    };
  }

  private forall(s: ast.StatementOf<"forall">): Statement {
    const outer = this.scope;
    const indices = s.indices.map(({ variable: { spelling }, ...bounds }) => {
      const variable = outer.constructIndex(spelling, s.location);
      const [first, last, step] = [bounds.first, bounds.last, bounds.step].map(
        (bound) => bound && analyzeScalar(outer, bound, variable.type),
      );
      return { variable, first: first!, last: last!, step };
    });
    const independent = analyzeIndependent(outer, s.independent);
    this.scope = outer.child(indices.map(({ variable }) => variable));
    try {
      return {
        kind: "forall",
        location: s.location,
        indices,
        mask: s.mask && this.mask(s.mask),
        body: this.dataParallel(s.body),
        independent,
      };
    } finally {
      this.scope = outer;
    }
  }

  private call({ callee: { name }, args, location }: ast.StatementOf<"call">): Statement[] {
    const { scope } = this;
    const labels = args.flatMap(({ value }) => (value.kind === "star" ? [value.label ?? 0] : []));
    const actuals = analyzeActuals(
      scope,
      args.filter(({ value }) => value.kind !== "star"),
    );
    const entity = scope.declareProcedure(
      name,
      location,
      false,
      isBuiltInSubroutine(name) && !scope.findExternal(name),
    );
    if (entity.kind === "intrinsic") return builtInCall(scope, entity.name, actuals, location);
    const alternate = labels.length > 0 ? scope.addVariable("alternate", INTEGER, location) : undefined;
    const call: Statement = {
      kind: "call",
      location,
      ...resolveCall(scope, entity, name, actuals, false, location),
      alternate,
    };
    return alternate ? [call, this.branchOn(refer(alternate), labels, location)] : [call];
  }

  private allocation(kind: "allocate" | "deallocate", args: ast.Argument[], location: Location): Statement {
    const { scope } = this;
    const option = args.find(({ keyword }) => keyword);
    if (option && option.keyword !== "stat")
      throw new CompileError(location, `the specifier '${option.keyword}' is not supported`);
    const stat = option && analyzeVariable(scope, plainValue(option));
    const objects = args
      .filter(({ keyword }) => !keyword)
      .map(plainValue)
      .map((written) => {
        const shaped = kind === "allocate" && written.kind === "apply";
        const object = analyzeVariable(scope, shaped ? written.base : written);
        const declared = object.kind === "component" ? object.component : rootOf(object)!;
        if (!declared.allocatable && !declared.pointer)
          throw new CompileError(location, `'${declared.spelling}' is not ALLOCATABLE or a POINTER`);
        const bounds = (shaped ? written.args : []).map((arg) => {
          const { lower, upper } =
            arg.value.kind === "range" ? arg.value : { lower: undefined, upper: plainValue(arg) };
          if (!upper) throw new CompileError(location, `'${declared.spelling}' needs an upper bound`);
          return {
            lower: lower ? analyzeScalar(scope, lower, INTEGER) : int(1),
            upper: analyzeScalar(scope, upper, INTEGER),
          };
        });
        if (kind === "allocate" && bounds.length !== object.rank)
          throw new CompileError(location, `'${declared.spelling}' has rank ${object.rank}`);
        return { object, bounds };
      });
    return kind === "allocate"
      ? { kind, location, objects, stat }
      : { kind, location, objects: objects.map(({ object }) => object), stat };
  }
}

function pointerAssignment(pointer: Designator, target: Expr | undefined, location: Location): Statement {
  const declared = pointer.kind === "component" ? pointer.component : rootOf(pointer)!;
  if (!declared.pointer) throw new CompileError(location, `'${declared.spelling}' is not a POINTER`);
  const none: Expr = {
    kind: "intrinsic",
    name: "null",
    category: "transformational",
    type: pointer.type,
    rank: 0,
    args: [],
  };
  return { kind: "pointerAssign", location, pointer, target: target ?? none };
}

export function analyzeBody(scope: Scope, statements: ast.Statement[]): Statement[] {
  return new BodyAnalyzer(scope, statements).body(statements);
}
