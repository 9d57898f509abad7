// The arguments of a nest's call, in the runtime's notation. The TypeScript and the dumps of both IRs show them so.
import {
  type AxisReach,
  type HomeSubscript,
  type NestHead,
  type NestOperand,
  type OperandReach,
  parametersOf,
} from "./nests";
import type { RuntimeName } from "./runtime";

export interface Spelling<E> {
  value(expr: E): string;
  /** Of a subscript or bound. */
  index(expr: E): string;
  /** What stands before the names of the runtime. */
  prefix: string;
}

const listOf = (items: string[]): string => `[${items.join(", ")}]`;

class Notation<E, V> {
  constructor(private readonly spelling: Spelling<E>) {}

  private call(name: RuntimeName, ...args: (string | number | undefined)[]): string {
    return `${this.spelling.prefix}${name}(${args.filter((arg) => arg !== undefined).join(", ")})`;
  }

  private indices(exprs: (E | undefined)[]): string[] {
    return exprs.flatMap((expr) => (expr ? [this.spelling.index(expr)] : []));
  }

  subscript(subscript: HomeSubscript<E, V>): string {
    if (!subscript) return "[]";
    if ("index" in subscript) return this.spelling.index(subscript.index);
    const { first, last, step, byPosition, offset, scale, depth } = subscript.loop;
    const bounds = this.indices([first, last, step]);
    let text = byPosition ? this.call("dealt", ...bounds) : listOf(bounds);
    if (offset) text = this.call("shifted", text, this.spelling.index(offset), scale === 1 ? undefined : scale);
    return depth ? this.call("atDepth", text, depth) : text;
  }

  private axis(reach: AxisReach<E>): string {
    if (!reach) return "[]";
    const { low, high, along, period } = reach;
    if (!along) return high ? listOf(this.indices([low, high])) : this.spelling.index(low);
    const offsets = along.scale === 1 ? this.indices([low, high]) : [...this.indices([low, high ?? low]), along.scale];
    const text = this.call("mine", along.dim, ...(/^\(?0\)?$/.test(offsets.join()) ? [] : offsets));
    return period ? `${text}.wrapping(${this.indices(period).join(", ")})` : text;
  }

  private axes(reach: OperandReach<E>): string[] {
    return "axes" in reach ? reach.axes.map((axis) => this.axis(axis)) : [];
  }

  private reading(array: string, reach: OperandReach<E>): string {
    if ("axes" in reach) return this.call("fetched", array, ...this.axes(reach));
    const pairs = reach.shadows.map((pair) => this.indices(pair));
    const areAlike = new Set(pairs.map(listOf)).size === 1;
    return this.call(reach.wraps ? "wrapped" : "shadows", array, ...(areAlike ? pairs[0] : pairs.map(listOf)));
  }

  operand(operand: NestOperand<E, V>): string {
    const { guard, touched, renumbering } = operand;
    let text = touched ? this.inspected(operand, this.spelling.value(touched)) : this.use(operand);
    if (renumbering)
      text = this.call("renumbered", text, this.spelling.value(renumbering.touched), renumbering.offset || undefined);
    return guard ? `(${this.spelling.value(guard.condition)} ? ${text} : ${this.spelling.value(guard.standIn)})` : text;
  }

  private inspected(operand: NestOperand<E, V>, touched: string): string {
    const value = this.spelling.value(operand.value);
    if (operand.use === "accumulate") return this.call("accumulateTouched", value, `"${operand.operator}"`, touched);
    if (operand.use === "merge") return this.call(operand.overwrites ? "storeTouched" : "mergeTouched", value, touched);
    const holder = operand.use === "read" ? operand.holder : undefined;
    return this.call("fetchTouched", value, touched, holder && this.spelling.value(holder));
  }

  private use(operand: NestOperand<E, V>): string {
    const value = this.spelling.value(operand.value);
    const quoted = (word: string | undefined): string | undefined => word && `"${word}"`;
    switch (operand.use) {
      case "plain":
        return value;
      case "read": {
        const { holder, reach } = operand;
        if (holder) return this.call("once", this.spelling.value(holder), this.reading(value, reach));
        return "axes" in reach && reach.axes.length === 0 ? value : this.reading(value, reach);
      }
      case "update":
        return operand.stores
          ? `${this.reading(value, operand.reach)}.storing(${this.axes({ axes: operand.stores }).join(", ")})`
          : this.call("updated", value, ...this.axes(operand.reach));
      case "merge":
        return this.call("merged", value, ...this.axes(operand.reach));
      case "accumulate":
        return this.call("accumulated", value, quoted(operand.operator), ...this.axes(operand.reach));
      case "accumulateInPlace":
        return this.call("accumulatedInPlace", value, quoted(operand.operator));
      case "scratch":
      case "fromLastIteration":
        return this.call(operand.use, value);
      case "outcome": {
        const { rule, elementType, operator, ties } = operand;
        if (rule === "foundWhen") return this.call(rule);
        return this.call(rule, this.spelling.value(elementType), quoted(operator), quoted(ties), value);
      }
    }
  }
}

/** The call on the nest's site, up to its last argument, which is the body. */
export function nestCall<E, V>(head: NestHead<E, V>, spelling: Spelling<E>): string {
  const { runs, home, section, operands } = head;
  const method = head.isPipelined ? "pipelined" : "run";
  const notation = new Notation<E, V>(spelling);
  const subscripts = section.map((subscript) => notation.subscript(subscript));
  const items = listOf(operands.map((operand) => notation.operand(operand)));
  if (home) return `${runs}(${[spelling.value(home), ...subscripts].join(", ")}).${method}(${items}`;
  return `${runs}(${[...subscripts, items].join(", ")}`;
}

/** The first line of a nest in a dump. */
export function nestHeading<E, V>(
  head: NestHead<E, V>,
  expr: (expr: E) => string,
  name: (variable: V) => string,
): string {
  const results = head.results.map((result) => (result ? expr(result) : "_")).join(", ");
  const call = nestCall(head, { value: expr, index: expr, prefix: "" });
  const parameters = parametersOf(head).map((variable) => name(variable));
  return `${results && `${results} = `}nest ${call}) as (${parameters.join(", ")})`;
}
