// Prints procedures and kernels.
import type { Procedure, Statement } from "../../spmd/ir";
import { commentLines, type Declaration, statements } from "./module-text";
import { openScope } from "./scopes";
import { markedDeclaration } from "./source-marks";
import type { StatementPrinter } from "./statements";
import { tidied } from "./tidy";

const tuple = (parts: string[]): string => (parts.length === 1 ? parts[0] : `[${parts.join(", ")}]`);

/** Internal procedures come last, as they do in Fortran. `ending` is printed once the body has declared its names. */
export function bodyOf(printer: StatementPrinter, body: Statement[], ending: () => string[]): Declaration[] {
  const inner = body.flatMap((s) => (s.kind === "procedure" ? s.procedure : []));
  const own = body.filter(({ kind }) => kind !== "procedure");
  for (const procedure of inner) printer.names.declare(procedure);
  const lines = (...texts: string[]): Declaration[] =>
    texts.some(Boolean) ? [statements(texts.filter(Boolean).join("\n"))] : [];
  const last = own.at(-1);
  const functions = (): Declaration[] => inner.flatMap((procedure) => procedureDeclarations(printer, procedure));
  if (last?.kind !== "scope") return [...lines(printer.lines(own), ...ending()), ...functions()];
  const before = printer.lines(own.slice(0, -1));
  const scope = openScope(printer, last, before === "");
  const closing = (): string[] => [scope.closing(), ...ending()];
  if (!scope.isBraced && !scope.body.some(({ kind }) => kind === "procedure"))
    return [...lines(before, scope.opening, printer.lines(scope.body, false), ...closing()), ...functions()];
  const within = bodyOf(printer, scope.body, scope.isBraced ? () => [] : closing);
  return [...lines(before, scope.opening), ...within, ...(scope.isBraced ? lines(...closing()) : []), ...functions()];
}

function functionOf(printer: StatementPrinter, source: Procedure, name: string): Declaration {
  const { names, exprs } = printer;
  const { parameters, result, kernel, hot, body } = tidied(source);
  const results = kernel?.results ?? [];
  const returned = results.length > 0 ? results.map(({ type }) => type) : result && [result];
  const declaration = printer.withinFunction(hot, (): Declaration => {
    const signature = parameters.map((given) => ({
      name: names.declare(given),
      type: exprs.type(given.type),
    }));
    const ending = results.length > 0 ? [`return ${tuple(results.map((variable) => names.of(variable)))};`] : [];
    return {
      kind: "function",
      name,
      parameters: signature,
      returnType: returned ? tuple(returned.map((type) => exprs.type(type))) : "void",
      body: bodyOf(printer, body, () => ending),
    };
  });
  return markedDeclaration(source, declaration);
}

/** A function, after the constant that binds it to its twin if it has one. The procedure is already named. */
export function procedureDeclarations(printer: StatementPrinter, procedure: Procedure): Declaration[] {
  const name = printer.names.of(procedure);
  const own = procedure.twin ? printer.names.fresh(`${name}Body`) : name;
  const initializer = `hpf.kernel(twins, ${JSON.stringify(procedure.name)}, ${own})`;
  const binding: Declaration[] = procedure.twin ? [{ kind: "variable", isConstant: true, name, initializer }] : [];
  const [first, ...rest] = [...binding, functionOf(printer, procedure, own)].map((declaration) =>
    markedDeclaration(procedure.location, declaration),
  );
  return [{ ...first, comments: commentLines(procedure.comments) }, ...rest];
}
