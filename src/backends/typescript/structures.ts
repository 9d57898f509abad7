// Builds each module with ts-morph. A file is printed once, from one structure, since every later addition would parse
// it again.
import {
  IndentationText,
  Project,
  type StatementStructures,
  StructureKind,
  VariableDeclarationKind,
  type WriterFunction,
} from "ts-morph";
import type { Declaration, Import, ModuleText, Property } from "./module-text";
import { withoutMarks } from "./source-marks";

/** Writes printed statements, indented by their braces. */
function indented(text: string): WriterFunction {
  return (writer) => {
    let depth = 0;
    const lines = text.split("\n").map((line) => {
      const code = withoutMarks(line);
      if (code.startsWith("}") && depth > 0) depth--;
      const margin = code && writer.getOptions().indentNumberOfSpaces * depth;
      if (code.endsWith("{") && !code.startsWith("//")) depth++;
      return " ".repeat(margin || 0) + line;
    });
    writer.write(lines.join("\n"));
  };
}

function heading(comments: string[] = [], standsApart: boolean, mark = ""): WriterFunction {
  return (writer) => {
    if ((standsApart || comments.length > 0) && !writer.isAtStartOfFirstLineOfBlock()) writer.blankLineIfLastNot();
    for (const comment of comments) writer.writeLine(comment);
    if (mark) writer.write(mark);
  };
}

function importStructure({ from, names, namespace, isTypeOnly }: Import): StatementStructures {
  return {
    kind: StructureKind.ImportDeclaration,
    moduleSpecifier: from,
    namedImports: names,
    namespaceImport: namespace,
    isTypeOnly,
  };
}

function classStructure({ name, properties, constructs, methods }: Declaration & { kind: "class" }) {
  const isStatic = (property?: Property): boolean => property?.initializer !== undefined;
  return {
    kind: StructureKind.Class,
    name,
    properties: properties.map((property, k) => ({
      name: property.name,
      type: property.type,
      initializer: property.initializer,
      isStatic: isStatic(property),
      isReadonly: isStatic(property),
      leadingTrivia: heading(property.comments, isStatic(properties[k - 1])),
    })),
    ctors: [{ parameters: constructs.parameters, statements: indented(constructs.body) }],
    methods: methods.map(({ body, ...signature }) => ({ ...signature, statements: indented(body) })),
  } satisfies StatementStructures;
}

function structureOf(declaration: Declaration, standsApart: boolean): StatementStructures | WriterFunction {
  const { comments, isExported, marks: [opening, closing] = ["", ""] } = declaration;
  const common = {
    isExported,
    leadingTrivia: heading(comments, standsApart, opening),
    trailingTrivia: closing || undefined,
  };
  switch (declaration.kind) {
    case "function": {
      const { name, parameters, returnType, body } = declaration;
      return { ...common, kind: StructureKind.Function, name, parameters, returnType, statements: structuresOf(body) };
    }
    case "ambient": {
      const { name, parameters, returnType } = declaration;
      return { ...common, kind: StructureKind.Function, hasDeclareKeyword: true, name, parameters, returnType };
    }
    case "alias":
      return {
        ...common,
        kind: StructureKind.ExportDeclaration,
        namedExports: [{ name: declaration.name, alias: declaration.as }],
      };
    case "variable": {
      const { isConstant, name, type, initializer } = declaration;
      return {
        ...common,
        kind: StructureKind.VariableStatement,
        declarationKind: isConstant ? VariableDeclarationKind.Const : VariableDeclarationKind.Let,
        declarations: [
          { name, type, initializer: initializer && indented(initializer), hasExclamationToken: !initializer },
        ],
      };
    }
    case "type":
      return { ...common, kind: StructureKind.TypeAlias, name: declaration.name, type: declaration.type };
    case "class":
      return { ...common, ...classStructure(declaration) };
    case "statements":
      return (writer) => {
        common.leadingTrivia(writer);
        indented(declaration.text + closing)(writer);
      };
  }
}

function structuresOf(declarations: Declaration[], followsImports = false): (StatementStructures | WriterFunction)[] {
  const isLarge = ({ kind }: Declaration): boolean => kind === "function" || kind === "class";
  return declarations.map((declaration, k) =>
    structureOf(declaration, k === 0 ? followsImports : isLarge(declarations[k - 1])),
  );
}

class Printed extends Error {
  constructor(readonly text: string) {
    super();
  }
}

/** ts-morph would go on to parse what it has printed, which takes as long again. A last statement stops it before that. */
function textOf(project: Project, file: string, statements: (string | StatementStructures | WriterFunction)[]): string {
  const stop: WriterFunction = (writer) => {
    throw new Printed(`${writer.toString().trimEnd()}\n`);
  };
  try {
    return project.createSourceFile(file, { statements: [...statements, stop] }).getFullText();
  } catch (error) {
    if (error instanceof Printed) return error.text;
    throw error;
  }
}

/** The texts still hold their source marks. */
export function printModules(modules: ModuleText[]): string[] {
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces },
  });
  return modules.map(({ name, comments, imports, declarations }) => {
    const statements = [...comments, ...imports.map(importStructure), ...structuresOf(declarations, true)];
    return textOf(project, `${name}.ts`, statements);
  });
}
