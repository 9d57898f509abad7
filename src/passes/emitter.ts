// Collects the statements that a pass puts in place of one source statement.
import type { Location } from "../base/diagnostics";
import { int, isMapped, refer, temporary } from "../ir/build";
import type { Designator, Expr, RuntimeCall, Subscript, VariableRef } from "../ir/expressions";
import type { Statement } from "../ir/statements";
import { opaque, type Type } from "../ir/types";
import type { RuntimeName } from "../ir/runtime";

export function runtime(
  name: RuntimeName,
  args: Expr[] | undefined,
  type: Type = opaque("void"),
  rank = 0,
): RuntimeCall {
  return { kind: "runtime", name, args, type, rank };
}

export function member(
  receiver: Expr,
  name: string,
  args?: Expr[],
  type: Type = opaque("void"),
  rank = 0,
): RuntimeCall {
  return { kind: "runtime", name, args, type, rank, receiver };
}

export function elementType(of: Type): Expr {
  return { kind: "elementType", of, type: opaque("ElementType"), rank: 0 };
}

export function list(items: Expr[]): Expr {
  return { kind: "list", type: opaque("void"), rank: 0, items };
}

/** A subscript as the runtime's `number | Triplet`. */
export function subscriptValue(subscript: Subscript): Expr {
  if (subscript.kind !== "triplet") return subscript;
  const parts = [subscript.lower, subscript.upper, subscript.stride];
  return list(
    parts
      .slice(0, parts.findLastIndex(Boolean) + 1)
      .map((part) => part ?? runtime("DEFAULT", undefined, opaque("void"))),
  );
}

export class Emitter {
  readonly statements: Statement[] = [];
  /** Whether array temporaries were made, which a scope must free. */
  allocates = false;

  constructor(readonly location: Location) {}

  add(...statements: Statement[]): void {
    this.statements.push(...statements);
  }

  /** Names a value. An array is not copied. */
  bind(name: string, value: Expr, type: Type = value.type): VariableRef {
    const variable = temporary(name, type, this.location, value.rank);
    if (isMapped(value)) variable.mapping = { placement: { kind: "inherit" }, location: this.location, dynamic: false };
    if (value.kind === "newArray") variable.dimensions = value.bounds;
    if (value.kind === "arrayConstant")
      variable.dimensions = value.shape.map((extent) => ({ lower: int(1), upper: int(extent) }));
    if (value.kind === "arrayConstructor" || value.kind === "intrinsic")
      variable.dimensions = variable.dimensions.map(() => ({ lower: int(1) }));
    this.allocates ||= value.rank > 0;
    this.add({ kind: "let", location: this.location, variable, value });
    return refer(variable);
  }

  /** A scalar copy, which for a record `bind` would not be. */
  copyScalar(name: string, value: Expr): VariableRef {
    if (value.type.base !== "derived") return this.bind(name, value);
    const variable = temporary(name, value.type, this.location);
    this.add({ kind: "let", location: this.location, variable });
    this.assign(refer(variable), value);
    return refer(variable);
  }

  assign(target: Designator, value: Expr): void {
    this.add({ kind: "assign", location: this.location, target, value });
  }

  evaluate(value: Expr): void {
    this.add({ kind: "evaluate", location: this.location, value });
  }

  when(condition: Expr, body: Statement[]): void {
    this.add({ kind: "if", location: this.location, branches: [{ condition, body }], otherwise: [] });
  }

  /** The statements that `fill` adds to an emitter of their own. */
  nested(fill: (inner: Emitter) => void): Statement[] {
    const inner = new Emitter(this.location);
    fill(inner);
    return inner.finish();
  }

  /** The result, with the source statement's comments at its head. */
  finish(comments?: string[]): Statement[] {
    const { location, statements } = this;
    const result: Statement[] = this.allocates ? [{ kind: "scope", location, body: statements }] : statements;
    if (!comments?.length) return result;
    return [{ ...(result[0] ?? { kind: "nothing", location }), comments }, ...result.slice(1)];
  }
}
