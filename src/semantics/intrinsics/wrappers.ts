// Functions that the compiler makes up round an intrinsic. A reference to one that defines an argument or acts on the
// files thus becomes an ordinary call, and every analysis sees what it changes.
import type { Location } from "../../base/diagnostics";
import { binary, elemental, int, isDesignator, refer } from "../../ir/build";
import type { Expr, VariableRef } from "../../ir/expressions";
import type { Procedure, Variable } from "../../ir/program";
import type { Statement } from "../../ir/statements";
import { DOUBLE, INTEGER, isNumeric, type Type } from "../../ir/types";
import { convertTo } from "../expressions/conversion";
import { literal } from "../expressions/folding";
import type { Scope } from "../scope";
import { reading } from "./expansions";
import type { Parameter } from "./parameters";
import { intrinsicSubroutine } from "./subroutines";

interface Dummy {
  name: string;
  type: Type;
  intent?: "in" | "inout";
  /** An array has one axis, of assumed shape. */
  isArray?: boolean;
}

/** `define` gives the result's type, and the statements that set a result of that type. */
export function wrapper(
  scope: Scope,
  name: string,
  dummies: Dummy[],
  location: Location,
  define: (dummies: VariableRef[]) => [Type, (result: VariableRef) => Statement[]],
): Procedure {
  const { extrinsic } = scope.unit;
  const spelling = `${name}Intrinsic${extrinsic.model === "global" ? "" : `_${extrinsic.model}`}`;
  const known = scope.globals.wrappers.get(spelling);
  if (known) return known;
  const unit = { name: spelling, spelling, location, extrinsic, types: [], contains: [], entries: [] };
  const owner: Procedure = { ...unit, kind: "function", dummies: [], variables: [], body: [] };
  const scalar = (label: string, type: Type, role: "dummy" | "result"): Variable => ({
    name: label,
    spelling: label,
    location,
    type,
    dimensions: [],
    storage: { class: role },
    owner,
  });
  owner.dummies = dummies.map(({ name: label, type, intent, isArray }) => ({
    ...scalar(label, type, "dummy"),
    intent,
    ...(isArray && { dimensions: [{ lower: int(1) }], shape: "assumedShape" }),
  }));
  const [type, body] = define(owner.dummies.map(refer));
  owner.result = scalar("result", type, "result");
  owner.variables = [...owner.dummies, owner.result];
  owner.body = body(refer(owner.result));
  scope.globals.wrappers.set(spelling, owner);
  return owner;
}

function callOf(procedure: Procedure, args: Expr[]): Expr {
  return { kind: "call", callee: { procedure }, args, type: procedure.result!.type, rank: 0 };
}

/** Each kind of integer that is passed needs a wrapper of its own. */
const withKinds = (name: string, args: Expr[]): string =>
  name + args.map(({ type }) => (isNumeric(type) && type.kind !== INTEGER.kind ? type.kind : "")).join("");

/** The function form of a Unix routine, whose result is the subroutine's last argument. */
export function statusFunction(
  scope: Scope,
  name: string,
  parameters: Parameter[],
  args: Expr[],
  location: Location,
): Expr {
  const dummies = args.map(({ type, rank }, k): Dummy => ({
    name: parameters[k].keyword,
    type: type.base === "character" ? { base: "character" } : type,
    intent: parameters[k].defined ? "inout" : "in",
    isArray: rank > 0,
  }));
  const procedure = wrapper(scope, withKinds(name, args), dummies, location, (values) => [
    INTEGER,
    (status) =>
      intrinsicSubroutine(
        name,
        [...values, status].map((value) => ({ value })),
        location,
      ),
  ]);
  return callOf(procedure, args);
}

const VAX_MULTIPLIER = 69069;
const FRACTION_BITS = 24;

/** DEC's RAN steps its seed, and gives the leading bits as a fraction. With no variable it is RAND, as in gfortran. */
export function seededRandom(scope: Scope, given: Expr | undefined, location: Location): Expr {
  const as = (value: Expr, type: Type): Expr => convertTo(value, type, location);
  const { defaultReal } = scope;
  if (!given || !isDesignator(given)) return as(reading("rand", DOUBLE, given && as(given, INTEGER)), defaultReal);
  const dummies: Dummy[] = [{ name: "seed", type: given.type, intent: "inout" }];
  const procedure = wrapper(scope, withKinds("ran", [given]), dummies, location, ([seed]) => {
    const next = binary("+", binary("*", int(VAX_MULTIPLIER), as(seed, INTEGER)), int(1));
    const leading = elemental("ishft", as(seed, INTEGER), int(FRACTION_BITS - 32));
    const fraction = binary("/", as(leading, defaultReal), literal(defaultReal, 2 ** FRACTION_BITS));
    return [
      defaultReal,
      (result) => [
        { kind: "assign", location, target: seed, value: as(next, seed.type) },
        { kind: "assign", location, target: result, value: fraction },
      ],
    ];
  });
  return callOf(procedure, [given]);
}
