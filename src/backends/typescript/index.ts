// The SPMD IR as TypeScript modules.
import type { Location } from "../../base/diagnostics";
import { freshFileName } from "../../base/file-names";
import type { CompileOptions } from "../../base/options";
import type { Module, Procedure, Program, RecordType, Statement, Variable } from "../../spmd/ir";
import { type Entry, entryModules } from "./entries";
import { WHOLE_RUNTIME } from "./expressions";
import type { Finished } from "./finish";
import { indicesIn } from "./indices";
import { chainStart, type Needs } from "./load-order";
import { commentLines, type Declaration, type Import, type ModuleText, RUNTIME } from "./module-text";
import { Names } from "./names";
import { type FunctionSpan, type Mark, type Subject, takeSubjects } from "./source-marks";
import { StatementPrinter } from "./statements";
import { lineKey, uncheckedUses } from "./unchecked-uses";

export interface PrintedModule extends ModuleText {
  /** What its source marks stand for, by number. An entry point has none. */
  subjects: Subject[];
  /** The lines that use something which may be unallocated, null or absent, by `lineKey`. */
  unchecked?: Set<string>;
}

export interface FinishedModule extends Omit<Finished, "places"> {
  name: string;
  marks: Mark[];
  functions: FunctionSpan[];
}

const FROUND: Declaration = { kind: "variable", isConstant: true, name: "{ fround }", initializer: "Math" };

const TWINS = { from: "./twins.js", name: "twins" };

type Declared = Variable | Procedure | RecordType;

const symbolOf = (s: Statement): Declared | undefined =>
  s.kind === "let" ? s.variable : s.kind === "procedure" ? s.procedure : s.kind === "record" ? s.record : undefined;
const isKernel = (s: Statement): boolean => s.kind === "procedure" && s.procedure.kernel !== undefined;

function fileNames(modules: Module[]): Map<Module, string> {
  const taken = new Set(["main", "index", "twins", "runtime"]);
  return new Map(modules.map((module) => [module, freshFileName(module.name, taken)]));
}

/** Names the modules and their symbols, and works out what each module imports. */
class ProgramPrinter {
  private readonly names = new Names();
  private readonly files: Map<Module, string>;
  private readonly homes = new Map<object, { symbol: Declared; module: Module; order: number }>();
  private readonly needs: Needs[] = [];

  constructor(private readonly program: Program) {
    this.files = fileNames(program.modules);
    for (const module of program.modules)
      for (const symbol of module.body.map(symbolOf))
        if (symbol) this.homes.set(symbol, { symbol, module, order: this.homes.size });
    // Where names clash, procedures keep theirs.
    const all = [...this.homes.values()].map(({ symbol }) => symbol);
    for (const symbol of all) if ("body" in symbol) this.names.declare(symbol);
    for (const symbol of all) if (!("body" in symbol)) this.names.declare(symbol);
  }

  modules(): PrintedModule[] {
    const { modules } = this.program;
    const printed = modules.map((module) => this.module(module));
    for (let k = (chainStart(this.needs) ?? Infinity) + 1; k < modules.length; k++)
      printed[k].imports.splice(1, 0, { from: this.specifier(modules[k - 1]) });
    return printed;
  }

  private module(module: Module): PrintedModule {
    const printer = new StatementPrinter(this.names, indicesIn(module.body));
    const others = (): number[] => {
      const homes = new Set([...printer.used].map((symbol) => this.homes.get(symbol)?.module));
      return this.program.modules.flatMap((other, k) => (other !== module && homes.has(other) ? [k] : []));
    };
    // Types and data come before the procedures.
    let atLoad: number[] | undefined;
    const declarations = module.body.flatMap((s) => {
      if (s.kind === "procedure") atLoad ??= others();
      const [first, ...rest] = printer.topLevel(s);
      return [{ ...first, isExported: symbolOf(s) !== undefined && !isKernel(s) }, ...rest];
    });
    this.needs.push({ imports: others(), atLoad: atLoad ?? others() });
    if (printer.exprs.usesFround) declarations.unshift(FROUND);
    if (module.body.some((s) => s.kind === "procedure" && s.procedure.twin)) printer.used.add(TWINS);
    const imports = [{ from: RUNTIME, namespace: "hpf" }, ...this.importsOf(module, printer.used)];
    const [name, comments] = [this.files.get(module)!, commentLines(module.comments)];
    return {
      name,
      comments,
      imports,
      declarations,
      isByLine: true,
      needsOnlyCore: !printer.used.has(WHOLE_RUNTIME),
      subjects: takeSubjects(),
      unchecked: uncheckedUses(module.body),
    };
  }

  entry(): Entry {
    const { program } = this;
    return {
      program,
      specifiers: program.modules.map((module) => this.specifier(module)),
      isChained: chainStart(this.needs) !== undefined,
      locate: (procedure) => ({
        specifier: this.specifier(this.homes.get(procedure)!.module),
        name: this.names.of(procedure),
      }),
    };
  }

  private specifier(module: Module): string {
    return `./${this.files.get(module)}.js`;
  }

  /** `used` holds symbols, and `imported` expressions. */
  private importsOf(module: Module, used: Set<object>): Import[] {
    const wanted = new Map<string, Set<string>>();
    const want = (from: string, name: string): unknown => wanted.set(from, (wanted.get(from) ?? new Set()).add(name));
    const homes = [...used].flatMap((symbol) => this.homes.get(symbol) ?? []).sort((a, b) => a.order - b.order);
    for (const home of homes) if (home.module !== module) want(this.specifier(home.module), this.names.of(home.symbol));
    for (const { from, name } of used as Set<{ from?: string; name: string }>) if (from) want(from, name);
    return [...wanted].map(([from, names]) => ({ from, names: [...names] }));
  }
}

export function printProgram(program: Program, options: CompileOptions): PrintedModule[] {
  const printer = new ProgramPrinter(program);
  const modules = printer.modules();
  return [...modules, ...entryModules(printer.entry(), options)];
}

/** Joins a finished text to what its places stand for. */
export function withSubjects(
  { name, subjects, unchecked }: PrintedModule,
  { places, ...texts }: Finished,
): FinishedModule {
  const marks = places.marks.map(({ subject, ...mark }): Mark => {
    const location = subject === undefined ? undefined : (subjects[subject] as Location);
    return { ...mark, location, isUnchecked: location && unchecked?.has(lineKey(location)) };
  });
  const functions = places.functions.map(({ subject, ...span }) => ({
    ...span,
    procedure: subjects[subject] as Procedure,
  }));
  return { name, ...texts, marks, functions };
}
