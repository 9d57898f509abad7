// Statements of the global IR as those of the SPMD IR.
import { workingAt } from "../../base/diagnostics";
import { isMapped, refer } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type * as ir from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { ABSENT, evaluate, integer, list, runtime, unwrap, VOID } from "../build";
import type * as spmd from "../ir";
import { allocation, deallocation } from "./allocation";
import { call } from "./calls";
import { writtenName } from "../../ir/designators";
import type { Context } from "./context";
import { expression, zeroOf } from "./expressions";
import { extrinsicCall, isExtrinsicCall } from "./extrinsic";
import { intrinsicCall } from "./intrinsics";
import { translateIo } from "./io";
import { countedLoop, provedOf } from "./loops";
import { placementOf } from "./mapping";
import { translateNest } from "./nests";
import { declare } from "./declarations";
import { repoint, slot, store, targetOf } from "./places";
import { selection } from "./select";

export function translateBody(context: Context, body: ir.Statement[]): spmd.Statement[] {
  return body.flatMap((source): spmd.Statement[] => {
    const { location, comments } = source;
    const outerPacks = context.packs;
    [context.location, context.packs] = [location, false];
    let made = [workingAt(location, () => statement(context, source))].flat();
    // A declaration must stay visible to what follows it, so the enclosing statement gets the scope.
    const defers = context.packs && source.kind === "let";
    if (context.packs && !defers) made = [{ kind: "scope", body: made }];
    context.packs = outerPacks || defers;
    if (made.length === 0 && comments?.length) made = [{ kind: "nothing" }];
    return made.map((s, k) => ({ location, ...s, comments: k === 0 && comments?.length ? comments : s.comments }));
  });
}

export function declareValue(variable: spmd.Variable, value: spmd.Expr): spmd.Statement {
  return {
    kind: "let",
    variable,
    value: variable.type.base === "ref" ? { kind: "box", type: variable.type, value } : value,
  };
}

export function returnOf(context: Context, alternate?: Expr): spmd.Statement {
  const { result, alternateReturns } = context.procedure!;
  if (alternateReturns) return { kind: "return", value: alternate ? expression(context, alternate) : integer(0) };
  return {
    kind: "return",
    value: result && (result.pointer ? slot(context, result) : expression(context, refer(result))),
  };
}

function statement(context: Context, s: ir.Statement): spmd.Statement | spmd.Statement[] {
  const value = (expr: Expr): spmd.Expr => expression(context, expr);
  const body = (inner: ir.Statement[]): spmd.Statement[] => translateBody(context, inner);
  switch (s.kind) {
    case "assign":
      return s.target.rank > 0
        ? evaluate(runtime("assignArray", [value(s.target), value(s.value)]))
        : store(context, s.target, value(s.value));
    case "pointerAssign": {
      const target = targetOf(context, s.target);
      if (target === ABSENT || isMapped(s.pointer) === isMapped(s.target)) return repoint(context, s.pointer, target);
      if (isMapped(s.target))
        context.unsupported(`pointing '${writtenName(s.pointer)}', which is not mapped, at a mapped array`);
      return repoint(context, s.pointer, runtime("DistributedArray.of", [unwrap(target)]));
    }
    case "if":
      return s.branches
        .map((branch) => ({
          location: branch.location ?? s.location,
          condition: value(branch.condition),
          then: body(branch.body),
        }))
        .reduceRight(
          (otherwise, branch): spmd.Statement[] => [{ kind: "if", ...branch, otherwise }],
          body(s.otherwise),
        );
    case "select":
      return selection(context, s);
    case "do":
      return countedLoop(context, s, s.target, () => body(s.body));
    case "while":
      return {
        kind: "while",
        target: s.target,
        condition: s.condition && value(s.condition),
        body: body(s.body),
        proved: provedOf(context, s.proved),
      };
    case "block":
      return { kind: "block", target: s.target, body: body(s.body) };
    case "nest":
      return translateNest(context, s, () => body(s.body));
    case "scope":
      return { kind: "scope", body: body(s.body) };
    case "exit":
    case "cycle":
      return { kind: s.kind === "exit" ? "break" : "continue", target: s.target };
    case "call":
      if (isExtrinsicCall(context, s.callee)) return extrinsicCall(context, s);
      return s.alternate
        ? store(context, refer(s.alternate), call(context, s.callee, s.args, INTEGER))
        : evaluate(call(context, s.callee, s.args, VOID));
    case "intrinsicCall":
      return intrinsicCall(context, s);
    case "return":
      return returnOf(context, s.alternate);
    case "stop":
      return evaluate(runtime(s.form, s.code ? [value(s.code)] : []));
    case "allocate":
      return allocation(context, s);
    case "deallocate":
      return deallocation(context, s);
    case "io":
      return translateIo(context, s);
    case "remap":
      return evaluate(
        runtime(s.placement.kind === "align" ? "realign" : "redistribute", [
          value(s.object),
          placementOf(context, s.placement),
          s.dead ? { kind: "object", type: VOID, properties: [["dead", list(s.dead.map(refer).map(value))]] } : ABSENT,
        ]),
      );
    case "let":
      if (s.variable.isDeclaredLate) return declare(context, s.variable, false);
      return declareValue(
        context.variable(s.variable),
        s.value
          ? value(s.value)
          : s.variable.dimensions.length > 0 || s.variable.type.base === "opaque"
            ? ABSENT
            : zeroOf(context, s.variable.type),
      );
    case "evaluate":
      return evaluate(value(s.value));
    case "nothing":
      return [];
    default:
      throw new Error(`a '${s.kind}' statement was not lowered`);
  }
}
