// Separates a unit's executable statements from what may stand among them, and has them analyzed.
import { messages } from "../../base/catalogue";
import type { Variable } from "../../ir/program";
import { LIMITS } from "../../base/limits";
import type * as ast from "../../syntax/ast";
import type { Scope } from "../scope";
import { analyzeBody } from "../statements";
import { applyData } from "./data";
import { orderVariables } from "./ordering";
import type { Specification } from "./specification";
import { declareStatementFunction } from "./statement-functions";

const DECLARATIONS = new Set<ast.Statement["kind"]>([
  "use",
  "implicitNone",
  "implicit",
  "declaration",
  "parameter",
  "common",
  "crayPointer",
  "equivalence",
  "namelist",
  "typeDefinition",
  "interface",
  "directive",
]);

function applyInitialData(scope: Scope, statement: ast.Statement): void {
  const { location } = statement;
  if (statement.kind === "data") {
    for (const { objects, values } of statement.sets) applyData(scope, objects, values, location);
  } else if (statement.kind === "declaration") {
    for (const entity of statement.entities) {
      if (entity.data) applyData(scope, [{ ...entity, kind: "name" }], entity.data, location);
    }
  }
}

/** Applies DATA wherever it stands, and returns the other statements. */
function withoutData(scope: Scope, statements: ast.Statement[], depth: number): ast.Statement[] {
  if (depth > LIMITS.constructs && statements.length > 0) {
    scope.diagnostics.error(statements[0].location, messages.constructsTooDeep());
    return [];
  }
  return statements.flatMap((statement): ast.Statement[] => {
    scope.diagnostics.attempt(() => applyInitialData(scope, statement));
    if (statement.kind === "data") return [];
    if (DECLARATIONS.has(statement.kind) || statement.kind === "entry") {
      if (depth === 0) return [statement];
      scope.diagnostics.error(statement.location, messages.declarationInConstruct());
      return [];
    }
    const inner = <Part extends { body: ast.Statement[] }>(part: Part): Part => ({
      ...part,
      body: withoutData(scope, part.body, depth + 1),
    });
    if (statement.kind === "if") {
      return [
        {
          ...statement,
          branches: statement.branches.map(inner),
          otherwise: withoutData(scope, statement.otherwise, depth + 1),
        },
      ];
    }
    if (statement.kind === "select") return [{ ...statement, cases: statement.cases.map(inner) }];
    return ["body" in statement ? inner(statement) : statement];
  });
}

function executablePart({ scope, source, entryLabels }: Specification): ast.Statement[] {
  const { diagnostics } = scope;
  let hasBegun = false;
  return withoutData(scope, source.body, 0).flatMap((statement): ast.Statement[] => {
    const { kind, location } = statement;
    if (kind === "format") return [statement];
    if (kind === "entry") return [{ kind: "continue", location, label: entryLabels.get(statement) }];
    if (DECLARATIONS.has(kind)) {
      if (hasBegun && kind === "directive") {
        diagnostics.extension(location, messages.lateDirective(), "late directive");
      } else if (hasBegun) diagnostics.error(location, messages.lateDeclaration());
      return [];
    }
    if (
      !hasBegun &&
      kind === "assign" &&
      diagnostics.attempt(() => declareStatementFunction(scope, statement)) !== false
    )
      return [];
    hasBegun = true;
    return [statement];
  });
}

/** Comments among the declarations that no declaration of the output would carry describe the unit as a whole. */
function looseComments({ scope: { unit }, source }: Specification): string[] {
  const isPrinted = ({ storage, dimensions }: Variable): boolean =>
    storage.class !== "dummy" && (storage.class !== "parameter" || dimensions.length > 0);
  const carried = new Set(unit.variables.filter(isPrinted).map(({ comments }) => comments));
  return source.body.flatMap((s) => {
    const { comments = [], kind, location } = s;
    if ((!DECLARATIONS.has(kind) && kind !== "data") || carried.has(comments) || location.file !== unit.location.file)
      return [];
    const names =
      kind === "declaration" && s.type && comments.length === 1 ? s.entities.map(({ spelling }) => spelling) : [];
    return names.length > 0 && location.file.lines[location.line - 1].includes(comments[0])
      ? [`${names.join(", ")}: ${comments[0]}`]
      : comments;
  });
}

/** The host comes first, since its implicitly declared variables are seen by what it contains. */
export function analyzeUnitBody(specification: Specification): void {
  const { scope } = specification;
  const { unit, diagnostics } = scope;
  const statements = executablePart(specification);
  if (unit.kind === "module" || unit.kind === "blockData") {
    if (statements.length > 0)
      diagnostics.error(statements[0].location, messages.misplacedExecutableStatement(unit.name));
  } else {
    unit.body = diagnostics.attempt(() => analyzeBody(scope, statements)) ?? [];
  }
  specification.contained.forEach(analyzeUnitBody);
  unit.comments = [...(unit.comments ?? []), ...looseComments(specification)];
  for (const { name, location, storage, procedure } of scope.implicitlyTyped) {
    if (storage.class === "dummy" && !procedure) diagnostics.attempt(() => scope.requireImplicitType(name, location));
  }
  // The main program runs once, so its scalars keep their values with no storage of their own.
  for (const variable of unit.kind === "program" ? unit.variables : []) {
    if (variable.storage.class === "static" && variable.dimensions.length === 0) variable.storage = { class: "local" };
  }
  orderVariables(unit, diagnostics);
}
