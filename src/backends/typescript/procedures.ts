// Prints procedures and kernels.
import type { Procedure, Variable } from "../../spmd/ir";
import { inComplexParts } from "./complex-parts";
import { hoistArrays } from "./flat";
import { planFlat } from "./flat-plan";
import { withHeldArrays } from "./held-arrays";
import type { StatementPrinter } from "./statements";
import { marked } from "./source-marks";

/** V8 keeps a number that a loop carries in a register only if it knows the type of its first value too. */
function unboxing(printer: StatementPrinter, variable: Variable): string | undefined {
  const [name, { type }] = [printer.nameOf(variable), variable];
  if (type.base === "real") return `${name} = +${name};`;
  return type.base === "integer" && type.kind < 8 ? `${name} |= 0;` : undefined;
}

export function printProcedure(printer: StatementPrinter, procedure: Procedure): string {
  const { parameters, result, kernel, hot } = procedure;
  const body = hot ? withHeldArrays(procedure, inComplexParts(procedure)) : procedure.body;
  const name = printer.names.of(procedure);
  // In a kernel every array is local, so it goes by its source name again.
  const wanted = (parameter: Variable): string =>
    kernel ? parameter.name.replace(/(?<=.)Local$/, "") : parameter.name;
  const outer = { flat: printer.flat, plan: printer.plan, open: printer.open };
  // The data of a hot host may be declared only inside its loops.
  const inherited = [...outer.flat].filter(([, { wraps }]) => !wraps);
  [printer.flat, printer.plan, printer.open] = [new Map(inherited), planFlat({ ...procedure, body }), []];
  const text = printer.names.within(() => {
    const signature = parameters
      .map(
        (parameter) => `${printer.names.declare(parameter, wanted(parameter))}: ${printer.exprs.type(parameter.type)}`,
      )
      .join();
    const hoisted = hoistArrays(printer, procedure);
    const lines = [
      ...hoisted,
      ...(kernel?.results ?? []).flatMap((carried) => (hot && unboxing(printer, carried)) || []),
      printer.lines(body),
    ];
    const results = kernel?.results ?? [];
    const tuple = (parts: string[]): string => (parts.length === 1 ? parts[0] : `[${parts.join()}]`);
    if (results.length > 0) lines.push(`return ${tuple(results.map((variable) => printer.nameOf(variable)))};`);
    const returns =
      results.length > 0
        ? tuple(results.map(({ type }) => printer.exprs.type(type)))
        : result
          ? printer.exprs.type(result)
          : "void";
    return `(${signature}): ${returns} {\n${lines.join("\n")}\n}`;
  });
  Object.assign(printer, outer);
  if (!procedure.twin) return `${marked(procedure, `function ${name}${text}`)}\n`;
  return `const ${name} = hpf.kernel(twins, ${JSON.stringify(procedure.name)}, ${marked(procedure, `function ${text}`)});\n`;
}
