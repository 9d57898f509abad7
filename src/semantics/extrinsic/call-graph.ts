// Who calls whom, and in which model each procedure runs. A unit with no prefix may run in its caller's.
import type { Location } from "../../base/diagnostics";
import type { Callee, Expr } from "../../ir/expressions";
import type { Model, Procedure, Program, Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { allProcedures, bodiesOf, exprsOf, forEachExpr, forEachStatement } from "../../ir/walk";
import { definitionOf, seenOf } from "./kinds";

/** A call, or a procedure that is passed as an argument. */
export interface Site {
  caller: Procedure;
  callee: Callee;
  args: (Expr | undefined)[];
  location: Location;
  /** It stands in a FORALL or an INDEPENDENT loop. */
  inIteration: boolean;
  /** For a procedure that is passed: whom it is passed to. */
  receiver?: Callee;
}

export const runsIterations = (s: Statement): boolean =>
  s.kind === "forall" || (s.kind === "do" && s.independent !== undefined);

/** The procedure's statements, after one for each bound or length that is worked out on entry. */
export function withSpecifications({ variables, body }: Procedure): Statement[] {
  const onEntry = variables.flatMap(({ dimensions, type, location }) => {
    const sizes = [
      ...dimensions.flatMap(({ lower, upper }) => [lower, upper]),
      type.base === "character" ? type.length : undefined,
    ];
    return sizes.flatMap((value): Statement[] =>
      value && value.kind !== "literal" ? [{ kind: "evaluate", value, location }] : [],
    );
  });
  return [...onEntry, ...body];
}

function sitesOf(caller: Procedure): Site[] {
  const sites: Site[] = [];
  const visit = (statement: Statement, inIteration: boolean): void => {
    const place = { caller, location: statement.location, inIteration: inIteration || statement.kind === "forall" };
    const add = ({ callee, args }: Pick<Site, "callee" | "args">): void => {
      sites.push({ ...place, callee, args });
      for (const arg of args)
        if (arg?.kind === "procedure") sites.push({ ...place, callee: arg.callee, args: [], receiver: callee });
    };
    if (statement.kind === "call") add(statement);
    for (const expr of exprsOf(statement)) forEachExpr(expr, (inner) => inner.kind === "call" && add(inner));
    for (const inner of bodiesOf(statement).flat()) visit(inner, inIteration || runsIterations(statement));
  };
  for (const statement of withSpecifications(caller)) visit(statement, false);
  return sites;
}

export class CallGraph {
  readonly procedures: Procedure[];
  readonly sites: Site[];
  /** Units with no prefix that nothing runs, whose model is therefore unknown. */
  readonly unused: Set<Procedure>;
  private readonly sitesByCaller: Map<Procedure, Site[]>;

  private readonly named = new Map<Procedure, Variable[]>();
  private readonly models = new Map<Procedure, Set<Model>>();
  /** What a FORALL or an INDEPENDENT loop of global code calls, directly or not. */
  private readonly iterated: Set<Procedure>;

  constructor(program: Program) {
    this.procedures = allProcedures(program);
    this.sitesByCaller = new Map(this.procedures.map((procedure) => [procedure, sitesOf(procedure)]));
    this.sites = [...this.sitesByCaller.values()].flat();

    const called = new Set(this.sites.map(({ callee }) => definitionOf(callee)));
    const isEntrance = (procedure: Procedure): boolean =>
      procedure.extrinsic.explicit ||
      procedure === program.main ||
      (!program.main && procedure.host?.kind === "module" && !called.has(procedure));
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

  /** These callees, and all that they call or pass on. */
  reach(callees: Callee[]): Set<Procedure> {
    const reached = new Set(callees.flatMap((callee) => definitionOf(callee) ?? []));
    for (const procedure of reached) {
      for (const { callee } of this.callsBy(procedure)) reached.add(definitionOf(callee) ?? procedure);
    }
    return reached;
  }

  callsBy(procedure: Procedure): Site[] {
    return this.sitesByCaller.get(procedure) ?? [];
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
      const target = definitionOf(site.callee);
      if (target && !target.extrinsic.explicit) this.run(target, this.modelAt(site, model));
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
