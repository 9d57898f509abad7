// Lays modules out for people to read. Its libraries take long to load, so it is imported only when needed.
import { type ImportDeclarationStructure, Project, StructureKind } from "ts-morph";
import type { ModuleText } from ".";
import { StatementFormatter } from "./format-statements";
import { layOut } from "./prettier";

function headingOf(project: Project, { name, comments, imports }: ModuleText): string {
  const declarations = imports.map(({ from, names, namespace }): ImportDeclarationStructure => ({
    kind: StructureKind.ImportDeclaration,
    moduleSpecifier: from,
    namedImports: names,
    namespaceImport: namespace,
  }));
  return project.createSourceFile(`${name}.ts`, { statements: [...comments, ...declarations] }).getFullText();
}

/** Nothing, if some statement cannot be parsed away from those around it. */
async function layOutByStatement(modules: ModuleText[]): Promise<Map<ModuleText, string>> {
  try {
    const texts = await new StatementFormatter().format(modules.map(({ body }) => body));
    return new Map(modules.map((module, k) => [module, texts[k]]));
  } catch (error) {
    if (error instanceof SyntaxError) return new Map();
    throw error;
  }
}

export async function layOutModules(modules: ModuleText[]): Promise<string[]> {
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const bodies = await layOutByStatement(modules.filter(({ isByLine }) => isByLine));
  const texts: string[] = [];
  for (const module of modules) {
    const parts = [await layOut(headingOf(project, module)), bodies.get(module) ?? (await layOut(module.body))];
    texts.push(parts.filter(Boolean).join("\n"));
  }
  return texts;
}
