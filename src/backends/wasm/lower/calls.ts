// Calls. A small procedure is written out in its caller; a large one is a function, made for the constants that it gets.
import type { Expr, Procedure, Variable } from "../../../spmd/ir";
import { block } from "../flat/steps";
import { add, get, i32, mayOverlap, newLocal, type Region, type Value } from "../flat/values";
import { isAside } from "../../../spmd/outline/supplies";
import { isString, withoutOptional } from "../../../spmd/paths";
import { isCallOf, scalarSequenceOf } from "../../../spmd/twin-operations";
import { isNumeric, type StatementOf } from "../../../spmd/walk";
import {
  type Binding,
  bytesOf,
  isStringView,
  mapParts,
  presenceOf,
  read,
  scalarAt,
  valueType,
  write,
} from "./bindings";
import { callAside, valueIn } from "./boundary";
import type { Activation, Builder } from "./builder";
import { bindingOf, initialBinding, numeric } from "./expressions";
import { assignBinding, flatArguments, recordOf, sharesComponents } from "./records";
import { allocate, markStack, room } from "./stack";
import { steady } from "./string-storage";
import { newExit, statements, withAliases } from "./statements";
import { startOf } from "./views";

/** Writes the procedure's body for these arguments, and returns its result. */
export function inline(out: Builder, procedure: Procedure, args: Binding[]): Binding | undefined {
  const { parameters, result, body, kernel } = procedure;
  // A kernel's parameters have the groups of their arguments, whose regions say the same.
  parameters.forEach((parameter, k) => out.bind(parameter, kernel ? args[k] : withAliases(args[k], parameter)));
  const activation: Activation = { ...newExit(out), procedure };
  if (result && isNumeric(result))
    activation.result = { kind: "register", element: result, local: newLocal(valueType(result)) };
  const { location, reorderable } = out;
  out.activations.push(activation);
  out.reorderable = false;
  out.emit(
    ...block(
      activation.label,
      out.collect(() => statements(out, body)),
    ),
  );
  Object.assign(out, { location, reorderable });
  out.activations.pop();
  const returned = activation.result;
  return returned?.kind === "register"
    ? { kind: "value", element: returned.element, value: out.hold(read(returned)) }
    : returned;
}

/** Runs `pass` with the registers among `args` in memory, and then takes their values back. */
export function inMemory<Result>(out: Builder, args: Binding[], pass: (args: Binding[]) => Result): Result {
  const registers = args.filter((arg) => arg.kind === "register");
  if (registers.length === 0) return pass(args);
  const release = markStack(out);
  const start = allocate(out, [i32(16 * registers.length)]);
  const cells = new Map(
    registers.map(({ local, element }, k) => [
      local,
      scalarAt(element, out.hold(add(start, i32(16 * k))), out.module.regionOf(local), true),
    ]),
  );
  for (const register of registers) out.emit(write(cells.get(register.local)!, read(register)));
  const result = pass(
    args.map((arg) => (arg.kind === "register" ? { ...cells.get(arg.local)!, present: arg.present } : arg)),
  );
  for (const register of registers) out.emit(write(register, read(cells.get(register.local)!)));
  out.emit(...release);
  return result;
}

function callFunction(out: Builder, procedure: Procedure, args: Binding[]): Binding | undefined {
  const version = out.module.versionOf(procedure, args, out);
  const values: Value[] = [];
  let position = 0;
  for (const arg of args) mapParts(arg, (part) => (version.isPassed[position++] && values.push(part), part));
  const actual = (regions: Region[]): Region[] =>
    regions.map((region) => {
      const arg = args[version.regions.indexOf(region)];
      return arg?.kind === "view" ? arg.region : region;
    });
  const element = procedure.result && numeric(procedure.result);
  const result = element && newLocal(valueType(element), true);
  out.emit({
    kind: "call",
    callee: version.name,
    args: values,
    result,
    reads: actual(version.reads),
    writes: actual(version.writes),
  });
  return element && { kind: "value", element, value: get(result!) };
}

export function callWith(out: Builder, procedure: Procedure, args: Binding[]): Binding | undefined {
  const isActive = out.activations.some((active) => active.procedure === procedure);
  if (out.module.isInlined(procedure, out) || (!isActive && sharesComponents(procedure, args)))
    return inline(out, procedure, args);
  return inMemory(out, flatArguments(out, procedure, args), (passed) => callFunction(out, procedure, passed));
}

/** A scalar that is passed for an array must lie in memory until the call ends. */
function asSequence(out: Builder, scalar: Binding): Binding {
  if (scalar.kind !== "register") return scalar;
  const cell = scalarAt(scalar.element, room(out, i32(bytesOf(scalar.element))), out.module.regionOf({}));
  out.emit(write(cell, read(scalar)));
  out.afterCall.push(write(scalar, read(cell)));
  return cell;
}

function argumentFor(out: Builder, { type, components }: Variable, arg: Expr | undefined): Binding {
  if (components) return recordOf(out, arg!, components);
  const scalar = arg && scalarSequenceOf(arg);
  const binding = scalar ? asSequence(out, initialBinding(out, scalar, scalar.type)) : initialBinding(out, arg, type);
  const isSequence = withoutOptional(type).base === "sequence" && binding.kind === "view";
  return isSequence ? out.held({ ...startOf(binding), present: binding.present }) : binding;
}

/** Whether the standard lets the callee change, under another name, the string that the expression was taken from. */
const isExpression = (arg: Expr): boolean =>
  arg.parenthesized === true || arg.kind === "intrinsic" || isCallOf(arg, "trim");

function argumentsOf(out: Builder, { parameters }: Procedure, args: Expr[]): Binding[] {
  const bindings = parameters.map((parameter, k) => argumentFor(out, parameter, args[k]));
  const isValue = (k: number): boolean => isString(withoutOptional(parameters[k].type));
  return bindings.map((binding, k) => {
    if (!isValue(k) || !isStringView(binding) || binding.isSteady) return binding;
    const isRival = (other: Binding, at: number): boolean =>
      !isValue(at) && isStringView(other) && mayOverlap(other.region, binding.region);
    const mayChange = presenceOf(binding) === i32(1) && (isExpression(args[k]) || bindings.some(isRival));
    return mayChange ? steady(out, binding) : { ...binding, isSteady: true };
  });
}

export function call(out: Builder, procedure: Procedure, args: Expr[]): Binding | undefined {
  const outer = out.afterCall;
  out.afterCall = [];
  out.callCount++;
  out.module.noteUse(out, procedure);
  const passed = argumentsOf(out, procedure, args);
  const after = out.afterCall;
  const result = callWith(out, procedure, passed);
  out.emit(...after);
  out.afterCall = outer;
  return result;
}

/** The values that an inlined kernel has left in its results. */
export function resultsOf(out: Builder, { kernel }: Procedure): Binding[] {
  return kernel!.results.map((variable) => valueIn(out, out.bindings.get(variable)!));
}

export function callOutlined(out: Builder, { kernel, args, results }: StatementOf<"kernelCall">): void {
  const passed = argumentsOf(out, kernel, args);
  const use = out.module.noteUse(out, kernel)!;
  if (!isAside(kernel)) inline(out, kernel, passed);
  const values = isAside(kernel) ? callAside(out, kernel, use, passed) : resultsOf(out, kernel);
  results.forEach((target, k) => assignBinding(out, bindingOf(out, target), values[k]));
}
