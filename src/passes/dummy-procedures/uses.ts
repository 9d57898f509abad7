// Where each procedure and dummy procedure is called or passed, and so what each dummy stands for.
import { isLocation } from "../../ir/copy";
import type { Call, Expr } from "../../ir/expressions";
import type { Procedure, Program, Variable } from "../../ir/program";
import type { CallStatement, Statement } from "../../ir/statements";

export type Site = Call | CallStatement;

/** The dummy procedure that an argument hands on. One that is passed before its first call looks like data. */
export function dummyIn(arg: Expr | undefined): Variable | undefined {
  if (arg?.kind === "procedure") return arg.callee.dummy;
  return arg?.kind === "variable" && arg.variable.procedure ? arg.variable : undefined;
}

export class Uses {
  readonly sites: Site[] = [];
  private readonly calls = new Map<Procedure | Variable, Site[]>();
  /** Procedures that are passed, and so may be called from anywhere. */
  private readonly passed = new Set<Procedure>();
  /** Dummies that are named other than to be called or handed on, as by PRESENT. */
  private readonly inquired = new Set<Variable>();

  constructor(program: Program) {
    // Every field is followed, since bounds, lengths and directives may hold calls too.
    const nodes = new Set<object>([program]);
    const mentions: Expr[] = [];
    for (const object of nodes) {
      for (const value of Object.values(object) as unknown[])
        if (typeof value === "object" && value !== null && !isLocation(value)) nodes.add(value);
      const node = object as Expr | Statement;
      if (node.kind === "call") this.addSite(node);
      else if (node.kind === "procedure" && !node.callee.dummy) this.passed.add(node.callee.procedure!);
      else if ((node.kind === "procedure" || node.kind === "variable") && dummyIn(node)) mentions.push(node);
    }
    const args = new Set(this.sites.flatMap((site) => site.args));
    for (const mention of mentions) if (!args.has(mention)) this.inquired.add(dummyIn(mention)!);
  }

  private addSite(site: Site): void {
    const callee = site.callee.dummy ?? site.callee.procedure!;
    this.sites.push(site);
    (this.calls.get(callee) ?? this.calls.set(callee, []).get(callee)!).push(site);
  }

  callsOf(callee: Procedure | Variable): Site[] {
    return this.calls.get(callee) ?? [];
  }

  isInquired(dummy: Variable): boolean {
    return this.inquired.has(dummy);
  }

  /** Whether the procedure is called, and only by calls that are in sight and list all its dummies. */
  isClosed(procedure: Procedure): boolean {
    const { length } = procedure.dummies;
    const sites = this.callsOf(procedure);
    return (
      sites.length > 0 &&
      !this.passed.has(procedure) &&
      sites.every(({ args, callee }) => args.length === length && (callee.view ?? procedure).dummies.length === length)
    );
  }

  /** The actuals of a dummy. Undefined if they are not all in sight. */
  private actualsFor(dummy: Variable): Site["args"] | undefined {
    const owner = dummy.owner as Procedure;
    if (dummy.storage.class !== "dummy" || !this.isClosed(owner)) return undefined;
    return this.callsOf(owner).map(({ args }) => args[owner.dummies.indexOf(dummy)]);
  }

  /** The arguments, and all that reach them through chains of dummies. Undefined stands for what is unknown or absent. */
  sourcesOf(args: Site["args"]): Site["args"] {
    const all = new Set(args);
    const followed = new Set<Variable>();
    for (const arg of all) {
      const dummy = dummyIn(arg);
      if (!dummy || followed.has(dummy)) continue;
      followed.add(dummy);
      for (const actual of this.actualsFor(dummy) ?? [undefined]) all.add(actual);
    }
    return [...all];
  }

  /** The one procedure that these arguments always stand for. */
  actualOf(args: Site["args"]): Procedure | undefined {
    const ends = this.sourcesOf(args).filter((arg) => !dummyIn(arg));
    const found = new Set(ends.map((arg) => (arg?.kind === "procedure" ? arg.callee.procedure : undefined)));
    return found.size === 1 ? [...found][0] : undefined;
  }
}
