import { int, refer, temporary } from "../../ir/build";
import { converted } from "../../ir/conversion";
import type { Expr } from "../../ir/expressions";
import type { Independent } from "../../ir/mapping";
import type { Variable } from "../../ir/program";
import type { Proved, Statement, Target } from "../../ir/statements";
import { tripsOf } from "../../ir/trips";
import { DOUBLE, INTEGER, INTEGER8, LOGICAL, sameType } from "../../ir/types";
import { hasOpaqueCall } from "../../analysis/evaluation";
import { integer, use } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { expression, store, zeroOf } from "./expressions";
import { declareValue } from "./statements";

interface Counted {
  variable: Variable;
  first: Expr;
  last: Expr;
  step?: Expr;
  independent?: Independent;
  body?: Statement[];
  proved?: Proved;
}

export function provedOf(context: Context, proved: Proved | undefined): spmd.Proved | undefined {
  return (
    proved && { ...proved, privates: proved.privates.flatMap((variable) => context.variables.get(variable) ?? []) }
  );
}

/** Whether the bound is a sum of constants and plain scalars that the loop does not define. */
function isSteady(context: Context, { variable, last, body }: Counted): boolean {
  const read: Variable[] = [];
  const isPlain = (part: Expr): boolean => {
    if (part.kind === "binary") return "+-".includes(part.operator) && isPlain(part.left) && isPlain(part.right);
    if (part.kind !== "variable") return part.kind === "literal";
    read.push(part.variable);
    return part.variable !== variable && context.variable(part.variable).type.base === "integer";
  };
  if (!body || !isPlain(last)) return false;
  const defines = read.length > 0 ? context.effects.of(body).defines : new Set();
  return !read.some((scalar) => defines.has(scalar));
}

export function countedLoop(
  context: Context,
  loop: Counted,
  target: Target,
  translateBody: () => spmd.Statement[],
): spmd.Statement[] {
  const { independent } = loop;
  const variable = context.variable(loop.variable);
  const declares = loop.variable.storage.class === "temporary";
  if (variable.type.base === "integer" && sameType(variable.type, INTEGER)) {
    const [first, last, step] = [loop.first, loop.last, loop.step].map((bound) => bound && expression(context, bound));
    variable.mutable = true;
    const reorderable = Boolean(independent?.reductions.length);
    return [
      {
        kind: "for",
        target,
        variable,
        declares,
        first: first!,
        last: last!,
        step,
        body: translateBody(),
        steady: isSteady(context, loop),
        reorderable,
        proved: provedOf(context, loop.proved),
      },
    ];
  }

  // An index that is real, long or shared is stepped by hand, beside a plain counter.
  const { type } = loop.variable;
  const evaluated: spmd.Statement[] = [];
  const once = (bound: Expr, role: string): Expr => {
    if (!hasOpaqueCall(bound)) return bound;
    const held = temporary(`${variable.name}${role}`, type, context.location);
    evaluated.push({ kind: "let", variable: context.variable(held), value: expression(context, bound) });
    return refer(held);
  };
  const [first, last] = [once(loop.first, "First"), once(loop.last, "Last")];
  const stride = once(loop.step ?? converted(int(1), type), "Stride");
  const increment = { name: `${variable.name}Step`, type: context.scalarType(type) };
  const isLong = sameType(type, INTEGER8);
  const [trips, counter] = [
    { name: "trips", type: isLong ? DOUBLE : INTEGER, mutable: isLong },
    { name: "trip", type: INTEGER, mutable: true },
  ];
  const self = refer(loop.variable);
  const advance = store(context, self, {
    kind: "binary",
    type: increment.type,
    operator: "+",
    left: expression(context, self),
    right: use(increment),
  });
  const pass = { name: "pass" };
  const body: spmd.Statement[] = [
    { kind: "block", target: pass, body: continuingAt(translateBody(), target, pass) },
    advance,
  ];
  // The index now carries its value from one iteration to the next.
  const privates = loop.proved?.privates.filter((own) => own !== loop.variable);
  const proved = provedOf(context, privates && { parallel: false, privates });
  return [
    ...(declares ? [declareValue(variable, zeroOf(context, type))] : []),
    ...evaluated,
    { kind: "let", variable: trips, value: expression(context, tripsOf(first, last, stride)) },
    { kind: "let", variable: increment, value: expression(context, stride) },
    store(context, self, expression(context, first)),
    isLong
      ? countingDown(trips, target, body, proved)
      : { kind: "for", target, variable: counter, declares: true, first: integer(1), last: use(trips), body, proved },
  ];
}

/** A long loop may have more iterations than a default integer can count. */
function countingDown(
  trips: spmd.Variable,
  target: Target,
  body: spmd.Statement[],
  proved?: spmd.Proved,
): spmd.Statement {
  const [left, zero, one] = [
    use(trips),
    ...[0, 1].map((value): spmd.Expr => ({ kind: "literal", type: DOUBLE, value })),
  ];
  const value: spmd.Expr = { kind: "binary", type: DOUBLE, operator: "-", left, right: one };
  const condition: spmd.Expr = { kind: "binary", type: LOGICAL, operator: ">", left, right: zero };
  return { kind: "while", target, condition, proved, body: [...body, { kind: "assign", target: left, value }] };
}

/** Makes each `continue` of `loop` leave `block` instead. */
function continuingAt(body: spmd.Statement[], loop: Target, block: Target): spmd.Statement[] {
  const within = (inner: spmd.Statement[]): spmd.Statement[] => continuingAt(inner, loop, block);
  return body.map((s): spmd.Statement => {
    if (s.kind === "continue" && s.target === loop) return { ...s, kind: "break", target: block };
    if (s.kind === "if") return { ...s, then: within(s.then), otherwise: within(s.otherwise) };
    if (s.kind === "switch") {
      return {
        ...s,
        cases: s.cases.map((one) => ({ ...one, body: within(one.body) })),
        otherwise: within(s.otherwise),
      };
    }
    return "body" in s ? { ...s, body: within(s.body) } : s;
  });
}
