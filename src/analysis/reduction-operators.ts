import { binary, elemental } from "../ir/build";
import type { Expr, Value } from "../ir/expressions";
import type { ReductionOperator } from "../ir/mapping";
import type { NumericType, Type } from "../ir/types";

const LARGEST_SINGLE = 3.4028234663852886e38;

export function applyOperator(operator: ReductionOperator, left: Expr, right: Expr): Expr {
  switch (operator) {
    case "max":
    case "min":
    case "iand":
    case "ior":
    case "ieor":
      return elemental(operator, left, right);
    default:
      return binary(operator, left, right);
  }
}

function valueOf(number: number | bigint, { base, kind }: NumericType): Value {
  if (base === "complex") return { re: Number(number), im: 0 };
  return base === "integer" && kind === 8 ? BigInt(number) : Number(number);
}

/** The result of reducing no elements. */
export function identityOf(operator: ReductionOperator, of: Type): Expr {
  const type = of as NumericType;
  const literal = (value: Value): Expr => ({ kind: "literal", type, rank: 0, value });
  if (type.base === "logical") return literal(operator === "and" || operator === "eqv");
  if (operator !== "max" && operator !== "min") {
    return literal(valueOf(operator === "*" ? 1 : operator === "iand" ? -1 : 0, type));
  }
  if (type.base === "real") {
    return literal((type.kind === 4 ? LARGEST_SINGLE : Number.MAX_VALUE) * (operator === "max" ? -1 : 1));
  }
  const limit = 1n << BigInt(8 * type.kind - 1);
  return literal(valueOf(operator === "max" ? -limit : limit - 1n, type));
}
