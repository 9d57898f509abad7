// DEC's UNION. It becomes one component, an array of words, and the fields of its MAPs become views of those words.
import { messages } from "../../base/catalogue";
import { CompileError } from "../../base/diagnostics";
import { int } from "../../ir/build";
import type { Expr } from "../../ir/expressions";
import type { Program, Variable } from "../../ir/program";
import type { NumericType, Type, TypeDefinition } from "../../ir/types";
import { allProcedures } from "../../ir/walk";
import type * as ast from "../../syntax/ast";
import { numberFromBits } from "../expressions/conversion";
import { writeConstant } from "../intrinsics/constants/transfer";
import { elementCount } from "./constants";
import { alignmentOf, componentOffsets, sizeOf } from "./sequence-types";

/** The fields of a union or map, each with its offset. */
interface Layout {
  offsets: Map<Variable, number>;
  bytes: number;
  alignment: number;
}

const roundedUp = (bytes: number, alignment: number): number => Math.ceil(bytes / alignment) * alignment;

export const withoutUnions = (body: ast.Statement[]): ast.Statement[] =>
  body.flatMap((s) => (s.kind === "union" ? withoutUnions(s.maps.flat()) : s));

const declaredBy = (s: ast.Statement, fields: Variable[]): Variable[] =>
  s.kind === "declaration" ? s.entities.flatMap(({ name }) => fields.find((field) => field.name === name) ?? []) : [];

function layOutField(field: Variable): Layout {
  if (field.pointer || field.allocatable || Number.isNaN(sizeOf(field.type)))
    throw new CompileError(field.location, messages.unionMemberNotPlain(field.spelling));
  const bytes = sizeOf(field.type) * elementCount(field);
  return { offsets: new Map([[field, 0]]), bytes, alignment: alignmentOf(field) };
}

/** The parts follow one another in a map, and all start together in a union. */
function combined(parts: Layout[], overlap: boolean): Layout {
  const whole: Layout = { offsets: new Map(), bytes: 0, alignment: 1 };
  for (const { offsets, bytes, alignment } of parts) {
    const start = overlap ? 0 : roundedUp(whole.bytes, alignment);
    for (const [field, offset] of offsets) whole.offsets.set(field, start + offset);
    whole.bytes = Math.max(whole.bytes, start + bytes);
    whole.alignment = Math.max(whole.alignment, alignment);
  }
  return { ...whole, bytes: roundedUp(whole.bytes, whole.alignment) };
}

function layOutUnion({ maps }: ast.StatementOf<"union">, fields: Variable[]): Layout {
  const partsOf = (s: ast.Statement): Layout[] =>
    s.kind === "union" ? [layOutUnion(s, fields)] : declaredBy(s, fields).map(layOutField);
  return combined(
    maps.map((map) => combined(map.flatMap(partsOf), false)),
    true,
  );
}

function writeDefaults(bytes: Uint8Array, start: number, field: Variable): void {
  const { type, initial } = field;
  for (let k = 0; k < (initial || type.base === "derived" ? elementCount(field) : 0); k++) {
    const at = start + k * sizeOf(type);
    if (initial) writeConstant(bytes, at, type, initial.kind === "arrayConstant" ? initial.elements[k] : initial);
    else if (type.base === "derived") {
      const offsets = componentOffsets(type.definition);
      type.definition.components.forEach((part, position) => writeDefaults(bytes, at + offsets[position], part));
    }
  }
}

function initialWords({ offsets, bytes: length }: Layout, type: NumericType): Expr | undefined {
  const bytes = new Uint8Array(length);
  for (const [field, offset] of offsets) writeDefaults(bytes, offset, field);
  if (!bytes.some(Boolean)) return undefined;
  const elements = Array.from({ length: length / type.kind }, (_, k) => {
    const word = bytes.subarray(k * type.kind, (k + 1) * type.kind);
    return numberFromBits(
      word.reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n),
      type,
    );
  });
  return { kind: "arrayConstant", type, rank: 1, shape: [elements.length], elements };
}

/** `definition` has a component for each field, those of the MAPs too. They move to its `unionMembers`. */
export function overlayUnions(definition: TypeDefinition, body: ast.Statement[]): void {
  const unions = body.filter((s) => s.kind === "union");
  if (unions.length === 0) return;
  const fields = definition.components;
  const members: Variable[] = [];
  definition.components = body.flatMap((s): Variable[] => {
    if (s.kind !== "union") return declaredBy(s, fields);
    const layout = layOutUnion(s, fields);
    const [name, type] = [`union$${unions.indexOf(s) + 1}`, { base: "integer", kind: layout.alignment } as const];
    const words: Variable = {
      ...{ name, spelling: name, location: s.location, type, storage: { class: "component" } },
      dimensions: [{ lower: int(1), upper: int(layout.bytes / type.kind) }],
      shape: "explicit",
      initial: initialWords(layout, type),
    };
    for (const [field, offset] of layout.offsets)
      members.push(Object.assign(field, { initial: undefined, overlay: { words, offset } }));
    return [words];
  });
  definition.unionMembers = members;
}

export function hasUnion(type: Type): boolean {
  if (type.base !== "derived") return false;
  const { unionMembers, components } = type.definition;
  return unionMembers !== undefined || components.some((part) => !part.pointer && hasUnion(part.type));
}

/** Once all is checked, the members become pointer components, which every analysis takes to overlap. */
export function pointAtUnions(program: Program): void {
  for (const definition of [...program.modules, ...allProcedures(program)].flatMap(({ types }) => types)) {
    for (const member of definition.unionMembers ?? []) {
      member.overlay!.words.target = true;
      definition.components.push(Object.assign(member, { pointer: true }));
    }
    definition.unionMembers = undefined;
  }
}
