// Makes each largest loop nest that only computes a procedure of its own, which both back ends can then compile.
import type { Location } from "../diagnostics";
import type { Expr, Procedure, Program, Statement, Variable } from "../spmd/ir";
import { baseOf, Eligibility, rootOf } from "./eligibility";
import {
  constantOf,
  declaredIn,
  exprsIn,
  isLoop,
  isNumeric,
  keyOf,
  mapBodies,
  mapExprs,
  mapOperands,
  refer,
  statementsIn,
} from "./tree";

/** A single loop with no more iterations than this costs less than a call. */
const FEW_ITERATIONS = 8;

/** Something that the nest takes from its surroundings. */
interface Capture {
  argument: Expr;
  parameter: Variable;
  written: boolean;
  /** Used where every iteration gets to it. */
  certain: boolean;
}

export function outlineKernels(program: Program): void {
  const statements = program.modules.flatMap(({ body }) => body);
  const procedures = statements.flatMap((statement) => (statement.kind === "procedure" ? [statement.procedure] : []));
  const constants = statements.flatMap((statement) =>
    statement.kind === "let" && statement.variable.constant !== undefined ? [statement.variable] : [],
  );
  const eligibility = new Eligibility(new Set(procedures), new Set(constants));
  for (const loop of procedures.flatMap(({ body }) => statementsIn(body).filter(isLoop))) {
    if (eligibility.isKernel(loop)) for (const callee of eligibility.calleesOf([loop])) callee.hot = true;
  }
  const names = new Set(procedures.map(({ name }) => name));
  for (const module of program.modules) {
    module.body = module.body.flatMap((statement) => {
      if (statement.kind !== "procedure") return [statement];
      const kernels = outlineIn(statement.procedure, eligibility, names);
      return [statement, ...kernels.map((procedure): Statement => ({ kind: "procedure", procedure }))];
    });
  }
}

function outlineIn(host: Procedure, eligibility: Eligibility, names: Set<string>): Procedure[] {
  if (host.hot) return [];
  const kernels: Procedure[] = [];
  const visit = (statement: Statement): Statement => {
    if (statement.kind === "procedure") kernels.push(...outlineIn(statement.procedure, eligibility, names));
    const nest = isLoop(statement) && !isBrief(statement) && eligibility.isKernel(statement);
    const outliner = nest ? new Outliner(statement, eligibility) : undefined;
    if (!outliner?.isSound()) return mapBodies(statement, (body) => body.map(visit));
    let count = 1;
    while (names.has(`${host.name}Kernel${count}`)) count++;
    const call = outliner.call(`${host.name}Kernel${count}`, statement.location ?? host.location);
    names.add(call.kernel.name);
    kernels.push(call.kernel);
    return call;
  };
  host.body = host.body.map(visit);
  return kernels;
}

function isBrief(loop: Statement): boolean {
  if (loop.kind !== "for" || statementsIn(loop.body).some(isLoop)) return false;
  const [first, last] = [constantOf(loop.first), constantOf(loop.last)];
  return first !== undefined && last !== undefined && Math.abs(last - first) < FEW_ITERATIONS;
}

function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

function nameOf(path: Expr): string {
  if (path.kind === "variable") return path.variable.name;
  const base = nameOf(baseOf(path)!);
  if (path.kind === "member") return base + capitalized(path.name);
  if (path.kind === "bound") return `${base}${capitalized(path.which)}${path.axis + 1}`;
  return path.kind === "present" ? `${base}Present` : base;
}

/** Whether evaluating the path fails when a pointer, an allocatable or an optional argument on it is undefined. */
function mayFail(path: Expr): boolean {
  const base = baseOf(path);
  return base !== undefined && (base.kind === "unwrap" || mayFail(base));
}

/** Whether two different paths may lead to the same memory. */
function mayOverlap(a: Expr, b: Expr): boolean {
  if ([a, b].some(({ kind }) => kind === "bound" || kind === "present")) return false;
  if (a.kind === "member" && b.kind === "member") return a.name === b.name;
  if (a.kind === "variable" && b.kind === "variable") return false;
  const isPointerComponent = (path: Expr): boolean =>
    path.kind === "deref" && mayFail(path) && baseOf(path.ref)?.kind === "member";
  const group = rootOf(a)!.aliasGroup;
  return isPointerComponent(a) || isPointerComponent(b) || (group !== undefined && group === rootOf(b)!.aliasGroup);
}

class Outliner {
  private readonly captures = new Map<string, Capture>();
  private readonly inner: Set<Variable>;
  private readonly body: Statement;

  constructor(
    private readonly loop: Statement,
    private readonly eligibility: Eligibility,
  ) {
    this.inner = declaredIn([loop]);
    this.body = this.rewrite({ ...loop, comments: undefined }, true);
  }

  /** Whether the arguments can be evaluated ahead of the nest, and its scalars be held apart from memory. */
  isSound(): boolean {
    const captures = [...this.captures.values()];
    const clash = (a: Capture, b: Capture): boolean =>
      a !== b && isNumeric(a.argument.type) && (a.written || b.written) && mayOverlap(a.argument, b.argument);
    return (
      captures.every((a) => (a.certain || !mayFail(a.argument)) && !captures.some((b) => clash(a, b))) &&
      !exprsIn([this.body]).some(baseOf)
    );
  }

  call(name: string, location: Location): Extract<Statement, { kind: "kernelCall" }> {
    const all = [...this.captures.values()];
    const scalars = all.filter(({ parameter }) => isNumeric(parameter.type));
    const captures = [...all.filter((capture) => !scalars.includes(capture)), ...scalars];
    const results = scalars.filter(({ written }) => written);
    for (const { parameter } of results) parameter.mutable = true;
    const kernel: Procedure = {
      name,
      location,
      parameters: captures.map(({ parameter }) => parameter),
      body: [this.body],
      hot: true,
      kernel: {
        results: results.map(({ parameter }) => parameter),
        callees: [...this.eligibility.calleesOf([this.body])],
      },
    };
    return {
      kind: "kernelCall",
      location,
      comments: this.loop.comments,
      kernel,
      args: captures.map(({ argument }) => argument),
      results: results.map(({ argument }) => argument),
    };
  }

  private rewrite(statement: Statement, certain: boolean): Statement {
    const stored = statement.kind === "assign" ? statement.target : undefined;
    const certainInside = certain && statement.kind !== "if" && statement.kind !== "switch";
    const result = mapBodies(
      mapExprs(statement, (expr) => this.rewriteExpr(expr, certain, expr === stored)),
      (body) => {
        let reached = certainInside;
        return body.map((inner) => {
          const rewritten = this.rewrite(inner, reached);
          reached &&= !statementsIn([inner]).some(({ kind }) => kind === "break" || kind === "continue");
          return rewritten;
        });
      },
    );
    if (result.kind !== "for" || this.inner.has(result.variable)) return result;
    return { ...result, variable: this.capture(refer(result.variable), true, true) };
  }

  private rewriteExpr(expr: Expr, certain: boolean, written: boolean): Expr {
    const root = rootOf(expr);
    if (root) {
      const stays = this.inner.has(root) || this.eligibility.isGlobalConstant(expr);
      return stays ? expr : refer(this.capture(expr, certain, written));
    }
    const branches = expr.kind === "conditional" || (expr.kind === "binary" && ["and", "or"].includes(expr.operator));
    return mapOperands(expr, (operand) =>
      this.rewriteExpr(operand, certain && !branches, written && expr.kind === "element" && operand === expr.array),
    );
  }

  private capture(argument: Expr, certain: boolean, written: boolean): Variable {
    const key = argument.kind === "variable" ? keyOf(refer(argument.variable)) : keyOf(argument);
    let capture = this.captures.get(key);
    if (!capture) {
      const { layout, constant } = argument.kind === "variable" ? argument.variable : ({} as Partial<Variable>);
      const parameter = { name: nameOf(argument), type: argument.type, layout, constant };
      this.captures.set(key, (capture = { argument, parameter, written, certain }));
    }
    capture.written ||= written;
    capture.certain ||= certain;
    return capture.parameter;
  }
}
