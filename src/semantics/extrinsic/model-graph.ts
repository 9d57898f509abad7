// The call graph, with the model in which each procedure runs. A unit with no prefix may run in its caller's.
import type { Callee } from "../../ir/expressions";
import type { Model, Procedure, Program, Variable } from "../../ir/program";
import { exprsOf, forEachExpr, forEachStatement } from "../../ir/walk";
import { seenOf } from "./kinds";
import { CallGraph, definitionOf, type Site } from "../../ir/call-graph";

export class ModelGraph extends CallGraph {
  /** Units with no prefix that nothing runs, whose model is therefore unknown. */
  readonly unused: Set<Procedure>;

  private readonly named = new Map<Procedure, Variable[]>();
  private readonly models = new Map<Procedure, Set<Model>>();
  /** What a FORALL or an INDEPENDENT loop of global code calls, directly or not. */
  private readonly iterated: Set<Procedure>;

  constructor(program: Program) {
    super(program);
    const isEntrance = (procedure: Procedure): boolean =>
      procedure.extrinsic.explicit ||
      procedure === program.main ||
      (!program.main && procedure.host?.kind === "module" && this.callsTo(procedure).length === 0);
    for (const procedure of this.procedures.filter(isEntrance)) this.run(procedure, procedure.extrinsic.model);
    // The rest never runs, and is translated as global code. It must not make that of what it calls.
    this.unused = new Set(this.procedures.filter((procedure) => !this.models.has(procedure)));
    for (const procedure of this.unused) this.models.set(procedure, new Set(["global"]));
    this.iterated = this.reach(
      this.sites.filter((site) => site.inIteration && this.runsGlobally(site.caller)).map(({ callee }) => callee),
    );
  }

  modelsOf(procedure: Procedure): Model[] {
    return [...(this.models.get(procedure) ?? [])];
  }

  runsGlobally(procedure: Procedure): boolean {
    return this.models.get(procedure)?.has("global") ?? false;
  }

  runsAlone(procedure: Procedure): boolean {
    return this.modelsOf(procedure).some((model) => model !== "global");
  }

  isIterated({ caller, inIteration }: Pick<Site, "caller" | "inIteration">): boolean {
    return inIteration || this.iterated.has(caller);
  }

  /** The model in which the callee runs, when code of `model` calls it. */
  modelAt({ callee, receiver }: Pick<Site, "callee" | "receiver">, model: Model): Model {
    const { extrinsic } = seenOf(callee) ?? {};
    if (extrinsic?.explicit) return extrinsic.model;
    return receiver ? this.modelAt({ callee: receiver }, model) : model;
  }

  /** The procedures that a dummy procedure may stand for, or else the callee itself. */
  actualsOf(callee: Callee, followed = new Set<Variable>()): Callee[] {
    const { dummy } = callee;
    if (!dummy) return [callee];
    if (followed.has(dummy)) return [];
    followed.add(dummy);
    const owner = dummy.owner as Procedure;
    const direct = this.callsTo(owner);
    // An owner that is itself passed may be what any dummy procedure stands for.
    const indirect = direct.some(({ receiver }) => receiver) ? this.sites.filter((site) => site.callee.dummy) : [];
    return [...direct, ...indirect].flatMap(({ args }) => {
      const actual = args[owner.dummies.indexOf(dummy)];
      return actual?.kind === "procedure" ? this.actualsOf(actual.callee, followed) : [];
    });
  }

  /** Whether the variable's storage is that of one which code names while it runs globally. */
  globalDataTest(): (variable: Variable) => boolean {
    const storageOf = (variable: Variable): object =>
      variable.storage.class === "block" ? variable.storage.block : variable;
    const global = new Set(
      this.procedures
        .filter((procedure) => this.runsGlobally(procedure))
        .flatMap(this.namedBy)
        .map(storageOf),
    );
    return (variable) => global.has(storageOf(variable));
  }

  /** The variables that a procedure declares or uses. */
  readonly namedBy = (procedure: Procedure): Variable[] => {
    if (!this.named.has(procedure)) this.named.set(procedure, variablesOf(procedure));
    return this.named.get(procedure)!;
  };

  private run(procedure: Procedure, model: Model): void {
    const models = this.models.get(procedure) ?? new Set();
    if (models.has(model)) return;
    this.models.set(procedure, models.add(model));
    for (const site of this.callsBy(procedure)) {
      for (const callee of site.receiver ? this.actualsOf(site.callee) : [site.callee]) {
        const target = definitionOf(callee);
        if (target && !target.extrinsic.explicit) this.run(target, this.modelAt({ ...site, callee }, model));
      }
    }
  }
}

function variablesOf(procedure: Procedure): Variable[] {
  const named = new Set(procedure.variables);
  forEachStatement(procedure.body, (statement) => {
    for (const expr of exprsOf(statement))
      forEachExpr(expr, (inner) => inner.kind === "variable" && named.add(inner.variable));
  });
  return [...named];
}
