// Records. A twin has no memory for one: each component is bound as a variable would be.
import { pathTo, plainComponentsOf } from "../../../spmd/components";
import type { Component, Expr, Procedure, Type } from "../../../spmd/ir";
import { asParameter, type Described, rootOf } from "../../../spmd/paths";
import { componentArrayOf, isCallOf } from "../../../spmd/twin-operations";
import { isNumeric } from "../../../spmd/walk";
import { repeated, type Step } from "../flat/steps";
import { add, i32, integerOf, mul, type Value } from "../flat/values";
import { literal } from "./arithmetic";
import {
  type Binding,
  bytesOf,
  isStringView,
  NoTwin,
  read,
  type RecordBinding,
  scalarAt,
  type StringView,
  type View,
  write,
} from "./bindings";
import type { Builder } from "./builder";
import { bindingOf, numeric, scalar, viewOf } from "./expressions";
import { room } from "./stack";
import { copyOfString, literalString, storeString } from "./string-storage";
import { copy, laidOut, startOf } from "./views";

const nameOf = ({ keys }: Pick<Component, "keys">): string => keys.join(".");

export function recordFrom(components: Component[], bind: (component: Component, k: number) => Binding): RecordBinding {
  return {
    kind: "record",
    components: new Map(components.map((component, k) => [nameOf(component), bind(component, k)])),
  };
}

export function componentOf(record: Binding, component: Pick<Component, "keys">): Binding {
  const binding = record.kind === "record" && record.components.get(nameOf(component));
  if (!binding) throw new NoTwin();
  return binding;
}

export function within(record: Binding, name: string, type: Type): Binding {
  if (type.base !== "record" || record.kind !== "record") return componentOf(record, { keys: [name] });
  const inside = [...record.components].filter(([key]) => key.startsWith(`${name}.`));
  return { kind: "record", components: new Map(inside.map(([key, part]) => [key.slice(name.length + 1), part])) };
}

/** Of a record outside all procedures, only the `wanted` components are linked. */
export function recordOf(out: Builder, expr: Expr, wanted: Component[] = plainComponentsOf(expr.type) ?? []): Binding {
  const root = rootOf(expr);
  return root && !out.bindings.has(root)
    ? recordFrom(wanted, (one) => out.source(pathTo(expr, one)))
    : bindingOf(out, expr);
}

/** Stores the values over and over into a contiguous array of constant size. */
function fill(out: Builder, array: View, values: Value[]): void {
  const size = array.axes.map(({ extent }) => extent).reduce(mul);
  const { element, origin, region } = startOf(array);
  const at = (k: Value): View => scalarAt(element, add(origin, mul(k, i32(bytesOf(element)))), region);
  if (values.every((value) => value === values[0])) return out.emit(repeated(size, (k) => [write(at(k), values[0])]));
  for (let k = 0; k < integerOf(size)!; k++) out.emit(write(at(i32(k)), values[k % values.length]));
}

function withDefaults(out: Builder, type: Type): RecordBinding {
  const components = plainComponentsOf(type)!;
  return recordFrom(components, (_, k) => {
    const { type, bounds, values } = components[k];
    if (typeof values[0] === "string") return copyOfString(out, literalString(out, values[0]));
    const element = numeric(type);
    if (isNumeric(type)) return out.register({ kind: "value", element, value: literal(element, values[0]) });
    const start = scalarAt(element, room(out, i32(values.length * bytesOf(element))), out.module.regionOf({}));
    const axes = bounds.map(([lower, upper]) => ({ lower: i32(lower), extent: i32(upper - lower + 1) }));
    const array = out.held(laidOut(out, start, axes));
    fill(
      out,
      array,
      values.map((value) => literal(element, value)),
    );
    return array;
  });
}

/** For any two bindings of one type and shape. */
export function assignBinding(out: Builder, target: Binding, source: Binding): void {
  if (target.kind === "record")
    for (const [key, part] of target.components) assignBinding(out, part, componentOf(source, { keys: [key] }));
  else if (isStringView(target)) storeString(out, target, source as StringView);
  else if (target.kind === "view" && target.axes.length > 0) {
    out.scratchCount++;
    out.emit(...copy(target, source as View));
  } else out.emit(write(target, read(source)));
}

/** Undefined unless the expression makes a record. */
export function newRecord(out: Builder, expr: Expr): Binding | undefined {
  if (isCallOf(expr, "copyOf")) {
    const [source, record] = [recordOf(out, expr.args[0]), withDefaults(out, expr.type)];
    assignBinding(out, record, source);
    return record;
  }
  if (expr.kind !== "newRecord") return undefined;
  out.module.noteType(out, expr.record);
  const record = withDefaults(out, expr.type);
  (expr.args ?? []).forEach((arg, k) => {
    const { key, parameter } = expr.record.fields[k];
    const [target, array] = [within(record, key, parameter.type), componentArrayOf(arg)];
    if (array?.items)
      fill(
        out,
        target as View,
        array.items.map((item) => out.hold(scalar(out, item))),
      );
    else if (!array) assignBinding(out, target, bindingOf(out, arg));
    else if (array.copied) assignBinding(out, target, viewOf(out, array.copied));
  });
  return record;
}

/** What a function takes in place of the procedure's parameters: each record's components, and the others as they are. */
export function flatParameters({ parameters }: Procedure): Described[] {
  return parameters.flatMap((parameter) => parameter.components?.map(asParameter) ?? [parameter]);
}

export function flatArguments(out: Builder, { parameters }: Procedure, args: Binding[]): Binding[] {
  const passed = (record: Binding, component: Component): Binding => {
    const binding = componentOf(record, component);
    if (component.written) return binding;
    if (isStringView(binding)) return { ...binding, isSteady: true };
    return isNumeric(component.type)
      ? { kind: "value", element: component.type, value: out.hold(read(binding)) }
      : binding;
  };
  return args.flatMap((arg, k) => parameters[k].components?.map((component) => passed(arg, component)) ?? [arg]);
}

/** The reverse of `flatArguments`. */
export function regrouped({ parameters }: Procedure, flat: Binding[]): Binding[] {
  let next = 0;
  return parameters.map(({ components }) => (components ? recordFrom(components, () => flat[next++]) : flat[next++]));
}

/** Moves to registers the numbers in the records that a twin is given by reference. Returns the steps that store them back. */
export function holdInRegisters(out: Builder, args: Binding[]): Step[] {
  const storeBack: Step[] = [];
  for (const { components } of args.filter((arg) => arg.kind === "record"))
    for (const [key, binding] of components) {
      if (binding.kind !== "view" || binding.axes.length > 0 || binding.length) continue;
      components.set(key, out.register(binding));
      storeBack.push(write(binding, read(components.get(key)!)));
    }
  return storeBack;
}

/** Whether a component that the procedure changes comes to it under two names. */
export function sharesComponents({ parameters }: Procedure, args: Binding[]): boolean {
  const identityOf = (binding: Binding): unknown =>
    binding.kind === "register" ? binding.local : binding.kind === "view" && binding.origin;
  const places = args.flatMap((arg, k) =>
    (parameters[k].components ?? []).map((one) => ({ place: identityOf(componentOf(arg, one)), written: one.written })),
  );
  return places.some((a) => a.written && a.place && places.some((b) => a !== b && a.place === b.place));
}
