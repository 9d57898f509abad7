// Constant arrays, addressed by positions that count from 0.
import type { ArrayConstant, Expr } from "../../../ir/expressions";
import type { Type } from "../../../ir/types";
import { LIMITS } from "../../../base/limits";
import { volume } from "../shapes";

export const shapeOf = (value: Expr): number[] => (value.kind === "arrayConstant" ? value.shape : []);
export const elementsOf = (value: Expr): Expr[] => (value.kind === "arrayConstant" ? value.elements : [value]);

export function arrayConstant(type: Type, shape: number[], elements: Expr[]): ArrayConstant {
  // Strings whose length the declarations could not tell show it now.
  const known = type.base === "character" ? (elements[0]?.type ?? type) : type;
  return { kind: "arrayConstant", type: known, rank: shape.length, shape, elements };
}

export function positionsOf(shape: number[], order: number): number[] {
  return shape.map((extent) => {
    const position = order % extent;
    order = Math.floor(order / extent);
    return position;
  });
}

export const orderOf = (shape: number[], positions: number[]): number =>
  positions.reduceRight((order, position, axis) => order * shape[axis] + position, 0);

/** A scalar stands for every element. Undefined outside the array. */
export function elementAt(value: Expr, positions: number[]): Expr | undefined {
  if (value.kind !== "arrayConstant") return value;
  const isInside = value.shape.every((extent, axis) => positions[axis] >= 0 && positions[axis] < extent);
  return isInside ? value.elements[orderOf(value.shape, positions)] : undefined;
}

/** A scalar if `shape` is empty. Undefined if any element is. */
export function tabulate(
  type: Type,
  shape: number[],
  element: (positions: number[], order: number) => Expr | undefined,
): Expr | undefined {
  if (!(volume(shape) <= LIMITS.elements) || shape.some((extent) => extent < 0)) return undefined;
  const elements: Expr[] = [];
  for (let order = 0; order < volume(shape); order++) {
    const value = element(positionsOf(shape, order), order);
    if (!value) return undefined;
    elements.push(value);
  }
  return shape.length === 0 ? elements[0] : arrayConstant(type, shape, elements);
}
