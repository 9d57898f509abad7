// TRANSFER between constants of intrinsic type.
import * as elements from "../../../../runtime/fortran/elements";
import type { Expr, Intrinsic, Literal, Value } from "../../../ir/expressions";
import { isNumeric, type Type } from "../../../ir/types";
import { literal, numberOf } from "../../expressions/folding";
import { elementsOf, tabulate } from "./arrays";

type Layout = elements.ElementType<Value>;

function layoutOf(type: Type): Layout | undefined {
  if (type.base === "character")
    return type.length?.kind === "literal" ? elements.CHARACTER(numberOf(type.length)) : undefined;
  if (!isNumeric(type)) return undefined;
  const name = `${type.base.toUpperCase()}${type.base === "complex" ? 2 * type.kind : type.kind}`;
  return (elements as unknown as Record<string, Layout>)[name];
}

export function transferred({ type, rank }: Intrinsic, source: Expr, size: Expr | undefined): Expr | undefined {
  const [from, to] = [layoutOf(source.type), layoutOf(type)];
  if (!from || !to || to.bytes === 0) return undefined;
  const values = elementsOf(source) as Literal[];
  const sourceBytes = values.length * from.bytes;
  const count = rank === 0 ? 1 : size ? Math.max(0, numberOf(size)) : Math.ceil(sourceBytes / to.bytes);
  const buffer = new ArrayBuffer(sourceBytes + to.bytes);
  // Elements past the source's end all read the zeros of a buffer of their own.
  const at = ({ view, bytes, slots }: Layout, k: number): elements.Data =>
    k * bytes < sourceBytes ? new view!(buffer, k * bytes, slots) : new view!(new ArrayBuffer(bytes), 0, slots);
  values.forEach(({ value }, k) => from.store(at(from, k), 0, value));
  return tabulate(type, rank === 0 ? [] : [count], (_, k) => literal(type, to.load(at(to, k), 0)));
}
