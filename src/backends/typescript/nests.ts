// Prints a nest, or a loop that has a twin, as one call round an arrow function that holds the loop.
import { nestCall } from "../../ir/nest-notation";
import { outcomesIn, type SplitLoop, splitLoopsOf } from "../../ir/nests";
import type { Expr, Procedure, Statement, Variable } from "../../spmd/ir";
import type { StatementOf } from "../../spmd/walk";
import type { Declaration } from "./module-text";
import { bodyOf } from "./procedures";
import { marked } from "./source-marks";
import type { StatementPrinter } from "./statements";
import { declarationIn, tidied } from "./tidy";

/** What `twins.ts` exports the sites as. */
export const SITES = { from: "./twins.js", name: "nests" };

interface Arrow {
  parameters: Variable[];
  loops: SplitLoop<Expr, Variable>[];
  body: Statement[];
  returned: Variable[];
  /** Set if it has a twin. */
  kernel?: Procedure;
}

/** A kernel may hold copies of the internal procedures that it calls. */
function textOf(declaration: Declaration): string {
  if (declaration.kind === "statements") return declaration.text;
  if (declaration.kind !== "function") throw new Error(`a '${declaration.kind}' is declared in a nest`);
  const { name, parameters, returnType, body, comments = [], marks = ["", ""] } = declaration;
  const head = `function ${name}(${parameters.map((own) => `${own.name}: ${own.type}`).join(", ")}): ${returnType} {`;
  return ["", ...comments, marks[0] + head, ...body.map(textOf), `}${marks[1]}`].join("\n");
}

/** The parameters take the names of what they stand for, unless the body names that too. */
function printArrow(printer: StatementPrinter, { parameters, loops, body, returned, kernel }: Arrow): string {
  const { names } = printer;
  const statements = kernel ? tidied(kernel).body : body;
  const text = printer.withinFunction(kernel?.hot, () => {
    const own = parameters.map((parameter) => names.declare(parameter));
    for (const { name, share } of loops) {
      own.push(names.fresh(loops.length === 1 ? "mine" : `my${name[0].toUpperCase()}${name.slice(1)}`));
      for (const { part, variable } of share) names.spell(variable, `${own.at(-1)}.${part}`);
    }
    const values = returned.map((variable) => names.of(variable)).join(", ");
    const ending = returned.length === 0 ? [] : [`return ${returned.length === 1 ? values : `[${values}]`};`];
    return [`(${own.join(", ")}) => {`, ...bodyOf(printer, statements, () => ending).map(textOf), "}"].join("\n");
  });
  return marked(kernel, text);
}

function assignedTo(printer: StatementPrinter, s: StatementOf<"nest" | "kernelCall">, call: string): string {
  const { results } = s;
  printer.used.add(SITES);
  const declaration = declarationIn(s);
  if (declaration) return `${printer.declareResult(declaration)} = ${call};`;
  const targets = results.map((result) => (result ? printer.assigned(result) : ""));
  if (targets.length === 0) return `${call};`;
  const wanted = targets.slice(0, targets.findLastIndex(Boolean) + 1);
  return `${targets.length === 1 ? targets[0] : `[${wanted.join(", ")}]`} = ${call};`;
}

export function printNest(printer: StatementPrinter, nest: StatementOf<"nest">): string {
  const { exprs } = printer;
  const { kernel } = nest;
  const call = nestCall(nest, { value: (e) => exprs.print(e), index: (e) => exprs.index(e), prefix: "hpf." });
  const arrow = printArrow(printer, {
    parameters: nest.operands.map(({ variable }) => variable),
    loops: splitLoopsOf(nest),
    body: nest.body,
    returned: kernel?.kernel!.results ?? outcomesIn(nest),
    kernel,
  });
  return assignedTo(printer, nest, `${SITES.name}.${nest.site}.${call}, ${arrow})`);
}

/** For a kernel that has a twin. */
export function printKernelCall(printer: StatementPrinter, call: StatementOf<"kernelCall">): string {
  const { kernel, args } = call;
  const { name, parameters, body } = kernel;
  const values = printer.exprs.list(args);
  const arrow = printArrow(printer, { parameters, loops: [], body, returned: kernel.kernel!.results, kernel });
  return assignedTo(printer, call, `${SITES.name}.${name}.run([${values}], ${arrow})`);
}
