// Prints procedures and kernels.
import type { Procedure, Variable } from "../spmd/ir";
import { printType } from "./expressions";
import { hoistArrays } from "./flat";
import type { StatementPrinter } from "./statements";

export function printProcedure(printer: StatementPrinter, procedure: Procedure): string {
  const { parameters, result, body, kernel } = procedure;
  const name = printer.names.of(procedure);
  // In a kernel every array is local, so it goes by its source name again.
  const wanted = (parameter: Variable): string =>
    kernel ? parameter.name.replace(/(?<=.)Local$/, "") : parameter.name;
  const outer = { flat: printer.flat, open: printer.open };
  [printer.flat, printer.open] = [new Map(outer.flat), []];
  const text = printer.names.within(() => {
    const signature = parameters
      .map((parameter) => `${printer.names.declare(parameter, wanted(parameter))}: ${printType(parameter.type)}`)
      .join();
    const hoisted = hoistArrays(printer, procedure);
    const lines = [...hoisted, printer.lines(body)];
    const results = kernel?.results ?? [];
    const tuple = (parts: string[]): string => (parts.length === 1 ? parts[0] : `[${parts.join()}]`);
    if (results.length > 0) lines.push(`return ${tuple(results.map((variable) => printer.nameOf(variable)))};`);
    const returns =
      results.length > 0 ? tuple(results.map(({ type }) => printType(type))) : result ? printType(result) : "void";
    return `(${signature}): ${returns} {\n${lines.join("\n")}\n}`;
  });
  Object.assign(printer, outer);
  if (!procedure.twin) return `function ${name}${text}\n`;
  return `const ${name} = hpf.kernel(twins, ${JSON.stringify(procedure.name)}, function ${text});\n`;
}
