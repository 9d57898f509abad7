// Moves what a twin cannot do out of its branches, into functions that it calls in TypeScript.
import { use } from "../build";
import type { Procedure, Statement } from "../ir";
import { assignedIn, declaredIn, mapBodies, mentionedIn } from "../walk";
import type { Eligibility } from "./eligibility";

export class Asides {
  /** A branch may be printed twice, in an internal procedure and in a kernel's copy of that. */
  private readonly calls = new Map<Statement, Statement>();

  constructor(
    private readonly eligibility: Eligibility,
    private readonly nameFor: (stem: string) => string,
  ) {}

  /** `body` computes, and is part of `host`. Statements that have a replacement get that. */
  movedOut(body: Statement[], host: Procedure, replacements?: Map<Statement, Statement>): Statement[] {
    const rewritten = (part: Statement[]): Statement[] =>
      part.map((statement) => replacements?.get(statement) ?? mapBodies(statement, branch));
    const branch = (statements: Statement[]): Statement[] => {
      const span = this.eligibility.asideIn(statements);
      if (!span) return rewritten(statements);
      const first = statements[span.from];
      if (!this.calls.has(first)) this.calls.set(first, this.call(statements.slice(span.from, span.to), host));
      return [
        ...rewritten(statements.slice(0, span.from)),
        this.calls.get(first)!,
        ...rewritten(statements.slice(span.to)),
      ];
    };
    return rewritten(body);
  }

  private call(body: Statement[], host: Procedure): Statement {
    const [own, assigned] = [declaredIn(body), assignedIn(body)];
    const parameters = [...mentionedIn(body)].filter(
      (variable) => !own.has(variable) && !this.eligibility.topLevel.variables.has(variable),
    );
    const results = parameters.filter((variable) => assigned.has(variable));
    const location = body[0].location ?? host.location;
    const kernel: Procedure = {
      name: this.nameFor(`${host.name}Aside`),
      location,
      parameters,
      body,
      kernel: { results },
    };
    return { kind: "kernelCall", location, kernel, args: parameters.map(use), results: results.map(use) };
  }
}
