// The body of a gate while it is written, and what one of its arguments has become.
import { refer, temporary } from "../../../ir/build";
import type * as ir from "../../../ir/expressions";
import type { Variable } from "../../../ir/program";
import { LOGICAL, type Type } from "../../../ir/types";
import { ABSENT, boolean, use } from "../../build";
import type * as spmd from "../../ir";
import { type Context } from "../context";
import { nameOf } from "../../../base/names";
import { expression } from "../expressions";

export interface Argument {
  /** The gate's dummy, or its result. */
  variable: Variable;
  /** What the callee gets: the variable itself, or this processor's part of it. */
  local: Variable;
  /** The callee may define it. */
  defines: boolean;
  /** The gate's parameter, which has the actual's own bounds. */
  actual?: spmd.Expr;
}

export function object(properties: Record<string, spmd.Expr | undefined>): spmd.Expr {
  const given = Object.entries(properties).filter((entry): entry is [string, spmd.Expr] => entry[1] !== undefined);
  return { kind: "object", type: { base: "opaque", name: "void" }, properties: given };
}

/** For the runtime: whether the array moves back and, if that is in doubt, whether it moves in. */
export function guardedMoves(context: Context, array: Variable, defines: boolean): spmd.Expr[] {
  const { gate, dummies } = context.procedure!;
  const guards = gate?.guards?.[dummies.indexOf(array)];
  return [
    defines && guards?.defines ? expression(context, guards.defines) : boolean(defines),
    ...(guards?.uses ? [expression(context, guards.uses)] : []),
  ];
}

/** Such as `uPart`; but `myPart` where the dummy is itself called `part`. */
function nameFor(variable: Variable, suffix: string): string {
  const name = nameOf(variable);
  return name.toLowerCase().endsWith(suffix.toLowerCase())
    ? `my${name[0].toUpperCase()}${name.slice(1)}`
    : name + suffix;
}

export class Steps {
  readonly statements: spmd.Statement[] = [];
  private heading?: string;

  constructor(readonly context: Context) {}

  /** The comment for the next statement, if one comes before the next heading. */
  begin(heading: string): void {
    this.heading = heading;
  }

  add(statement: spmd.Statement): void {
    this.statements.push({
      ...statement,
      location: this.context.location,
      comments: this.heading ? [this.heading] : undefined,
    });
    this.heading = undefined;
  }

  valueOf(variable: Variable): spmd.Expr {
    return expression(this.context, refer(variable));
  }

  /** `value`, or nothing where the dummy is absent. */
  ifPresent(dummy: Variable, value: spmd.Expr): spmd.Expr {
    return dummy.optional
      ? { kind: "conditional", type: value.type, condition: this.isPresent(dummy), whenTrue: value, whenFalse: ABSENT }
      : value;
  }

  addIfPresent(dummy: Variable, statement: spmd.Statement): void {
    this.add(
      dummy.optional ? { kind: "if", condition: this.isPresent(dummy), then: [statement], otherwise: [] } : statement,
    );
  }

  /** Names an unmapped array that stands for `variable`. */
  bind(
    variable: Variable,
    suffix: string,
    value: spmd.Expr,
    like: Pick<ir.Expr, "type" | "rank"> = refer(variable),
  ): Variable {
    const made = {
      ...temporary(nameFor(variable, suffix), like.type, variable.location, like.rank),
      optional: variable.optional,
    };
    this.add({ kind: "let", variable: this.context.variable(made), value: this.ifPresent(variable, value) });
    return made;
  }

  /** Names a scalar that stands for `variable`, and is held in the Ref that `value` gives. */
  bindScalar(variable: Variable, type: Type, value: spmd.Expr): Variable {
    const made = { ...temporary(nameFor(variable, "Element"), type, variable.location), optional: variable.optional };
    const ref: spmd.Type = { base: "ref", element: this.context.scalarType(type) };
    const held: spmd.Variable = { name: made.spelling, type: made.optional ? { base: "optional", of: ref } : ref };
    this.context.variables.set(made, held);
    this.add({ kind: "let", variable: held, value: this.ifPresent(variable, value) });
    return made;
  }

  private isPresent(dummy: Variable): spmd.Expr {
    return { kind: "present", type: LOGICAL, value: use(this.context.variable(dummy)) };
  }
}
