// Prints statements.
import { workingAt } from "../../base/diagnostics";
import type { Expr, Procedure, Statement, Target, Variable } from "../../spmd/ir";
import type { StatementOf } from "../../spmd/walk";
import { cast, suffixed } from "./code";
import { ExpressionPrinter, type Surroundings } from "./expressions";
import { printCountedLoop } from "./loops";
import { commentLines, type Declaration, statements } from "./module-text";
import type { Names } from "./names";
import { printKernelCall, printNest } from "./nests";
import { endsAbruptly, followsAssignments, hasLiteralType, isPath, type Narrowed } from "./narrowing";
import { procedureDeclarations } from "./procedures";
import { recordDeclaration } from "./records";
import { printScope } from "./scopes";
import { marked, markedDeclaration, withoutMarks } from "./source-marks";
import { declarationIn, isFinal } from "./tidy";

/** A longer statement might not fit on a line of its own, and then reads better in braces. */
const LONGEST_UNBRACED = 100;
const SIMPLE = new Set<Statement["kind"]>(["assign", "evaluate", "kernelCall", "return"]);

export class StatementPrinter implements Surroundings {
  readonly used = new Set<object>();
  readonly exprs = new ExpressionPrinter(this);
  /** The variables that are declared `const` where the present statement stands. */
  readonly finals = new Set<Variable>();
  /** Whether the present function runs inside kernels. */
  isHot = false;
  /** The loops, blocks and switches round the present statement. `narrowed` is what is known at their `break`s. */
  private open: { target: Target; isLoop: boolean; label: string; isNamed: boolean; narrowed: Set<string> }[] = [];

  constructor(
    readonly names: Names,
    readonly indices: ReadonlySet<Variable>,
  ) {}

  nameOf(symbol: Variable | Procedure): string {
    this.used.add(symbol);
    return this.names.of(symbol);
  }

  withinFunction<T>(isHot: boolean | undefined, print: () => T): T {
    const [outer, { narrowed }] = [{ isHot: this.isHot, open: this.open }, this.exprs];
    this.isHot = isHot ?? this.isHot;
    const result = this.names.withinFunction(() => {
      [this.open, this.exprs.narrowed] = [[], narrowed];
      return print();
    });
    Object.assign(this, outer);
    this.exprs.narrowed = narrowed;
    return result;
  }

  lambda(parameters: Variable[], body: Statement[] | Expr): string {
    return this.withinFunction(undefined, () => {
      const head = `(${parameters.map((parameter) => this.names.declare(parameter)).join(", ")}) =>`;
      if (!Array.isArray(body))
        return `${head} ${body.kind === "object" ? `(${this.exprs.print(body)})` : this.exprs.print(body)}`;
      const [only] = body;
      const isOneCall = body.length === 1 && only.kind === "evaluate" && !only.comments?.length;
      return `${head} ${isOneCall ? marked(only.location, this.exprs.print(only.value)) : this.block(body)}`;
    });
  }

  /** A statement of a module, whose symbol is already named. */
  topLevel(s: Statement): Declaration[] {
    this.exprs.narrowed = new Set();
    if (s.kind === "procedure") return procedureDeclarations(this, s.procedure);
    const declaration =
      s.kind === "let"
        ? this.declaration(s, () => this.names.of(s.variable))
        : s.kind === "record"
          ? recordDeclaration(this, s.record)
          : statements(this.statement(s));
    return [{ ...markedDeclaration(s.location, declaration), comments: commentLines(s.comments) }];
  }

  block(body: Statement[]): string {
    return this.names.within(() => ["{", this.lines(body), "}"].filter(Boolean).join("\n"));
  }

  /** The body of a loop or an `if`. It needs no braces if it is one short statement that needs no line in the source map. */
  governed(head: Statement, body: Statement[]): string {
    const [only] = body;
    if (body.length !== 1 || only.comments?.length) return this.block(body);
    const isJump =
      head.kind === "if" &&
      (only.kind === "break" || only.kind === "continue" || (only.kind === "return" && !only.value));
    const sharesLine = !only.location || !head.location || only.location.line === head.location.line;
    const declares = only.kind === "kernelCall" && declarationIn(only);
    if (declares || (!isJump && !(SIMPLE.has(only.kind) && sharesLine))) return this.block(body);
    const text = this.lines(body);
    return text.includes("\n") || withoutMarks(text).length > LONGEST_UNBRACED ? `{\n${text}\n}` : text;
  }

  /** A comment has a blank line before it, unless it opens a block. */
  lines(body: Statement[], opensBlock = true): string {
    return body
      .flatMap((s, k) => [
        ...(s.comments?.length && !(opensBlock && k === 0) ? [""] : []),
        ...commentLines(s.comments),
        ...(s.kind === "nothing"
          ? []
          : [
              marked(
                s.location,
                workingAt(s.location, () => this.statement(s)),
              ),
            ]),
      ])
      .join("\n");
  }

  private declaration(s: StatementOf<"let">, name: () => string): Declaration & { kind: "variable" } {
    const { exprs } = this;
    const { variable, value } = s;
    const type = (): string => exprs.type(variable.type);
    const isConstant = value !== undefined && isFinal(s);
    // A declared type would not keep TypeScript from narrowing a pointer to its first value.
    const code = value && (variable.type.base === "optional" ? cast(exprs.code(value), type()) : exprs.code(value));
    const isScalar = "kind" in variable.type || variable.type.base === "character";
    const isTyped =
      !value ||
      (isScalar &&
        (exprs.isNarrowed(value) ||
          ((this.open.some(({ isLoop }) => isLoop) || (!isConstant && variable.type.base === "logical")) &&
            followsAssignments(value))));
    const note = (set: Set<Variable>, holds: boolean): unknown => (holds ? set.add(variable) : set.delete(variable));
    note(this.finals, isConstant);
    note(exprs.literals, isConstant && !isTyped && hasLiteralType(value, exprs.literals));
    return {
      kind: "variable",
      isConstant,
      initializer: code && exprs.text(code),
      type: isTyped ? type() : undefined,
      name: name(),
    };
  }

  private local(s: StatementOf<"let">): string {
    const { isConstant, name, type, initializer } = this.declaration(s, () => this.declare(s.variable));
    if (!initializer) return `let ${name}!: ${type};`;
    return `${isConstant ? "const" : "let"} ${name}${type ? `: ${type}` : ""} = ${initializer};`;
  }

  /** The text of a variable that is being assigned. TypeScript then forgets what it knew of it. */
  assigned(target: Expr): string {
    const place = this.exprs.print(target);
    this.exprs.forget(place);
    return place;
  }

  /** `const name` or `let name`, for a variable whose first value is a call's result. */
  declareResult(s: StatementOf<"let">): string {
    if (isFinal(s)) this.finals.add(s.variable);
    else this.finals.delete(s.variable);
    this.exprs.literals.delete(s.variable);
    return `${isFinal(s) ? "const" : "let"} ${this.declare(s.variable)}`;
  }

  declare(variable: Variable): string {
    const name = this.names.declare(variable);
    this.exprs.forget(name);
    return name;
  }

  private assignment(target: Expr, source: Expr): string {
    const { exprs } = this;
    if (target.kind === "element") {
      const store = `.set([${exprs.subscripts(target.subscripts)}], ${exprs.stored(source, target.type)})`;
      return `${exprs.text(suffixed(exprs.code(target.array), store))};`;
    }
    const code = exprs.code(source);
    const value = exprs.text(source.kind === "absent" ? cast(code, exprs.type(target.type)) : code);
    const place = this.assigned(target);
    if (code.operation?.left !== place) return `${place} = ${value};`;
    const { operator, right } = code.operation;
    return right === "1" && "+-".includes(operator)
      ? `${place}${operator}${operator};`
      : `${place} ${operator}= ${right};`;
  }

  labelled(target: Target, isLoop: boolean, print: () => string): string {
    const wanted = `${target.name ?? "outer"}${isLoop && target.name ? "Loop" : ""}`;
    const label = this.open.some((other) => other.label === wanted) ? `${wanted}_${this.open.length}` : wanted;
    const entry = { target, isLoop, label, isNamed: false, narrowed: new Set(this.exprs.narrowed) };
    this.open.push(entry);
    const text = print();
    this.open.pop();
    this.exprs.narrowed = new Set([...this.exprs.narrowed, ...entry.narrowed]);
    return entry.isNamed ? `${label}: ${text}` : text;
  }

  private conditional(s: StatementOf<"if">, isChained = false): string {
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
    const then = branch(s.then, whenTrue, () =>
      s.otherwise.length > 0 || isChained ? this.block(s.then) : this.governed(s, s.then),
    );
    const [only] = s.otherwise;
    const isChain = s.otherwise.length === 1 && only.kind === "if" && !only.comments?.length;
    const otherwise = branch(s.otherwise, whenFalse, () =>
      only ? ` else ${isChain ? marked(only.location, this.conditional(only, true)) : this.block(s.otherwise)}` : "",
    );
    exprs.narrowed = new Set([...(ends[0] ?? [])].filter((path) => ends.at(-1)!.has(path)));
    return `if (${condition}) ${then}${otherwise}`;
  }

  private selection({ selector, cases, otherwise }: Statement & { kind: "switch" }): string {
    const { exprs } = this;
    const head = exprs.text(exprs.widened(selector));
    const before = exprs.narrowed;
    const within = isPath(selector) ? new Set([...before, exprs.print(selector)]) : before;
    const arm = (labels: string[], body: Statement[]): string => {
      exprs.narrowed = within;
      const text = `${this.names.within(() => this.lines(body))}${endsAbruptly(body) ? "" : "\nbreak;"}`;
      return `${labels.join("\n")}${body.some(({ kind }) => ["let", "for", "scope", "nest", "kernelCall"].includes(kind)) ? ` {\n${text}\n}` : `\n${text}`}`;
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
        return this.local(s);
      case "assign":
        return this.assignment(s.target, s.value);
      case "evaluate":
        return `${p(s.value)};`;
      case "if":
        return this.conditional(s);
      case "switch":
        return this.selection(s);
      case "for":
        return printCountedLoop(this, s);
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
        return printScope(this, s);
      case "procedure":
      case "record":
        throw new Error(`a '${s.kind}' is declared inside a block`);
      case "nothing":
        return "";
      case "nest":
        return printNest(this, s);
      case "kernelCall": {
        if (s.kernel.twin) return printKernelCall(this, s);
        const call = `${this.nameOf(s.kernel)}(${this.exprs.list(s.args)})`;
        if (s.results.length === 0) return `${call};`;
        return `${s.results.length === 1 ? p(s.results[0]) : `[${this.exprs.list(s.results)}]`} = ${call};`;
      }
    }
  }
}
