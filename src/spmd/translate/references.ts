// Decides which scalars live in a Ref. All others are plain variables, and go to procedures by value.
import { rootOf } from "../../ir/build";
import type { Callee, Expr } from "../../ir/expressions";
import type { Procedure, Program, Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { allProcedures, exprsOf, forEachExpr, forEachStatement } from "../../ir/walk";
import type { Effects } from "../../analysis/effects";
import { callsOf } from "../../ir/call-graph";
import { isSaved } from "../../ir/lifetimes";
import { aliasedDummies } from "../../analysis/aliased-dummies";

export class References {
  /** Their callers cannot know them, so they take every scalar by reference. */
  private readonly passedAsArgument = new Set<Procedure>();
  /** Dummies whose actual the procedure may change under another name. */
  readonly aliased: Set<Variable>;
  /** Variables whose storage MPI takes. A dummy among them must be its actual, and not a copy. */
  private readonly located = new Set<Variable>();
  private readonly boxed = new Set<Variable>();

  constructor(
    program: Program,
    private readonly effects: Effects,
  ) {
    this.aliased = aliasedDummies(program, effects);
    const bodies = allProcedures(program).flatMap(({ body }) => body);
    const lets = new Set<Variable>();
    forEachStatement(bodies, (statement) => {
      if (statement.kind === "let") lets.add(statement.variable);
      if (statement.kind === "intrinsicCall")
        statement.args.forEach(
          (arg, k) => arg?.kind === "variable" && statement.byReference?.[k] && this.located.add(arg.variable),
        );
      for (const expr of exprsOf(statement)) {
        forEachExpr(
          expr,
          (inner) =>
            inner.kind === "procedure" && inner.callee.procedure && this.passedAsArgument.add(inner.callee.procedure),
        );
      }
    });
    forEachStatement(bodies, (statement) => {
      for (const arg of this.sharedBy(statement)) {
        const whole = arg.kind === "substring" ? arg.base : arg;
        // The index of a FORALL or an implied DO cannot be defined, so a copy serves.
        if (whole.kind === "variable" && (whole.variable.storage.class !== "temporary" || lets.has(whole.variable)))
          this.boxed.add(whole.variable);
      }
    });
  }

  /** Whether a scalar goes to this dummy in a Ref. A record is a reference already. */
  takesReference({ procedure, dummy }: Callee, position: number): boolean {
    if (dummy || this.passedAsArgument.has(procedure!)) return true;
    const own = procedure!.dummies[position];
    if (own?.type.base === "derived") return false;
    if (this.aliased.has(own) || this.located.has(own)) return true;
    return this.effects.definesDummy(procedure!, position) || own?.target === true;
  }

  /** Whether a procedure that is called through a dummy, with so many arguments, may take this one for an array. */
  mayExpectArray(count: number, position: number): boolean {
    return [...this.passedAsArgument].some(
      ({ dummies }) => dummies.length === count && dummies[position].dimensions.length > 0,
    );
  }

  isHeldInRef(variable: Variable): boolean {
    const { owner, dimensions, type, storage } = variable;
    const position = owner && owner.kind !== "module" ? owner.dummies.indexOf(variable) : -1;
    if (storage.class === "component") return false;
    if (variable.pointer || variable.allocatable) return position >= 0 || isSaved(variable) || this.boxed.has(variable);
    if (dimensions.length > 0) return false;
    if (position >= 0) return this.takesReference({ procedure: owner as Procedure }, position);
    return type.base !== "derived" && (isSaved(variable) || variable.target === true || this.boxed.has(variable));
  }

  /** The scalars, pointers and allocatables whose storage the statement hands to other code. */
  private sharedBy(statement: Statement): Expr[] {
    const actuals = callsOf(statement).flatMap(({ callee, args }) =>
      args.filter((arg, position): arg is Expr => {
        const dummy = (callee.procedure ?? callee.view)?.dummies[position];
        if (!arg || dummy?.pointer || dummy?.allocatable) return arg !== undefined;
        return arg.rank === 0 && !rootOf(arg)?.pointer && this.takesReference(callee, position);
      }),
    );
    return statement.kind === "intrinsicCall"
      ? [...actuals, ...this.effects.definedBy(statement).filter(({ rank }) => rank === 0)]
      : actuals;
  }
}
