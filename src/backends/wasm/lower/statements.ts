// Statements and loops.
import type { Expr, Statement, Variable } from "../../../spmd/ir";
import { block, set, type Step, when } from "../flat/steps";
import { add, ANYWHERE, get, i32, mul, newLocal, not, op, type Value } from "../flat/values";
import { additionOf } from "../../../spmd/additions";
import { allocationOf, isString, rootOf } from "../../../spmd/paths";
import { recordAssignmentOf } from "../../../spmd/twin-operations";
import {
  isExpr,
  isNumeric,
  isShapeFault,
  type Node,
  nodesIn,
  runtimePropertiesOf,
  type StatementOf,
} from "../../../spmd/walk";
import { faultIf } from "./arithmetic";
import { type Binding, isStringView, NoTwin, write } from "./bindings";
import type { Builder, Exit } from "./builder";
import { call, callOutlined } from "./calls";
import { bindingOf, index, initialBinding, scalar } from "./expressions";
import { addToMarks } from "./marks";
import { assignBinding, recordOf } from "./records";
import { markStack } from "./stack";
import { steady } from "./string-storage";
import { assignString, newStringOf } from "./strings";
import { tripCount } from "./views";
import { hasAliases } from "../../../spmd/aliasing";

export function statements(out: Builder, body: Statement[]): void {
  for (const inner of body) statement(out, inner);
}

const nested = (out: Builder, body: Statement[]): Step[] => out.collect(() => statements(out, body));

export const newExit = (out: Builder): Exit => ({ label: {}, depth: out.scopes.length });

function jump(out: Builder, { label, depth }: Exit): void {
  out.emit(...(out.scopes.slice(depth).find((release) => release.length > 0) ?? []), { kind: "break", label });
}

function conjuncts(condition?: Expr): Expr[] {
  return condition?.kind === "binary" && condition.operator === "and"
    ? [condition.left, condition.right].flatMap(conjuncts)
    : condition
      ? [condition]
      : [];
}

function allocates(node: Node): boolean {
  return (
    isExpr(node) &&
    (allocationOf(node) !== undefined || node.kind === "packed" || (node.kind === "call" && node.type.base === "array"))
  );
}

/** Fortran lets a pointer, a target or a dummy that is given one share memory with data of other names. */
export function withAliases(binding: Binding, variable: Variable): Binding {
  return hasAliases(variable) && binding.kind === "view" ? { ...binding, region: ANYWHERE } : binding;
}

function declare(out: Builder, { variable, value }: StatementOf<"let">): void {
  if (variable.constant !== undefined) return;
  if (isString(variable.type) && out.module.assigned.has(variable))
    return void out.bindings.set(variable, newStringOf(out, value!));
  const binding = initialBinding(out, value, variable.type);
  const isValue = isString(variable.type) && isStringView(binding);
  out.bind(variable, withAliases(isValue ? steady(out, binding) : binding, variable));
}

/** The steps of one iteration, which ends by freeing the strings that it has made. */
function iteration(out: Builder, write: () => void): Step[] {
  const before = out.unscopedCount;
  out.loopDepth++;
  const steps = out.collect(write);
  out.loopDepth--;
  return out.unscopedCount > before ? [...steps, ...markStack(out)] : steps;
}

function statement(out: Builder, node: Statement): void {
  out.location = node.location ?? out.location;
  switch (node.kind) {
    case "nothing":
    case "procedure":
      return;
    case "let":
      return declare(out, node);
    case "assign": {
      if (isString(node.target.type)) return assignString(out, node);
      const value = scalar(out, node.value);
      let target!: Binding;
      const finding = out.collect(() => (target = bindingOf(out, node.target)));
      const stored = finding.length > 0 ? out.hold(value) : value;
      return out.emit(...finding, write(target, stored));
    }
    case "evaluate": {
      const copy = recordAssignmentOf(node.value);
      if (copy) return assignBinding(out, bindingOf(out, copy.target), recordOf(out, copy.source));
      if (node.value.kind === "runtime" && isShapeFault(node.value)) return faultIf(out, i32(1), node.value.name);
      if (runtimePropertiesOf(node.value).notesConstants) return;
      if (additionOf(node.value)) return addToMarks(out, additionOf(node.value)!);
      if (node.value.kind !== "call") throw new NoTwin();
      return void call(out, node.value.callee, node.value.args);
    }
    case "kernelCall":
      return callOutlined(out, node);
    case "if":
      return out.emit(...when(scalar(out, node.condition), nested(out, node.then), nested(out, node.otherwise)));
    case "switch": {
      const selector = out.hold(scalar(out, node.selector));
      const matches = (values: number[]): Value =>
        values.map((value) => op("i32.eq", selector, i32(value))).reduce((a, b) => op("i32.either", a, b), i32(0));
      return out.emit(
        ...node.cases.reduceRight(
          (rest, { values, body }) => when(matches(values), nested(out, body), rest),
          nested(out, node.otherwise),
        ),
      );
    }
    case "for":
      return countedLoop(out, node);
    case "while": {
      const exits = { break: newExit(out), continue: newExit(out) };
      out.exits.set(node.target, exits);
      const body = iteration(out, () => {
        for (const part of conjuncts(node.condition))
          out.emit(...when(not(scalar(out, part)), [{ kind: "break", label: exits.break.label }]));
        out.emit(...block(exits.continue.label, nested(out, node.body)));
      });
      return out.emit(...block(exits.break.label, [{ kind: "forever", body }]));
    }
    case "block": {
      const exit = newExit(out);
      if (node.target) out.exits.set(node.target, { break: exit });
      return out.emit(...block(exit.label, nested(out, node.body)));
    }
    case "break":
    case "continue":
      return jump(out, out.exits.get(node.target)![node.kind]!);
    case "return":
      return leaveProcedure(out, node);
    case "scope":
      out.scopes.push(nodesIn(node.body).some(allocates) ? markStack(out) : []);
      statements(out, node.body);
      return out.emit(...out.scopes.pop()!);
    default:
      throw new NoTwin();
  }
}

function leaveProcedure(out: Builder, { value }: StatementOf<"return">): void {
  const activation = out.activations.at(-1)!;
  if (value && isNumeric(value.type)) out.emit(write(activation.result!, scalar(out, value)));
  else if (value) {
    // Any other result is the one variable that the function declared for it. The end of a scope would free an array.
    const result = bindingOf(out, value);
    const isFreed = result.kind === "view" && out.scopes.length > activation.depth;
    if (!rootOf(value) || (activation.result ?? result) !== result || isFreed) throw new NoTwin();
    activation.result = result;
  }
  jump(out, activation);
}

function countedLoop(out: Builder, loop: StatementOf<"for">): void {
  const bounds = [loop.first, loop.last, loop.step];
  const callsNothing = !nodesIn(bounds.flatMap((bound) => bound ?? [])).some(({ kind }) => kind === "call");
  const given: Value[] = [];
  const [first, last, step] = bounds.map((bound, k) => out.hold((given[k] = bound ? index(out, bound) : i32(1))));
  if (step.kind !== "constant" || step.value === 0) faultIf(out, op("i32.eqz", step), "zeroStep");
  const known = callsNothing ? tripCount(given[0], given[1], step) : undefined;
  const end = known?.kind === "constant" ? known : out.hold(tripCount(first, last, step));
  if (loop.declares)
    out.bindings.set(loop.variable, {
      kind: "register",
      element: { base: "integer", kind: 4 },
      local: newLocal("i32"),
    });
  const variable = out.bindings.get(loop.variable);
  if (variable?.kind !== "register") throw new NoTwin();
  const indexAt = (count: Value): Step => set(variable.local, add(first, mul(count, step)));
  const exits = { break: newExit(out), continue: newExit(out) };
  out.exits.set(loop.target, exits);
  const [counter, { location }] = [newLocal("i32"), out];
  const { scratchCount } = out;
  const outer = out.reorderable;
  const reorderable = (out.reorderable ||= Boolean(loop.reorderable));
  const body = iteration(out, () =>
    out.emit(indexAt(get(counter)), ...block(exits.continue.label, nested(out, loop.body))),
  );
  const parallel = loop.proved?.parallel && out.scratchCount === scratchCount;
  out.reorderable = outer;
  out.emit(
    ...block(exits.break.label, [
      { kind: "count", counter, start: i32(0), end, stride: 1, body, location, reorderable, parallel },
      indexAt(end),
    ]),
  );
}
