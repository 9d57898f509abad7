// Who calls whom, over the whole program.
import type { Location } from "../base/diagnostics";
import type { Callee, Expr } from "./expressions";
import type { ExtrinsicKind, Procedure, Program } from "./program";
import type { Statement } from "./statements";
import { allProcedures, bodiesOf, exprsOf, forEachExpr } from "./walk";

export interface CallSite {
  callee: Callee;
  args: (Expr | undefined)[];
}

/** A call, or a procedure that is passed as an argument. */
export interface Site extends CallSite {
  caller: Procedure;
  location: Location;
  /** It stands in a FORALL or an INDEPENDENT loop. */
  inIteration: boolean;
  /** It stands in a loop of any kind, or a WHERE. */
  inLoop: boolean;
  /** For a procedure that is passed: whom it is passed to. */
  receiver?: Callee;
}

const FORTRAN_LANGUAGES = ["HPF", "FORTRAN", "F77"];

/** Its procedures come from C or JavaScript files. An unknown language is supplied in JavaScript. */
export const isForeign = ({ language }: ExtrinsicKind): boolean => !FORTRAN_LANGUAGES.includes(language);

/** Absent for a dummy procedure, and for one that is not written in Fortran. */
export function definitionOf({ view, procedure, dummy }: Callee): Procedure | undefined {
  return dummy || !procedure || procedure.isInterface || (view && isForeign(view.extrinsic)) ? undefined : procedure;
}

/** The calls made by `statement` itself, not by the statements within it. */
export function callsOf(statement: Statement): CallSite[] {
  const calls: CallSite[] = statement.kind === "call" ? [statement] : [];
  for (const expr of exprsOf(statement)) forEachExpr(expr, (inner) => inner.kind === "call" && calls.push(inner));
  return calls;
}

export const runsIterations = (s: Statement): boolean =>
  s.kind === "forall" || (s.kind === "do" && s.independent !== undefined);

/** A statement for each bound or length that the procedure works out on entry. */
export function specificationsOf({ variables }: Procedure): Statement[] {
  return variables.flatMap(({ dimensions, type, location }) => {
    const sizes = [
      ...dimensions.flatMap(({ lower, upper }) => [lower, upper]),
      type.base === "character" ? type.length : undefined,
    ];
    return sizes.flatMap((value): Statement[] =>
      value && value.kind !== "literal" ? [{ kind: "evaluate", value, location }] : [],
    );
  });
}

export const withSpecifications = (procedure: Procedure): Statement[] => [
  ...specificationsOf(procedure),
  ...procedure.body,
];

function sitesOf(caller: Procedure): Site[] {
  const sites: Site[] = [];
  const visit = (statement: Statement, inIteration: boolean, isRepeated: boolean): void => {
    const { kind, location } = statement;
    const inLoop = isRepeated || kind === "do" || kind === "while" || kind === "forall" || kind === "where";
    for (const { callee, args } of callsOf(statement)) {
      const place = { caller, location, inIteration: inIteration || kind === "forall", inLoop };
      sites.push({ ...place, callee, args });
      for (const arg of args)
        if (arg?.kind === "procedure") sites.push({ ...place, callee: arg.callee, args: [], receiver: callee });
    }
    // MPI calls back what it is given. It is no procedure of the program, so the receiver is empty.
    for (const arg of statement.kind === "intrinsicCall" ? statement.args : [])
      if (arg?.kind === "procedure")
        sites.push({ caller, location, inIteration, inLoop, callee: arg.callee, args: [], receiver: {} });
    for (const inner of bodiesOf(statement).flat()) visit(inner, inIteration || runsIterations(statement), inLoop);
  };
  for (const statement of withSpecifications(caller)) visit(statement, false, false);
  return sites;
}

/** The calls as they stand when it is made. A procedure that is passed counts as called by whoever passes it. */
export class CallGraph {
  readonly procedures: Procedure[];
  readonly sites: Site[];
  private readonly sitesByCaller: Map<Procedure, Site[]>;
  private readonly sitesByCallee = new Map<Procedure, Site[]>();

  constructor(program: Program | Procedure[]) {
    this.procedures = Array.isArray(program) ? program : allProcedures(program);
    this.sitesByCaller = new Map(this.procedures.map((procedure) => [procedure, sitesOf(procedure)]));
    this.sites = [...this.sitesByCaller.values()].flat();
    for (const procedure of this.procedures) this.sitesByCallee.set(procedure, []);
    for (const site of this.sites) this.sitesByCallee.get(definitionOf(site.callee)!)?.push(site);
  }

  callsBy(procedure: Procedure): Site[] {
    return this.sitesByCaller.get(procedure) ?? [];
  }

  callsTo(procedure: Procedure): Site[] {
    return this.sitesByCallee.get(procedure) ?? [];
  }

  /** These callees, and all that they call or pass on. */
  reach(callees: Callee[]): Set<Procedure> {
    const reached = new Set(callees.flatMap((callee) => definitionOf(callee) ?? []));
    for (const procedure of reached) {
      for (const { callee } of this.callsBy(procedure)) reached.add(definitionOf(callee) ?? procedure);
    }
    return reached;
  }

  /** The procedures that may run many times. */
  calledFromLoops(): Set<Procedure> {
    const repeated = this.sites.filter(({ inLoop, callee }) => inLoop || callee.procedure?.elemental);
    return this.reach(repeated.map(({ callee }) => callee));
  }

  /** Every procedure, after those that it calls, except where they call each other. */
  calleesFirst(): Procedure[] {
    const order: Procedure[] = [];
    const unseen = new Set(this.procedures);
    const enter = (procedure: Procedure | undefined): void => {
      if (!procedure || !unseen.delete(procedure)) return;
      for (const { callee } of this.callsBy(procedure)) enter(definitionOf(callee));
      order.push(procedure);
    };
    this.procedures.forEach(enter);
    return order;
  }
}
