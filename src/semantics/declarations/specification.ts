// The specification part of one program unit or interface body.
import { messages } from "../../base/catalogue";
import { CompileError, Diagnostics } from "../../base/diagnostics";
import type { ExtrinsicKind, Module, Procedure, Variable } from "../../ir/program";
import { sameType, type TypeDefinition } from "../../ir/types";
import type * as ast from "../../syntax/ast";
import { UNKNOWN_KIND } from "../extrinsic/kinds";
import { Scope, type Entity, type Globals } from "../scope";
import { equivalenceItem } from "./data";
import { applyDirectives } from "./directives";
import { Drafts } from "./drafts";
import { checkExtrinsicProcedure, sameKind } from "./extrinsic-checks";
import { GLOBAL_HPF, resolveExtrinsic } from "./extrinsic-kinds";
import { scalarNames, storageNames } from "./implicit-names";
import { orderVariables } from "./ordering";
import { checkOperator, checkProcedure } from "./procedure-checks";
import type { CommonView, UnitStorage } from "./storage";
import { resolveType } from "./types";
import { applyUse, type Exports } from "./use";
import { declareDraft, declareType } from "./variables";

/** What the units of a program build up together. */
export interface Context {
  globals: Globals;
  findModule(name: ast.Name): Exports;
  sequenceTypes: TypeDefinition[];
  storage: UnitStorage[];
  /** Interface bodies of external procedures. */
  interfaces: Procedure[];
}

/** Beyond any label that the source can hold. */
const FIRST_ENTRY_LABEL = 100000;

function newUnit(source: ast.Unit, host: Procedure | Module | undefined, isInterface: boolean): Procedure | Module {
  const { kind, location, comments, prefixes } = source;
  const { name, spelling } = source.name;
  const unit = { name, spelling, location, comments, extrinsic: GLOBAL_HPF, variables: [], types: [], contains: [] };
  if (kind === "module") return { ...unit, kind, publicNames: new Set() };
  const elemental = prefixes.includes("elemental");
  return {
    ...unit,
    kind,
    host,
    isInterface,
    elemental,
    pure: elemental || prefixes.includes("pure"),
    recursive: prefixes.includes("recursive"),
    alternateReturns: source.dummies.some((dummy) => !("name" in dummy)),
    dummies: [],
    body: [],
    entries: [],
  };
}

/** The procedure that a name stands for, which a generic of the same name does not hide. */
function specificNamed(entity: Entity | undefined): Procedure | undefined {
  if (entity?.kind !== "generic") return entity?.kind === "procedure" ? entity.procedure : undefined;
  return entity.specifics.find(({ name }) => name === entity.name) ?? specificNamed(entity.outer);
}

export class Specification {
  readonly scope: Scope;
  readonly contained: Specification[];
  readonly entryLabels = new Map<ast.Statement, number>();
  /** Made at once, since the host may name them before this unit is declared. */
  private readonly entries = new Map<ast.StatementOf<"entry">, Procedure>();
  private readonly drafts: Drafts;
  private isDeclared = false;

  /** `outer` is the host, or for an interface body the unit in which it stands. */
  constructor(
    private readonly context: Context,
    readonly source: ast.Unit,
    private readonly outer?: Scope,
    isInterface = false,
  ) {
    const host = isInterface ? undefined : outer;
    this.scope = new Scope(context.globals, newUnit(source, host?.unit, isInterface), host);
    this.drafts = new Drafts(this.scope.diagnostics);
    this.contained = source.contains.map((inner) => new Specification(context, inner, this.scope));
    for (const statement of source.kind === "module" ? [] : this.statements("entry")) {
      const { name, spelling, location } = statement.name;
      this.entries.set(statement, { ...this.procedure, name, spelling, location });
    }
  }

  get procedure(): Procedure {
    const { unit } = this.scope;
    if (unit.kind === "module") throw new CompileError(unit.location, messages.misplacedModule(unit.name));
    return unit;
  }

  /** Names are first given a way to be resolved, so that each may use any other; then all are resolved. */
  declare(): void {
    if (this.isDeclared) return;
    this.isDeclared = true;
    const { scope, drafts } = this;
    let mentioned: Set<string> | undefined;
    scope.mentions = (name) => (mentioned ??= scalarNames(this.source.body)).has(name);
    scope.unit.extrinsic = scope.diagnostics.attempt(() => this.extrinsicKind()) ?? UNKNOWN_KIND;
    const uses = this.statements("use");
    this.each("use", (use) => applyUse(scope, use, uses, this.context.findModule(use.module)));
    this.draftHeader();
    for (const statement of this.source.body) drafts.add(statement);
    if (scope.host || scope.unit.kind === "module")
      for (const name of storageNames(this.source.body)) if (!scope.entities.has(name.name)) drafts.of(name);
    scope.savesAll = drafts.savesAll;
    scope.isAllAutomatic = drafts.isAllAutomatic;
    const names = this.registerNames();
    this.applyImplicitRules();
    for (const name of names) this.attempt(() => scope.local(name));
    this.each("namelist", (statement) => this.declareNamelists(statement));
    this.declareAccessNames();
    this.attempt(() => this.completeHeader());
    applyDirectives(scope, this.source.body);
    this.collectStorage();
    for (const inner of this.contained) {
      inner.declare();
      for (const { name } of inner.definedProcedures()) scope.local(name);
      scope.unit.contains.push(inner.procedure);
    }
    scope.mentions = undefined;
    if (scope.unit.kind !== "module") checkProcedure(scope.unit, scope.diagnostics);
    orderVariables(scope.unit, scope.diagnostics);
  }

  exports(): Exports {
    const { access, defaultAccess } = this.drafts;
    const entities = new Map(
      [...this.scope.entities].filter(([name]) => (access.get(name) ?? defaultAccess) === "public"),
    );
    if (this.scope.unit.kind === "module") this.scope.unit.publicNames = new Set(entities.keys());
    return { entities };
  }

  private attempt(action: () => unknown): void {
    this.scope.diagnostics.attempt(action);
  }

  private statements<Kind extends ast.Statement["kind"]>(kind: Kind): ast.StatementOf<Kind>[] {
    return this.source.body.filter((statement): statement is ast.StatementOf<Kind> => statement.kind === kind);
  }

  private each<Kind extends ast.Statement["kind"]>(
    kind: Kind,
    action: (statement: ast.StatementOf<Kind>) => void,
  ): void {
    for (const statement of this.statements(kind)) this.attempt(() => action(statement));
  }

  /** Where the prefix's constants are. The USE statements are applied apart and in silence, since their rules need the kind. */
  private prefixScope(): Scope {
    const { context, scope, source, outer } = this;
    const uses = this.statements("use");
    if (!source.extrinsic || uses.length === 0) return outer ?? scope;
    const apart = new Scope({ ...context.globals, diagnostics: new Diagnostics() }, scope.unit, outer);
    for (const use of uses) apart.diagnostics.attempt(() => applyUse(apart, use, uses, context.findModule(use.module)));
    return apart;
  }

  private extrinsicKind(): ExtrinsicKind {
    const { scope, source, outer } = this;
    const kind = resolveExtrinsic(this.prefixScope(), source.extrinsic, outer?.unit.extrinsic ?? GLOBAL_HPF);
    if (scope.host && scope.host.unit.extrinsic !== UNKNOWN_KIND && !sameKind(kind, scope.host.unit.extrinsic)) {
      const message = messages.extrinsicKindDiffersFromHost(source.name.name);
      scope.diagnostics.error(source.location, message);
    }
    return kind;
  }

  private draftHeader(): void {
    const { source, drafts } = this;
    for (const header of [source, ...this.statements("entry")]) {
      for (const dummy of header.dummies.filter((written) => "name" in written)) {
        if (header === source || !drafts.byName.has(dummy.name)) drafts.assignRole(dummy, "dummy");
      }
      if (source.kind === "function") drafts.of(header.result ?? header.name).role = "result";
    }
    if (source.type) drafts.of(source.result ?? source.name).type = source.type;
  }

  /** The procedure, and with it the entries if it is a module's. */
  private definedProcedures(): Procedure[] {
    return [this.procedure, ...(this.outer?.unit.kind === "module" ? this.entries.values() : [])];
  }

  /** Returns those to resolve at once: all but the contained procedures. */
  private registerNames(): string[] {
    const { scope, context } = this;
    const names = new Set<string>();
    const register = ({ name, location }: ast.Name, resolve: () => void): void => {
      if (names.has(name)) return scope.diagnostics.error(location, messages.duplicateDeclaration(name));
      const used = scope.entities.get(name);
      if (used && used.kind !== "generic" && used.kind !== "intrinsic") {
        return scope.diagnostics.error(location, messages.useAssociatedNameRedeclared(name));
      }
      names.add(name);
      scope.pending.set(name, resolve);
    };
    const bodies = this.statements("interface").flatMap((block) => block.bodies);
    for (const draft of this.drafts.byName.values()) {
      if (bodies.some(({ name }) => name.name === draft.name.name)) continue;
      register(draft.name, () => declareDraft(scope, draft));
    }
    for (const type of this.statements("typeDefinition")) {
      register(type.name, () => declareType(scope, type, context.sequenceTypes));
    }
    // ONLY, PUBLIC and TYPE name a module's STRUCTURE without its slashes.
    for (const { name } of scope.unit.kind === "module" ? this.statements("typeDefinition") : []) {
      const bare = /^\/(\w+)\/$/.exec(name.name)?.[1];
      if (bare && !names.has(bare) && !this.contained.some(({ source }) => source.name.name === bare))
        register({ ...name, name: bare }, () => scope.entities.set(bare, scope.local(name.name)!));
    }
    for (const body of bodies) register(body.name, () => this.declareInterfaceBody(body));
    const declared = [...names];
    for (const inner of this.contained) {
      for (const procedure of inner.definedProcedures()) {
        register(procedure === inner.procedure ? inner.source.name : procedure, () => {
          scope.entities.set(procedure.name, { kind: "procedure", procedure });
          inner.declare();
        });
      }
    }
    for (const block of this.statements("interface")) {
      if (!block.generic) continue;
      // A specific, or another block, may have the same name.
      const earlier = scope.pending.get(block.generic.name);
      scope.pending.set(block.generic.name, () => {
        earlier?.();
        this.attempt(() => this.declareGeneric(block));
      });
      declared.push(block.generic.name);
    }
    return declared;
  }

  /** A name that a module only lists in PUBLIC or PRIVATE is a variable of implicit type. */
  private declareAccessNames(): void {
    const { scope } = this;
    for (const { name, spelling, location } of this.statements("declaration").flatMap(({ entities }) => entities)) {
      const isKnown = scope.entities.has(name) || scope.pending.has(name);
      if (this.drafts.access.has(name) && /^\w+$/.test(name) && !isKnown && scope.implicitType(name))
        scope.variable(spelling, location);
    }
  }

  private applyImplicitRules(): void {
    const { scope } = this;
    const letters = [..."abcdefghijklmnopqrstuvwxyz"];
    this.each("implicitNone", () => letters.forEach((letter) => scope.implicitTypes.set(letter, null)));
    this.each("implicit", ({ rules, location }) => {
      for (const rule of rules) {
        const type = resolveType(scope, rule.type);
        const covers = (letter: string): boolean =>
          rule.letters.some(([first, last]) => first.toLowerCase() <= letter && letter <= last.toLowerCase());
        for (const letter of letters.filter(covers)) {
          const earlier = scope.implicitTypes.get(letter);
          if (earlier === null || (earlier && !sameType(earlier, type)))
            throw new CompileError(location, messages.duplicateImplicitRule(letter));
          scope.implicitTypes.set(letter, type);
        }
      }
    });
  }

  private readonly interfaceBodies = new Map<ast.Unit, Procedure>();

  private declareInterfaceBody(source: ast.Unit): void {
    const { scope } = this;
    const body = new Specification(this.context, source, scope, true);
    body.declare();
    const view = body.procedure;
    this.interfaceBodies.set(source, view);
    const draft = this.drafts.byName.get(view.name);
    if (draft?.role !== "dummy") {
      this.context.interfaces.push(view);
      scope.entities.set(view.name, { kind: "procedure", procedure: view });
      return;
    }
    const variable = scope.addVariable(view.spelling, view.result?.type ?? scope.defaultReal, view.location);
    variable.storage = { class: "dummy" };
    variable.optional = draft.attributes.has("optional");
    variable.procedure = { isFunction: view.kind === "function", view };
    scope.globals.dummyProcedures.set(view, variable);
    scope.entities.set(view.name, { kind: "variable", variable });
  }

  private declareGeneric({ generic, bodies, moduleProcedures }: ast.StatementOf<"interface">): void {
    if (!generic) return;
    const { scope } = this;
    const named = moduleProcedures.map(({ name, location }) => {
      const procedure =
        this.contained.flatMap((inner) => inner.definedProcedures()).find((own) => own.name === name) ??
        specificNamed(scope.lookup(name, location));
      if (!procedure) throw new CompileError(location, messages.notAModuleProcedure(name));
      return procedure;
    });
    for (const body of bodies) this.attempt(() => scope.local(body.name.name));
    const known = scope.local(generic.name);
    const specifics = [
      ...(known?.kind === "generic" ? known.specifics : []),
      ...bodies.flatMap((body) => this.interfaceBodies.get(body) ?? []),
      ...named,
    ];
    scope.globals.laterChecks.push(() => checkOperator(generic, specifics, scope.diagnostics));
    const definers = this.contained.filter((inner) => inner.definedProcedures().some((own) => specifics.includes(own)));
    const declareSpecifics = (): void => definers.forEach((inner) => inner.declare());
    scope.entities.set(generic.name, { kind: "generic", name: generic.name, specifics, declareSpecifics });
  }

  private declareNamelists({ groups }: ast.StatementOf<"namelist">): void {
    for (const group of groups) {
      const { name } = group.name;
      const known = this.scope.local(name);
      if (known && known.kind !== "namelist")
        throw new CompileError(group.name.location, messages.duplicateDeclaration(name));
      const members = group.members.map((member) => ({ name: member.name, variable: this.variable(member) }));
      this.scope.entities.set(name, { kind: "namelist", name, members: [...(known?.members ?? []), ...members] });
    }
  }

  private variable({ name, spelling, location }: ast.Name): Variable {
    const view = specificNamed(this.scope.local(name));
    return (view && this.scope.globals.dummyProcedures.get(view)) ?? this.scope.variable(spelling, location);
  }

  private completeHeader(): void {
    const { scope, source } = this;
    const [entry] = this.statements("entry");
    const isProcedure = source.kind === "function" || source.kind === "subroutine";
    if (entry && (!isProcedure || (scope.host && scope.host.unit.kind !== "module"))) {
      throw new CompileError(entry.location, messages.misplacedEntry(entry.name.spelling));
    }
    if (!isProcedure) return;
    const { procedure } = this;
    const bind = (target: Procedure, header: Pick<ast.Unit, "name" | "dummies" | "result">): void => {
      target.dummies = header.dummies.flatMap((dummy) => ("name" in dummy ? [this.variable(dummy)] : []));
      if (source.kind === "function") target.result = this.variable(header.result ?? header.name);
      if (!scope.host && !scope.entities.has(target.name))
        scope.entities.set(target.name, { kind: "procedure", procedure: target });
    };
    bind(procedure, source);
    for (const [statement, entry] of this.entries) {
      const { name, spelling, location } = statement.name;
      const label = FIRST_ENTRY_LABEL + this.entryLabels.size;
      const alternateReturns = statement.dummies.some((dummy) => !("name" in dummy));
      const own = { name, spelling, location, alternateReturns, comments: statement.comments };
      const body: Procedure["body"] = [{ kind: "goto", label, location }];
      Object.assign(entry, procedure, own, { variables: [], types: [], contains: [], entries: [], body });
      bind(entry, statement);
      this.shareResult(entry);
      this.entryLabels.set(statement, label);
      procedure.entries.push(entry);
    }
  }

  /** The results of a function's entries are storage associated, so those of one type are one variable. */
  private shareResult(entry: Procedure): void {
    const { procedure } = this;
    const own = entry.result;
    const earlier = [procedure, ...procedure.entries].find(
      ({ result }) => own && result && sameType(result.type, own.type),
    );
    if (!own || !earlier?.result || earlier.result === own) return;
    procedure.variables = procedure.variables.filter((variable) => variable !== own);
    entry.result = earlier.result;
    this.scope.entities.set(own.name, { kind: "variable", variable: earlier.result });
  }

  private collectStorage(): void {
    const { scope } = this;
    const { unit } = scope;
    const isProcedure = unit.kind === "function" || unit.kind === "subroutine";
    if (isProcedure && (!scope.host || scope.host.unit.kind === "module"))
      checkExtrinsicProcedure(unit, scope.diagnostics);
    if (isProcedure && unit.isInterface) return;
    const commons = new Map<string, CommonView>();
    this.each("common", ({ blocks, location }) => {
      for (const { name, entities } of blocks) {
        const view = commons.get(name) ?? { name, location, members: [] };
        view.members.push(...entities.map((entity) => this.variable(entity)));
        commons.set(name, view);
      }
    });
    const storage: UnitStorage = { unit, commons: [...commons.values()], equivalences: [] };
    this.each("equivalence", ({ sets }) => {
      storage.equivalences.push(...sets.map((set) => set.map((object) => equivalenceItem(scope, object))));
    });
    this.context.storage.push(storage);
  }
}
