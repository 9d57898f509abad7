// Statements and loops.
import type { Statement } from "../spmd/ir";
import { scalar, store } from "./expressions";
import { bytesOf, choose, type FunctionWriter, get, i32, increase, NoTwin, op, set, when } from "./function";
import { Streams } from "./streams";
import { constantOf, type For, isLoop, statementsIn } from "./tree";
import { vectorLoops } from "./vector/loop";

/** `reorderable` is inherited from the loops around. */
export function statements(out: FunctionWriter, body: Statement[], reorderable = false): string {
  return body.map((inner) => statement(out, inner, reorderable)).join("\n");
}

function statement(out: FunctionWriter, node: Statement, reorderable: boolean): string {
  out.location = node.location ?? out.location;
  const nested = (body: Statement[]): string => statements(out, body, reorderable);
  switch (node.kind) {
    case "nothing":
      return "";
    case "let":
      return node.value ? set(out.local(node.variable), scalar(out, node.value)) : "";
    case "assign": {
      const { target } = node;
      if (target.kind === "element") return store(out, target, scalar(out, node.value));
      if (target.kind !== "variable") throw new NoTwin(target.kind);
      return set(out.local(target.variable), scalar(out, node.value));
    }
    case "evaluate":
      return op("drop", scalar(out, node.value));
    case "if":
      return op("if", scalar(out, node.condition), op("then", nested(node.then)), op("else", nested(node.otherwise)));
    case "switch": {
      const code: string[] = [];
      const selector = out.hold("i32", scalar(out, node.selector), code);
      const chain = node.cases.reduceRight((rest, { values, body }) => {
        const matches = values.reduce((any, value) => op("i32.or", any, op("i32.eq", selector, i32(value))), i32(0));
        return op("if", matches, op("then", nested(body)), op("else", rest));
      }, nested(node.otherwise));
      return code[0] + chain;
    }
    case "for":
      return countedLoop(out, node, reorderable || Boolean(node.reorderable));
    case "while": {
      const [exit, next] = [out.label(node.target, "break"), out.label(node.target, "continue")];
      const test = node.condition ? op("br_if", exit, op("i32.eqz", scalar(out, node.condition))) : "";
      return op("block", exit, op("loop", next, test, nested(node.body), op("br", next)));
    }
    case "block":
      return op("block", node.target ? out.label(node.target, "break") : "", nested(node.body));
    case "break":
    case "continue":
      return op("br", out.label(node.target, node.kind));
    case "return":
      return op("return", node.value ? scalar(out, node.value) : "");
    default:
      throw new NoTwin(node.kind);
  }
}

/** As an unsigned number, so that bounds far apart do not overflow. */
function tripCount(first: string, last: string, step: string, knownStep: number | undefined): string {
  const count = (low: string, high: string, stride: string): string => {
    const steps = op("i32.div_u", op("i32.sub", high, low), stride);
    return choose("i32", op("i32.le_s", low, high), op("i32.add", steps, i32(1)), i32(0));
  };
  if (knownStep) return knownStep > 0 ? count(first, last, step) : count(last, first, i32(-knownStep));
  const downwards = count(last, first, op("i32.sub", i32(0), step));
  return choose("i32", op("i32.gt_s", step, i32(0)), count(first, last, step), downwards);
}

function countedLoop(out: FunctionWriter, loop: For, reorderable: boolean): string {
  if (loop.variable.type.base !== "integer" || bytesOf(loop.variable.type) !== 4) throw new NoTwin("loop index");
  const code: string[] = [];
  const index = out.local(loop.variable);
  const knownStep = loop.step ? constantOf(loop.step) : 1;
  const [first, last] = [loop.first, loop.last].map((bound) => out.hold("i32", scalar(out, bound), code));
  const step = knownStep === undefined ? out.hold("i32", scalar(out, loop.step!), code) : i32(knownStep);
  const remaining = out.temporary("i32");
  code.push(set(remaining, tripCount(first, last, step, knownStep)), set(index, first));
  const streams = statementsIn(loop.body).some(isLoop) ? undefined : new Streams(out, loop, step);
  const advance = (iterations: number): string[] => [
    ...(streams?.advance(iterations) ?? []),
    increase(index, op("i32.mul", step, i32(iterations))),
    increase(remaining, i32(-iterations)),
  ];
  if (streams) code.push(...streams.setup, vectorLoops(out, { loop, streams, remaining, step, reorderable, advance }));
  const again = out.fresh();
  const body = op("block", out.label(loop.target, "continue"), statements(out, loop.body, reorderable));
  code.push(when(get(remaining), op("loop", again, body, ...advance(1), op("br_if", again, get(remaining)))));
  out.pointers.clear();
  return op("block", out.label(loop.target, "break"), ...code);
}
