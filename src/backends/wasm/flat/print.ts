// The flat IR as text, for `--dump-after`.
import type { FlatFunction, Label, Step } from "./steps";
import { type Access, ANYWHERE, BOOKKEEPING, LINKS, type Local, type Region, type Value } from "./values";

const REGION_NAMES = new Map([
  [ANYWHERE, "anywhere"],
  [LINKS, "links"],
  [BOOKKEEPING, "bookkeeping"],
]);
const SYMBOLS: Record<string, string | undefined> = { add: "+", sub: "-", mul: "*", div: "/" };

const regionText = (region: Region): string => REGION_NAMES.get(region) ?? `region${region}`;

function numberIn<Key>(numbers: Map<Key, number>, key: Key): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key)!;
}

class Printer {
  private readonly locals = new Map<Local, number>();
  private readonly labels = new Map<Label, number>();

  /** `t` marks a local that is set once, and `v` any other. */
  readonly local = (local: Local): string => `${local.once ? "t" : "v"}${numberIn(this.locals, local)}`;
  readonly declared = (local: Local): string => `${this.local(local)}: ${local.type}`;

  private place({ type, address, offset, region }: Access): string {
    return `${regionText(region)}.${type}[${this.value(address)}${offset ? ` + ${offset}` : ""}]`;
  }

  private readonly value = (value: Value): string => {
    if (value.kind === "constant") return String(value.value);
    if (value.kind === "local") return this.local(value.local);
    if (value.kind === "load") return this.place(value.access);
    const operands = value.operands.map(this.value);
    if (value.kind === "choice") return `(${operands[0]} ? ${operands[1]} : ${operands[2]})`;
    const symbol = value.type !== "v128" && SYMBOLS[value.name.slice(4)];
    return symbol ? `(${operands.join(` ${symbol} `)})` : `${value.name}(${operands.join(", ")})`;
  };

  body(body: Step[]): string[] {
    return body.flatMap((step) => this.step(step)).map((line) => `  ${line}`);
  }

  private step(step: Step): string[] {
    switch (step.kind) {
      case "set":
        return [`${this.declared(step.local)} = ${this.value(step.value)}`];
      case "store":
        return [`${this.place(step.access)} = ${this.value(step.value)}`];
      case "call": {
        const call = `${step.callee}(${step.args.map(this.value).join(", ")})`;
        const writes = step.writes.length > 0 ? ` writes ${step.writes.map(regionText).join(", ")}` : "";
        return [`${step.result ? `${this.declared(step.result)} = ` : ""}call ${call}${writes}`];
      }
      case "if": {
        const then = [`if ${this.value(step.condition)}`, ...this.body(step.then)];
        return [...then, ...(step.otherwise.length > 0 ? ["else", ...this.body(step.otherwise)] : []), "end"];
      }
      case "count": {
        const range = `from ${this.value(step.start)} below ${this.value(step.end)} by ${step.stride}`;
        const facts = (["parallel", "reorderable", "entered"] as const).filter((fact) => step[fact]);
        const line = step.location ? [`(line ${step.location.line})`] : [];
        return [
          ["count", this.local(step.counter), range, ...facts, ...line].join(" "),
          ...this.body(step.body),
          "end",
        ];
      }
      case "forever":
        return ["forever", ...this.body(step.body), "end"];
      case "block":
        return [`block b${numberIn(this.labels, step.label)}`, ...this.body(step.body), "end"];
      case "break":
        return [`break b${numberIn(this.labels, step.label)}`];
    }
  }
}

export function printFlat({ name, parameters, result, body }: FlatFunction): string {
  const printer = new Printer();
  const head = `function ${name}(${parameters.map(printer.declared).join(", ")})`;
  return [result ? `${head} -> ${printer.declared(result)}` : head, ...printer.body(body), "end", ""].join("\n");
}
