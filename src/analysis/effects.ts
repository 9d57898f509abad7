// What may this call read and define? Each procedure gets a summary of that, found over the whole program.
import { hasMappedComponent, isMappedArray, refer, rootOf } from "../ir/build";
import type { Callee, Expr } from "../ir/expressions";
import { parametersOf } from "../ir/nests";
import type { Procedure, Program, Variable } from "../ir/program";
import type { IoItem, Statement } from "../ir/statements";
import { directiveOperands, exprsOf, forEachExpr, forEachStatement, operands } from "../ir/walk";
import { needsOf } from "../semantics/declarations/needs";
import { hasPointerComponent, isOrHoldsTarget, mayOverlap, storageOf, VariableSet } from "./aliasing";
import { isShapeFault } from "../ir/shape-checks";
import { CallGraph, type CallSite, callsOf, definitionOf, specificationsOf } from "../ir/call-graph";
import { isSaved } from "../ir/lifetimes";

export interface Summary {
  uses: VariableSet;
  defines: VariableSet;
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
  /** It, or something that it calls, names an array, even one of its own. */
  namesArrays: boolean;
}

const FLAGS = ["collective", "needsAll", "touchesMapped", "placesData", "callsUnknown", "namesArrays"] as const;

function emptySummary(placesData = false): Summary {
  return {
    uses: new VariableSet(),
    defines: new VariableSet(),
    collective: placesData,
    needsAll: false,
    touchesMapped: placesData,
    placesData,
    callsUnknown: false,
    namesArrays: false,
  };
}

/** Whether the statement itself acts on the world, or on state that all processors keep alike. */
function actsForAll(s: Statement): boolean {
  return s.kind === "intrinsicCall" ? !s.readsClock : s.kind === "io" || s.kind === "stop" || s.kind === "remap";
}

function definedByItems(items: IoItem[], reading: boolean): Expr[] {
  return items.flatMap((item) => {
    if (item.kind === "impliedDo") return [refer(item.variable), ...definedByItems(item.items, reading)];
    return reading ? [item] : [];
  });
}

export class Effects {
  private readonly summaries = new Map<Procedure, Summary>();
  private readonly members = new Map<object, Variable>();

  constructor(program: Program) {
    const graph = new CallGraph(program);
    for (const procedure of graph.procedures) {
      const declares = (variable: Variable): boolean =>
        !isSaved(variable) &&
        (isMappedArray(variable) || (variable.storage.class !== "dummy" && hasMappedComponent(variable.type)));
      this.summaries.set(procedure, emptySummary(procedure.variables.some(declares)));
    }
    const weight = (summary: Summary): number =>
      summary.uses.size + summary.defines.size + FLAGS.filter((flag) => summary[flag]).length;
    // Callees come first, so that without recursion each procedure is looked at once.
    const waiting = new Set(graph.calleesFirst());
    for (const procedure of waiting) {
      waiting.delete(procedure);
      const summary = this.summaries.get(procedure)!;
      const before = weight(summary);
      const found = this.of(procedure.body);
      for (const { variable, use } of procedure.variables.flatMap(needsOf))
        if (use === "value" && variable.storage.class !== "parameter") found.uses.add(variable);
      for (const { callee } of specificationsOf(procedure).flatMap(callsOf)) {
        found.touchesMapped ||= Boolean(this.summary(callee)?.touchesMapped);
        for (const variable of this.summary(callee)?.uses ?? [])
          if (variable.owner !== callee.procedure || isSaved(variable)) found.uses.add(variable);
      }
      const outlives = (variable: Variable): boolean =>
        variable.storage.class !== "temporary" &&
        (variable.owner !== procedure || isSaved(variable) || variable.storage.class === "dummy");
      // A record of its own may be a copy, whose pointers lead to any target in reach. PURE forbids storing through one.
      const mayBeCopy = (variable: Variable): boolean =>
        !outlives(variable) && !variable.pointer && hasPointerComponent(variable.type);
      if (!procedure.pure && !procedure.elemental && [...found.defines].some(mayBeCopy))
        for (const variable of found.uses) if (isOrHoldsTarget(variable)) found.defines.add(variable);
      for (const variable of found.uses) if (outlives(variable)) summary.uses.add(this.representative(variable));
      for (const variable of found.defines) if (outlives(variable)) summary.defines.add(this.representative(variable));
      for (const flag of FLAGS) summary[flag] ||= found[flag];
      summary.collective ||= found.touchesMapped;
      if (weight(summary) !== before) for (const { caller } of graph.callsTo(procedure)) waiting.add(caller);
    }
  }

  /** One variable stands for all the units' declarations of a member of COMMON, which keeps summaries short. */
  private representative(variable: Variable): Variable {
    if (variable.storage.class !== "block") return variable;
    if (!this.members.has(storageOf(variable))) this.members.set(storageOf(variable), variable);
    return this.members.get(storageOf(variable))!;
  }

  /** Absent for a dummy procedure, or one written in another language. */
  summary(callee: Callee): Summary | undefined {
    return this.summaries.get(definitionOf(callee)!);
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
    // An impure intrinsic function, such as ETIME, fills any array that it is given.
    for (const expr of exprsOf(statement))
      forEachExpr(expr, (part) => {
        if (part.kind === "intrinsic" && part.category === "impure")
          actuals.push(...operands(part).filter(({ rank }) => rank > 0));
      });
    return [...actuals, ...definedDirectly(statement)].filter((expr) => rootOf(expr));
  }

  /** Whether the statement may define parts of `array` by two of its designators, or by one and by the array's own name. */
  definesInTwoWays(statement: Statement, array: Variable): boolean {
    const definesByName = ({ callee }: CallSite): boolean => {
      const summary = this.summary(callee);
      if (!summary || summary.callsUnknown) return array.storage.class !== "local" || Boolean(array.target);
      return (
        summary.defines.findOverlapping(array, (other) => !callee.procedure!.dummies.includes(other)) !== undefined
      );
    };
    const designators = this.definedBy(statement).filter((defined) => mayOverlap(rootOf(defined)!, array));
    return designators.length > 1 || callsOf(statement).some(definesByName);
  }

  /** The effects of statements, with those of what they call. */
  of(body: Statement[]): Summary {
    const result = emptySummary();
    forEachStatement(body, (statement) => {
      result.needsAll ||= actsForAll(statement);
      result.collective ||= actsForAll(statement) || statement.kind === "region" || statement.kind === "nest";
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
            result.namesArrays ||= inner.rank > 0;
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
        result.namesArrays ||= Boolean(summary?.namesArrays);
        result.callsUnknown ||= !summary || summary.callsUnknown;
        const foreign = (variable: Variable): boolean => !callee.procedure!.dummies.includes(variable);
        for (const variable of summary?.uses ?? []) if (foreign(variable)) result.uses.add(variable);
        for (const variable of summary?.defines ?? []) if (foreign(variable)) result.defines.add(variable);
      }
    });
    return result;
  }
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
    case "nest":
      return [...s.results.filter((result) => result !== undefined), ...parametersOf(s).map(refer)];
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
