// The global IR as text that resembles Fortran, for `--dump-after`. What passes made has no Fortran form, and is in lower case.
import type { Callee, Expr, ImpliedDo, Subscript } from "./expressions";
import type { AlignSubscript, Format, Independent, Placement } from "./mapping";
import { nestHeading } from "./nest-notation";
import type { Module, Procedure, Program, Variable } from "./program";
import type { Io, IoFormat, Proved, Statement, Target } from "./statements";
import { isNumeric, type Type } from "./types";

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
const quoted = (text: string): string => JSON.stringify(text);
const present = (parts: (string | false | undefined)[]): string[] => parts.filter((part): part is string => !!part);

class Printer {
  /** Temporaries and jump targets may share a name, so each but the first gets a number. */
  private readonly names = new Map<object, string>();
  private readonly counts = new Map<string, number>();

  private unique(identity: object, name: string): string {
    if (!this.names.has(identity)) {
      const count = (this.counts.get(name) ?? 0) + 1;
      this.counts.set(name, count);
      this.names.set(identity, count === 1 ? name : `${name}#${count}`);
    }
    return this.names.get(identity)!;
  }

  private readonly name = (variable: Variable): string =>
    variable.storage.class === "temporary" ? this.unique(variable, variable.spelling) : variable.spelling;

  private readonly label = (target: Target): string => this.unique(target, target.name ?? "loop");
  private readonly maybe = (expr: Expr | undefined): string => (expr ? this.expr(expr) : "");
  private readonly list = (exprs: (Expr | undefined)[]): string => exprs.map((e) => this.maybe(e) || "_").join(", ");
  private readonly callee = ({ dummy, procedure, view }: Callee): string => (dummy ?? procedure ?? view)!.spelling;

  private readonly subscript = (s: Subscript): string =>
    s.kind === "triplet"
      ? `${this.maybe(s.lower)}:${this.maybe(s.upper)}${s.stride ? `:${this.expr(s.stride)}` : ""}`
      : this.expr(s);

  private readonly bounds = (bounds: { lower?: Expr; upper?: Expr }[]): string =>
    `(${bounds.map(({ lower, upper }) => `${this.maybe(lower)}:${this.maybe(upper)}`).join(", ")})`;

  private readonly range = ({ variable, first, last, step }: Omit<ImpliedDo<Expr>, "kind" | "items">): string =>
    `${this.name(variable)} = ${this.list(step ? [first, last, step] : [first, last])}`;

  private readonly item = (item: Expr | ImpliedDo<Expr>): string =>
    item.kind === "impliedDo" ? `(${[...item.items.map(this.item), this.range(item)].join(", ")})` : this.expr(item);

  private type(type: Type): string {
    if (isNumeric(type)) return `${type.base.toUpperCase()}(${type.kind})`;
    if (type.base === "character") return `CHARACTER(${this.maybe(type.length) || "*"})`;
    return type.base === "derived" ? `TYPE(${type.definition.spelling})` : type.name;
  }

  private operand(expr: Expr): string {
    return expr.kind === "binary" || expr.kind === "conditional" ? `(${this.expr(expr)})` : this.expr(expr);
  }

  expr(e: Expr): string {
    switch (e.kind) {
      case "literal":
        if (typeof e.value === "object") return `(${e.value.re}, ${e.value.im})`;
        return typeof e.value === "string" ? quoted(e.value) : String(e.value);
      case "variable":
        return this.name(e.variable);
      case "index":
        return `${this.expr(e.base)}(${e.subscripts.map(this.subscript).join(", ")})`;
      case "component":
        return `${this.operand(e.base)}%${e.component.spelling}`;
      case "substring":
        return `${this.operand(e.base)}${this.bounds([e])}`;
      case "unary":
        if (e.operator === "parentheses") return `(${this.expr(e.operand)})`;
        return `${e.operator === "not" ? ".not. " : "-"}${this.operand(e.operand)}`;
      case "binary":
        return `${this.operand(e.left)} ${e.operator.replace(/^\w+$/, ".$&.")} ${this.operand(e.right)}`;
      case "convert":
        return `${this.type(e.type)}(${this.expr(e.operand)})`;
      case "intrinsic":
        return `${e.name.toUpperCase()}(${this.list(e.args.slice(0, e.args.findLastIndex(Boolean) + 1))})`;
      case "procedure":
        return this.callee(e.callee);
      case "call":
        return `${this.callee(e.callee)}(${this.list(e.args)})`;
      case "arrayConstructor":
        return `(/ ${e.items.map(this.item).join(", ")} /)`;
      case "arrayConstant":
        return `(/ ${this.list(e.elements)} /)${e.shape.length > 1 ? ` shaped ${e.shape.join("x")}` : ""}`;
      case "structure":
        return `${this.type(e.type)}(${this.list(e.values)})`;
      case "conditional":
        return `${this.operand(e.condition)} ? ${this.operand(e.whenTrue)} : ${this.operand(e.whenFalse)}`;
      case "runtime":
        return `${e.receiver ? this.operand(e.receiver) : "hpf"}.${e.name}${e.args ? `(${this.list(e.args)})` : ""}`;
      case "list":
        return `[${this.list(e.items)}]`;
      case "elementType":
        return this.type(e.of);
      case "newArray":
        return `new ${this.type(e.type)} ${this.bounds(e.bounds)}`;
    }
  }

  private format(format: Format): string {
    if (format.kind === "collapsed") return "*";
    const size = "table" in format ? format.table : format.size;
    return `${format.kind.toUpperCase()}${size ? `(${this.expr(size)})` : ""}`;
  }

  private alignSubscript(s: AlignSubscript): string {
    if (s.kind === "replicated") return "*";
    if (s.kind === "fixed") return this.expr(s.index);
    if (s.kind === "triplet") return `axis${s.axis + 1} over ${this.subscript(s)}`;
    return `${this.operand(s.stride)} * axis${s.axis + 1} + ${this.operand(s.offset)}`;
  }

  private placement(p: Placement): string {
    if (p.kind === "align")
      return `ALIGN WITH ${this.expr(p.target)}(${p.subscripts.map((s) => this.alignSubscript(s)).join(", ")})`;
    if (p.kind !== "distribute") return p.kind.toUpperCase();
    const formats = p.formats === "transcriptive" ? "*" : `(${p.formats.map((f) => this.format(f)).join(", ")})`;
    if (typeof p.onto !== "object") return `DISTRIBUTE ${formats}${p.onto ? " ONTO *" : ""}`;
    const section = p.onto.section ? `(${p.onto.section.map(this.subscript).join(", ")})` : "";
    return `DISTRIBUTE ${formats} ONTO ${p.onto.processors.spelling}${section}`;
  }

  private declaration(v: Variable): string {
    const { storage, mapping } = v;
    const attributes = present([
      storage.class === "block" ? `in /${storage.block.name}/ at ${storage.offset}` : storage.class,
      v.intent && `INTENT(${v.intent.toUpperCase()})`,
      ...(["optional", "pointer", "allocatable", "target"] as const).map((name) => v[name] && name.toUpperCase()),
      v.procedure && "EXTERNAL",
      mapping && this.placement(mapping.placement),
      mapping?.dynamic && "DYNAMIC",
      mapping?.shadow && `SHADOW(${mapping.shadow.map((widths) => widths.join(":")).join(", ")})`,
    ]);
    const shape = v.dimensions.length > 0 ? this.bounds(v.dimensions) : "";
    const initial = v.initial ? ` = ${this.expr(v.initial)}` : "";
    return `${[this.type(v.type), ...attributes].join(", ")} :: ${this.name(v)}${shape}${initial}`;
  }

  private listed(heading: string, variables: Variable[] | undefined): string {
    return variables ? `, ${heading}(${variables.map((variable) => this.name(variable)).join(", ")})` : "";
  }

  private independent(clauses: Independent | undefined): string {
    if (!clauses) return "";
    const { derived, fresh, reductions } = clauses;
    const parts = present([
      derived ? "independent" : "INDEPENDENT",
      fresh.length > 0 && `NEW(${fresh.map(this.name).join(", ")})`,
      reductions.length > 0 && `REDUCTION(${reductions.map(({ variable }) => this.name(variable)).join(", ")})`,
    ]);
    return `, ${parts.join(", ")}`;
  }

  private proved(proved: Proved | undefined): string {
    if (!proved) return "";
    return `${proved.parallel ? ", parallel" : ""}, private(${proved.privates.map(this.name).join(", ")})`;
  }

  private ioFormat(format: IoFormat): string {
    if (format.kind === "list") return "FMT=*";
    if (format.kind === "namelist") return `NML=${format.name}`;
    if (format.kind === "labelled") return `FMT=${quoted(format.text)}`;
    return `FMT=${this.expr(format.kind === "assigned" ? format.variable : format.value)}`;
  }

  private io(s: Io): string {
    const items = s.items.map(this.item).join(", ");
    if (s.continues) return `items ${items}`;
    const specifiers = Object.entries({ ...s.inputs, ...s.outputs });
    const control = present([
      this.maybe(s.unit) || "*",
      s.format && this.ioFormat(s.format),
      ...specifiers.map(([key, value]) => `${key.toUpperCase()}=${this.expr(value)}`),
    ]);
    return `${s.operation.toUpperCase()} (${control.join(", ")}) ${items}`.trimEnd();
  }

  private readonly body = (body: Statement[]): string[] => indented(body.flatMap((s) => this.statement(s)));

  private construct(head: string, body: Statement[], end: string): string[] {
    return [head, ...this.body(body), end];
  }

  private otherwise(head: string, body: Statement[]): string[] {
    return body.length > 0 ? [head, ...this.body(body)] : [];
  }

  private statement(s: Statement): string[] {
    switch (s.kind) {
      case "assign":
        return [`${this.expr(s.target)} = ${this.expr(s.value)}`];
      case "pointerAssign":
        return [`${this.expr(s.pointer)} => ${this.expr(s.target)}`];
      case "if": {
        const branches = s.branches.flatMap(({ condition, body }, k) => [
          `${k > 0 ? "ELSE " : ""}IF (${this.expr(condition)}) THEN`,
          ...this.body(body),
        ]);
        return [...branches, ...this.otherwise("ELSE", s.otherwise), "END IF"];
      }
      case "select": {
        const cases = s.cases.flatMap(({ ranges, body }) => [`CASE ${this.bounds(ranges)}`, ...this.body(body)]);
        const rest = this.otherwise("CASE DEFAULT", s.otherwise);
        return [`SELECT CASE (${this.expr(s.selector)})`, ...cases, ...rest, "END SELECT"];
      }
      case "do": {
        const clauses = `${this.independent(s.independent)}${s.home ? `, ON HOME(${this.expr(s.home)})` : ""}${this.listed("work space", s.workSpace)}`;
        return this.construct(
          `${this.label(s.target)}: DO ${this.range(s)}${clauses}${this.proved(s.proved)}`,
          s.body,
          "END DO",
        );
      }
      case "while": {
        const test = s.condition ? ` WHILE (${this.expr(s.condition)})` : "";
        return this.construct(`${this.label(s.target)}: DO${test}${this.proved(s.proved)}`, s.body, "END DO");
      }
      case "block":
        return this.construct(`${this.label(s.target)}: block`, s.body, "end block");
      case "exit":
      case "cycle":
        return [`${s.kind.toUpperCase()} ${this.label(s.target)}`];
      case "label":
        return [`${s.label} CONTINUE`];
      case "goto":
        return [`GO TO ${s.label}`];
      case "nothing":
        return [];
      case "call":
        return [
          `CALL ${this.callee(s.callee)}(${this.list(s.args)})${s.alternate ? ` -> ${this.name(s.alternate)}` : ""}`,
        ];
      case "intrinsicCall":
        return [`CALL ${s.name.toUpperCase()}(${this.list(s.args)})`];
      case "return":
        return [`RETURN ${this.maybe(s.alternate)}`.trimEnd()];
      case "stop":
        return [`${s.form.toUpperCase()} ${this.maybe(s.code)}`.trimEnd()];
      case "allocate":
      case "deallocate": {
        const objects = s.objects.map((o) =>
          "object" in o ? this.expr(o.object) + this.bounds(o.bounds) : this.expr(o),
        );
        return [`${s.kind.toUpperCase()} (${present([...objects, s.stat && `STAT=${this.expr(s.stat)}`]).join(", ")})`];
      }
      case "where":
        return [
          `WHERE (${this.expr(s.mask)})`,
          ...this.body(s.body),
          ...this.otherwise("ELSEWHERE", s.otherwise),
          "END WHERE",
        ];
      case "forall": {
        const header = present([...s.indices.map(this.range), this.maybe(s.mask)]).join("; ");
        return this.construct(`FORALL (${header})${this.independent(s.independent)}`, s.body, "END FORALL");
      }
      case "io":
        return s.body ? this.construct(this.io(s), s.body, `end ${s.operation}`) : [this.io(s)];
      case "remap":
        return [`remap ${this.expr(s.object)}: ${this.placement(s.placement)}${this.listed("dead", s.dead)}`];
      case "region": {
        const clauses = present([
          s.home && `ON HOME(${this.expr(s.home)})`,
          s.resident && `RESIDENT(${this.list(s.resident)})`,
        ]);
        return this.construct(clauses.join(", "), s.body, `END ${s.directive.toUpperCase()}`);
      }
      case "let":
        return [
          `let ${this.name(s.variable)}${s.value ? ` = ${this.expr(s.value)}` : `: ${this.type(s.variable.type)}`}`,
        ];
      case "evaluate":
        return [this.expr(s.value)];
      case "nest":
        return this.construct(
          nestHeading(s, (e) => this.expr(e), this.name),
          s.body,
          "end nest",
        );
      case "scope":
        return this.construct("scope", s.body, "end scope");
    }
  }

  private heading(unit: Procedure | Module, keyword: string): string {
    const { language, model, explicit } = unit.extrinsic;
    const prefix = explicit ? `EXTRINSIC(${language}, ${model.toUpperCase()}) ` : "";
    const takesArguments = unit.kind === "function" || unit.kind === "subroutine";
    return `${prefix}${keyword} ${unit.spelling}${takesArguments ? `(${unit.dummies.map(this.name).join(", ")})` : ""}`;
  }

  unit(unit: Procedure | Module): string[] {
    const keyword = unit.kind === "blockData" ? "BLOCK DATA" : unit.kind.toUpperCase();
    const types = unit.types.flatMap(({ spelling, components }) => [
      `TYPE ${spelling}`,
      ...indented(components.map((component) => this.declaration(component))),
      "END TYPE",
    ]);
    const entries = (unit.kind === "module" ? [] : unit.entries).flatMap((entry) => [
      this.heading(entry, "ENTRY"),
      ...this.body(entry.body),
    ]);
    const contained = unit.contains.filter(({ isInterface }) => !isInterface).flatMap(printUnit);
    return [
      this.heading(unit, keyword),
      ...indented([...types, ...unit.variables.map((variable) => this.declaration(variable))]),
      ...(unit.kind === "module" ? [] : this.body(unit.body)),
      ...entries,
      ...(contained.length > 0 ? ["CONTAINS", ...indented(contained)] : []),
      `END ${keyword}`,
    ];
  }
}

const printUnit = (unit: Procedure | Module): string[] => new Printer().unit(unit);

export const printExpr = (expr: Expr): string => new Printer().expr(expr);

export function printProgram({ modules, procedures }: Program): string {
  return [...modules, ...procedures].map((unit) => `${printUnit(unit).join("\n")}\n`).join("\n");
}
