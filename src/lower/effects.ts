// What each procedure may read and define beyond its own locals, found over the whole program.
import { isMappedArray, refer, rootOf } from "../ir/build";
import type { Callee, Expr } from "../ir/expressions";
import type { Procedure, Program, Variable } from "../ir/program";
import type { IoItem, Statement } from "../ir/statements";
import { allProcedures, exprsOf, forEachExpr, forEachStatement } from "../ir/walk";

export interface Summary {
  uses: Set<Variable>;
  defines: Set<Variable>;
  /** It does I/O, stops, touches mapped data or calls something unknown, so all processors must run it together. */
  collective: boolean;
}

export interface CallSite {
  callee: Callee;
  args: (Expr | undefined)[];
}

const COLLECTIVE_STATEMENTS = new Set(["io", "stop", "remap", "intrinsicCall"]);

/** The calls made by `statement` itself. */
export function callsOf(statement: Statement): CallSite[] {
  const calls: CallSite[] = statement.kind === "call" ? [statement] : [];
  for (const expr of exprsOf(statement)) forEachExpr(expr, (inner) => inner.kind === "call" && calls.push(inner));
  return calls;
}

function definedByItems(items: IoItem[], reading: boolean): Expr[] {
  return items.flatMap((item) => {
    if (item.kind === "impliedDo") return [refer(item.variable), ...definedByItems(item.items, reading)];
    return reading ? [item] : [];
  });
}

export class Effects {
  private readonly summaries = new Map<Procedure, Summary>();

  constructor(program: Program) {
    const procedures = allProcedures(program);
    for (const procedure of procedures) {
      const collective = procedure.variables.some((variable) => isMappedArray(variable) && !isShared(variable));
      this.summaries.set(procedure, { uses: new Set(), defines: new Set(), collective });
    }
    const weight = ({ uses, defines, collective }: Summary): number => uses.size + defines.size + Number(collective);
    for (let changed = true; changed;) {
      changed = false;
      for (const procedure of procedures) {
        const summary = this.summaries.get(procedure)!;
        const before = weight(summary);
        const found = this.of(procedure.body);
        const outlives = (variable: Variable): boolean =>
          variable.storage.class !== "temporary" &&
          (variable.owner !== procedure || isShared(variable) || variable.storage.class === "dummy");
        for (const variable of found.uses) if (outlives(variable)) summary.uses.add(variable);
        for (const variable of found.defines) if (outlives(variable)) summary.defines.add(variable);
        summary.collective ||= found.collective || [...found.uses].some(isMappedArray);
        changed ||= weight(summary) !== before;
      }
    }
  }

  /** Absent for a dummy procedure, or one written in another language. */
  summary(callee: Callee): Summary | undefined {
    return callee.dummy || !callee.procedure ? undefined : this.summaries.get(callee.procedure);
  }

  definesDummy(procedure: Procedure, position: number): boolean {
    const dummy = procedure.dummies[position];
    if (!dummy) return false;
    return this.summaries.get(procedure)?.defines.has(dummy) ?? dummy.intent !== "in";
  }

  definesArgument(callee: Callee, position: number): boolean {
    if (this.summary(callee)) return this.definesDummy(callee.procedure!, position);
    return (callee.view ?? callee.procedure)?.dummies[position]?.intent !== "in";
  }

  /** The designators that `statement` itself may define. */
  definedBy(statement: Statement): Expr[] {
    const actuals = callsOf(statement).flatMap(({ callee, args }) =>
      args.filter((arg, position): arg is Expr => arg !== undefined && this.definesArgument(callee, position)),
    );
    return [...actuals, ...definedDirectly(statement)].filter((expr) => rootOf(expr));
  }

  /** The effects of statements, with those of what they call. */
  of(body: Statement[]): Summary {
    const result: Summary = { uses: new Set(), defines: new Set(), collective: false };
    forEachStatement(body, (statement) => {
      result.collective ||= COLLECTIVE_STATEMENTS.has(statement.kind);
      for (const expr of exprsOf(statement)) {
        forEachExpr(expr, (inner) => {
          if (inner.kind === "variable") result.uses.add(inner.variable);
          if (inner.kind === "component" && isMappedArray(inner.component)) result.collective = true;
          if (inner.kind === "intrinsic" && inner.category === "impure") result.collective = true;
        });
      }
      for (const defined of this.definedBy(statement)) result.defines.add(rootOf(defined)!);
      for (const { callee } of callsOf(statement)) {
        const summary = this.summary(callee);
        const { extrinsic, pure } = callee.view ?? callee.procedure ?? {};
        result.collective ||= !summary || summary.collective || (extrinsic!.model !== "global" && !pure);
        const foreign = (variable: Variable): boolean => !callee.procedure!.dummies.includes(variable);
        for (const variable of summary?.uses ?? []) if (foreign(variable)) result.uses.add(variable);
        for (const variable of summary?.defines ?? []) if (foreign(variable)) result.defines.add(variable);
      }
    });
    return result;
  }
}

/** Whether the variable keeps its value between calls. */
export function isShared(variable: Variable): boolean {
  return variable.storage.class === "static" || variable.storage.class === "block";
}

function definedDirectly(s: Statement): Expr[] {
  switch (s.kind) {
    case "assign":
      return [s.target];
    case "pointerAssign":
      // Whatever is pointed at may be defined through the pointer.
      return [s.pointer, s.target];
    case "do":
    case "let":
      return [refer(s.variable)];
    case "call":
      return s.alternate ? [refer(s.alternate)] : [];
    case "intrinsicCall":
      return s.args.filter((arg, position): arg is Expr => arg !== undefined && s.defines[position]);
    case "allocate":
      return [...s.objects.map(({ object }) => object), ...(s.stat ? [s.stat] : [])];
    case "deallocate":
      return [...s.objects, ...(s.stat ? [s.stat] : [])];
    case "evaluate":
      // Lowering evaluates only runtime calls that store into their first argument.
      return s.value.kind === "runtime" ? (s.value.args?.slice(0, 1) ?? []) : [];
    case "io": {
      const reading = s.operation === "read";
      const internal = s.operation === "write" && s.unit?.type.base === "character" ? [s.unit] : [];
      return [...Object.values(s.outputs), ...internal, ...definedByItems(s.items, reading)];
    }
    default:
      return [];
  }
}
