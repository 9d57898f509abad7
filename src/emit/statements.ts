// Prints statements.
import path from "node:path";
import type { Expr, Procedure, Statement, Target, Variable } from "../spmd/ir";
import { ExpressionPrinter, printType, type Surroundings } from "./expressions";
import { flatElement } from "./flat";
import type { Names } from "./names";
import { printProcedure } from "./procedures";
import { marked } from "./source-marks";

export function commentLines(comments: string[] = []): string[] {
  // A comment must not end its line early, nor speak to the type checker or the formatter.
  return comments.map((text) => `// ${text.replace(/[\r\n\u2028\u2029]/g, " ").replace(/^(?=[@#/]|prettier-)/, "\\")}`);
}

function leaves(body: Statement[]): boolean {
  return body.some((s) => {
    if (s.kind === "if") return leaves(s.then) || leaves(s.otherwise);
    return ["break", "continue", "return"].includes(s.kind) || ("body" in s && leaves(s.body));
  });
}

function isFixed(expr: Expr): boolean {
  if (expr.kind === "binary") return isFixed(expr.left) && isFixed(expr.right);
  return expr.kind === "literal" || (expr.kind === "variable" && !expr.variable.mutable);
}

export class StatementPrinter implements Surroundings {
  flat = new Map<Variable, string[]>();
  /** Every symbol that the printed text names. */
  readonly used = new Set<object>();
  readonly exprs = new ExpressionPrinter(this);
  open: { target: Target; isLoop: boolean; label: string; isNamed: boolean }[] = [];

  constructor(readonly names: Names) {}

  nameOf(symbol: Variable | Procedure): string {
    this.used.add(symbol);
    return this.names.of(symbol);
  }

  lambda(parameters: Variable[], body: Statement[] | Expr): string {
    return this.names.within(() => {
      const head = `(${parameters.map((parameter) => this.names.declare(parameter)).join()}) =>`;
      if (!Array.isArray(body)) return `${head} ${this.exprs.print(body)}`;
      const [only] = body;
      return `${head} ${body.length === 1 && only.kind === "evaluate" ? this.exprs.print(only.value) : this.block(body)}`;
    });
  }

  /** A statement of a module, whose symbol is already named. */
  topLevel(s: Statement, exported: boolean): string {
    const comments = commentLines(s.kind === "procedure" ? s.procedure.comments : s.comments);
    const text =
      s.kind === "procedure"
        ? printProcedure(this, s.procedure)
        : s.kind === "let"
          ? this.declaration(s.variable, s.value, this.names.of(s.variable))
          : this.statement(s);
    return [...comments, `${exported ? "export " : ""}${text}`].join("\n");
  }

  private block(body: Statement[]): string {
    return this.names.within(() => `{\n${this.lines(body)}\n}`);
  }

  lines(body: Statement[]): string {
    for (const s of body) if (s.kind === "procedure") this.names.declare(s.procedure);
    return body
      .flatMap((s) => [
        ...(s.comments?.length ? [""] : []),
        ...commentLines(s.comments),
        marked(s.location, this.statement(s)),
      ])
      .join("\n");
  }

  private declaration(variable: Variable, value: Expr | undefined, given?: string): string {
    const initial = value && this.exprs.print(value);
    const name = given ?? this.names.declare(variable);
    const { type } = variable;
    if (!initial) return `let ${name}!: ${printType(type)};`;
    // A declared type keeps TypeScript from narrowing a variable to its first value.
    if (type.base === "optional" || (type.base === "logical" && value.kind === "literal"))
      return `${variable.mutable ? "let" : "const"} ${name} = ${initial} as ${printType(type)};`;
    return `${variable.mutable ? "let" : "const"} ${name}${!variable.mutable && value.kind === "literal" ? `: ${printType(type)}` : ""} = ${initial};`;
  }

  private assignment(target: Expr, value: string): string {
    if (target.kind !== "element") return `${this.exprs.print(target)} = ${value};`;
    const flat = flatElement(this.exprs, target.array, target.subscripts);
    return flat
      ? `${flat} = ${value};`
      : `${this.exprs.print(target.array)}.set([${this.exprs.indices(target.subscripts)}], ${value});`;
  }

  private labelled(target: Target, isLoop: boolean, print: () => string): string {
    const wanted = `${target.name ?? "outer"}${isLoop && target.name ? "Loop" : ""}`;
    const label = this.open.some((other) => other.label === wanted) ? `${wanted}_${this.open.length}` : wanted;
    const entry = { target, isLoop, label, isNamed: false };
    this.open.push(entry);
    const text = print();
    this.open.pop();
    return entry.isNamed ? `${label}: ${text}` : text;
  }

  private countedLoop(s: Statement & { kind: "for" }): string {
    const before: string[] = [];
    const once = (expr: Expr, suffix: string): string => {
      if (isFixed(expr)) return this.exprs.index(expr);
      const name = this.names.fresh(`${s.variable.name}${suffix}`);
      before.push(`const ${name} = ${this.exprs.index(expr)};`);
      return name;
    };
    const [first, last, step] = [this.exprs.index(s.first), once(s.last, "End"), s.step && once(s.step, "Step")];
    const known = !s.step ? 1 : s.step.kind === "literal" ? Number(s.step.value) : undefined;
    const loop = this.names.within(() => {
      const index = s.declares ? this.names.declare(s.variable) : this.nameOf(s.variable);
      const test =
        known === undefined
          ? `${step} > 0 ? ${index} <= ${last} : ${index} >= ${last}`
          : `${index} ${known > 0 ? "<=" : ">="} ${last}`;
      const advance = known === 1 ? `${index}++` : known === -1 ? `${index}--` : `${index} += ${step}`;
      return this.labelled(
        s.target,
        true,
        () => `for (${s.declares ? "let " : ""}${index} = ${first}; ${test}; ${advance}) ${this.block(s.body)}`,
      );
    });
    return [...before, loop].join("\n");
  }

  private statement(s: Statement): string {
    const p = (expr: Expr): string => this.exprs.print(expr);
    switch (s.kind) {
      case "let":
        return this.declaration(s.variable, s.value);
      case "assign":
        return this.assignment(s.target, p(s.value));
      case "evaluate":
        return `${p(s.value)};`;
      case "if": {
        const [only] = s.otherwise;
        const head = `if (${p(s.condition)}) ${this.block(s.then)}`;
        if (!only) return head;
        return `${head} else ${s.otherwise.length === 1 && only.kind === "if" && !only.comments?.length ? this.statement(only) : this.block(s.otherwise)}`;
      }
      case "for":
        return this.countedLoop(s);
      case "while":
        return this.labelled(
          s.target,
          true,
          () => `${s.condition ? `while (${p(s.condition)})` : "for (;;)"} ${this.block(s.body)}`,
        );
      case "block":
        return s.target ? this.labelled(s.target, false, () => this.block(s.body)) : this.block(s.body);
      case "break":
      case "continue": {
        const entry = this.open.findLast(({ target }) => target === s.target)!;
        if (entry.isLoop && entry === this.open.at(-1)) return `${s.kind};`;
        entry.isNamed = true;
        return `${s.kind} ${entry.label};`;
      }
      case "return":
        return s.value ? `return ${p(s.value)};` : "return;";
      case "scope":
        return this.names.within(() => {
          const mark = this.names.fresh("scope");
          const [body, leave] = [this.lines(s.body), `hpf.leaveScope(${mark});`];
          const where = s.location
            ? ` // ${JSON.stringify(path.basename(s.location.file.path)).slice(1, -1)}:${s.location.line}`
            : "";
          return `{${where}\nconst ${mark} = hpf.enterScope();\n${leaves(s.body) ? `try {\n${body}\n} finally { ${leave} }` : `${body}\n${leave}`}\n}`;
        });
      case "procedure":
        return printProcedure(this, s.procedure);
      case "nothing":
        return "";
      case "kernelCall": {
        const call = `${this.nameOf(s.kernel)}(${this.exprs.list(s.args)})`;
        if (s.results.length === 0) return `${call};`;
        return `${s.results.length === 1 ? p(s.results[0]) : `[${this.exprs.list(s.results)}]`} = ${call};`;
      }
    }
    throw new Error(`a '${s.kind}' statement cannot be printed`);
  }
}
