// A TypeScript or JavaScript file of the user's, which must stand alone since nothing can bundle it.
import { type Identifier, type Literal, parse, type Pattern, type Program } from "acorn";
import { toJavaScript } from "../../backends/typescript/javascript";
import { messages } from "../../base/catalogue";
import type { Diagnostics, Location } from "../../base/diagnostics";
import type { Script } from "../../foreign/tools";

const spelling = (name: Identifier | Literal): string => String(name.type === "Identifier" ? name.name : name.value);

function namesBoundBy(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap((part) => namesBoundBy(part.type === "Property" ? part.value : part));
    case "ArrayPattern":
      return pattern.elements.flatMap(namesBoundBy);
    case "AssignmentPattern":
      return namesBoundBy(pattern.left);
    default:
      return [];
  }
}

function exportsOf(statement: Program["body"][number]): string[] {
  if (statement.type === "ExportDefaultDeclaration") return ["default"];
  if (statement.type !== "ExportNamedDeclaration") return [];
  const { declaration, specifiers } = statement;
  if (!declaration) return specifiers.map(({ exported }) => spelling(exported));
  const declared = declaration.type === "VariableDeclaration" ? declaration.declarations : [declaration];
  return declared.flatMap(({ id }) => namesBoundBy(id));
}

/** Undefined if there were errors. */
export function loneScript(path: string, contents: Uint8Array, diagnostics: Diagnostics): Script | undefined {
  const text = new TextDecoder().decode(contents);
  const file = { path, lines: text.split(/\r?\n/) };
  const at = (line: number, column: number): Location => ({ file, line, column: Math.max(1, column) });
  try {
    const code = path.endsWith("ts") ? toJavaScript(text) : text;
    const { body } = parse(code, { ecmaVersion: "latest", sourceType: "module", locations: true });
    const imports = body.filter((statement) => "source" in statement && statement.source);
    for (const { loc } of imports) diagnostics.error(at(loc!.start.line, 1), messages.importInBrowser(path));
    return imports.length > 0 ? undefined : { code, exports: body.flatMap(exportsOf) };
  } catch (error) {
    const { loc, message } = error as SyntaxError & { loc?: { line: number; column: number } };
    if (!loc) throw error;
    diagnostics.error(at(loc.line, loc.column), messages.scriptNotBuilt(path, message.replace(/ \(\d+:\d+\)$/, "")));
    return undefined;
  }
}
