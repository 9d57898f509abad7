// Expressions: the values of scalars, and the bindings of everything that has a place.
import type { NumericType } from "../../../ir/types";
import type { Bounds, Expr, Type } from "../../../spmd/ir";
import { set, when } from "../flat/steps";
import { ANYWHERE, choice, get, i32, integerOf, mul, newLocal, not, op, type Value } from "../flat/values";
import {
  allocationOf,
  elementOf,
  holdsStrings,
  isField,
  isLength,
  isString,
  withoutOptional,
} from "../../../spmd/paths";
import { referredField, stringsViewOf } from "../../../spmd/twin-operations";
import { type ExprOf, foldedValueOf, isNumeric, runtimePropertiesOf, twinConstantOf } from "../../../spmd/walk";
import { convert, literal, negated, operate } from "./arithmetic";
import { type Binding, BYTE, isStringView, NoTwin, presenceOf, read, scalarAt, type View } from "./bindings";
import type { Builder } from "./builder";
import { call } from "./calls";
import { intrinsic } from "./intrinsics";
import { newRecord, within } from "./records";
import { declaredLength } from "./string-storage";
import { compareStrings, computedString, newStringOf, stringInquiry, stringOf } from "./strings";
import { elementAt, newArray, packed, type Range, rebased, section, shaped, upperOf } from "./views";

export function numeric(type: Type): NumericType {
  const element = elementOf(type);
  if (!element) throw new NoTwin();
  return element;
}

/** A subscript or a bound. */
export function index(out: Builder, expr: Expr): Value {
  const value = scalar(out, expr);
  return value.type === "i64" ? op("i32.wrap_i64", value) : value;
}

export function scalar(out: Builder, expr: Expr): Value {
  const type = numeric(expr.type);
  const each = (operands: Expr[]): Value[] => out.inOrder(operands, (operand) => scalar(out, operand));
  const typesOf = (operands: Expr[]): NumericType[] => operands.map((operand) => numeric(operand.type));
  const folded = foldedValueOf(expr);
  if (folded !== undefined) return literal(type, folded);
  if (out.isGiven(expr)) return read(out.source(expr));
  switch (expr.kind) {
    case "literal":
      return literal(type, expr.value);
    case "unary":
      return expr.operator === "not" ? not(scalar(out, expr.operand)) : negated(type, scalar(out, expr.operand));
    case "binary": {
      const { operator, left, right } = expr;
      if (isString(left.type)) return compareStrings(out, operator, left, right);
      if (operator === "and")
        return lazily(
          out,
          scalar(out, left),
          () => scalar(out, right),
          () => i32(0),
        );
      if (operator === "or")
        return lazily(
          out,
          scalar(out, left),
          () => i32(1),
          () => scalar(out, right),
        );
      return operate(out, operator, typesOf([left, right]), each([left, right]));
    }
    case "convert":
      return convert(out, scalar(out, expr.operand), numeric(expr.operand.type), type);
    case "intrinsic": {
      const args = expr.args.filter((arg) => arg !== undefined);
      if (isString(args[0].type)) return stringInquiry(out, expr);
      if (expr.name !== "merge") return intrinsic(out, expr.name, type, typesOf(args), each(args));
      return lazily(
        out,
        scalar(out, args[2]),
        () => scalar(out, args[0]),
        () => scalar(out, args[1]),
      );
    }
    case "conditional":
      return lazily(
        out,
        scalar(out, expr.condition),
        () => scalar(out, expr.whenTrue),
        () => scalar(out, expr.whenFalse),
      );
    case "present":
      return presenceOf(bindingOf(out, expr.value));
    case "bound": {
      const axis = viewOf(out, expr.array).axes[expr.axis];
      return expr.which === "upper" ? upperOf(axis) : axis[expr.which];
    }
    case "member":
      if (isField(expr)) return read(bindingOf(out, expr));
      if (isLength(expr)) return stringOf(out, expr.receiver).length;
      return viewOf(out, expr.receiver).axes.reduce((size, { extent }) => mul(size, extent), i32(1));
    case "runtime": {
      const axis = viewOf(out, expr.args![0]).axes[twinConstantOf(expr.args![1])! - 1];
      if (!axis) throw new NoTwin();
      return runtimePropertiesOf(expr).givesBound === "lower"
        ? op("select", axis.lower, i32(1), axis.extent)
        : op("select", upperOf(axis), i32(0), axis.extent);
    }
    default:
      return read(bindingOf(out, expr));
  }
}

/** Evaluates only the arm that `condition` chooses. */
function lazily(out: Builder, condition: Value, whenTrue: () => Value, whenFalse: () => Value): Value {
  const decided = integerOf(condition);
  if (decided !== undefined) return decided ? whenTrue() : whenFalse();
  const values: Value[] = [];
  const [then, otherwise] = [whenTrue, whenFalse].map((arm) => out.collect(() => values.push(arm())));
  if (then.length + otherwise.length === 0) return choice(condition, values[0], values[1]);
  const result = newLocal(values[0].type);
  out.emit(...when(condition, [...then, set(result, values[0])], [...otherwise, set(result, values[1])]));
  return out.hold(get(result));
}

export function viewOf(out: Builder, expr: Expr): View {
  const binding = bindingOf(out, expr);
  if (binding.kind !== "view") throw new NoTwin();
  return binding;
}

function rangesOf(out: Builder, bounds: Bounds[]): Range[] {
  const held = (bound: Expr): Value => out.hold(index(out, bound));
  return bounds.map(({ lower, upper }) => ({ lower: held(lower), upper: upper && held(upper) }));
}

/** What stands for an absent argument of this type. */
export function absent(given: Type): Binding {
  const [type, element] = [withoutOptional(given), holdsStrings(given) ? BYTE : numeric(given)];
  if (isNumeric(type))
    return {
      kind: "value",
      element,
      value: literal(element, type.base === "complex" ? { re: 0, im: 0 } : 0),
      present: i32(0),
    };
  const axes = Array.from({ length: type.base === "array" ? type.rank : 0 }, () => ({
    stride: i32(0),
    lower: i32(1),
    extent: i32(0),
  }));
  return {
    ...scalarAt(element, i32(0), ANYWHERE),
    axes,
    present: i32(0),
    length: holdsStrings(given) ? i32(0) : undefined,
  };
}

/** `whenTrue` if the condition holds, and else something absent. */
function optional(out: Builder, { condition, whenTrue }: ExprOf<"conditional">): Binding {
  const present = out.hold(scalar(out, condition));
  const outer = out.afterCall;
  out.afterCall = [];
  let binding!: Binding;
  const steps = out.collect(() => (binding = out.held(bindingOf(out, whenTrue))));
  out.emit(...when(present, steps));
  out.afterCall = [...outer, ...when(present, out.afterCall)];
  return { ...binding, present, ...(binding.kind === "view" && { safe: false }) };
}

export function bindingOf(out: Builder, expr: Expr): Binding {
  if (expr.folded === undefined && out.isGiven(expr)) return out.source(expr);
  const made = computedString(out, expr) ?? newRecord(out, expr);
  if (made) return made;
  const allocation = allocationOf(expr);
  if (allocation) {
    const length = allocation.length && declaredLength(out, index(out, allocation.length));
    return newArray(
      out,
      length ? BYTE : numeric(expr.type),
      rangesOf(out, allocation.bounds),
      allocation.zeroed,
      length,
    );
  }
  const field = isField(expr) ? expr : referredField(expr);
  if (field) return within(bindingOf(out, field.receiver), field.name, field.type);
  const strings = stringsViewOf(expr);
  if (strings) {
    const length = declaredLength(out, index(out, strings.length));
    return shaped(out, { ...viewOf(out, strings.sequence), length }, rangesOf(out, strings.bounds));
  }
  const held = (part: Expr | undefined): Value | undefined => part && out.hold(index(out, part));
  switch (expr.kind) {
    case "element":
    case "cell":
      return elementAt(
        viewOf(out, expr.array),
        out.inOrder(expr.subscripts, (subscript) => index(out, subscript)),
      );
    case "deref":
      return bindingOf(out, expr.ref);
    case "unwrap":
      return expr.value.kind === "absent" ? absent(expr.type) : bindingOf(out, expr.value);
    case "box":
      return isString(expr.value.type) ? newStringOf(out, expr.value) : out.register(valueBinding(out, expr.value));
    case "section":
      return section(
        viewOf(out, expr.array),
        expr.subscripts.map((s) =>
          s.kind === "triplet" ? { first: held(s.lower), last: held(s.upper), step: held(s.stride) } : held(s)!,
        ),
      );
    case "rebase":
      return rebased(
        viewOf(out, expr.array),
        expr.lower.map((bound) => held(bound)!),
      );
    case "shaped":
      return shaped(out, viewOf(out, expr.sequence), rangesOf(out, expr.bounds));
    case "packed":
      return packed(out, viewOf(out, expr.array), expr.copyBack);
    case "call": {
      const result = call(out, expr.callee, expr.args);
      if (!result) throw new NoTwin();
      return result;
    }
    default:
      if (expr.kind === "conditional" && expr.whenFalse.kind === "absent") return optional(out, expr);
      if (expr.kind === "absent") throw new NoTwin();
      return valueBinding(out, expr);
  }
}

function valueBinding(out: Builder, expr: Expr): Binding & { kind: "value" } {
  return { kind: "value", element: numeric(expr.type), value: scalar(out, expr) };
}

/** What a variable or a parameter of type `type` is given. A number is copied, and anything else is shared. */
export function initialBinding(out: Builder, expr: Expr | undefined, type: Type): Binding {
  if (!expr || expr.kind === "absent") return isNumeric(type) ? { ...absent(type), present: undefined } : absent(type);
  const binding = bindingOf(out, expr);
  if (binding.kind === "opaque" || binding.kind === "record") return binding;
  if (isStringView(binding) !== holdsStrings(type)) throw new NoTwin();
  const [element, wanted] = [holdsStrings(type) ? BYTE : numeric(type), withoutOptional(type)];
  if (binding.element.base !== element.base || binding.element.kind !== element.kind) throw new NoTwin();
  if (wanted.base === "array" && (binding.kind !== "view" || binding.axes.length !== wanted.rank)) throw new NoTwin();
  if (!isNumeric(wanted)) return out.held(binding);
  const value =
    binding.kind === "view" && binding.present
      ? choice(binding.present, read(binding), read(absent(type)))
      : read(binding);
  return out.held({ kind: "value", element, value, present: binding.present });
}
