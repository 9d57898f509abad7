// A small MATMUL as a sum of products, which lowering writes as loops. A call of the runtime would cost more than the
// arithmetic, and keep the loop around it from being a kernel.
import type { Location } from "../../base/diagnostics";
import { binary, int } from "../../ir/build";
import { size } from "../intrinsics/inquiries";
import type { Expr } from "../../ir/expressions";

import { presentShape } from "../intrinsics/shapes";

const LARGEST_EXTENT = 8;

function along(name: string, rank: number, array: Expr, dim: number, ...rest: Expr[]): Expr {
  return {
    kind: "intrinsic",
    name,
    category: "transformational",
    type: array.type,
    rank,
    args: [array, int(dim), ...rest],
  };
}

/** MATMUL(A, B) is SUM(SPREAD(A, 3, columns) * SPREAD(B, 1, rows), 2). Anything else is returned as it is. */
export function expandedIfSmall(product: Expr, location: Location): Expr {
  if (product.kind !== "intrinsic" || product.name !== "matmul" || product.type.base === "logical") return product;
  const [left, right] = product.args as Expr[];
  const [leftShape, rightShape] = [left, right].map(presentShape);
  const isSmall = [...leftShape, ...rightShape].every((extent) => extent <= LARGEST_EXTENT);
  if (!isSmall) return product;
  const rank = product.rank + 1;
  const terms = binary(
    "*",
    right.rank === 2 ? along("spread", rank, left, rank, size(right, int(2), location)) : left,
    left.rank === 2 ? along("spread", rank, right, 1, size(left, int(1), location)) : right,
  );
  return along("sum", product.rank, terms, left.rank);
}
