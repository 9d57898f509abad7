// Makes each Cray pointee an ordinary pointer, which is aimed at its address before the statements that use it:
//     POINTER (P, A(N));  DO I = 1, N: A(I) = 0   =>   A => pointee(P, N);  DO I = 1, N: A(I) = 0
// It is aimed again wherever P may have changed. It is static, so that callers see what is defined through it.
import { Effects } from "../analysis/effects";
import { not, refer } from "../ir/build";
import { callsOf } from "../ir/call-graph";
import { hasValue } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import { mayRecur } from "../ir/lifetimes";
import type { Procedure, Program, Variable } from "../ir/program";
import type { Statement } from "../ir/statements";
import { INTEGER, opaque } from "../ir/types";
import type { RuntimeName } from "../ir/runtime";
import { allProcedures, bodiesOf, exprsOf, forEachExpr, mapBodies, operands, someStatement } from "../ir/walk";

const HANDLE = opaque("Pointee");
const runtime = (name: RuntimeName, args?: Expr[]): Expr => ({ kind: "runtime", name, args, type: HANDLE, rank: 0 });

/** Whether an operation or statement takes the array as a whole, other than to pass it on. */
function isUsedWhole(array: Variable, procedures: Procedure[]): boolean {
  const isArray = (expr: Expr): boolean => expr.kind === "variable" && expr.variable === array;
  const usesWhole = (expr: Expr): boolean => {
    const isOpen = expr.kind === "index" && expr.subscripts.some((s) => s.kind === "triplet" && !s.upper);
    const isPart = expr.kind === "call" || (expr.kind === "index" && !isOpen);
    return isArray(expr) || operands(expr).some((operand) => !(isPart && isArray(operand)) && usesWhole(operand));
  };
  return procedures.some(({ body }) =>
    someStatement(body, (s) => exprsOf(s).some((expr) => !(s.kind === "call" && isArray(expr)) && usesWhole(expr))),
  );
}

/** As in gfortran, a procedure works out the bounds on entry. Those of a main program or a module are not known by then. */
function onEntry(bound: Expr, { owner, spelling, location }: Variable): Expr {
  if (bound.kind === "literal" || !owner || owner.kind === "module" || owner.kind === "program") return bound;
  const name = `${spelling}Bound`;
  const variable: Variable = {
    ...{ name: name.toLowerCase(), spelling: name, location, owner },
    ...{ type: INTEGER, dimensions: [], storage: { class: "local" } },
  };
  owner.variables.push(variable);
  owner.body.unshift({ kind: "assign", location, target: refer(variable), value: bound });
  return refer(variable);
}

/** Turns the pointee into a pointer, and gives its target. */
function convert(pointee: Variable, procedures: Procedure[]): Expr {
  const { type, dimensions, crayPointer } = pointee;
  const bounds = dimensions.map(({ lower, upper }, axis): Expr => {
    // Fortran 66 wrote 1 for an assumed size.
    const isAssumed =
      !upper || (axis === dimensions.length - 1 && hasValue(upper, 1) && !isUsedWhole(pointee, procedures));
    const last = isAssumed ? runtime("ASSUMED") : onEntry(upper, pointee);
    return hasValue(lower, 1) ? last : { kind: "list", type: HANDLE, rank: 0, items: [onEntry(lower!, pointee), last] };
  });
  Object.assign(pointee, { pointer: true, storage: { class: "static" }, dimensions: dimensions.map(() => ({})) });
  if (pointee.shape) pointee.shape = "deferred";
  const memory = runtime("pointee", [
    { kind: "elementType", type: HANDLE, rank: 0, of: type },
    refer(crayPointer!),
    ...bounds,
  ]);
  const isRecord = type.base === "derived" && dimensions.length === 0;
  return isRecord ? { kind: "runtime", receiver: memory, name: "value", type: HANDLE, rank: 0 } : memory;
}

class Aimer {
  constructor(
    private readonly targets: Map<Variable, Expr>,
    private readonly effects: Effects,
  ) {}

  /** `given` holds the pointees that are right on entry. */
  list(body: Statement[], given: Iterable<Variable>): Statement[] {
    const aimed = new Set(given);
    return body.flatMap((source) => {
      const moved = this.movedBy(source);
      const s = this.withOneTest(source, moved);
      const isSteady = (pointee: Variable): boolean => !moved(pointee);
      const wanted = new Set([...this.namedBy(s), ...this.namedWithin(s).filter(isSteady)]);
      const aims = [...wanted].filter((pointee) => !aimed.has(pointee)).map((pointee) => this.aim(pointee, s));
      for (const pointee of wanted) aimed.add(pointee);
      for (const pointee of aimed) if (moved(pointee)) aimed.delete(pointee);
      const isWhole = s.kind === "where" || s.kind === "forall";
      return [...aims, isWhole ? s : mapBodies(s, (inner) => this.list(inner, aimed))];
    });
  }

  private aim(pointee: Variable, { location }: Statement): Statement {
    return { kind: "pointerAssign", location, pointer: refer(pointee), target: this.targets.get(pointee)! };
  }

  /** By the statement itself. The parts of a WHERE or FORALL are its own. */
  private namedBy(s: Statement): Variable[] {
    const found: Variable[] = s.kind === "where" || s.kind === "forall" ? this.namedWithin(s) : [];
    for (const expr of [...exprsOf(s), ...this.effects.definedBy(s)])
      forEachExpr(
        expr,
        (part) => part.kind === "variable" && this.targets.has(part.variable) && found.push(part.variable),
      );
    return found;
  }

  private namedWithin(s: Statement): Variable[] {
    const inner = bodiesOf(s).flat();
    return [...new Set(inner.flatMap((part) => [...this.namedBy(part), ...this.namedWithin(part)]))];
  }

  /** Whether the statement may change a pointee's address or bounds, or aim it for another call of its procedure. */
  private movedBy(s: Statement): (pointee: Variable) => boolean {
    const { defines, callsUnknown } = this.effects.of([s]);
    const calls = someStatement([s], (inner) => callsOf(inner).length > 0);
    return (pointee) => {
      let isMoved = callsUnknown || (calls && mayRecur(pointee.owner));
      forEachExpr(
        this.targets.get(pointee)!,
        (part) => (isMoved ||= part.kind === "variable" && defines.overlaps(part.variable)),
      );
      return isMoved;
    };
  }

  /** Gives a later test a place before it, where a pointee that it names can be aimed again. */
  private withOneTest(s: Statement, moved: (pointee: Variable) => boolean): Statement {
    const { location } = s;
    if (!this.namedBy(s).some(moved)) return s;
    if (s.kind === "if" && s.branches.length > 1)
      return {
        ...s,
        branches: s.branches.slice(0, 1),
        otherwise: [{ ...s, branches: s.branches.slice(1), comments: undefined }],
      };
    if (s.kind !== "while" || !s.condition) return s;
    const leave = { condition: not(s.condition), body: [{ kind: "exit", location, target: s.target } as const] };
    return {
      ...s,
      condition: undefined,
      body: [{ kind: "if", location, branches: [leave], otherwise: [] }, ...s.body],
    };
  }
}

export function aimPointees(program: Program): void {
  const procedures = allProcedures(program);
  const pointees = [...program.modules, ...procedures].flatMap(({ variables }) =>
    variables.filter((one) => one.crayPointer),
  );
  if (pointees.length === 0) return;
  const usersOf = ({ owner }: Variable): Procedure[] =>
    owner!.kind === "module" ? procedures : [owner as Procedure, ...owner!.contains];
  const targets = new Map(pointees.map((pointee) => [pointee, convert(pointee, usersOf(pointee))]));
  const aimer = new Aimer(targets, new Effects(program));
  for (const procedure of procedures) procedure.body = aimer.list(procedure.body, []);
}
