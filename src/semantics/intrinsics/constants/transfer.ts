// TRANSFER between constants.
import * as elements from "../../../../runtime/fortran/elements";
import { LIMITS } from "../../../base/limits";
import type { Expr, Intrinsic, Literal, StructureConstructor, Value } from "../../../ir/expressions";
import { isNumeric, type Type } from "../../../ir/types";
import { constantShape, elementCount } from "../../declarations/constants";
import { componentOffsets, sizeOf } from "../../declarations/sequence-types";
import { literal, numberOf } from "../../expressions/folding";
import { elementsOf, tabulate } from "./arrays";
import { numberFromBits } from "../../expressions/conversion";

type Layout = elements.ElementType<Value>;

function layoutOf(type: Type): Layout {
  if (!isNumeric(type)) return elements.CHARACTER(sizeOf(type));
  return (elements as unknown as Record<string, Layout>)[`${type.base.toUpperCase()}${sizeOf(type)}`];
}

export function writeConstant(bytes: Uint8Array, at: number, type: Type, value: Expr): void {
  if (type.base !== "derived") {
    const layout = layoutOf(type);
    const buffer = new ArrayBuffer(layout.bytes);
    layout.store(new layout.view!(buffer, 0, layout.slots), 0, (value as Literal).bits ?? (value as Literal).value);
    return bytes.set(new Uint8Array(buffer), at);
  }
  const offsets = componentOffsets(type.definition);
  type.definition.components.forEach((component, position) => {
    const given = elementsOf((value as StructureConstructor).values[position] ?? component.initial!);
    for (let k = 0; k < elementCount(component); k++)
      writeConstant(
        bytes,
        at + offsets[position] + k * sizeOf(component.type),
        component.type,
        given[k % given.length],
      );
  });
}

/** What lies past the end of `bytes` reads as zeros. */
function read(bytes: Uint8Array, at: number, type: Type): Expr {
  if (type.base !== "derived") {
    const layout = layoutOf(type);
    const own = new Uint8Array(layout.bytes);
    own.set(bytes.subarray(at, at + layout.bytes));
    if (type.base === "logical")
      return numberFromBits(
        own.reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n),
        type,
      );
    return literal(type, layout.load(new layout.view!(own.buffer, 0, layout.slots), 0));
  }
  const offsets = componentOffsets(type.definition);
  const values = type.definition.components.map((component, position) =>
    tabulate(component.type, constantShape(component), (_, k) =>
      read(bytes, at + offsets[position] + k * sizeOf(component.type), component.type),
    )!,
  );
  return { kind: "structure", type, rank: 0, values };
}

export function transferred({ type, rank }: Intrinsic, source: Expr, size: Expr | undefined): Expr | undefined {
  const [from, to] = [sizeOf(source.type), sizeOf(type)];
  if (!(from >= 0 && to > 0)) return undefined;
  if ([source.type, type].some((one) => one.base === "derived" && sizeOf(one) > LIMITS.elements)) return undefined;
  const values = elementsOf(source);
  const bytes = new Uint8Array(values.length * from);
  values.forEach((value, k) => writeConstant(bytes, k * from, source.type, value));
  const count = rank === 0 ? 1 : size ? Math.max(0, numberOf(size)) : Math.ceil(bytes.length / to);
  return tabulate(type, rank === 0 ? [] : [count], (_, k) => read(bytes, k * to, type));
}
