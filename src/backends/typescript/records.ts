// Prints a derived type as a class.
import type { RecordType } from "../../spmd/ir";
import { commentLines, type StatementPrinter } from "./statements";

export function printRecord(printer: StatementPrinter, { name, fields, copy, description }: RecordType): string {
  const { names, exprs } = printer;
  const declarations = fields.flatMap(({ key, parameter, comments }) => [
    ...commentLines(comments),
    `${key}: ${exprs.type(parameter.type)};`,
  ]);
  const constructor = names.within(() => {
    const parameters = fields.map(({ parameter, initial }) => {
      const value = exprs.print(initial);
      const annotation = parameter.type.base === "optional" ? `: ${exprs.type(parameter.type)}` : "";
      return `${names.declare(parameter)}${annotation} = ${value}`;
    });
    const stores = fields.map(({ key, parameter }) => `this.${key} = ${names.of(parameter)};`);
    return `constructor(${parameters.join()}) {\n${stores.join("\n")}\n}`;
  });
  const copyFrom = names.within(
    () => `copyFrom(${names.declare(copy!.source)}: ${name}): void {\n${printer.lines(copy!.body)}\n}`,
  );
  const type = `static readonly type: hpf.RecordType<${name}> = new hpf.RecordType(${name}, () => ${exprs.print(description!)});`;
  return `class ${name} {\n${[type, declarations.join("\n"), constructor, copyFrom].join("\n\n")}\n}\n`;
}
