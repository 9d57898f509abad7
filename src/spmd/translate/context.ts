// What the translation knows of the program's symbols, and how each is held in TypeScript.
import { messages } from "../../base/catalogue";
import { nameOf } from "../../base/names";
import { CompileError, type Location } from "../../base/diagnostics";
import { isMappedArray } from "../../ir/build";
import type { Callee, Expr } from "../../ir/expressions";
import type * as ir from "../../ir/program";
import { isNumeric, type Type, type TypeDefinition } from "../../ir/types";
import { allProcedures } from "../../ir/walk";
import type { CompileOptions } from "../../base/options";
import { STRING, VOID } from "../build";
import type * as spmd from "../ir";
import type { Effects } from "../../analysis/effects";
import { NamedConstants } from "./constants";
import { References } from "./references";

/** Global names that generated code, or TypeScript itself, needs. */
const BUILT_IN_CLASSES = [
  "Array",
  "BigInt",
  "Boolean",
  "Infinity",
  "Math",
  "NaN",
  "Number",
  "Object",
  "Promise",
  "String",
];

export class Context {
  readonly variables = new Map<ir.Variable, spmd.Variable>();
  readonly procedures = new Map<ir.Procedure, spmd.Procedure>();
  /** What holds each declared length whose expression may give another value after entry. */
  readonly heldLengths = new Map<Expr, spmd.Variable>();
  procedure?: ir.Procedure;
  location!: Location;
  /** Whether the present statement packs an argument, and so needs a scope. */
  packs = false;
  readonly references: References;
  readonly named: NamedConstants;
  readonly records = new Map<TypeDefinition, spmd.RecordType>();
  /** What no class may be called. */
  private readonly takenNames: Set<string>;

  /** `effects` are those from before partitioning, which hides stores behind local arrays. */
  constructor(
    program: ir.Program,
    readonly effects: Effects,
    readonly options: CompileOptions,
  ) {
    this.named = new NamedConstants(this, program);
    this.references = new References(program, effects);
    const symbols = [...program.modules, ...allProcedures(program)].flatMap((unit) => [unit, ...unit.variables]);
    this.takenNames = new Set([...BUILT_IN_CLASSES, ...symbols.map(nameOf)]);
  }

  unsupported(what: string, location = this.location): never {
    throw new CompileError(location, messages.unsupportedConstruct(what));
  }

  takesReference(callee: Callee, position: number): boolean {
    return this.references.takesReference(callee, position);
  }

  record(definition: TypeDefinition): spmd.RecordType {
    if (!this.records.has(definition)) {
      let name = nameOf(definition).replace(/(?:^|_)([a-z])/g, (_, letter: string) => letter.toUpperCase());
      while (this.takenNames.has(name)) name += "Type";
      this.takenNames.add(name);
      this.records.set(definition, { name, fields: [] });
    }
    return this.records.get(definition)!;
  }

  scalarType(type: Type): spmd.ScalarType {
    if (type.base === "derived") return { base: "record", record: this.record(type.definition) };
    return isNumeric(type) ? type : STRING;
  }

  valueType(type: Type, rank: number, distributed = false): spmd.Type {
    if (type.base === "opaque") return type;
    const element = this.scalarType(type);
    return rank > 0 ? { base: "array", element, rank, distributed } : element;
  }

  /** The type of a variable's value, or of a pointer's target: an array, a record, or a Ref to another scalar. */
  private storedType(variable: ir.Variable): spmd.Type {
    const { dimensions, pointer, allocatable } = variable;
    const type = this.valueType(variable.type, dimensions.length, isMappedArray(variable));
    if (!pointer && !allocatable) return type;
    return {
      base: "optional",
      of: type.base === "array" || type.base === "record" ? type : { base: "ref", element: type },
    };
  }

  resultType(result: ir.Variable): spmd.Type {
    const type = this.storedType(result);
    return type.base === "optional" && result.allocatable ? type.of : type;
  }

  /** The type of the TypeScript variable, or field, that holds `variable`. */
  holderType(variable: ir.Variable): spmd.Type {
    if (variable.storage.class === "template" || variable.storage.class === "processors") return VOID;
    if (variable.procedure) return { base: "opaque", name: "Procedure" };
    const type = this.storedType(variable);
    return this.references.isHeldInRef(variable) ? { base: "ref", element: type } : type;
  }

  variable(variable: ir.Variable): spmd.Variable {
    const { storage } = variable;
    let held = this.variables.get(variable);
    if (held) return held;
    const type = this.holderType(variable);
    const name =
      variable.storage.class === "result" && variable.name === variable.owner?.name ? "result" : nameOf(variable);
    held = { name, type: variable.optional ? { base: "optional", of: type } : type };
    if (variable.pointer || variable.target || this.references.aliased.has(variable)) held.aliasGroup = this;
    else if (storage.class === "block" && !variable.mapping) held.aliasGroup = storage.block;
    if (storage.class === "block" && variable.type.base === "derived" && !storage.primary) held.overlaid = true;
    if (variable.crayPointer && variable.type.base === "derived") held.overlaid = true;
    this.variables.set(variable, held);
    return held;
  }

  declaration(procedure: ir.Procedure): spmd.Procedure {
    if (procedure.isInterface) throw new CompileError(this.location, messages.notDefinedInFortran(procedure.spelling));
    const { location, comments } = procedure;
    if (!this.procedures.has(procedure))
      this.procedures.set(procedure, { name: nameOf(procedure), location, comments, parameters: [], body: [] });
    return this.procedures.get(procedure)!;
  }
}
