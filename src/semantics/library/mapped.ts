// Which array functions the runtime computes on mapped operands, with no gathering.
import { isMapped } from "../../ir/build";
import type { Expr, Intrinsic } from "../../ir/expressions";
import { presenceOf } from "../intrinsics/optionals";

const DISTRIBUTED_ALGORITHMS = new RegExp(
  `^(${[
    "sum|product|maxval|minval|count|any|all|iall|iany|iparity|parity|maxloc|minloc|dot_product|matmul",
    "cshift|eoshift|pack|unpack|reshape|spread|transpose",
    "[a-z]+_(prefix|suffix|scatter)|(sort|grade)_(up|down)",
  ].join("|")})$`,
);

function asMapped(array: Expr): Expr {
  return { kind: "runtime", name: "asMapped", args: [array], type: array.type, rank: array.rank, distributed: true };
}

/**
 * The call, marked for its operands as they now are. An array result is mapped if any operand is, except that of
 * MAXLOC or MINLOC without DIM. The runtime follows the same rule.
 */
export function onMappedOperands(call: Intrinsic): Intrinsic {
  const { name, args, rank } = call;
  if (!DISTRIBUTED_ALGORITHMS.test(name)) return call;
  const mapped = args.filter((arg) => arg && isMapped(arg));
  const keepsMapping = mapped.length > 0;
  const distributed = keepsMapping && rank > 0 && !(name.endsWith("loc") && !args[1]);
  // The result must be mapped even while OPTIONAL operands are absent.
  const mayAllBeAbsent = distributed && !isMapped(args[0]!) && mapped.every(presenceOf);
  return { ...call, keepsMapping, distributed, args: mayAllBeAbsent ? args.with(0, asMapped(args[0]!)) : args };
}
