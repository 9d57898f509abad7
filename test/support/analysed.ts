// A small Fortran text, taken through parsing and semantics, for asking the analyses about.
import { Effects } from "../../src/analysis/effects";
import { Diagnostics } from "../../src/base/diagnostics";
import type { Do, Statement } from "../../src/ir/statements";
import { allProcedures, forEachStatement } from "../../src/ir/walk";
import { analyze } from "../../src/semantics";
import { parseFiles } from "../../src/syntax";

export function analysed(source: string) {
  const diagnostics = new Diagnostics();
  const files = parseFiles(["test.f90"], { read: () => Buffer.from(source) }, {}, diagnostics);
  const program = analyze(files, {}, diagnostics);
  expect(diagnostics.all.filter(({ severity }) => severity === "error").map(({ message }) => message)).toEqual([]);
  const procedure = (name: string) => allProcedures(program).find((unit) => unit.name === name)!;
  /** By a name such as "unit.x". */
  const variable = (path: string) => {
    const [unit, name] = path.split(".");
    const found = [...program.modules, ...allProcedures(program)]
      .find((candidate) => candidate.name === unit)
      ?.variables.find((candidate) => candidate.name === name);
    if (!found) throw new Error(`there is no ${path}`);
    return found;
  };
  const statements = (unit: string) => {
    const found: Statement[] = [];
    forEachStatement(procedure(unit).body, (statement) => found.push(statement));
    return found;
  };
  /** The one that is named `it`. */
  const loop = (unit: string) => statements(unit).find((s): s is Do => s.kind === "do" && s.target.name === "it")!;
  return { program, effects: new Effects(program), procedure, variable, statements, loop };
}

export const names = (items: Iterable<{ name: string }>) => [...items].map(({ name }) => name).sort();
