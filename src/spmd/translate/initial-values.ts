// Initial values and DATA, as statements that run when a module is loaded.
import { constantOf, index, int, refer } from "../../ir/build";
import type { Designator, Expr } from "../../ir/expressions";
import type { DataPart, Variable } from "../../ir/program";
import { evaluate, integer, list, runtime } from "../build";
import type * as spmd from "../ir";
import type { Context } from "./context";
import { expression } from "./expressions";
import { store } from "./places";

/** A repeated value is written out, beside its neighbours, up to this many times. */
const FEW_COPIES = 4;

/** The element at this place in array element order. */
function elementAt(array: Designator, { dimensions }: Variable, at: number): Designator {
  if (dimensions.length === 0) return array;
  const subscripts = dimensions.map(({ lower, upper }) => {
    const extent = constantOf(upper)! - constantOf(lower)! + 1;
    const subscript = constantOf(lower)! + (at % extent);
    at = Math.floor(at / extent);
    return int(subscript);
  });
  return index(array, subscripts);
}

function partOf(base: Designator, part: DataPart): Designator {
  if (part.kind === "substring") {
    return {
      kind: "substring",
      type: { base: "character" },
      rank: 0,
      base,
      lower: int(part.lower),
      upper: int(part.upper),
    };
  }
  const { component, at = 0 } = part;
  return elementAt(
    { kind: "component", type: component.type, rank: component.dimensions.length, base, component },
    component,
    at,
  );
}

/** The value that a scalar starts with, if one constant gives all of it. */
export function wholeInitialValue({ initial, data = [] }: Variable): Expr | undefined {
  return data.length === 0 ? initial : data.length === 1 && !data[0].part ? data[0].value : undefined;
}

export function initialValues(context: Context, variable: Variable): spmd.Statement[] {
  const { initial, data = [], dimensions, pointer } = variable;
  if (pointer) return [];
  const self = refer(variable);
  const fill = (values: Expr[], ...range: number[]): spmd.Statement =>
    evaluate(
      runtime("initialize", [
        expression(context, self),
        list(values.map((value) => expression(context, value))),
        ...range.map(integer),
      ]),
    );

  const statements: spmd.Statement[] = [];
  if (initial && dimensions.length === 0) statements.push(store(context, self, expression(context, initial)));
  else if (initial) statements.push(fill(initial.kind === "arrayConstant" ? initial.elements : [initial]));

  const runs: { at: number; count: number; values: Expr[] }[] = [];
  for (const { at, count, value, part = [] } of data) {
    const last = runs.at(-1);
    if (part.length > 0 || dimensions.length === 0) {
      for (let k = at; k < at + count; k++) {
        statements.push(store(context, part.reduce(partOf, elementAt(self, variable, k)), expression(context, value)));
      }
    } else if (count > FEW_COPIES) runs.push({ at, count, values: [value] });
    else if (last && last.values.length === last.count && last.at + last.count === at) {
      last.count = last.values.push(...Array<Expr>(count).fill(value));
    } else runs.push({ at, count, values: Array<Expr>(count).fill(value) });
  }
  return [...statements, ...runs.map(({ at, count, values }) => fill(values, at, count))];
}
