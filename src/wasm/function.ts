// The state of one WebAssembly function being written, and how Fortran's types appear in it.
import type { Location } from "../diagnostics";
import type { Expr, Procedure, Target, Type, Variable } from "../spmd/ir";
import { type ExprOf, isNumeric } from "./tree";

export type ValueType = "i32" | "i64" | "f32" | "f64";

/** The kernel gets no twin, and its TypeScript runs. */
export class NoTwin extends Error {}

export function valueType(type: Type): ValueType {
  if (!isNumeric(type) || type.base === "complex") throw new NoTwin(type.base);
  if (type.base === "real") return type.kind === 8 ? "f64" : "f32";
  return type.base === "integer" && type.kind === 8 ? "i64" : "i32";
}

export function bytesOf(type: Type): number {
  if (!isNumeric(type)) throw new NoTwin(type.base);
  return type.base === "complex" ? 2 * type.kind : type.kind;
}

/** A folded instruction. */
export function op(name: string, ...operands: string[]): string {
  return `(${[name, ...operands].join(" ")})`;
}

export const get = (local: string): string => op("local.get", local);
export const set = (local: string, value: string): string => op("local.set", local, value);
export const i32 = (value: number): string => op("i32.const", String(value | 0));
export const increase = (local: string, by: string): string => set(local, op("i32.add", get(local), by));
export const when = (condition: string, ...body: string[]): string => op("if", condition, op("then", ...body));

export function choose(type: string, condition: string, whenTrue: string, whenFalse: string): string {
  return op("if", op("result", type), condition, op("then", whenTrue), op("else", whenFalse));
}

/** What the functions of a module share. */
export interface ModuleParts {
  /** Declares a function of doubles that JavaScript provides, and gives its label. */
  host(name: string, arity: number): string;
  /** Compiles a called procedure, and gives its label. */
  callee(procedure: Procedure): string;
  /** The number by which the runtime knows a line. */
  place(location: Location): number;
}

/** An address, and a constant that the instruction adds to it. */
export interface Address {
  base: string;
  offset: number;
}

export class FunctionWriter {
  readonly parameters: string[] = [];
  readonly locals: string[] = [];
  /** Elements of the present innermost loop that a running pointer reaches. */
  readonly pointers = new Map<Expr, Address>();
  location: Location;
  private readonly names = new Map<Variable, string>();
  private readonly labels = new Map<Target, string>();
  private count = 0;

  constructor(
    readonly module: ModuleParts,
    procedure: Procedure,
  ) {
    this.location = procedure.location;
    for (const parameter of procedure.parameters) {
      const { type } = parameter;
      const name = this.fresh();
      this.names.set(parameter, name);
      if (type.base !== "array") this.parameters.push(op("param", name, valueType(type)));
      else for (let axis = 0; axis < type.rank; axis++) this.parameters.push(op("param", `${name}.${axis}`, "i32"));
    }
  }

  fresh(): string {
    return `$${this.count++}`;
  }

  temporary(type: ValueType | "v128"): string {
    const name = this.fresh();
    this.locals.push(op("local", name, type));
    return name;
  }

  /** Adds to `code` the evaluation of `value`, and returns what reads it again. */
  hold(type: ValueType | "v128", value: string, code: string[]): string {
    const name = this.temporary(type);
    code.push(set(name, value));
    return get(name);
  }

  local(variable: Variable): string {
    if (!this.names.has(variable)) this.names.set(variable, this.temporary(valueType(variable.type)));
    return this.names.get(variable)!;
  }

  label(target: Target, jump: "break" | "continue"): string {
    if (!this.labels.has(target)) this.labels.set(target, this.fresh());
    return `${this.labels.get(target)}.${jump}`;
  }

  origin(element: ExprOf<"element">): string {
    return get(`${this.arrayOf(element)}.0`);
  }

  /** In bytes. The runtime has made sure that the first axis is contiguous. */
  stride(element: ExprOf<"element">, axis: number): string {
    return axis === 0 ? i32(bytesOf(element.type)) : get(`${this.arrayOf(element)}.${axis}`);
  }

  private arrayOf({ array }: ExprOf<"element">): string {
    if (array.kind !== "variable") throw new NoTwin(array.kind);
    return this.local(array.variable);
  }
}
