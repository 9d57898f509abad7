// Records as twins hold them: taken apart into the numbers, strings and arrays in them.
import type { Default } from "../../runtime/kernels/constants";
import type { Value } from "../ir/expressions";
import { hasAliases } from "./aliasing";
import { calleeOf } from "./call-graph";
import type { Component, Expr, RecordType, Type } from "./ir";
import { contiguousLayout, elementOf, isField, isScalar, rootOf } from "./paths";
import { componentArrayOf, isCallOf, recordAssignmentOf } from "./twin-operations";
import { type ExprOf, foldedValueOf, type Node, twinConstantOf } from "./walk";

/** A twin makes and copies only records of up to this many numbers and strings. */
const LARGEST_PLAIN = 512;
/** Each component must fit in a function's frame, where a result outlasts the scopes of the function that made it. */
const LONGEST_PLAIN_STRING = 8192;

const plain = new WeakMap<RecordType, (Component & Default)[] | undefined>();

export const recordOf = (type: Type): RecordType | undefined => (type.base === "record" ? type.record : undefined);

/** Of a scalar that is written with literals and named constants. */
export function constantValueOf(expr: Expr): Value | undefined {
  const value = foldedValueOf(expr) ?? (expr.kind === "literal" ? expr.value : twinConstantOf(expr));
  if (value !== undefined || !(isCallOf(expr, "blanks") || isCallOf(expr, "fit"))) return value;
  const text = expr.name === "fit" ? constantValueOf(expr.args[0]) : "";
  const length = twinConstantOf(expr.args.at(-1));
  if (typeof text !== "string" || length === undefined) return undefined;
  return text.padEnd(length).slice(0, Math.max(0, length));
}

function fieldComponent({ key, parameter, initial }: RecordType["fields"][number]): Component {
  const bounds = componentArrayOf(initial)?.bounds;
  const layout = bounds && contiguousLayout(bounds);
  return { keys: [key], type: parameter.type, layout, written: false, isPointer: hasAliases(parameter) };
}

/** Undefined for a pointer, an allocatable, or an array of anything but numbers. */
function defaultsIn(field: RecordType["fields"][number], initial: Expr): (Component & Default)[] | undefined {
  const { type } = field.parameter;
  if (initial.kind === "newRecord")
    return defaultsOf(initial.record, initial.args)?.map((inner) => ({ ...inner, keys: [field.key, ...inner.keys] }));
  const [array, element] = [componentArrayOf(initial), elementOf(type)];
  if (!isScalar(type) && !(array && element && !array.copied)) return undefined;
  const bounds = (array?.bounds ?? []).map(({ lower, upper }): [number, number] => [
    twinConstantOf(lower) ?? NaN,
    twinConstantOf(upper) ?? NaN,
  ]);
  const size = bounds.reduce((product, [lower, upper]) => product * (upper - lower + 1), 1);
  const zero = element?.base === "logical" ? false : element?.base === "complex" ? { re: 0, im: 0 } : 0;
  const items = array ? (array.items?.map(constantValueOf) ?? [zero]) : [constantValueOf(initial)];
  if (!(size > 0 && size <= LARGEST_PLAIN) || items.includes(undefined)) return undefined;
  if (items.some((item) => typeof item === "string" && item.length > LONGEST_PLAIN_STRING)) return undefined;
  return [
    { ...fieldComponent(field), bounds, values: Array.from({ length: size }, (_, k) => items[k % items.length]!) },
  ];
}

function defaultsOf({ fields }: RecordType, given?: Expr[]): (Component & Default)[] | undefined {
  const parts = fields.map((field, k) => defaultsIn(field, given?.[k] ?? field.initial));
  const all = parts.flatMap((part) => part ?? []);
  const size = all.reduce((sum, { values }) => sum + values.length, 0);
  return parts.includes(undefined) || size > LARGEST_PLAIN ? undefined : all;
}

/** All the components of a small type that has no pointers or allocatables, with their first values. */
export function plainComponentsOf(type: Type): (Component & Default)[] | undefined {
  const record = recordOf(type);
  if (record && !plain.has(record)) plain.set(record, defaultsOf(record));
  return record && plain.get(record);
}

/** What `field` is to the record `keys` fields above it. */
export function componentAt(field: ExprOf<"member">, keys: string[]): Component | undefined {
  const declared = recordOf(field.receiver.type)!.fields.find(({ key }) => key === field.name);
  return declared && { ...fieldComponent(declared), keys };
}

/** The path from `record` to one of its components. */
export function pathTo(record: Expr, { keys }: Component): Expr {
  return keys.reduce((receiver, name): Expr => {
    const { type } = recordOf(receiver.type)!.fields.find(({ key }) => key === name)!.parameter;
    return { kind: "member", type, receiver, name };
  }, record);
}

/** A path to a number, string or array, whose last step leaves a record. */
export const isComponentPath = (expr: Expr): expr is ExprOf<"member"> =>
  isField(expr) && expr.type.base !== "record" && rootOf(expr) !== undefined;

/** A twin holds a copy of such a component, which a store through a pointer does not reach. */
export const isScalarComponent = (path: Expr): boolean => isComponentPath(path) && isScalar(path.type);

/** The paths to whole records among the operands of a node that computes, and what it uses of each. */
export function wholeRecordsIn(node: Node): [Expr, Component[]][] {
  const whole = (record: Expr | undefined, given?: Component[], written = false): [Expr, Component[]][] => {
    const components = record?.type.base === "record" && rootOf(record) && (given ?? plainComponentsOf(record.type));
    return components ? [[record, written ? components.map((one) => ({ ...one, written })) : components]] : [];
  };
  switch (node.kind) {
    case "call":
    case "kernelCall":
      return calleeOf(node)!.parameters.flatMap(({ components }, k) =>
        components ? whole(node.args[k], components) : [],
      );
    case "return":
      return whole(node.value);
    case "runtime":
      return node.name === "copyOf" ? whole(node.args![0]) : [];
    case "member": {
      const assignment = recordAssignmentOf(node);
      return assignment ? [...whole(assignment.target, undefined, true), ...whole(assignment.source)] : [];
    }
    default:
      return [];
  }
}
