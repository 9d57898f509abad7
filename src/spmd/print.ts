// The SPMD IR as text, for `--dump-after`. It shows each node as it is, with none of a back end's plumbing.
import type { Value } from "../ir/expressions";
import { nestHeading } from "../ir/nest-notation";
import type {
  Bounds,
  Expr,
  Procedure,
  Program,
  Proved,
  RecordType,
  Statement,
  Target,
  Triplet,
  Type,
  Variable,
} from "./ir";

const indented = (lines: string[]): string[] => lines.flatMap((line) => line.split("\n")).map((line) => `  ${line}`);
const flags = (all: Record<string, unknown>): string =>
  Object.entries(all)
    .flatMap(([name, isSet]) => (isSet ? ` ${name}` : []))
    .join("");

export function typeText(type: Type): string {
  switch (type.base) {
    case "character":
      return type.base;
    case "record":
      return type.record.name;
    case "array":
      return `${type.distributed ? "distributed " : ""}${typeText(type.element)}(${Array(type.rank).fill(":")})`;
    case "ref":
    case "sequence":
      return `${type.base} ${typeText(type.element)}`;
    case "optional":
      return `optional ${typeText(type.of)}`;
    case "function":
      return `(${type.parameters.map(typeText).join(", ")}) -> ${type.result ? typeText(type.result) : "void"}`;
    case "opaque":
      return type.name;
    default:
      return `${type.base}*${type.kind}`;
  }
}

function valueText(value: Value): string {
  if (typeof value === "object") return `(${value.re}, ${value.im})`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

class Printer {
  private readonly names = new Map<object, string>();
  private readonly counts = new Map<string, number>();

  /** Symbols that are spelt alike are told apart by a number: `i`, `i#2`. */
  private name(symbol: Variable | Procedure | Target): string {
    if (!this.names.has(symbol)) {
      const wanted = symbol.name ?? "label";
      const count = (this.counts.get(wanted) ?? 0) + 1;
      this.counts.set(wanted, count);
      this.names.set(symbol, count > 1 ? `${wanted}#${count}` : wanted);
    }
    return this.names.get(symbol)!;
  }

  private readonly declared = (variable: Variable): string => `${this.name(variable)}: ${typeText(variable.type)}`;

  private list(parts: (Expr | Triplet | undefined)[]): string {
    const text = (part: Expr | undefined): string => (part ? this.expr(part) : "");
    const triplet = ({ lower, upper, stride }: Triplet): string =>
      [lower, upper, ...(stride ? [stride] : [])].map(text).join(":");
    return parts.map((part) => (part?.kind === "triplet" ? triplet(part) : text(part))).join(", ");
  }

  private bounds(bounds: Bounds[]): string {
    return bounds.map(({ lower, upper }) => `${this.expr(lower)}:${upper ? this.expr(upper) : "*"}`).join(", ");
  }

  private operand(expr: Expr): string {
    return ["binary", "unary", "conditional", "cast"].includes(expr.kind) ? `(${this.expr(expr)})` : this.expr(expr);
  }

  private expr(expr: Expr): string {
    const args = (given: Expr[] | undefined): string => (given ? `(${this.list(given)})` : "");
    switch (expr.kind) {
      case "literal":
        return valueText(expr.value);
      case "variable":
        return this.name(expr.variable);
      case "unary":
        return `${expr.operator === "not" ? "not " : "-"}${this.operand(expr.operand)}`;
      case "binary":
        return `${this.operand(expr.left)} ${expr.operator} ${this.operand(expr.right)}`;
      case "convert":
        return `${typeText(expr.type)}(${this.expr(expr.operand)})`;
      case "intrinsic":
        return `${expr.name}(${this.list(expr.args)})`;
      case "conditional":
        return `${this.operand(expr.condition)} ? ${this.operand(expr.whenTrue)} : ${this.operand(expr.whenFalse)}`;
      case "element":
      case "section":
        return `${this.operand(expr.array)}[${this.list(expr.subscripts)}]`;
      case "cell":
        return `&${this.operand(expr.array)}[${this.list(expr.subscripts)}]`;
      case "box":
      case "present":
        return `${expr.kind}(${this.expr(expr.value)})`;
      case "deref":
        return `deref(${this.expr(expr.ref)})`;
      case "rebase":
        return `rebase(${this.list([expr.array, ...expr.lower])})`;
      case "shaped":
        return `shaped(${this.expr(expr.sequence)}, ${this.bounds(expr.bounds)})`;
      case "packed":
        return `packed(${this.expr(expr.array)}${expr.copyBack ? ", copied back" : ""})`;
      case "newArray":
        return `newArray(${this.bounds(expr.bounds)})`;
      case "bound":
        return `${expr.which}(${this.expr(expr.array)}, ${expr.axis})`;
      case "call":
        return `${this.name(expr.callee)}${args(expr.args)}`;
      case "absent":
      case "self":
        return expr.kind;
      case "unwrap":
        return `${this.operand(expr.value)}!`;
      case "runtime":
        return `hpf.${expr.name}${args(expr.args)}`;
      case "imported":
        return `${expr.name}.${expr.key}`;
      case "member":
        return `${this.operand(expr.receiver)}.${expr.name}${args(expr.args)}`;
      case "procedure":
        return this.name(expr.procedure);
      case "newRecord":
        return `new ${expr.record.name}${args(expr.args)}`;
      case "recordType":
        return `${expr.record.name}.type`;
      case "cast":
        return `${this.operand(expr.value)} as ${typeText(expr.type)}`;
      case "list":
        return `[${this.list(expr.items)}]`;
      case "object":
        return `{${expr.properties.map(([key, value]) => `${key}: ${this.expr(value)}`).join(", ")}}`;
      case "lambda": {
        const head = `(${expr.parameters.map((parameter) => this.name(parameter)).join(", ")}) =>`;
        return Array.isArray(expr.body) ? this.block(head, expr.body).join("\n") : `${head} ${this.expr(expr.body)}`;
      }
    }
  }

  private body(body: Statement[]): string[] {
    return indented(body.flatMap((statement) => this.statement(statement)));
  }

  block(head: string, body: Statement[]): string[] {
    return [head, ...this.body(body), "end"];
  }

  private procedure(procedure: Procedure): string[] {
    const { parameters, result, kernel, twin, hot, body } = procedure;
    const head = `${kernel ? "outlined" : "procedure"} ${this.name(procedure)}(${parameters.map(this.declared).join(", ")})`;
    const results = kernel?.results.map((variable) => this.name(variable)).join(", ") || (result && typeText(result));
    return this.block(`${head}${results ? ` -> ${results}` : ""}${flags({ twin, hot })}`, body);
  }

  private record({ name, fields, copy }: RecordType): string[] {
    const lines = fields.map(
      ({ key, parameter, initial }) => `${key}: ${typeText(parameter.type)} = ${this.expr(initial)}`,
    );
    if (copy) lines.push(...this.block(`copy(${this.name(copy.source)})`, copy.body));
    return [`record ${name}`, ...indented(lines), "end"];
  }

  private proved({ parallel, privates }: Proved = { parallel: false, privates: [] }): string {
    const names = privates.map((variable) => this.name(variable)).join(", ");
    return `${flags({ parallel })}${names && ` private(${names})`}`;
  }

  private statement(s: Statement): string[] {
    switch (s.kind) {
      case "let":
        return [
          `${s.variable.mutable ? "var" : "let"} ${this.declared(s.variable)}${s.value ? ` = ${this.expr(s.value)}` : ""}`,
        ];
      case "assign":
        return [`${this.expr(s.target)} = ${this.expr(s.value)}`];
      case "evaluate":
        return [this.expr(s.value)];
      case "if": {
        const then = [`if ${this.expr(s.condition)}`, ...this.body(s.then)];
        return [...then, ...(s.otherwise.length > 0 ? this.block("else", s.otherwise) : ["end"])];
      }
      case "switch":
        return [
          `switch ${this.expr(s.selector)}`,
          ...s.cases.flatMap(({ values, body }) => [`case ${values.join(", ")}`, ...this.body(body)]),
          ...this.block("default", s.otherwise),
        ];
      case "for": {
        const index = s.declares ? this.declared(s.variable) : this.name(s.variable);
        const range = this.list([s.first, s.last, ...(s.step ? [s.step] : [])]);
        return this.block(
          `${this.name(s.target)}: for ${index} = ${range}${flags({ reorderable: s.reorderable })}${this.proved(s.proved)}`,
          s.body,
        );
      }
      case "while":
        return this.block(
          `${this.name(s.target)}: while ${s.condition ? this.expr(s.condition) : "true"}${this.proved(s.proved)}`,
          s.body,
        );
      case "block":
        return this.block(s.target ? `${this.name(s.target)}: block` : "block", s.body);
      case "scope":
        return this.block("scope", s.body);
      case "break":
      case "continue":
        return [`${s.kind} ${this.name(s.target)}`];
      case "return":
        return [s.value ? `return ${this.expr(s.value)}` : "return"];
      case "procedure":
        return this.procedure(s.procedure);
      case "record":
        return this.record(s.record);
      case "nothing":
        return [];
      case "nest": {
        const head = nestHeading(
          s,
          (e) => this.expr(e),
          (variable) => this.name(variable),
        );
        return s.kernel ? [head, ...indented(this.procedure(s.kernel)), "end"] : this.block(head, s.body);
      }
      case "kernelCall":
        return [
          `${s.results.length > 0 ? `${this.list(s.results)} = ` : ""}${this.name(s.kernel)}(${this.list(s.args)})`,
          ...(s.kernel.twin ? indented(this.procedure(s.kernel)) : []),
        ];
    }
  }
}

export function printSpmd({ modules }: Program): string {
  const printer = new Printer();
  return modules.map(({ name, body }) => `${printer.block(`module ${name}`, body).join("\n")}\n`).join("\n");
}
