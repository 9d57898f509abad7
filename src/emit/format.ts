// Lays a module out for people to read. Its libraries take long to load, so it is imported only when needed.
import * as babel from "prettier/plugins/babel";
import * as estree from "prettier/plugins/estree";
import { format } from "prettier/standalone";
import { type ImportDeclarationStructure, Project, StructureKind } from "ts-morph";
import type { Import, PrintedModule } from ".";

function importStructure({ from, names, namespace }: Import): ImportDeclarationStructure {
  return {
    kind: StructureKind.ImportDeclaration,
    moduleSpecifier: from,
    namedImports: names,
    namespaceImport: namespace,
  };
}

export async function formatModule({ name, comments, imports, body }: PrintedModule): Promise<string> {
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const statements = [...comments, ...imports.map(importStructure), `\n${body}`];
  const text = project.createSourceFile(`${name}.ts`, { statements }).getFullText();
  return format(text, { parser: "babel-ts", plugins: [babel, estree], printWidth: 120 });
}
