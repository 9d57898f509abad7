// Statement functions, which become internal procedures.
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { refer } from "../../ir/build";
import type { Procedure, Variable } from "../../ir/program";
import type * as ast from "../../syntax/ast";
import { analyzeExpression, convertTo } from "../expressions";
import type { Scope } from "../scope";

/** Such a function is declared by the one statement that is its body. */
export const isStatementFunction = ({ body, location }: Procedure): boolean => body[0]?.location === location;

/** Whether an assignment that stands before the executable part defines a statement function; if so, it is declared. */
export function declareStatementFunction(scope: Scope, statement: ast.StatementOf<"assign">): boolean {
  const { target, location, comments } = statement;
  if (target.kind !== "apply" || target.base.kind !== "name") return false;
  const names = target.args.flatMap(({ value }) => (value.kind === "name" ? [value] : []));
  const { name, spelling } = target.base;
  const known = scope.lookup(name, location);
  if (names.length < target.args.length || (known?.kind === "variable" && known.variable.dimensions.length > 0))
    return false;

  const declared = scope.local(name);
  // Without a type of its own, the name is more likely an array that was never declared.
  if (!declared && !scope.implicitType(name)) return false;
  if (declared && (declared.kind !== "variable" || !["local", "static"].includes(declared.variable.storage.class))) {
    throw new CompileError(location, messages.notAnArray(`'${name}'`));
  }
  const procedure: Procedure = {
    kind: "function",
    name,
    spelling,
    location,
    comments,
    extrinsic: scope.unit.extrinsic,
    host: scope.unit,
    pure: true,
    dummies: [],
    variables: [],
    types: [],
    contains: [],
    entries: [],
    body: [],
  };
  const scalar = (written: ast.Name, role: "dummy" | "result"): Variable => {
    const outer = scope.lookup(written.name, location);
    const type = outer?.kind === "variable" ? outer.variable.type : scope.requireImplicitType(written.name, location);
    const storage = { class: role };
    return {
      name: written.name,
      spelling: written.spelling,
      location,
      type,
      dimensions: [],
      storage,
      owner: procedure,
    };
  };
  const result = scalar(target.base, "result");
  procedure.result = result;
  procedure.dummies = names.map((dummy) => ({ ...scalar(dummy, "dummy"), intent: "in" }));
  procedure.variables = [...procedure.dummies, result];
  scope.diagnostics.attempt(() => {
    const value = analyzeExpression(scope.child(procedure.dummies), statement.value);
    if (value.rank > 0) throw new CompileError(location, messages.arrayStatementFunction(spelling));
    procedure.body = [
      { kind: "assign", location, target: refer(result), value: convertTo(value, result.type, location) },
    ];
  });
  scope.unit.variables = scope.unit.variables.filter((variable) => variable !== declared?.variable);
  scope.unit.contains.push(procedure);
  scope.entities.set(name, { kind: "procedure", procedure });
  return true;
}
