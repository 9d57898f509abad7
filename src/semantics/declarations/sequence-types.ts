// When definitions in different units are one type, and how a value of such a type lies in memory (Fortran 95 section 4.4).
import { constantOf } from "../../ir/build";
import { fix, fixing, tentatively } from "../../ir/constants";
import type { Expr } from "../../ir/expressions";
import type { DataPart, Variable } from "../../ir/program";
import { isNumeric, sameType, type Type, type TypeDefinition } from "../../ir/types";
import { elementCount } from "./constants";

function describeConstant(value: Expr | undefined): unknown {
  if (value?.kind === "arrayConstant") return value.elements.map(describeConstant);
  if (value?.kind === "structure") return value.values.map(describeConstant);
  if (value?.kind !== "literal") return value?.kind;
  fix(value);
  return typeof value.value === "bigint" ? String(value.value) : value.value;
}

export function sameComponents(a: TypeDefinition, b: TypeDefinition): boolean {
  const describe = ({ name, pointer, allocatable, type, dimensions, initial, overlay }: Variable): string =>
    JSON.stringify([
      name,
      pointer,
      allocatable,
      type.base === "character" && constantOf(type.length),
      dimensions.map(({ lower, upper }) => [lower, upper].map(constantOf)),
      describeConstant(initial),
      overlay?.offset,
    ]);
  const isOf = ({ type }: Variable, definition: TypeDefinition): boolean =>
    type.base === "derived" && type.definition === definition;
  const agree = (x: Variable, y: Variable): boolean =>
    describe(x) === describe(y) && (sameType(x.type, y.type) || (isOf(x, a) && isOf(y, b)));
  const [ours, theirs] = [a, b].map(({ components, unionMembers = [] }) => [...components, ...unionMembers]);
  const areSame = fixing("a type that several units define", () =>
    tentatively(() => ours.length === theirs.length && ours.every((part, i) => agree(part, theirs[i]))),
  );
  return areSame.answer && areSame.accept();
}

/** Whether a value of the type is a plain run of bytes, which may be storage associated with others. */
export function isStorageSequence(type: Type): boolean {
  return type.base !== "derived" || (Boolean(type.definition.sequence) && !Number.isNaN(sizeOf(type)));
}

export function alignmentOf({ type }: Pick<Variable, "type">): number {
  if (type.base === "derived")
    return Math.max(1, ...type.definition.components.filter(({ pointer }) => !pointer).map(alignmentOf));
  return isNumeric(type) ? type.kind : 1;
}

export const alignedFor = (variable: Pick<Variable, "type">, offset: number): number =>
  Math.ceil(offset / alignmentOf(variable)) * alignmentOf(variable);

/** Where each component starts, and then where the last one ends, with the padding that the runtime gives a record. */
export function componentOffsets({ components }: TypeDefinition): number[] {
  let end = 0;
  const starts = components.map((component) => {
    const start = alignedFor(component, end);
    const isHeldApart = component.pointer || component.allocatable || component.mapping;
    end = isHeldApart ? NaN : start + sizeOf(component.type) * elementCount(component);
    return start;
  });
  return [...starts, end];
}

/** In bytes. NaN if a value of the type is not a run of bytes of known length. */
export function sizeOf(type: Type): number {
  if (isNumeric(type)) return type.base === "complex" ? 2 * type.kind : type.kind;
  if (type.base === "character") return Math.max(0, constantOf(type.length) ?? NaN);
  return type.base === "derived" ? alignedFor({ type }, componentOffsets(type.definition).at(-1)!) : NaN;
}

/** What default initialization gives to each part of a value of the type. */
export function defaultParts(type: Type): { part: DataPart[]; value: Expr }[] {
  return (type.base === "derived" ? type.definition.components : []).flatMap((component) => {
    const { initial, dimensions } = component;
    const inner = initial ? [] : defaultParts(component.type);
    if (!initial && inner.length === 0) return [];
    return Array.from({ length: elementCount(component) }).flatMap((_, at) => {
      const step: DataPart = { kind: "component", component, at: dimensions.length > 0 ? at : undefined };
      if (!initial) return inner.map(({ part, value }) => ({ part: [step, ...part], value }));
      return { part: [step], value: initial.kind === "arrayConstant" ? initial.elements[at] : initial };
    });
  });
}
