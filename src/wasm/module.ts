// The WebAssembly text of a program's kernels.
import type { Location } from "../diagnostics";
import type { Procedure } from "../spmd/ir";
import { FunctionWriter, get, type ModuleParts, NoTwin, op, valueType } from "./function";
import { statements } from "./statements";

export class ModuleWriter implements ModuleParts {
  readonly places: string[] = [];
  private readonly imports = new Set<string>();
  private readonly functions: string[] = [];
  private readonly labels = new Map<Procedure, string>();

  /** False if the kernel holds something that has no WebAssembly form. */
  export(kernel: Procedure): boolean {
    try {
      this.functions.push(op("export", JSON.stringify(kernel.name), op("func", this.callee(kernel))));
      return true;
    } catch (error) {
      if (error instanceof NoTwin) return false;
      throw error;
    }
  }

  text(): string {
    return [
      "(module",
      '(import "runtime" "heap" (memory 1 65535 shared))',
      '(import "runtime" "divisionByZero" (func $divisionByZero (param i32)))',
      ...this.imports,
      ...this.functions,
      ")",
    ].join("\n");
  }

  host(name: string, arity: number): string {
    this.imports.add(`(import "host" "${name}" (func $host.${name} (param${" f64".repeat(arity)}) (result f64)))`);
    return `$host.${name}`;
  }

  callee(procedure: Procedure): string {
    if (!this.labels.has(procedure)) {
      const out = new FunctionWriter(this, procedure);
      const body = statements(out, procedure.body);
      const returned = procedure.kernel?.results;
      const types = returned?.map(({ type }) => type) ?? (procedure.result ? [procedure.result] : []);
      const ending = returned?.map((variable) => get(out.local(variable))) ?? ["(unreachable)"];
      const label = `$procedure${this.labels.size}`;
      const result = op("result", ...types.map(valueType));
      this.functions.push(op("func", label, ...out.parameters, result, ...out.locals, body, ...ending));
      this.labels.set(procedure, label);
    }
    return this.labels.get(procedure)!;
  }

  place({ file, line }: Location): number {
    const place = `${file.path.replace(/^.*[\\/]/, "")}:${line}`;
    return this.places.includes(place) ? this.places.indexOf(place) : this.places.push(place) - 1;
  }
}
