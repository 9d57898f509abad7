import { binary, isMapped, refer, rootOf, temporary } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type * as ir from "../../ir/statements";
import { INTEGER } from "../../ir/types";
import { ABSENT, evaluate, integer, runtime, string, VOID } from "../../spmd/build";
import type * as spmd from "../../spmd/ir";
import type { Context } from "./context";
import { boundsArguments, boundsOf, call, elementType, expression, slot, store } from "./expressions";
import { translateIo } from "./items";
import { countedLoop } from "./loops";
import { extrinsicCall, isExtrinsicCall } from "./extrinsic";
import { intrinsicCall } from "./intrinsics";
import { mappingOf, placementOf } from "./mapping";

export function translateBody(context: Context, body: ir.Statement[]): spmd.Statement[] {
  return body.flatMap((source) => {
    const { location, comments } = source;
    const outerPacks = context.packs;
    [context.location, context.packs] = [location, false];
    let made = [statement(context, source)].flat();
    // A declaration must stay visible to what follows it, so the enclosing statement gets the scope.
    const defers = context.packs && source.kind === "let";
    if (context.packs && !defers) made = [{ kind: "scope", body: made }];
    context.packs = outerPacks || defers;
    if (made.length === 0 && comments?.length) made = [{ kind: "nothing" }];
    return made.map((s, k) => ({ ...s, location, comments: k === 0 ? comments : undefined }));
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
  return { kind: "return", value: result && expression(context, refer(result)) };
}

function repoint(context: Context, pointer: Designator, value: spmd.Expr): spmd.Statement {
  const target = slot(context, rootOf(pointer)!);
  if (target.kind === "variable") target.variable.mutable = true;
  return { kind: "assign", target, value };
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
      if (s.target.rank > 0 && isMapped(s.pointer) !== isMapped(s.target))
        context.unsupported(`pointing '${rootOf(s.pointer)!.spelling}' at an array when only one of them is mapped`);
      return repoint(
        context,
        s.pointer,
        s.target.kind === "variable" ? slot(context, s.target.variable) : value(s.target),
      );
    }
    case "if":
      return s.branches
        .map((branch) => ({ condition: value(branch.condition), then: body(branch.body) }))
        .reduceRight(
          (otherwise, branch): spmd.Statement[] => [{ kind: "if", ...branch, otherwise }],
          body(s.otherwise),
        );
    case "select":
      return body(selectAsIf(s));
    case "do":
      return countedLoop(context, s, s.target, () => body(s.body));
    case "while":
      return { kind: "while", target: s.target, condition: s.condition && value(s.condition), body: body(s.body) };
    case "block":
      return { kind: "block", target: s.target, body: body(s.body) };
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
      if (s.form === "pause") context.unsupported("'PAUSE'");
      return evaluate(runtime(s.form, s.code ? [value(s.code)] : []));
    case "allocate":
      return withStatus(
        context,
        s.stat,
        s.objects.map(({ object, bounds }) => {
          const { mapping, spelling, allocatable } = rootOf(object)!;
          const where = mapping ? [mappingOf(context, mapping)] : [];
          const create = runtime(mapping ? "newDistributed" : "newArray", [
            elementType(context, object.type),
            ...where,
            ...boundsArguments(boundsOf(context, bounds)),
          ]);
          const old = allocatable ? slot(context, rootOf(object)!) : ABSENT;
          return repoint(
            context,
            object,
            runtime("allocate", [string(spelling), old, { kind: "lambda", type: VOID, parameters: [], body: create }]),
          );
        }),
      );
    case "deallocate":
      return withStatus(
        context,
        s.stat,
        s.objects.map((object) =>
          repoint(
            context,
            object,
            runtime("deallocate", [string(rootOf(object)!.spelling), slot(context, rootOf(object)!)]),
          ),
        ),
      );
    case "io":
      return translateIo(context, s);
    case "remap": {
      const object = s.object.kind === "variable" ? value(s.object) : context.unsupported("remapping a component");
      return evaluate(
        runtime(s.placement.kind === "align" ? "realign" : "redistribute", [object, placementOf(context, s.placement)]),
      );
    }
    case "let":
      return declareValue(context.variable(s.variable), s.value ? value(s.value) : ABSENT);
    case "evaluate":
      return evaluate(value(s.value));
    case "nothing":
      return [];
    default:
      throw new Error(`a '${s.kind}' statement was not lowered`);
  }
}

function withStatus(context: Context, stat: Designator | undefined, body: spmd.Statement[]): spmd.Statement[] {
  return stat
    ? [store(context, stat, runtime("statusOf", [{ kind: "lambda", type: VOID, parameters: [], body }], INTEGER))]
    : body;
}

function selectAsIf({ selector, cases, otherwise, location }: ir.Select): ir.Statement[] {
  const variable = temporary("selector", selector.type, location);
  const matches = ({ lower, upper }: { lower?: Expr; upper?: Expr }): Expr => {
    if (lower === upper) return binary("==", refer(variable), lower!);
    const tests = [lower && binary(">=", refer(variable), lower), upper && binary("<=", refer(variable), upper)];
    return tests.filter((test) => test !== undefined).reduce((a, b) => binary("and", a, b));
  };
  const branches = cases.map(({ ranges, body }) => ({
    condition: ranges.map(matches).reduce((a, b) => binary("or", a, b)),
    body,
  }));
  return [
    { kind: "let", location, variable, value: selector },
    { kind: "if", location, branches, otherwise },
  ];
}
