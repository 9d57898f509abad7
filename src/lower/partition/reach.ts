// The indices of one axis that a reference may touch, over the iterations that a processor runs.
import { elemental, int, refer } from "../../ir/build";
import type { Expr, Subscript } from "../../ir/expressions";
import type { Do } from "../../ir/statements";
import { someExpr } from "../../ir/walk";
import { combine, constant, factorOf, type Linear, linear, linearKey, termsKey, toExpr } from "../linear";
import type { Access, NestFacts } from "./accesses";
import { isAscending, type Split } from "./plan";

/** From `scale * index + low` to `scale * index + high`, or from `low` to `high` if no split loop is involved. */
export interface Span {
  split?: Split;
  scale: number;
  low: Linear;
  high: Linear;
  /** For CSHIFT: the indices wrap round within these bounds. */
  period?: { lower: Linear; upper: Linear };
}

/** Undefined stands for the whole axis. */
export type Reach = Span | undefined;

export function isExact(span: Span): boolean {
  return linearKey(span.low) === linearKey(span.high);
}

export class ReachFinder {
  constructor(
    private readonly facts: NestFacts,
    private readonly splits: Split[],
  ) {}

  of(access: Access, axis: number, mayWrap: boolean): Reach {
    if (access.expr.kind !== "index") return undefined;
    const subscript: Subscript = access.expr.subscripts[axis];
    if (subscript.kind !== "triplet") {
      const form = linear(subscript);
      return this.span(form, access.loops) ?? (mayWrap ? this.wrapped(form, access.loops) : undefined);
    }
    const { lower, upper } = subscript;
    return lower && upper && union([lower, upper].map((end) => this.span(linear(end), access.loops)));
  }

  /** `lower + MODULO(position, extent)`. */
  private wrapped(form: Linear, loops: Do[]): Reach {
    const term = [...form.terms.values()].find(({ expr }) => expr.kind === "intrinsic" && expr.name === "modulo");
    if (term?.factor !== 1 || term.expr.kind !== "intrinsic") return undefined;
    const [position, extent] = term.expr.args as Expr[];
    const lower = combine(form, linear(term.expr), -1);
    if (!this.facts.isInvariant(toExpr(lower)) || !this.facts.isInvariant(extent)) return undefined;
    const span = this.span(combine(lower, linear(position)), loops);
    const upper = combine(combine(lower, linear(extent)), constant(-1));
    return span?.split && isExact(span) ? { ...span, period: { lower, upper } } : undefined;
  }

  private span(form: Linear, loops: Do[]): Reach {
    let [low, high] = [form, form];
    // An index that is not split stands for its bounds, which may in turn name the indices outside it.
    for (const loop of [...loops].reverse()) {
      if (this.splits.some((split) => split.loop === loop)) continue;
      const ascending = isAscending(loop);
      if (ascending === undefined) continue;
      const ends = (ascending ? [loop.first, loop.last] : [loop.last, loop.first]).map(linear);
      const extreme = (bound: Linear, end: number): Linear => {
        const factor = factorOf(bound, loop.variable);
        return combine(combine(bound, linear(refer(loop.variable)), -factor), ends[factor > 0 ? end : 1 - end], factor);
      };
      [low, high] = [extreme(low, 0), extreme(high, 1)];
    }
    const split = this.splits.find(({ loop }) => loops.includes(loop) && factorOf(low, loop.variable) !== 0);
    const scale = split ? factorOf(low, split.loop.variable) : 0;
    if (split) [low, high] = [low, high].map((bound) => combine(bound, linear(refer(split.loop.variable)), -scale));
    return [low, high].every((bound) => this.isSafeEarly(toExpr(bound))) ? { split, scale, low, high } : undefined;
  }

  /** Bounds are evaluated before the nest, even if it would never have reached them. */
  private isSafeEarly(expr: Expr): boolean {
    return this.facts.isInvariant(expr) && !mayFault(expr);
  }
}

function mayFault(expr: Expr): boolean {
  return someExpr(expr, (inner) => {
    if (inner.kind === "variable") return Boolean(inner.variable.optional);
    if (inner.kind === "binary") return inner.operator === "/" && inner.right.kind !== "literal";
    return inner.kind === "intrinsic" && inner.name.startsWith("mod") && inner.args[1]!.kind !== "literal";
  });
}

function extreme(name: "min" | "max", forms: Linear[]): Linear {
  const best = new Map<string, Linear>();
  for (const form of forms) {
    const rival = best.get(termsKey(form));
    if (!rival || Math[name](rival.constant, form.constant) === form.constant) best.set(termsKey(form), form);
  }
  const [first, ...rest] = [...best.values()].map(toExpr);
  return linear(rest.length === 0 ? (first ?? int(0)) : elemental(name, first, ...rest));
}

/** The least reach that holds all of `reaches`. */
export function union(reaches: Reach[]): Reach {
  const [first] = reaches;
  if (!first || reaches.some((other) => !other || other.split !== first.split || other.scale !== first.scale))
    return undefined;
  const spans = reaches as Span[];
  return {
    ...first,
    low: extreme(
      "min",
      spans.map(({ low }) => low),
    ),
    high: extreme(
      "max",
      spans.map(({ high }) => high),
    ),
  };
}

/** Equal for reaches that are best fetched together. */
export function groupKey(reach: Reach, collapsed: boolean): string {
  if (!reach) return "*";
  const { split, scale, low, period } = reach;
  if (!split) return collapsed ? "*" : linearKey(low);
  const offset = split.consecutive ? termsKey(low) : linearKey(low);
  return [split.axis, scale, offset, period && [period.lower, period.upper].map(linearKey)].join();
}
