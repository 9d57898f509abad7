// Calls. A small procedure is written out in its caller; a large one is a function, made for the constants that it gets.
import type { Expr, Procedure } from "../../../spmd/ir";
import { block } from "../flat/steps";
import { add, get, i32, newLocal, type Region, type Value } from "../flat/values";
import { isAside } from "../../../spmd/outline/supplies";
import { withoutOptional } from "../../../spmd/paths";
import { isNumeric, type StatementOf } from "../../../spmd/walk";
import { type Binding, mapParts, read, scalarAt, valueType, write } from "./bindings";
import { callAside } from "./boundary";
import type { Activation, Builder } from "./builder";
import { bindingOf, initialBinding, numeric } from "./expressions";
import { allocate, markStack } from "./stack";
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
  const room = allocate(out, [i32(16 * registers.length)]);
  const cells = new Map(
    registers.map(({ local, element }, k) => [
      local,
      scalarAt(element, out.hold(add(room, i32(16 * k))), out.module.regionOf(local), true),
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
  if (out.module.isInlined(procedure, out)) return inline(out, procedure, args);
  return inMemory(out, args, (passed) => callFunction(out, procedure, passed));
}

function argumentsOf(out: Builder, { parameters }: Procedure, args: Expr[]): Binding[] {
  return parameters.map(({ type }, k) => {
    const binding = initialBinding(out, args[k], type);
    const isSequence = withoutOptional(type).base === "sequence" && binding.kind === "view";
    return isSequence ? out.held({ ...startOf(binding), present: binding.present }) : binding;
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
export function resultsOf(out: Builder, { kernel }: Procedure): Value[] {
  return kernel!.results.map((variable) => out.hold(read(out.bindings.get(variable)!)));
}

export function callOutlined(out: Builder, { kernel, args, results }: StatementOf<"kernelCall">): void {
  const passed = argumentsOf(out, kernel, args);
  const use = out.module.noteUse(out, kernel)!;
  if (!isAside(kernel)) inline(out, kernel, passed);
  const values = isAside(kernel) ? callAside(out, kernel, use, passed) : resultsOf(out, kernel);
  results.forEach((target, k) => out.emit(write(bindingOf(out, target), values[k])));
}
