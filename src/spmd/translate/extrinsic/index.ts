// The body of a gate (see passes/extrinsic-gates.ts). The gate's dummies already have the interface's mappings.
import { refer } from "../../../ir/build";
import type * as ir from "../../../ir/expressions";
import type { Procedure, Program, Variable } from "../../../ir/program";
import type { CallStatement, Statement } from "../../../ir/statements";
import { INTEGER, LOGICAL } from "../../../ir/types";
import { allProcedures, someStatement } from "../../../ir/walk";
import { findComponent, isHandle } from "../../../semantics/extrinsic/kinds";
import { boolean, evaluate, lambda, list, runtime, unwrap, use, VOID } from "../../build";
import type * as spmd from "../../ir";
import type { Context } from "../context";
import { call, store } from "../expressions";
import { foreignCall } from "./foreign";
import { watchPromises } from "./promises";
import { shareArguments, shareVariable } from "./sharing";
import { type Argument, guardedMoves, object, Steps } from "./steps";
import type { RuntimeName } from "../../../ir/runtime";
import { isForeign } from "../../../ir/call-graph";

/** A gate has no CALL statement but the one that it was made for. */
export const isExtrinsicCall = ({ procedure }: Context, { view }: ir.Callee): boolean =>
  procedure?.gate !== undefined && view !== undefined;

/** Whether any code can see how arrays are mapped. */
export function runsLocalCode(program: Program): boolean {
  const callsLocal = (s: Statement): boolean => s.kind === "call" && s.callee.view?.extrinsic.model === "local";
  return allProcedures(program).some(
    ({ extrinsic, gate, body }) => extrinsic.model === "local" || (gate && someStatement(body, callsLocal)),
  );
}

class GateWriter {
  private readonly steps: Steps;
  private readonly gate: Procedure;
  private readonly view: Procedure;
  /** Undefined if the caller already runs on one processor. */
  private readonly crossesTo?: string;

  constructor(
    private readonly context: Context,
    private readonly callee: ir.Callee,
  ) {
    this.steps = new Steps(context);
    this.gate = context.procedure!;
    this.view = callee.view!;
    this.crossesTo = this.gate.extrinsic.model === "global" ? this.view.extrinsic.model : undefined;
  }

  write(): spmd.Statement[] {
    const { context, steps, gate, view, crossesTo } = this;
    const { parameters } = context.declaration(gate);
    const defines = gate.dummies.map(
      (dummy, position) => !isHandle(dummy) && context.effects.definesArgument(this.callee, position),
    );
    if (gate.gate!.mayBeUnderOn) this.confine(defines);
    const args = gate.dummies.map((dummy, position) =>
      this.localize(dummy, defines[position], use(parameters[position]), gate.gate!.packs[position]),
    );
    const result = gate.result && this.localize(gate.result, true);
    const all = result ? [...args, result] : args;
    const action = isForeign(view.extrinsic) ? this.callForeign(args, result) : this.callFortran(args, result);
    const checkPromises = context.options.runtimeChecks
      ? watchPromises(
          steps,
          view,
          all.filter(({ variable }) => !isHandle(variable)),
          crossesTo === "local",
        )
      : undefined;
    if (!crossesTo) {
      steps.begin(steps.statements.length > 0 ? "Call." : "");
      steps.add(action);
    } else {
      steps.begin("Call.");
      const run =
        crossesTo === "local"
          ? runtime("callLocal", [lambda([], [action]), ...this.globalActuals(args)])
          : runtime("callSerial", [lambda([], [action])]);
      steps.add(evaluate(gate.gate!.doesIo ? runtime("withOwnIo", [lambda([], run)]) : run));
      // Collecting their output has waited for them already.
      if (crossesTo === "local" && !gate.gate!.doesIo) steps.add(evaluate(runtime("awaitReturns", [])));
    }
    if (gate.gate!.mayBeUnderOn) this.shareWithInactive(all);
    checkPromises?.();
    const isMapped = all.some(({ variable }) => variable.mapping);
    const shared = crossesTo === "serial" && this.shareResults(all, isMapped);
    if (isMapped && !shared) {
      steps.begin("Restore: whatever was moved goes back.");
      steps.add({ kind: "nothing" });
    }
    return steps.statements;
  }

  private confine(defines: boolean[]): void {
    const { steps, gate } = this;
    const mapped = [...gate.dummies, ...(gate.result ? [gate.result] : [])].filter(({ mapping }) => mapping);
    const isDefined = (variable: Variable): boolean =>
      variable === gate.result || defines[gate.dummies.indexOf(variable)];
    const groups = [mapped.filter((variable) => !isDefined(variable)), mapped.filter(isDefined)].map((group) =>
      list(group.map((variable) => steps.ifPresent(variable, steps.valueOf(variable)))),
    );
    if (mapped.length > 0) steps.add(evaluate(runtime("confineToActive", groups)));
  }

  private localize(variable: Variable, defines: boolean, actual?: spmd.Expr, packs = false): Argument {
    const { steps, crossesTo } = this;
    const as = (local: Variable): Argument => ({ variable, local, defines, actual });
    if (isHandle(variable))
      return as(
        steps.bind(variable, "Id", runtime("handleOf", [this.globalActual(variable, actual!)]), {
          type: INTEGER,
          rank: 1,
        }),
      );
    if (!variable.mapping) return as(variable);
    const [take, suffix]: [RuntimeName, string] =
      crossesTo === "serial"
        ? ["onOneProcessor", "Whole"]
        : [variable.passing?.layout === "HPF_ARRAY" ? "localStorage" : "localPart", "Part"];
    const moves = crossesTo === "serial" ? guardedMoves(this.context, variable, defines) : [boolean(defines)];
    const part = runtime(take, [steps.valueOf(variable), ...moves]);
    return as(steps.bind(variable, suffix, packs ? runtime("packed", [part, boolean(defines)]) : part));
  }

  private callFortran(args: Argument[], result: Argument | undefined): spmd.Statement {
    const { context, steps, callee } = this;
    const actuals = args.map(({ variable, local }, position): ir.Expr => {
      if (variable.procedure) return { kind: "procedure", callee: { dummy: variable }, type: variable.type, rank: 0 };
      if (local.dimensions.length === 0 || callee.procedure!.dummies[position].dimensions.length > 0)
        return refer(local);
      // Fortran 77 gets an address, and may declare the first element alone.
      return refer(steps.bindScalar(variable, local.type, runtime("firstElementOf", [steps.valueOf(local)])));
    });
    const type = result ? context.valueType(result.local.type, result.local.dimensions.length) : VOID;
    const defined = callee.procedure!.result?.type;
    const length =
      defined?.base === "character" && !defined.length && result?.local.type.base === "character"
        ? result.local.type.length
        : undefined;
    const value = call(context, { procedure: callee.procedure }, actuals, type, length);
    if (!result) return evaluate(value);
    return result.local.dimensions.length > 0
      ? evaluate(runtime("assignArray", [steps.valueOf(result.local), value]))
      : this.storeResult(value);
  }

  private callForeign(args: Argument[], result: Argument | undefined): spmd.Statement {
    const { steps, view } = this;
    if (result?.local.dimensions.length === 0) return this.storeResult(foreignCall(steps, view, args, result.variable));
    return evaluate(foreignCall(steps, view, result ? [...args, result] : args, undefined));
  }

  private storeResult(value: spmd.Expr): spmd.Statement {
    return store(this.context, refer(this.gate.result!), value);
  }

  private globalActual(dummy: Variable, actual: spmd.Expr): spmd.Expr {
    const { itself, target } = this.gate.gate!.dynamic[this.gate.dummies.indexOf(dummy)] ?? {};
    const array = runtime("withBoundsOf", [this.steps.valueOf(dummy), unwrap(actual)]);
    return itself || target
      ? runtime("asDynamic", [array, object({ itself: boolean(itself), target: boolean(target) })])
      : array;
  }

  /** What HPF_LOCAL_LIBRARY will be asked about, under the callee's names. */
  private globalActuals(args: Argument[]): spmd.Expr[] {
    const { steps } = this;
    const asked = args.flatMap(({ variable, actual }, position): [string, spmd.Expr][] => {
      const name = this.gate.gate!.inquired[position];
      return name ? [[name, steps.ifPresent(variable, this.globalActual(variable, actual!))]] : [];
    });
    return asked.length > 0 ? [object(Object.fromEntries(asked))] : [];
  }

  /** Gives whether there are any. */
  private shareResults(args: Argument[], isMapped: boolean): boolean {
    const { context, steps, callee, view } = this;
    const { shared, callbacks } = this.gate.gate!;
    const summaries = [callee, ...callbacks].map((called) => context.effects.summary(called));
    const globals = shared.filter((variable) => summaries.some((summary) => summary?.defines.has(variable)));
    const before = steps.statements.length;
    steps.begin(`Restore: the others learn what it defined${isMapped ? ", and whatever was moved goes back" : ""}.`);
    shareArguments(steps, args);
    for (const variable of globals) {
      const isHolder = ({ pointer, allocatable }: Variable): unknown => pointer || allocatable;
      if (isHolder(variable) || findComponent(variable.type, isHolder))
        context.unsupported(
          `defining the global POINTER or ALLOCATABLE data '${variable.spelling}' on behalf of the SERIAL procedure '${view.spelling}'`,
        );
      shareVariable(steps, variable);
    }
    return steps.statements.length > before;
  }

  private shareWithInactive(args: Argument[]): void {
    const inner = new Steps(this.context);
    shareArguments(inner, args, runtime("firstActive", []));
    if (inner.statements.length === 0) return;
    this.steps.begin("The processors that ON left out learn what it defined.");
    this.steps.add({
      kind: "if",
      condition: runtime("someSitOut", [], LOGICAL),
      then: inner.statements,
      otherwise: [],
    });
  }
}

/** The body of a gate, with the heading of its first step. That begins with the remapping of its dummies. */
export function withRemapHeading({ gate, dummies, body: source }: Procedure, body: spmd.Statement[]): spmd.Statement[] {
  const [first, ...rest] = body;
  if (!gate || !dummies.some(({ mapping }) => mapping)) return body;
  const heading = someStatement(source, (s) => s.kind === "call" && s.callee.view?.extrinsic.model === "serial")
    ? "Remap: one processor gets the whole of each array."
    : "Remap: each processor takes its own part of each array, mapped as the interface says.";
  return [{ ...first, comments: [heading] }, ...rest];
}

export function extrinsicCall(context: Context, { callee }: CallStatement): spmd.Statement[] {
  const { dummies, result, extrinsic } = context.procedure!;
  const body = new GateWriter(context, callee).write();
  // Mapped dummies give the gate a scope, and callLocal and callSerial have one. A result must be whole before either ends.
  const isScoped =
    dummies.some(({ mapping }) => mapping) ||
    (extrinsic.model === "global" && !body.some(({ kind }) => kind === "let"));
  context.packs = !isScoped || result?.mapping !== undefined;
  return body;
}
