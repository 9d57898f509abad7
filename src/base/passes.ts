// What a pass is, and how a list of them is run: switched off, verified and printed as the options ask.
import { messages } from "./catalogue";
import { CompileError, suggestion } from "./diagnostics";
import type { CompileOptions } from "./options";

/** What is known of a pass without running it. */
export interface PassContract {
  name: string;
  /** It only optimises: `-O0` and `--skip-pass` leave it out. An "essential" one is left out only by name. */
  optional?: true | "essential";
  /** Optimisations within it that have switches of their own. It asks `isOn` about each. */
  switches?: string[];
  /** Properties of the IR that earlier passes must have ensured. */
  needs?: string[];
  /** Properties that hold from here on. The verifier checks those that it can see. */
  ensures?: string[];
}

export interface Pass<Subject> extends PassContract {
  /** Whether these options call for the pass. By default all do. */
  applies?(options: CompileOptions): boolean;
  run(subject: Subject, options: CompileOptions): void;
  /** What must still be done when an optional pass is left out. */
  otherwise?(subject: Subject): void;
}

/** The passes over one IR. */
export interface Stage<Subject, P extends Pass<Subject> = Pass<Subject>> {
  passes: P[];
  print(subject: Subject): string;
  /** Throws if the IR is broken, or lacks one of the properties. */
  verify(subject: Subject, properties: ReadonlySet<string>): void;
  /** Told of each pass that has run. */
  after?(pass: P, subject: Subject): void;
}

/** Whether an optional pass, or a switch within a pass, is on. */
export function isOn({ optimize, skipPasses }: CompileOptions, name: string): boolean {
  return optimize !== false && !skipPasses?.includes(name);
}

/** Refuses `--dump-after` and `--skip-pass` with a name that is not right, and lists those that are. */
export function checkPassNames({ dumpAfter, skipPasses = [] }: CompileOptions, passes: PassContract[]): void {
  const all = passes.map(({ name }) => name);
  const skippable = passes.flatMap(({ name, optional, switches = [] }) => (optional ? [name, ...switches] : switches));
  if (dumpAfter !== undefined && !all.includes(dumpAfter))
    throw new CompileError(undefined, messages.unknownPass(dumpAfter, "--dump-after", all, suggestion(dumpAfter, all)));
  for (const name of skipPasses.filter((wanted) => !skippable.includes(wanted))) {
    if (all.includes(name)) throw new CompileError(undefined, messages.requiredPass(name, skippable));
    throw new CompileError(
      undefined,
      messages.unknownPass(name, "--skip-pass", skippable, suggestion(name, skippable)),
    );
  }
}

/** Runs the stages of one translation. */
export class PassRunner {
  /** The IR after the pass that `--dump-after` names: one text each time that its stage ran. */
  readonly dumps: string[] = [];

  constructor(readonly options: CompileOptions) {}

  /** False if it stopped to print the IR, which is then unfinished. */
  run<Subject, P extends Pass<Subject>>(stage: Stage<Subject, P>, subject: Subject): boolean {
    const properties = new Set<string>();
    for (const pass of stage.passes) {
      const missing = pass.needs?.find((property) => !properties.has(property));
      if (missing) throw new Error(`the pass '${pass.name}' needs '${missing}', which no earlier pass ensures`);
      const action = this.actionOf(pass);
      if (action) {
        action(subject, this.options);
        stage.after?.(pass, subject);
        for (const property of pass.ensures ?? []) properties.add(property);
      }
      if (pass.name === this.options.dumpAfter) {
        this.dumps.push(stage.print(subject));
        return false;
      }
      if (action && this.options.verify) verifyAfter(pass, () => stage.verify(subject, properties));
    }
    return true;
  }

  private actionOf<Subject>(pass: Pass<Subject>): Pass<Subject>["run"] | undefined {
    const { options } = this;
    if (pass.applies?.(options) === false) return undefined;
    const heeded = pass.optional === "essential" ? { skipPasses: options.skipPasses } : options;
    return !pass.optional || isOn(heeded, pass.name) ? pass.run : pass.otherwise;
  }
}

function verifyAfter({ name }: PassContract, verify: () => void): void {
  try {
    verify();
  } catch (error) {
    (error as Error).message = `after the pass '${name}': ${(error as Error).message}`;
    throw error;
  }
}
