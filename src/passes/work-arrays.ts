// Makes an automatic array of a local allocatable that a procedure allocates as it starts:
//     REAL, ALLOCATABLE :: W(:);  N = SIZE(X);  ALLOCATE (W(N))   =>   REAL W(SIZE(X));  N = SIZE(X)
// A kernel can hold that on its stack. Only procedures that are called from loops gain, so the others stay as written.
// It assumes that the bounds can be evaluated on entry, which holds while nothing but local scalars has been changed, and
// that the array is allocated wherever it is named: no TARGET, no other ALLOCATE, and no callee that may deallocate it.
import { presentValueOf } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import type { Dimension, Procedure, Variable } from "../ir/program";
import type { Allocate, Deallocate, Statement } from "../ir/statements";
import { INTEGER, isNumeric, sameType } from "../ir/types";
import { directiveOperands, mapOperands, operands, someExpr, someExprIn, someStatement } from "../ir/walk";
import { CallGraph, callsOf } from "../ir/call-graph";

/** An array of constant size is kept for the whole run, so it must be small. */
const MOST_KEPT_ELEMENTS = 10_000;

const isPlainLocal = ({ storage, target, pointer, owner }: Variable, procedure: Procedure): boolean =>
  owner === procedure && storage.class === "local" && !target && !pointer;

/** Whether the statements do more with the array than use its elements and shape. */
function managesAllocation(body: Statement[], array: Variable): boolean {
  const isArray = (expr: Expr | undefined): boolean => expr?.kind === "variable" && expr.variable === array;
  const manages = (s: Statement): boolean =>
    (s.kind === "allocate" && s.objects.some(({ object }) => isArray(object))) ||
    (s.kind === "deallocate" && s.objects.some(isArray)) ||
    (s.kind === "intrinsicCall" && s.args.some(isArray)) ||
    directiveOperands(s).some((operand) => operand && someExpr(operand, isArray)) ||
    callsOf(s).some(({ callee, args }) => {
      const seen = callee.procedure ?? callee.view;
      return args.some((arg, position) => isArray(arg) && (!seen || seen.dummies[position]?.allocatable));
    });
  return (
    someStatement(body, manages) ||
    someExprIn(body, (expr) => expr.kind === "intrinsic" && expr.name === "allocated" && isArray(expr.args[0]))
  );
}

const names = (body: Statement[], array: Variable): boolean =>
  someExprIn(body, (expr) => expr.kind === "variable" && expr.variable === array);

class WorkArrays {
  /** The local integers that have been set so far, in terms of what is known on entry. */
  private readonly values = new Map<Variable, Expr | undefined>();

  constructor(private readonly procedure: Procedure) {}

  /** Goes through the first statements, for as long as they change nothing but local scalars and allocatables. */
  convert(): void {
    const { procedure } = this;
    for (let at = 0; at < procedure.body.length; at++) {
      const s = procedure.body[at];
      if (callsOf(s).length > 0) return;
      if (s.kind === "assign" && s.target.kind === "variable" && isPlainLocal(s.target.variable, procedure))
        this.values.set(s.target.variable, this.onEntry(s.value));
      else if (s.kind === "allocate" && !s.stat) {
        if (!s.objects.every(({ object }) => object.kind === "variable" && isPlainLocal(object.variable, procedure)))
          return;
        for (const one of s.objects) this.convertOne(one, at);
      } else if (s.kind !== "nothing") return;
    }
  }

  /** The same integer, as a bound may state it. */
  private onEntry(expr: Expr): Expr | undefined {
    if (expr.rank > 0 || !sameType(expr.type, INTEGER)) return undefined;
    const isGiven = ({ owner, storage, shape }: Variable): boolean =>
      owner !== this.procedure || storage.class === "dummy" || shape === "explicit";
    if (expr.kind === "variable") return isGiven(expr.variable) ? expr : this.values.get(expr.variable);
    if (expr.kind === "intrinsic" && ["size", "lbound", "ubound"].includes(expr.name)) {
      const [array, dim] = expr.args;
      const isKnown = array?.kind === "variable" && isGiven(array.variable) && (!dim || dim.kind === "literal");
      return isKnown ? expr : undefined;
    }
    const isArithmetic =
      ["literal", "unary", "binary"].includes(expr.kind) ||
      (expr.kind === "intrinsic" && ["min", "max"].includes(expr.name));
    const parts = new Map(isArithmetic ? operands(expr).map((part) => [part, this.onEntry(part)]) : []);
    return isArithmetic && [...parts.values()].every(Boolean)
      ? mapOperands(expr, (part) => parts.get(part)!)
      : undefined;
  }

  private convertOne(allocated: Allocate["objects"][number], at: number): void {
    const { procedure } = this;
    const array = (allocated.object as Expr & { kind: "variable" }).variable;
    if (!array.allocatable || array.mapping || !isNumeric(array.type) || allocated.bounds.length === 0) return;
    const dimensions = allocated.bounds.map(({ lower, upper }): Dimension => ({
      lower: this.onEntry(lower),
      upper: this.onEntry(upper),
    }));
    const fixedSize = dimensions.reduce(
      (size, { lower, upper }) => size * ((presentValueOf(upper) ?? NaN) - (presentValueOf(lower) ?? NaN) + 1),
      1,
    );
    if (dimensions.some(({ lower, upper }) => !lower || !upper) || fixedSize > MOST_KEPT_ELEMENTS) return;
    const body = this.withoutAllocation(array, at);
    if (!body) return;
    procedure.body = body;
    Object.assign(array, { allocatable: undefined, wasAllocatable: true, shape: "explicit", dimensions });
    procedure.variables = [...procedure.variables.filter((other) => other !== array), array];
  }

  /** The body without the array's ALLOCATE and last DEALLOCATE, if it is allocated wherever it is named. */
  private withoutAllocation(array: Variable, at: number): Statement[] | undefined {
    const { body, contains } = this.procedure;
    const isOther = (object: Expr): boolean => object.kind !== "variable" || object.variable !== array;
    const end = body.findLastIndex((s) => s.kind === "deallocate" && !s.stat && !s.objects.every(isOther));
    const after = end < 0 ? [] : body.slice(end + 1);
    const result = body.map((s, k): Statement => {
      let rest: Allocate | Deallocate;
      if (k === at && s.kind === "allocate")
        rest = { ...s, objects: s.objects.filter(({ object }) => isOther(object)) };
      else if (k === end && s.kind === "deallocate") rest = { ...s, objects: s.objects.filter(isOther) };
      else return s;
      return rest.objects.length > 0 ? rest : { kind: "nothing", location: s.location, comments: s.comments };
    });
    // What follows the DEALLOCATE may need the memory.
    const takesMemory = someStatement(after, (s) => s.kind === "allocate" || callsOf(s).length > 0);
    const elsewhere = [...result.slice(0, at + 1), ...after, ...contains.flatMap((inner) => inner.body)];
    return takesMemory || names(elsewhere, array) || managesAllocation(result, array) ? undefined : result;
  }
}

export function automateWorkArrays(procedures: Procedure[]): void {
  const owners = procedures.filter(({ variables }) => variables.some(({ allocatable }) => allocatable));
  const called = owners.length > 0 ? new CallGraph(procedures).calledFromLoops() : new Set();
  for (const procedure of owners) if (called.has(procedure)) new WorkArrays(procedure).convert();
}
