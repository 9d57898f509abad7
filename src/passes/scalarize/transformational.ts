// The array intrinsics that become part of the loop around them, and so need no copy of their operand.
import { binary, constantOf, elemental, int, isDesignator, isMapped, rootOf } from "../../ir/build";
import { writtenValueOf } from "../../ir/constants";
import type { Expr, Intrinsic } from "../../ir/expressions";
import type { ReductionOperator } from "../../ir/mapping";
import { INTEGER, isNumeric, sameType, type Type } from "../../ir/types";
import { axisFormats, isSpread } from "../../analysis/static-mapping";
import { operands, someExpr } from "../../ir/walk";
import type { Emitter } from "../emitter";
import { isSurelyPositive, keyOf, minus, plus } from "../../analysis/linear";
import { allOf } from "../../analysis/preconditions";
import { applyOperator, identityOf } from "../../analysis/reduction-operators";
import { axisOf, type Elements, elementwise, type Expand, inserted, loopOver, without } from "./elements";
import { inlineLocation } from "./locations";
import { requireAxis } from "./same-shape";

const REDUCTIONS: Record<string, ReductionOperator> = {
  sum: "+",
  product: "*",
  maxval: "max",
  minval: "min",
  count: "+",
  any: "or",
  all: "and",
  dot_product: "+",
};

/** Undefined if the runtime must compute `call`. A scalar result has no axes. With `sparesResult`, more calls become loops. */
export function inlineIntrinsic(
  call: Intrinsic,
  expand: Expand,
  out: Emitter,
  inIteration: boolean,
  sparesResult: boolean,
): Elements | undefined {
  if (!inIteration && movesAlongProcessors(call)) return undefined;
  // A MASK or BOUNDARY that may be absent is the runtime's to look at.
  const third = call.args[2];
  if (third?.kind === "variable" && third.variable.optional) return undefined;
  if (Object.hasOwn(REDUCTIONS, call.name)) return reduction(call, expand);
  if (call.name === "cshift" || call.name === "eoshift") return shift(call, expand, sparesResult ? out : undefined);
  if (sparesResult && (call.name === "count_prefix" || call.name === "count_suffix")) return countOfFalse(call, expand);
  if (isLocation(call)) return inIteration || !spansProcessors(call) ? inlineLocation(call, expand, out) : undefined;
  if (call.name === "spread") return spread(call, expand, out);
  if (call.name !== "transpose" || call.args[1]) return undefined;
  const source = expand(call.args[0]!);
  return { axes: [...source.axes].reverse(), at: (positions, out) => source.at([...positions].reverse(), out) };
}

const isLocation = ({ name }: Intrinsic): boolean => name === "maxloc" || name === "minloc";

/** Whether one element takes a loop or a call. */
export const isCostly = (expr: Expr): boolean =>
  someExpr(
    expr,
    (part) =>
      part.rank > 0 &&
      (part.kind === "call" ||
        (part.kind === "intrinsic" && (Object.hasOwn(REDUCTIONS, part.name) || isLocation(part)))),
  );

function spansProcessors(expr: Expr): boolean {
  return isDesignator(expr) || isMapped(expr) ? isSpread(expr) : operands(expr).some(spansProcessors);
}

function isDistributedAlong(array: Expr, axis: number): boolean {
  if (isDesignator(array) || isMapped(array)) return (axisFormats(array)[axis] ?? "collapsed") !== "collapsed";
  const keepsAxes = array.kind !== "intrinsic" || array.category === "elemental" || array.name.endsWith("shift");
  return keepsAxes
    ? operands(array).some((operand) => operand.rank === array.rank && isDistributedAlong(operand, axis))
    : someExpr(array, isMapped);
}

/** A reduction or a shift of varying distance, along a distributed axis, is a distributed algorithm of the runtime. */
function movesAlongProcessors({ name, args }: Intrinsic): boolean {
  const [array, second] = args as Expr[];
  const isPartial = Object.hasOwn(REDUCTIONS, name) && name !== "dot_product" && second && array.rank > 1;
  const dim = isPartial
    ? second
    : name.endsWith("shift") && second.rank > 0
      ? (args[name === "cshift" ? 2 : 3] ?? int(1))
      : undefined;
  const axis = dim && axisOf(dim, array);
  return axis !== undefined && isDistributedAlong(array, axis);
}

function dotTerm({ args, type }: Intrinsic): Expr {
  const [left, right] = args as Expr[];
  if (type.base === "logical") return binary("and", left, right);
  return binary("*", type.base === "complex" ? elemental("conjg", left) : left, right);
}

/** `whenTrue`, or what MAXVAL or MINVAL gives for no elements unless all the counts are positive. */
function unlessEmpty(whenTrue: Expr, operator: ReductionOperator, counts: Expr[]): Expr {
  const { type } = whenTrue;
  const doubts = counts.filter((count) => !isSurelyPositive(count)).map((count): Expr => binary(">", count, int(0)));
  if (doubts.length === 0) return whenTrue;
  const condition = doubts.reduce((a, b) => binary("and", a, b));
  return { kind: "conditional", type, rank: 0, condition, whenTrue, whenFalse: identityOf(operator, type) };
}

function reduction(call: Intrinsic, expand: Expand): Elements | undefined {
  const { name, type } = call;
  const [array, dim, mask] = name === "dot_product" ? [dotTerm(call)] : call.args;
  const axis = axisOf(dim, array!);
  if (axis === undefined || !isNumeric(type)) return undefined;
  const operator = type.base === "logical" && name === "dot_product" ? "or" : REDUCTIONS[name];
  const source = expand(array!);
  const selection = name === "count" ? source : mask && expand(mask);
  // An unmapped real sum keeps the serial order, and so gfortran's rounding.
  const ordered = (operator === "+" || operator === "*") && type.base !== "integer" && !someExpr(array!, isMapped);
  return {
    axes: dim ? without(source.axes, axis) : [],
    at(outer, out) {
      const axes = dim ? [source.axes[axis]] : source.axes;
      const isExtreme = type.base === "real" && (operator === "max" || operator === "min");
      // An element may be the infinity, so the search starts there.
      const infinity: Expr = { kind: "literal", type, rank: 0, value: operator === "max" ? -Infinity : Infinity };
      const extents = selection ? [] : axes.map(({ extent }) => extent);
      const start = isExtreme ? unlessEmpty(infinity, operator, extents) : identityOf(operator, type);
      const total = out.bind(name === "dot_product" ? "dot" : name, start);
      const reductions = [{ variable: total.variable, operator, locations: [] }];
      const selected = isExtreme && selection ? out.bind("selected", int(0)) : undefined;
      if (selected) reductions.push({ variable: selected.variable, operator: "+", locations: [] });
      const assertion = ordered ? undefined : { ...elementwise(out), reductions };
      loopOver(axes, out, assertion, (inner, body) => {
        const positions = dim ? inserted(outer, axis, inner[0]) : inner;
        const accumulate = (into: Emitter): void => {
          const term = name === "count" ? identityOf("*", type) : source.at(positions, into);
          if (!isExtreme) return into.assign(total, applyOperator(operator, total, term));
          if (selected) into.assign(selected, binary("+", selected, int(1)));
          // A comparison passes over a NaN, as gfortran does, and is one SIMD instruction.
          const value = someExpr(term, (part) => part.kind === "call") ? into.bind("candidate", term) : term;
          into.when(
            binary(operator === "max" ? ">" : "<", value, total),
            into.nested((better) => better.assign(total, value)),
          );
        };
        if (selection) body.when(selection.at(positions, body), body.nested(accumulate));
        else accumulate(body);
      });
      return selected ? unlessEmpty(total, operator, [selected]) : total;
    },
  };
}

function blankOf(type: Type): Expr {
  return isNumeric(type) ? identityOf("or", type) : { kind: "literal", type, rank: 0, value: " " };
}

const choice = (condition: Expr, whenTrue: Expr, whenFalse: Expr): Expr => ({
  kind: "conditional",
  type: whenTrue.type,
  rank: 0,
  condition,
  whenTrue,
  whenFalse,
});

/** One MODULO serves a circular shift of a circular shift. */
function wrapped(position: Expr, distance: Expr, extent: Expr): Expr {
  const isWrapped = position.kind === "intrinsic" && position.wraps && keyOf(position.args[1]!) === keyOf(extent);
  return { ...elemental("modulo", plus(isWrapped ? position.args[0]! : position, distance), extent), wraps: true };
}

/** Where only the run knows DIM, every axis is shifted, and all but one by zero. That needs `checks`. */
function shift(call: Intrinsic, expand: Expand, checks: Emitter | undefined): Elements | undefined {
  const circular = call.name === "cshift";
  const [array, amount] = call.args as Expr[];
  const dim = call.args[circular ? 2 : 3];
  const axis = axisOf(dim, array);
  // Statements that an element needs would run even where it is shifted out.
  const guardsWork =
    !circular && someExpr(array, (e) => e.kind === "intrinsic" && (Object.hasOwn(REDUCTIONS, e.name) || isLocation(e)));
  const isUniform = operands(call).every(({ rank }, k) => k === 0 || rank === 0);
  const mayLoop = (): boolean =>
    checks !== undefined && isUniform && !rootOf(dim!)?.optional && sameType(dim!.type, INTEGER);
  if ((axis === undefined && !mayLoop()) || guardsWork) return undefined;
  const [source, distance] = [expand(array), expand(amount)];
  const boundary = circular ? undefined : expand(call.args[2] ?? blankOf(call.type));
  const chosen = axis === undefined ? expand(dim!).at([], checks!) : undefined;
  if (chosen) requireAxis(chosen, array.rank, checks!);
  return {
    axes: source.axes,
    at(positions, out) {
      const others = without(positions, axis ?? 0);
      const tests: Expr[] = [];
      const moved = positions.map((position, k) => {
        if (!chosen && k !== axis) return position;
        const given = distance.at(others, out);
        const by = chosen ? choice(binary("==", chosen, int(k + 1)), given, int(0)) : given;
        const { extent } = source.axes[k];
        if (!boundary) return wrapped(position, by, extent);
        const [low, high] = [binary(">=", plus(position, given), int(0)), binary("<", plus(position, given), extent)];
        const sign = chosen && writtenValueOf(given);
        const isInside = !sign ? binary("and", low, high) : sign < 0 ? low : high;
        tests.push(chosen ? binary("or", binary("/=", chosen, int(k + 1)), isInside) : isInside);
        return plus(position, by);
      });
      const element = source.at(moved, out);
      return boundary ? { ...choice(allOf(tests), element, boundary.at(others, out)), type: call.type } : element;
    },
  };
}

/** COUNT_PREFIX(.NOT. M) of a vector is the position less COUNT_PREFIX(M), which needs no array for .NOT. M. */
function countOfFalse(call: Intrinsic, expand: Expand): Elements | undefined {
  const [mask, ...options] = call.args;
  if (mask?.kind !== "unary" || mask.operator !== "not" || !isDesignator(mask.operand)) return undefined;
  if (mask.rank > 1 || options.some(Boolean) || !sameType(call.type, INTEGER)) return undefined;
  const { axes, at } = expand({ ...call, args: [mask.operand, ...options] });
  const passed = (position: Expr): Expr =>
    call.name === "count_prefix" ? plus(position, int(1)) : minus(axes[0].extent, position);
  return { axes, at: (positions, out) => binary("-", passed(positions[0]), at(positions, out)) };
}

function spread({ args }: Intrinsic, expand: Expand, out: Emitter): Elements | undefined {
  const dim = args[0]!.rank === 0 ? 1 : constantOf(args[1]);
  if (dim === undefined) return undefined;
  const [source, copies] = [expand(args[0]!, true), expand(args[2]!).at([], out)];
  return {
    axes: inserted(source.axes, dim - 1, { origin: int(1), extent: copies }),
    at: (positions, out) => source.at(without(positions, dim - 1), out),
  };
}
