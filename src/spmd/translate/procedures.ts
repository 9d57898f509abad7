// A procedure: its parameters, its own variables, what it contains, and its body.
import { refer, temporary } from "../../ir/build";
import type * as ir from "../../ir/program";
import { INTEGER } from "../../ir/types";
import { isInvariantUnder } from "../../analysis/evaluation";
import { nameOf } from "../../base/names";
import { evaluate, runtime } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { declare, needsScope, receive, resetOnEntry } from "./declarations";
import { expression, zeroOf } from "./expressions";
import { withRemapHeading } from "./extrinsic";
import { declareValue, returnOf, translateBody } from "./statements";

/** A function with a plain array result has no scope of its own: its caller's frees the result and the work arrays. */
function leavesFreeingToCaller({ result, variables }: ir.Procedure): boolean {
  return result?.shape === "explicit" && !variables.some(({ mapping, allocatable }) => mapping ?? allocatable);
}

/** A length is fixed on entry (Fortran 95 section 5.1.1.5). By variable: what holds one that the body could change. */
function holdLengths(context: Context, source: ir.Procedure): Map<ir.Variable, spmd.Statement> {
  const declarations = new Map<ir.Variable, spmd.Statement>();
  const changes = (variable: ir.Variable): boolean =>
    context.effects.summary({ procedure: source })?.defines.overlaps(variable) ?? true;
  for (const variable of source.variables) {
    const length = variable.type.base === "character" && !variable.procedure ? variable.type.length : undefined;
    if (!length || context.heldLengths.has(length) || isInvariantUnder(length, changes)) continue;
    const value = expression(context, length);
    const held = { name: `${nameOf(variable)}Length`, type: value.type };
    declarations.set(variable, { kind: "let", variable: held, value });
    context.heldLengths.set(length, held);
  }
  return declarations;
}

/** Sets the parameters. By dummy: what makes its own view of the actual. */
function receiveDummies(context: Context, source: ir.Procedure): Map<ir.Variable, spmd.Statement[]> {
  const { parameters } = context.declaration(source);
  return new Map(
    source.dummies.map((dummy, position) => {
      const { parameter, prologue } = receive(context, dummy, context.effects.definesDummy(source, position));
      parameters[position] = parameter;
      return [dummy, [...prologue, ...resetOnEntry(context, dummy)]];
    }),
  );
}

function declareLocal(context: Context, source: ir.Procedure, variable: ir.Variable): spmd.Statement[] {
  const { type, storage, comments, location } = variable;
  if (variable.isDeclaredLate) return [];
  const isResult = variable === source.result;
  const isUnused = ["local", "template", "processors"].includes(storage.class) && !context.variables.has(variable);
  if (isUnused) return comments?.length ? [{ kind: "nothing", comments }] : [];
  if (isResult && type.base === "character" && !type.length) {
    const length = temporary("resultLength", INTEGER, location);
    context.declaration(source).parameters[source.dummies.length] = context.variable(length);
    return [declareValue(context.variable(variable), zeroOf(context, { base: "character", length: refer(length) }))];
  }
  return declare(context, variable, source.kind === "program" || (isResult && !leavesFreeingToCaller(source)));
}

/** The body as a function for the runtime to call. Unlike those of a lambda, its loops can become kernels. */
function asInner({ name, location, result }: spmd.Procedure, body: spmd.Statement[]): [spmd.Statement, spmd.Expr] {
  const procedure: spmd.Procedure = { name: `${name}Body`, location, parameters: [], result, body };
  return [
    { kind: "procedure", procedure },
    { kind: "procedure", procedure, type: { base: "function", parameters: [], result } },
  ];
}

/** `lasting` holds the variables that are declared outside any procedure. */
export function translateProcedure(context: Context, source: ir.Procedure, lasting: Set<ir.Variable>): spmd.Statement {
  const outerProcedure = context.procedure;
  context.procedure = source;
  const procedure = context.declaration(source);
  const { result, alternateReturns, kind, extrinsic } = source;
  procedure.result = result ? context.resultType(result) : alternateReturns ? INTEGER : undefined;

  const lengths = holdLengths(context, source);
  const views = receiveDummies(context, source);
  const inner = source.contains.map((contained) => translateProcedure(context, contained, lasting));
  const statements = translateBody(context, source.body);
  // Last to first, so that each variable is declared once it is known whether anything uses it.
  const declarations = source.variables
    .toReversed()
    .map((variable) => [
      ...(lengths.has(variable) ? [lengths.get(variable)!] : []),
      ...(views.get(variable) ?? (lasting.has(variable) ? [] : declareLocal(context, source, variable))),
    ]);
  let body = [...declarations.reverse().flat(), ...inner, ...statements];
  body = withRemapHeading(source, body);
  const endsInReturn = body.at(-1)?.kind === "return";
  if (endsInReturn && !procedure.result) body.pop();
  else if (!endsInReturn && procedure.result) body.push(returnOf(context));

  const ownsMemory = (variable: ir.Variable): boolean =>
    context.variables.has(variable) &&
    !lasting.has(variable) &&
    variable !== result &&
    (needsScope(variable) || (variable.mapping !== undefined && variable.dimensions.length > 0));
  const freesItself = kind !== "program" && !leavesFreeingToCaller(source);
  if (freesItself && source.variables.some(ownsMemory)) body = [{ kind: "scope", body }];
  if (kind === "program" && extrinsic.model !== "global") {
    const [declaration, action] = asInner(procedure, body);
    body = [declaration, evaluate(runtime(extrinsic.model === "local" ? "callLocal" : "callSerial", [action]))];
  }
  if (freesItself && result?.dimensions.length && !result.pointer) {
    const [declaration, compute] = asInner(procedure, body);
    body = [declaration, { kind: "return", value: runtime("arrayResult", [compute], procedure.result) }];
  }
  procedure.body = body;
  context.procedure = outerProcedure;
  return { kind: "procedure", procedure };
}
