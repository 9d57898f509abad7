// Prints a derived type as a class.
import type { RecordType } from "../../spmd/ir";
import { commentLines, type Declaration, type Property } from "./module-text";
import type { StatementPrinter } from "./statements";

export function recordDeclaration(
  printer: StatementPrinter,
  { name, fields, copy, description }: RecordType,
): Declaration {
  const { names, exprs } = printer;
  const type: Property = {
    name: "type",
    type: `hpf.RecordType<${name}>`,
    initializer: `new hpf.RecordType(${name}, () => ${exprs.print(description!)})`,
  };
  const components = fields.map(({ key, parameter, comments }) => ({
    name: key,
    type: exprs.type(parameter.type),
    comments: commentLines(comments),
  }));
  const constructs = names.withinFunction(() => ({
    parameters: fields.map(({ parameter, initial }) => ({
      initializer: exprs.print(initial),
      type: parameter.type.base === "optional" ? exprs.type(parameter.type) : undefined,
      name: names.declare(parameter),
    })),
    body: fields.map(({ key, parameter }) => `this.${key} = ${names.of(parameter)};`).join("\n"),
  }));
  const copyFrom = names.withinFunction(() => ({
    name: "copyFrom",
    parameters: [{ name: names.declare(copy!.source), type: name }],
    returnType: "void",
    body: printer.lines(copy!.body),
  }));
  return { kind: "class", name, properties: [type, ...components], constructs, methods: [copyFrom] };
}
