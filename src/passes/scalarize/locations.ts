// MAXLOC and MINLOC as loops, where one processor has the whole operand. They can then run inside a kernel.
import { binary, int, not } from "../../ir/build";
import type { Expr, Intrinsic, VariableRef } from "../../ir/expressions";
import { INTEGER, sameType } from "../../ir/types";
import type { Emitter } from "../emitter";
import { plus } from "../../analysis/linear";
import { axisOf, type Elements, type Expand, inserted, listedElements, loopOver, without } from "./elements";

/** Whether `value` takes the place of `best`. The first of equal elements wins, and any number beats a NaN. */
function wins({ name }: Intrinsic, value: Expr, best: Expr, place: Expr): Expr {
  const isFirst = binary("==", place, int(0));
  if (value.type.base === "integer") return binary("or", binary(name === "maxloc" ? ">" : "<", value, best), isFirst);
  const mayWin = not(binary(name === "maxloc" ? "<=" : ">=", value, best));
  return binary("and", mayWin, binary("or", binary("==", value, value), isFirst));
}

/** Undefined if the runtime must search. Without DIM the search goes to `out` at once. */
export function inlineLocation(call: Intrinsic, expand: Expand, out: Emitter): Elements | undefined {
  const [array, dim, mask, back] = call.args;
  const { type } = array!;
  const axis = axisOf(dim, array!);
  const isPlain = (type.base === "integer" || type.base === "real") && sameType(call.type, INTEGER);
  if (axis === undefined || back || !isPlain) return undefined;
  const [source, selection] = [expand(array!), mask && expand(mask)];
  const search = (outer: Expr[], into: Emitter): VariableRef[] => {
    const axes = dim ? [source.axes[axis]] : source.axes;
    const start = type.base === "real" ? NaN : type.kind === 8 ? 0n : 0;
    const best = into.bind("best", { kind: "literal", type, rank: 0, value: start });
    const places = axes.map(() => into.bind(call.name, int(0)));
    loopOver(axes, into, undefined, (inner, body) => {
      const positions = dim ? inserted(outer, axis, inner[0]) : inner;
      const compare = (chosen: Emitter): void => {
        const value = chosen.bind("candidate", source.at(positions, chosen));
        const take = (better: Emitter): void => {
          better.assign(best, value);
          places.forEach((place, k) => better.assign(place, plus(inner[k], int(1))));
        };
        chosen.when(wins(call, value, best, places[0]), chosen.nested(take));
      };
      if (selection) body.when(selection.at(positions, body), body.nested(compare));
      else compare(body);
    });
    return places;
  };
  if (!dim) return listedElements(search([], out));
  return { axes: without(source.axes, axis), at: (outer, into) => search(outer, into)[0] };
}
