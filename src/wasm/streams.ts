// Finds the elements of an innermost loop whose addresses move evenly, and gives them running pointers.
import type { Expr, Variable } from "../spmd/ir";
import { addressOf } from "./expressions";
import { bytesOf, type FunctionWriter, get, i32, increase, op, set } from "./function";
import { constantOf, definedIn, type ExprOf, exprsIn, type For, keyOf, operandsOf, statementsIn } from "./tree";

/** In bytes. The heap keeps this much free at its start, so that a pointer to a skipped neighbour cannot wrap. */
const WIDEST_SPREAD = 128;

/** `slope * index + constant + terms`, where the terms stay the same throughout the loop. */
interface Affine {
  slope: number;
  constant: number;
  terms: string;
}

/** Neighbours along the first axis of one array, which share a pointer. */
export interface Stream {
  pointer: string;
  /** Each with its distance from the pointer, in bytes. */
  members: { element: ExprOf<"element">; offset: number; written: boolean }[];
  movement: "none" | "unit" | "other";
  /** Bytes per iteration. */
  delta: string;
}

function mayFault(expr: Expr): boolean {
  if (expr.kind === "call") return true;
  if (expr.kind === "intrinsic") return ["mod", "modulo"].includes(expr.name) && !constantOf(expr.args[1]!);
  if (expr.kind !== "binary" || expr.type.base !== "integer") return false;
  return ["/", "**"].includes(expr.operator) && !((constantOf(expr.right) ?? 0) > 0);
}

export class Streams {
  readonly all: Stream[] = [];
  /** Sets the pointers, once the index has its first value. */
  readonly setup: string[] = [];
  readonly defined: Set<Variable>;

  constructor(
    private readonly out: FunctionWriter,
    private readonly loop: For,
    step: string,
  ) {
    this.defined = definedIn([loop]);
    const stores = new Set(statementsIn(loop.body).map((inner) => inner.kind === "assign" && inner.target));
    const groups = new Map<string, { element: ExprOf<"element">; forms: Affine[] }[]>();
    for (const element of new Set(exprsIn(loop.body))) {
      if (element.kind !== "element") continue;
      const forms = element.subscripts.map((index) => this.affine(index));
      if (!forms.every((form) => form !== undefined)) continue;
      const window = Math.round((forms[0].constant * bytesOf(element.type)) / WIDEST_SPREAD);
      const key = JSON.stringify([keyOf(element.array), { ...forms[0], constant: window }, forms.slice(1)]);
      groups.set(key, [...(groups.get(key) ?? []), { element, forms }]);
    }
    for (const group of groups.values()) {
      const [lowest] = group.sort((a, b) => a.forms[0].constant - b.forms[0].constant);
      const pointer = out.temporary("i32");
      this.setup.push(set(pointer, addressOf(out, lowest.element)));
      const members = group.map(({ element, forms }) => {
        const offset = (forms[0].constant - lowest.forms[0].constant) * bytesOf(element.type);
        return { element, offset, written: stores.has(element) };
      });
      this.all.push({ pointer, members, ...this.motion(lowest.element, lowest.forms, step) });
    }
    for (const { pointer, members } of this.all) {
      for (const { element, offset } of members) out.pointers.set(element, { base: get(pointer), offset });
    }
  }

  /** Moves every pointer on by so many iterations. */
  advance(iterations: number): string[] {
    return this.all
      .filter(({ movement }) => movement !== "none")
      .map(({ pointer, delta }) => increase(pointer, iterations === 1 ? delta : op("i32.mul", delta, i32(iterations))));
  }

  /** Whether the value can be had ahead of the loop. `isFixed` tells that of an element. */
  isInvariant(expr: Expr, isFixed: (element: Expr) => boolean = () => false): boolean {
    if (expr.kind === "element") return isFixed(expr);
    if (expr.kind === "variable") return !this.defined.has(expr.variable);
    return !mayFault(expr) && operandsOf(expr).every((operand) => this.isInvariant(operand, isFixed));
  }

  private motion(element: ExprOf<"element">, forms: Affine[], step: string): Pick<Stream, "movement" | "delta"> {
    const moving = forms.flatMap(({ slope }, axis) => (slope === 0 ? [] : [{ slope, axis }]));
    if (moving.length === 0) return { movement: "none", delta: i32(0) };
    const knownStep = this.loop.step ? constantOf(this.loop.step) : 1;
    if (moving.length === 1 && moving[0].axis === 0 && knownStep !== undefined) {
      const elements = moving[0].slope * knownStep;
      return { movement: elements === 1 ? "unit" : "other", delta: i32(elements * bytesOf(element.type)) };
    }
    const perIndex = moving
      .map(({ slope, axis }) => op("i32.mul", this.out.stride(element, axis), i32(slope)))
      .reduce((a, b) => op("i32.add", a, b));
    return { movement: "other", delta: this.out.hold("i32", op("i32.mul", perIndex, step), this.setup) };
  }

  private affine(expr: Expr): Affine | undefined {
    const constant = constantOf(expr);
    if (constant !== undefined) return { slope: 0, constant, terms: "" };
    if (expr.kind === "variable" && expr.variable === this.loop.variable) return { slope: 1, constant: 0, terms: "" };
    const form = expr.kind === "binary" && bytesOf(expr.type) === 4 ? this.combined(expr) : undefined;
    if (form || !this.isInvariant(expr)) return form;
    return { slope: 0, constant: 0, terms: keyOf(expr) };
  }

  private combined({ operator, left, right }: ExprOf<"binary">): Affine | undefined {
    const [a, b] = [this.affine(left), this.affine(right)];
    if (!a || !b) return undefined;
    if (operator === "+" || operator === "-") {
      const sign = operator === "+" ? 1 : -1;
      const terms = b.terms ? `${a.terms}${operator}(${b.terms})` : a.terms;
      return { slope: a.slope + sign * b.slope, constant: a.constant + sign * b.constant, terms };
    }
    const [factor, form] = constantOf(left) === undefined ? [constantOf(right), a] : [constantOf(left), b];
    if (operator !== "*" || factor === undefined) return undefined;
    const terms = form.terms && `${factor}*(${form.terms})`;
    return { slope: Math.imul(factor, form.slope), constant: Math.imul(factor, form.constant), terms };
  }
}
