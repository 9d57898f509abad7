// Collects all that the statements of a specification part say about each name.
import { messages } from "../../base/catalogue";
import type { Diagnostics } from "../../base/diagnostics";
import type * as ast from "../../syntax/ast";

export interface Draft {
  name: ast.Name;
  comments?: string[];
  type?: ast.TypeSpec;
  length?: ast.Expr | "*";
  dimensions?: ast.Dimension[];
  initial?: ast.Expr;
  /** The old form of an initial value, which for a variable is applied as DATA. */
  data?: ast.DataValue[];
  /** Of a Cray pointee. */
  pointer?: ast.Name;
  isCrayPointer?: boolean;
  attributes: Map<ast.Attribute["kind"], ast.Attribute>;
  role?: "dummy" | "result" | "common" | "component" | "template" | "processors";
}

export class Drafts {
  readonly byName = new Map<string, Draft>();
  readonly access = new Map<string, "public" | "private">();
  defaultAccess: "public" | "private" = "public";
  savesAll = false;
  /** Set by an AUTOMATIC statement with no list. */
  isAllAutomatic = false;

  constructor(private readonly diagnostics: Diagnostics) {}

  of(name: ast.Name): Draft {
    const draft = this.byName.get(name.name) ?? { name, attributes: new Map() };
    this.byName.set(name.name, draft);
    return draft;
  }

  assignRole(name: ast.Name, role: Draft["role"], dimensions?: ast.Dimension[]): void {
    const draft = this.of(name);
    const isDirective = role === "template" || role === "processors";
    if (draft.role || (isDirective && (draft.type || draft.dimensions))) return this.twice(name, "is declared");
    draft.role = role;
    this.setDimensions(draft, name, dimensions);
  }

  add(statement: ast.Statement): void {
    switch (statement.kind) {
      case "declaration":
        return this.addDeclaration(statement);
      case "parameter":
        return this.addDeclaration({ ...statement, kind: "declaration", attributes: [{ kind: "parameter" }] });
      case "common":
        for (const entity of statement.blocks.flatMap((block) => block.entities)) {
          this.assignRole(entity, "common", entity.dimensions);
        }
        return;
      case "crayPointer":
        for (const { pointer, pointee } of statement.pairs) {
          this.of(pointer).isCrayPointer = true;
          if (this.of(pointee).pointer) this.twice(pointee, "is given a Cray pointer");
          this.of(pointee).pointer = pointer;
          this.setDimensions(this.of(pointee), pointee, pointee.dimensions);
        }
        return;
      case "typeDefinition":
        if (statement.access) this.access.set(statement.name.name, statement.access);
        return;
      case "directive":
        return this.addDirective(statement);
    }
  }

  private addDirective({ attributes, entities }: ast.StatementOf<"directive">): void {
    const shared = attributes.find((attribute) => attribute.kind === "dimension")?.dimensions;
    for (const { kind } of attributes) {
      if (kind !== "template" && kind !== "processors") continue;
      for (const entity of entities) this.assignRole(entity, kind, entity.dimensions ?? shared);
    }
  }

  private addDeclaration(statement: ast.StatementOf<"declaration">): void {
    const { type, entities, comments, location } = statement;
    for (const { kind } of statement.attributes.filter(({ kind }) => kind === "static" || kind === "automatic"))
      this.diagnostics.nonstandard(location, messages.vendorExtension(kind.toUpperCase()));
    const attributes = statement.attributes.map((one): ast.Attribute =>
      one.kind === "static" ? { kind: "save" } : one,
    );
    if (entities.length === 0 && attributes.some(({ kind }) => kind === "automatic")) this.isAllAutomatic = true;
    const access = attributes.map(({ kind }) => kind).find((kind) => kind === "public" || kind === "private");
    if (entities.length === 0 && access) this.defaultAccess = access;
    if (entities.length === 0 && attributes.some(({ kind }) => kind === "save")) this.savesAll = true;
    for (const entity of entities.filter(({ name }) => !name.startsWith("/"))) {
      if (entity.name.startsWith("%")) this.diagnostics.error(entity.location, messages.fillOutsideStructure());
      if (access) this.access.set(entity.name, access);
      if (access && !type) continue;
      const draft = this.of(entity);
      if (entity === entities[0]) draft.comments ??= comments;
      if (type) this.setType(draft, entity, type);
      const shared = attributes.find((attribute) => attribute.kind === "dimension")?.dimensions;
      this.setDimensions(draft, entity, entity.dimensions ?? shared);
      if (draft.initial && entity.initial) this.twice(entity, "is given a value");
      draft.initial ??= entity.initial;
      draft.data ??= entity.data;
      for (const attribute of attributes) {
        const isRepeated = draft.attributes.has(attribute.kind) && !["save", "dimension"].includes(attribute.kind);
        if (isRepeated) this.twice(entity, `is given the attribute ${attribute.kind.toUpperCase()}`);
        draft.attributes.set(attribute.kind, attribute);
      }
    }
  }

  private setType(draft: Draft, entity: ast.Entity, type: ast.TypeSpec): void {
    if (draft.role === "template" || draft.role === "processors") return this.twice(entity, "is declared");
    if (
      draft.type &&
      (draft.role === "component" || draft.type.base !== type.base || draft.type.bytes !== type.bytes)
    ) {
      return this.twice(entity, "is given a type");
    }
    if (draft.type) this.diagnostics.extension(entity.location, messages.duplicateType(entity.name), "type twice");
    Object.assign(draft, { name: entity, type, length: entity.length });
  }

  private setDimensions(draft: Draft, name: ast.Name, dimensions: ast.Dimension[] | undefined): void {
    if (draft.dimensions && dimensions?.length) this.twice(name, "is given dimensions");
    if (dimensions?.length) draft.dimensions ??= dimensions;
  }

  private twice({ name, location }: ast.Name, what: string): void {
    const first = this.byName.get(name)!.name.location;
    this.diagnostics.error(
      location,
      messages.duplicateAttribute(name, what),
      first === location ? [] : [{ location: first, message: "first here" }],
    );
  }
}
