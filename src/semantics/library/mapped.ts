// Which array functions the runtime computes on mapped operands, with no gathering.
import { isMapped } from "../../ir/build";
import type { Intrinsic } from "../../ir/expressions";

const DISTRIBUTED_ALGORITHMS = new RegExp(
  `^(${[
    "sum|product|maxval|minval|count|any|all|iall|iany|iparity|parity|maxloc|minloc|dot_product|matmul",
    "cshift|eoshift|pack|unpack|reshape|spread|transpose",
    "[a-z]+_(prefix|suffix|scatter)|(sort|grade)_(up|down)",
  ].join("|")})$`,
);

/**
 * The call, marked for its operands as they now are. An array result is mapped if any operand is, except that of
 * MAXLOC or MINLOC without DIM. The runtime follows the same rule.
 */
export function onMappedOperands(call: Intrinsic): Intrinsic {
  const { name, args, rank } = call;
  if (!DISTRIBUTED_ALGORITHMS.test(name)) return call;
  const keepsMapping = args.some((arg) => arg && isMapped(arg));
  return { ...call, keepsMapping, distributed: keepsMapping && rank > 0 && !(name.endsWith("loc") && !args[1]) };
}
