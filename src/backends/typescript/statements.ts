// Prints statements.
import path from "node:path";
import { workingAt } from "../../base/diagnostics";
import type { Expr, Procedure, Statement, Target, Variable } from "../../spmd/ir";
import { ExpressionPrinter, type Surroundings } from "./expressions";
import { afterDeclaration, bareDeclaration, fetchesIn, type Flat, flatStore } from "./flat";
import { emptyPlan } from "./flat-plan";
import type { Names } from "./names";
import { endsAbruptly, isPath, type Narrowed } from "./narrowing";
import { printProcedure } from "./procedures";
import { printRecord } from "./records";
import { marked } from "./source-marks";

export function commentLines(comments: string[] = []): string[] {
  // A comment must not end its line early, nor speak to the type checker or the formatter.
  return comments.map((text) => `// ${text.replace(/[\r\n\u2028\u2029]/g, " ").replace(/^(?=[@#/]|prettier-)/, "\\")}`);
}

function leaves(body: Statement[]): boolean {
  return body.some((s) => {
    if (s.kind === "if") return leaves(s.then) || leaves(s.otherwise);
    if (s.kind === "switch") return s.cases.some((one) => leaves(one.body)) || leaves(s.otherwise);
    return ["break", "continue", "return"].includes(s.kind) || ("body" in s && leaves(s.body));
  });
}

function isFixed(expr: Expr): boolean {
  if (expr.kind === "binary") return isFixed(expr.left) && isFixed(expr.right);
  return expr.kind === "literal" || (expr.kind === "variable" && !expr.variable.mutable);
}

export class StatementPrinter implements Surroundings {
  flat = new Map<Variable, Flat>();
  plan = emptyPlan();

  readonly used = new Set<object>();
  readonly exprs = new ExpressionPrinter(this);
  /** The loops, blocks and switches round the present statement. `narrowed` is what is known at their `break`s. */
  open: { target: Target; isLoop: boolean; label: string; isNamed: boolean; narrowed: Set<string> }[] = [];

  constructor(readonly names: Names) {}

  nameOf(symbol: Variable | Procedure): string {
    this.used.add(symbol);
    return this.names.of(symbol);
  }

  lambda(parameters: Variable[], body: Statement[] | Expr): string {
    return this.names.within(() => {
      const head = `(${parameters.map((parameter) => this.names.declare(parameter)).join()}) =>`;
      if (!Array.isArray(body)) return `${head} (${this.exprs.print(body)})`;
      const [only] = body;
      return `${head} ${body.length === 1 && only.kind === "evaluate" ? this.exprs.print(only.value) : this.block(body)}`;
    });
  }

  /** A statement of a module, whose symbol is already named. */
  topLevel(s: Statement, exported: boolean): string {
    const comments = commentLines(s.kind === "procedure" ? s.procedure.comments : s.comments);
    this.exprs.narrowed = new Set();
    const text =
      s.kind === "let" ? this.declaration(s.variable, s.value, this.names.of(s.variable)) : this.statement(s);
    const gap = comments.length > 0 || s.kind === "procedure" || s.kind === "record" ? [""] : [];
    return [...gap, ...comments, `${exported ? "export " : ""}${text}`].join("\n");
  }

  private block(body: Statement[]): string {
    return this.names.within(() => `{\n${[...fetchesIn(this, body), this.lines(body)].join("\n")}\n}`);
  }

  lines(body: Statement[]): string {
    for (const s of body) if (s.kind === "procedure") this.names.declare(s.procedure);
    return body
      .flatMap((s) => [
        ...(s.comments?.length ? [""] : []),
        ...commentLines(s.comments),
        marked(
          s.location,
          workingAt(s.location, () => this.statement(s)),
        ),
      ])
      .join("\n");
  }

  private declaration(variable: Variable, value: Expr | undefined, given?: string): string {
    const initial = value && this.exprs.print(value);
    const name = given ?? this.names.declare(variable);
    const { type } = variable;
    if (!initial) return `let ${name}!: ${this.exprs.type(type)};`;
    // A declared type keeps TypeScript from narrowing a variable to its first value.
    if (type.base === "optional" || (type.base === "logical" && value.kind === "literal"))
      return `${variable.mutable ? "let" : "const"} ${name} = ${initial} as ${this.exprs.type(type)};`;
    return `${variable.mutable ? "let" : "const"} ${name}${!variable.mutable && value.kind === "literal" ? `: ${this.exprs.type(type)}` : ""} = ${initial};`;
  }

  private assignment(target: Expr, source: Expr): string {
    const store = target.kind === "element" && flatStore(this, target, source);
    if (store) return store;
    const value = `${this.exprs.print(source)}${source.kind === "absent" ? ` as ${this.exprs.type(target.type)}` : ""}`;
    if (target.kind !== "element") {
      const place = this.exprs.print(target);
      if (this.exprs.narrowed.has(place))
        this.exprs.narrowed = new Set([...this.exprs.narrowed].filter((other) => other !== place));
      return `${place} = ${value};`;
    }
    return `${this.exprs.print(target.array)}.set([${this.exprs.indices(target.subscripts)}], ${value});`;
  }

  private labelled(target: Target, isLoop: boolean, print: () => string): string {
    const wanted = `${target.name ?? "outer"}${isLoop && target.name ? "Loop" : ""}`;
    const label = this.open.some((other) => other.label === wanted) ? `${wanted}_${this.open.length}` : wanted;
    const entry = { target, isLoop, label, isNamed: false, narrowed: new Set(this.exprs.narrowed) };
    this.open.push(entry);
    const text = print();
    this.open.pop();
    this.exprs.narrowed = new Set([...this.exprs.narrowed, ...entry.narrowed]);
    return entry.isNamed ? `${label}: ${text}` : text;
  }

  private countedLoop(s: Statement & { kind: "for" }): string {
    const before: string[] = [];
    const once = (expr: Expr, suffix: string): string => {
      const mayBeZero = suffix === "Step" && expr.kind !== "literal";
      if (isFixed(expr) && !mayBeZero) return this.exprs.index(expr);
      const name = this.names.fresh(`${s.variable.name}${suffix}`);
      const value = this.exprs.index(expr);
      before.push(`const ${name} = ${mayBeZero ? `hpf.nonZero(${value})` : value};`);
      return name;
    };
    const [first, last, step] = [
      this.exprs.index(s.first),
      s.steady ? this.exprs.index(s.last) : once(s.last, "End"),
      s.step && once(s.step, "Step"),
    ];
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

  private conditional(s: Statement & { kind: "if" }): string {
    const { exprs } = this;
    const condition = exprs.print(s.condition);
    const [whenTrue, whenFalse] = [exprs.after(s.condition, true), exprs.after(s.condition, false)];
    const ends: Narrowed[] = [];
    const branch = (body: Statement[], narrowed: Narrowed, print: () => string): string => {
      exprs.narrowed = narrowed;
      const text = print();
      if (!endsAbruptly(body)) ends.push(exprs.narrowed);
      return text;
    };
    const then = branch(s.then, whenTrue, () => this.block(s.then));
    const [only] = s.otherwise;
    const isChain = s.otherwise.length === 1 && only.kind === "if" && !only.comments?.length;
    const otherwise = branch(s.otherwise, whenFalse, () =>
      only ? ` else ${isChain ? marked(only.location, this.statement(only)) : this.block(s.otherwise)}` : "",
    );
    exprs.narrowed = new Set([...(ends[0] ?? [])].filter((path) => ends.at(-1)!.has(path)));
    return `if (${condition}) ${then}${otherwise}`;
  }

  private selection({ selector, cases, otherwise }: Statement & { kind: "switch" }): string {
    const { exprs } = this;
    const head = exprs.widened(selector);
    const before = exprs.narrowed;
    const within = isPath(selector) ? new Set([...before, exprs.print(selector)]) : before;
    const arm = (labels: string[], body: Statement[]): string => {
      exprs.narrowed = within;
      const text = `${this.names.within(() => this.lines(body))}${endsAbruptly(body) ? "" : "\nbreak;"}`;
      return `${labels.join("\n")} ${body.some(({ kind }) => kind === "let" || kind === "for") ? `{\n${text}\n}` : `\n${text}`}`;
    };
    const arms = this.labelled({}, false, () =>
      [
        ...cases.map(({ values, body }) =>
          arm(
            values.map((value) => `case ${value}:`),
            body,
          ),
        ),
        ...(otherwise.length > 0 ? [arm(["default:"], otherwise)] : []),
      ].join("\n"),
    );
    exprs.narrowed = otherwise.length > 0 ? within : before;
    return `switch (${head}) {\n${arms}\n}`;
  }

  private statement(s: Statement): string {
    const p = (expr: Expr): string => this.exprs.print(expr);
    switch (s.kind) {
      case "let":
        return (
          bareDeclaration(this, s.variable, s.value) ??
          [this.declaration(s.variable, s.value), afterDeclaration(this, s.variable)].filter(Boolean).join("\n")
        );
      case "assign":
        return this.assignment(s.target, s.value);
      case "evaluate":
        return `${p(s.value)};`;
      case "if":
        return this.conditional(s);
      case "switch":
        return this.selection(s);
      case "record":
        return printRecord(this, s.record);
      case "for":
        return this.countedLoop(s);
      case "while":
        return this.labelled(s.target, true, () => {
          if (!s.condition) return `for (;;) ${this.block(s.body)}`;
          const [condition, afterwards] = [p(s.condition), this.exprs.after(s.condition, false)];
          this.exprs.narrowed = this.exprs.after(s.condition, true);
          const body = this.block(s.body);
          this.exprs.narrowed = afterwards;
          return `while (${condition}) ${body}`;
        });
      case "block":
        return s.target ? this.labelled(s.target, false, () => this.block(s.body)) : this.block(s.body);
      case "break":
      case "continue": {
        const entry = this.open.findLast(({ target }) => target === s.target)!;
        for (const path of this.exprs.narrowed) entry.narrowed.add(path);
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
  }
}
