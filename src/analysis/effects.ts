// What each procedure may read and define beyond its own locals, found over the whole program.
import { hasMappedComponent, isMappedArray, refer, rootOf } from "../ir/build";
import type { Callee, Expr } from "../ir/expressions";
import type { Procedure, Program, Variable } from "../ir/program";
import type { IoItem, Statement } from "../ir/statements";
import { allProcedures, directiveOperands, exprsOf, forEachExpr, forEachStatement } from "../ir/walk";
import { needsOf } from "../semantics/declarations/needs";
import { isSameStorage } from "./aliasing";
import { identityOf } from "./linear";
import { isShapeFault } from "../ir/shape-checks";

export interface Summary {
  uses: Set<Variable>;
  defines: Set<Variable>;
  /** It does I/O, stops, touches mapped data or calls something unknown, so all processors must run it together. */
  collective: boolean;
  /** It does I/O, stops, remaps, draws random numbers or changes what outlives it in a way that no part of the machine may do alone. */
  needsAll: boolean;
  /** It uses mapped arrays, or declares them. */
  touchesMapped: boolean;
  /** It, or something that it calls, has mapped dummies, locals or components. */
  placesData: boolean;
  /** It calls a dummy procedure, or one in another language, whose effects are not among these. */
  callsUnknown: boolean;
}

const FLAGS = ["collective", "needsAll", "touchesMapped", "placesData", "callsUnknown"] as const;

function emptySummary(placesData = false): Summary {
  return {
    uses: new Set(),
    defines: new Set(),
    collective: placesData,
    needsAll: false,
    touchesMapped: placesData,
    placesData,
    callsUnknown: false,
  };
}

export interface CallSite {
  callee: Callee;
  args: (Expr | undefined)[];
}

/** Whether the statement itself acts on the world, or on state that all processors keep alike. */
function actsForAll(s: Statement): boolean {
  return s.kind === "intrinsicCall" ? !s.readsClock : s.kind === "io" || s.kind === "stop" || s.kind === "remap";
}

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
  private readonly members = new Map<string, Variable[]>();

  constructor(program: Program) {
    const procedures = allProcedures(program);
    for (const procedure of procedures) {
      const declares = (variable: Variable): boolean =>
        !isShared(variable) &&
        (isMappedArray(variable) || (variable.storage.class !== "dummy" && hasMappedComponent(variable.type)));
      this.summaries.set(procedure, emptySummary(procedure.variables.some(declares)));
    }
    const weight = (summary: Summary): number =>
      summary.uses.size + summary.defines.size + FLAGS.filter((flag) => summary[flag]).length;
    const callers = new Map(procedures.map((procedure) => [procedure, new Set<Procedure>()]));
    // Callees come first, so that without recursion each procedure is looked at once.
    const waiting = new Set<Procedure>();
    const entered = new Set<Procedure>();
    const enter = (caller: Procedure): void => {
      entered.add(caller);
      const callees: Procedure[] = [];
      forEachStatement(caller.body, (s) =>
        callees.push(...callsOf(s).flatMap(({ callee }) => (callers.has(callee.procedure!) ? callee.procedure! : []))),
      );
      for (const callee of callees) {
        callers.get(callee)!.add(caller);
        if (!entered.has(callee)) enter(callee);
      }
      waiting.add(caller);
    };
    for (const procedure of procedures) if (!entered.has(procedure)) enter(procedure);
    for (const procedure of waiting) {
      waiting.delete(procedure);
      const summary = this.summaries.get(procedure)!;
      const before = weight(summary);
      const found = this.of(procedure.body);
      for (const { variable, use } of procedure.variables.flatMap(needsOf))
        if (use === "value" && variable.storage.class !== "parameter") found.uses.add(variable);
      const outlives = (variable: Variable): boolean =>
        variable.storage.class !== "temporary" &&
        (variable.owner !== procedure || isShared(variable) || variable.storage.class === "dummy");
      for (const variable of found.uses) if (outlives(variable)) summary.uses.add(this.representative(variable));
      for (const variable of found.defines) if (outlives(variable)) summary.defines.add(this.representative(variable));
      for (const flag of FLAGS) summary[flag] ||= found[flag];
      summary.collective ||= found.touchesMapped;
      if (weight(summary) !== before) for (const caller of callers.get(procedure)!) waiting.add(caller);
    }
  }

  /** One variable stands for all the units' declarations of a member of COMMON, which keeps summaries short. */
  private representative(variable: Variable): Variable {
    const { storage } = variable;
    if (storage.class !== "block") return variable;
    const key = `${identityOf(storage.block)} ${storage.offset}`;
    const others = this.members.get(key) ?? this.members.set(key, []).get(key)!;
    return others.find((other) => isSameStorage(other, variable)) ?? others[others.push(variable) - 1];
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
    const result = emptySummary();
    forEachStatement(body, (statement) => {
      result.needsAll ||= actsForAll(statement);
      result.collective ||= actsForAll(statement) || statement.kind === "region";
      result.collective ||= statement.kind === "evaluate" && !isShapeFault(statement);
      if (statement.kind === "assign" && hasMappedComponent(statement.target.type))
        result.collective = result.touchesMapped = result.placesData = true;
      if (["allocate", "deallocate", "pointerAssign"].includes(statement.kind)) {
        const isCalleesOwn = ({ storage, pointer, owner }: Variable): boolean =>
          storage.class === "local" && !pointer && owner?.kind !== "module" && owner?.body === body;
        result.needsAll ||= !this.definedBy(statement).every((defined) => isCalleesOwn(rootOf(defined)!));
      }
      for (const expr of [...exprsOf(statement), ...directiveOperands(statement)]) {
        if (expr)
          forEachExpr(expr, (inner) => {
            if (inner.kind === "variable") result.uses.add(inner.variable);
            result.touchesMapped ||= inner.kind === "variable" && isMappedArray(inner.variable);
            if (inner.kind === "component" && isMappedArray(inner.component))
              result.collective = result.touchesMapped = result.placesData = true;
            if (inner.kind !== "intrinsic") return;
            if (inner.category === "impure" && !inner.readsClock) result.collective = result.needsAll = true;
            result.collective ||= inner.name.startsWith("active_");
          });
      }
      for (const defined of this.definedBy(statement)) result.defines.add(rootOf(defined)!);
      for (const { callee } of callsOf(statement)) {
        const summary = this.summary(callee);
        const { extrinsic, pure } = callee.view ?? callee.procedure ?? {};
        result.collective ||= !summary || summary.collective || (extrinsic!.model !== "global" && !pure);
        result.needsAll ||= !summary || summary.needsAll || extrinsic!.model === "serial";
        result.touchesMapped ||= Boolean(summary?.touchesMapped);
        result.placesData ||= Boolean(summary?.placesData);
        result.callsUnknown ||= !summary || summary.callsUnknown;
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

    case "io": {
      const reading = s.operation === "read";
      const internal = s.operation === "write" && s.unit?.type.base === "character" ? [s.unit] : [];
      return [...Object.values(s.outputs), ...internal, ...definedByItems(s.items, reading)];
    }
    default:
      return [];
  }
}
