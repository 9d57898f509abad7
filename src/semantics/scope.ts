// What the names of a scoping unit stand for.
import { messages } from "../base/catalogue";
import { CompileError, type Diagnostics, type Location, suggestion } from "../base/diagnostics";
import type { Callee } from "../ir/expressions";
import type { Module, Procedure, Variable } from "../ir/program";
import {
  DOUBLE,
  INTEGER,
  INTEGER8,
  LOGICAL,
  REAL,
  type NumericType,
  type Type,
  type TypeDefinition,
} from "../ir/types";
import type { CompileOptions } from "../base/options";
import { definitionFor } from "./extrinsic/external-names";

export type Entity =
  /** Data, constants, templates, arrangements, and dummy procedures (which have `variable.procedure`). */
  | { kind: "variable"; variable: Variable }
  /** A module or internal procedure, a statement function, or an interface body. `Scope.calleeOf` resolves the last. */
  | { kind: "procedure"; procedure: Procedure }
  /** Has the EXTERNAL attribute or was already called. `type` is as declared, or else as the rules of that unit imply. */
  | { kind: "external"; name: string; type?: Type }
  /** Has the INTRINSIC attribute, or comes from a built-in module. `name` is the one before any renaming. */
  | { kind: "intrinsic"; name: string; module?: string }
  /** Under its name, or under "operator(+)", "operator(.x.)", "operator(==)" or "assignment(=)". */
  | Generic
  | { kind: "type"; definition: TypeDefinition }
  | { kind: "namelist"; name: string; members: { name: string; variable: Variable }[] };

export interface Generic {
  kind: "generic";
  name: string;
  specifics: Procedure[];
  /** The host's generic of this name, which is tried only if none of these specifics fits (Fortran 95 section 14.1.2.4.1). */
  outer?: Generic;
  /** Declares the specifics that stand later in the module, for a reference in a specification expression. */
  declareSpecifics?: () => void;
}

/** What all scopes of a program share. */
export interface Globals {
  options: CompileOptions;
  diagnostics: Diagnostics;
  /** External procedures and their entries, from every file. */
  externals: Map<string, Procedure>;
  /** Functions that stand for the intrinsics that are passed as arguments. */
  wrappers: Map<string, Procedure>;
  /** The dummy procedure that an interface body describes. */
  dummyProcedures: Map<Procedure, Variable>;
  /** Checks that wait until every specification part has been analyzed. */
  laterChecks: (() => void)[];
  /** The module of each type whose components are PRIVATE. */
  privateTypes: Map<TypeDefinition, Procedure | Module>;
}

/** All names are in lower case. */
export class Scope {
  readonly entities = new Map<string, Entity>();
  /** Declarations are worked out on first use, so that their order in the source does not matter. */
  readonly pending = new Map<string, () => void>();
  /** By first letter; null under IMPLICIT NONE. */
  readonly implicitTypes = new Map<string, Type | null>();
  /** Names that USE gives more than one meaning. */
  readonly ambiguous = new Set<string>();
  /** Variables whose type no declaration states. */
  readonly implicitlyTyped = new Set<Variable>();

  constructor(
    readonly globals: Globals,
    readonly unit: Procedure | Module,
    readonly host?: Scope,
  ) {}

  get options(): CompileOptions {
    return this.globals.options;
  }

  get diagnostics(): Diagnostics {
    return this.globals.diagnostics;
  }

  get defaultReal(): NumericType {
    return this.options.real8 ? DOUBLE : REAL;
  }

  get defaultInteger(): NumericType {
    return this.options.integer8 ? INTEGER8 : INTEGER;
  }

  get defaultLogical(): NumericType {
    return { ...LOGICAL, kind: this.defaultInteger.kind };
  }

  /** The scope of the whole unit, where this one is a construct's. */
  get unitScope(): Scope {
    return this.host?.unit === this.unit ? this.host.unitScope : this;
  }

  /** Looks in this scope alone. */
  local(name: string): Entity | undefined {
    const resolve = this.pending.get(name);
    this.pending.delete(name);
    resolve?.();
    return this.entities.get(name);
  }

  /** Looks here and in the hosts. Intrinsics that nothing declares are not found. */
  lookup(name: string, location?: Location): Entity | undefined {
    if (this.ambiguous.has(name)) throw new CompileError(location, messages.ambiguousName(name));
    const entity = this.local(name);
    if (entity?.kind !== "generic") return entity ?? this.host?.lookup(name, location);
    const outer = this.host?.lookup(name, location);
    return outer?.kind === "generic" ? { ...entity, outer } : entity;
  }

  /** Undefined under IMPLICIT NONE. */
  implicitType(name: string): Type | undefined {
    const type = this.implicitTypes.get(name[0]);
    if (type !== undefined) return type ?? undefined;
    if (this.host) return this.host.implicitType(name);
    return /^[i-n]/.test(name) ? this.defaultInteger : this.defaultReal;
  }

  requireImplicitType(name: string, location: Location): Type {
    const type = this.implicitType(name);
    if (!type) throw new CompileError(location, messages.undeclaredName(name, this.hint(name)));
    return type;
  }

  /** For a message: the name in sight, or among `others`, that `name` may be a slip for. */
  hint(name: string, others: Iterable<string> = []): string {
    const inSight = (scope?: Scope): string[] =>
      scope ? [...scope.entities.keys(), ...scope.pending.keys(), ...inSight(scope.host)] : [];
    return suggestion(name, [...inSight(this), ...others]);
  }

  /** Refuses `what` if the type's components are private to a module that this scope is not in. */
  checkAccess(definition: TypeDefinition, location: Location, what: string): void {
    const home = this.globals.privateTypes.get(definition);
    if (!home || home === this.unit) return;
    if (!this.host) throw new CompileError(location, messages.privateName(what, home.spelling));
    this.host.checkAccess(definition, location, what);
  }

  /** The variable of this name, declared implicitly if need be. The name may be given as it was spelt. */
  variable(spelling: string, location: Location): Variable {
    const name = spelling.toLowerCase();
    const entity = this.lookup(name, location);
    if (entity?.kind === "variable") return entity.variable;
    if (entity) throw new CompileError(location, messages.notAVariable(`'${name}'`));
    const scope = this.unitScope.host?.mentioning(name) ?? this.unitScope;
    const variable = scope.addVariable(spelling, scope.requireImplicitType(name, location), location);
    scope.entities.set(name, { kind: "variable", variable });
    scope.implicitlyTyped.add(variable);
    return variable;
  }

  /** Set while the specification parts of contained procedures are analyzed, which comes before this unit's statements. */
  mentions?: (name: string) => boolean;

  private mentioning(name: string): Scope | undefined {
    return this.mentions?.(name) ? this : undefined;
  }

  /** Set by a SAVE statement with no list. */
  savesAll = false;
  /** The same for AUTOMATIC. */
  isAllAutomatic = false;

  /** Adds a scalar to the unit without giving it a name in the scope. */
  addVariable(spelling: string, type: Type, location: Location): Variable {
    const isStatic = this.unitScope.savesAll || this.unit.kind === "module";
    const variable: Variable = {
      name: spelling.toLowerCase(),
      spelling,
      location,
      type,
      dimensions: [],
      storage: { class: isStatic ? "static" : "local" },
      owner: this.unit,
    };
    if (this.unitScope.isAllAutomatic) variable.automatic = true;
    this.unit.variables.push(variable);
    return variable;
  }

  /** The same, for a value that no SAVE statement covers. */
  addLocal(spelling: string, type: Type, location: Location): Variable {
    return Object.assign(this.addVariable(spelling, type, location), { storage: { class: "local" } });
  }

  /** A scope for a construct, in which these variables hide others of their names. */
  child(variables: Variable[]): Scope {
    const scope = new Scope(this.globals, this.unit, this);
    for (const variable of variables) scope.entities.set(variable.name, { kind: "variable", variable });
    return scope;
  }

  /** A new index for a FORALL or an implied DO, of the type that its name has outside. Pass it to `child`. */
  constructIndex(spelling: string, location: Location): Variable {
    const name = spelling.toLowerCase();
    const outer = this.lookup(name, location);
    const type = outer?.kind === "variable" ? outer.variable.type : this.requireImplicitType(name, location);
    if (type.base !== "integer") throw new CompileError(location, messages.nonintegerIndex(name));
    return { name, spelling, location, type, dimensions: [], storage: { class: "temporary" } };
  }

  /** The definition of an external procedure, in whichever file it stands. */
  findExternal(name: string): Procedure | undefined {
    return this.globals.externals.get(name);
  }

  /** Pairs an interface body with its definition. Without one, as for C, the interface stands for both. */
  calleeOf(procedure: Procedure): Callee {
    if (!procedure.isInterface) return { procedure };
    const dummy = this.globals.dummyProcedures.get(procedure);
    if (dummy) return { dummy, view: procedure };
    return { procedure: definitionFor(procedure, this.globals.externals) ?? procedure, view: procedure };
  }

  /** Refuses a name that is declared as more than a type. Gives its variable, if it has one. */
  requireProcedureName(name: string, location: Location, isFunction: boolean): Variable | undefined {
    const entity = this.lookup(name, location);
    const variable = entity?.kind === "variable" ? entity.variable : undefined;
    if (!variable || variable.procedure || couldBeProcedure(variable)) return variable;
    throw new CompileError(location, messages.variableCalled(name, isFunction));
  }

  /**
   * Settles that a name which is undeclared, or declared with a type alone, is a procedure. A dummy gains `procedure`;
   * any other variable gives way to an external.
   */
  declareProcedure(name: string, location: Location, isFunction: boolean): Entity {
    const entity = this.lookup(name, location);
    if (entity && entity.kind !== "variable") return entity;
    const variable = this.requireProcedureName(name, location, isFunction);
    if (entity && variable?.storage.class === "dummy") {
      variable.procedure = { ...variable.procedure, isFunction };
      return entity;
    }
    const scope = this.scopeOf(name) ?? this.unitScope;

    if (variable) variable.procedure = { isFunction };
    if (variable?.owner) variable.owner.variables = variable.owner.variables.filter((other) => other !== variable);
    const type = variable && !scope.implicitlyTyped.has(variable) ? variable.type : scope.implicitType(name);
    const procedure: Entity = { kind: "external", name, type };
    scope.entities.set(name, procedure);
    return procedure;
  }

  private scopeOf(name: string): Scope | undefined {
    return this.entities.has(name) ? this : this.host?.scopeOf(name);
  }
}

function couldBeProcedure(variable: Variable): boolean {
  const hasValue = variable.initial !== undefined || variable.data !== undefined;
  const isPlain = variable.dimensions.length === 0 && !variable.pointer && !variable.crayPointer && !hasValue;
  return isPlain && ["local", "static", "dummy"].includes(variable.storage.class);
}
