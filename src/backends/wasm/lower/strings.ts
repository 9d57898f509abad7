// Expressions and assignments of strings.
import type { BinaryOperator } from "../../../base/operators";
import { INTEGER } from "../../../ir/types";
import type { Expr } from "../../../spmd/ir";
import { isCallOf, isStringOperation, overlaidBy, type StringOperation } from "../../../spmd/twin-operations";
import { isString } from "../../../spmd/paths";
import { type ExprOf, foldedValueOf, type StatementOf } from "../../../spmd/walk";
import { set, when } from "../flat/steps";
import { add, allOf, ANYWHERE, get, i32, newLocal, not, op, sub, type Value } from "../flat/values";
import { convert, operate } from "./arithmetic";
import { isStringView, NoTwin, presenceOf, read, type StringView, type View } from "./bindings";
import type { Builder } from "./builder";
import { bindingOf, index, initialBinding, numeric, scalar, viewOf } from "./expressions";
import {
  boundedLength,
  callRoutine,
  codeAt,
  copyOfString,
  declaredLength,
  literalString,
  longestOf,
  newString,
  SHORT,
  storeString,
  stringAt,
  substring,
} from "./string-storage";
import { laidOut, startOf } from "./views";

const ALL_CHARACTERS = String.fromCharCode(...Array.from({ length: 256 }, (_, code) => code));

export function stringOf(out: Builder, expr: Expr): StringView {
  const binding = bindingOf(out, expr);
  if (!isStringView(binding)) throw new NoTwin();
  return out.held(binding);
}

const finished = (text: StringView): StringView => ({ ...text, isSteady: true });

function pieceOf(out: Builder, text: Expr, ends: Expr[]): StringView {
  const whole = stringOf(out, text);
  const [from, to] = ends.map((end) => (end.kind === "absent" ? undefined : out.hold(index(out, end))));
  // The two ends of `S(K:K)` are held apart, which hides that they are equal.
  const isSingle =
    ends.length === 2 &&
    ends.every((end) => end.kind === "variable" && end.variable === (ends[0] as typeof end).variable);
  return substring(out, whole, from, isSingle ? from : to);
}

/** A string of its own that holds the value. */
export function newStringOf(out: Builder, expr: Expr): StringView {
  if (!isCallOf(expr, "fit") && !isCallOf(expr, "blanks")) return copyOfString(out, stringOf(out, expr));
  const text = expr.name === "fit" ? stringOf(out, expr.args[0]) : literalString(out, "");
  return copyOfString(out, text, declaredLength(out, index(out, expr.args.at(-1)!)));
}

function trimmed(out: Builder, text: StringView): StringView {
  const length = callRoutine(out, "lenTrim", [text]);
  out.longest.set(length, longestOf(out, text.length));
  return { ...text, length };
}

const OPERATIONS: Record<StringOperation, (out: Builder, args: Expr[], expr: Expr) => View> = {
  blanks: (out, _, expr) => finished(newStringOf(out, expr)),
  fit: (out, _, expr) => finished(newStringOf(out, expr)),
  substring: (out, [text, ...ends]) => pieceOf(out, text, ends),
  substringRef: (out, [text, ...ends]) => pieceOf(out, text, ends),
  trim: (out, [text]) => trimmed(out, stringOf(out, text)),
  codesOfString(out, [text]) {
    const { length, ...start } = newStringOf(out, text);
    return laidOut(out, start, [{ lower: i32(1), extent: length }]);
  },
  stringOfCodes(out, [codes]) {
    const view = viewOf(out, codes);
    return { ...startOf(view), length: view.axes[0].extent };
  },
};

const termsOf = (expr: Expr): Expr[] => (expr.kind === "binary" ? [expr.left, expr.right].flatMap(termsOf) : [expr]);

function joined(out: Builder, parts: StringView[]): StringView {
  const most = parts.reduce((sum, { length }) => sum + longestOf(out, length), 0);
  const whole = newString(out, boundedLength(out, parts.map(({ length }) => length).reduce(add), most));
  let { origin } = whole;
  for (const part of parts) {
    storeString(out, { ...whole, origin, length: part.length }, part);
    origin = out.hold(add(origin, part.length));
  }
  return finished(whole);
}

function chosen(out: Builder, condition: Expr, ...arms: [Expr, Expr]): StringView {
  const test = out.hold(scalar(out, condition));
  const [start, length] = [newLocal("i32"), newLocal("i32")];
  let most = 0;
  const [then, otherwise] = arms.map((arm) =>
    out.collect(() => {
      const text = stringOf(out, arm);
      most = Math.max(most, longestOf(out, text.length));
      out.emit(set(start, text.origin), set(length, text.length));
    }),
  );
  out.emit(...when(test, then, otherwise));
  return stringAt(out.hold(get(start)), boundedLength(out, get(length), most), ANYWHERE);
}

function stringIntrinsic(out: Builder, name: string, [first, second, third]: Expr[]): StringView {
  if (name === "merge") return chosen(out, third, first, second);
  if (name === "char") {
    const all = literalString(out, ALL_CHARACTERS);
    return { ...all, origin: add(all.origin, op("i32.and", index(out, first), i32(255))), length: i32(1) };
  }
  const text = stringOf(out, first);
  if (name === "adjustl") {
    const rest = substring(out, text, add(callRoutine(out, "leadingBlanks", [text]), i32(1)));
    return finished(copyOfString(out, rest, text.length));
  }
  const [word, result] = [trimmed(out, text), copyOfString(out, literalString(out, ""), text.length)];
  storeString(out, substring(out, result, out.hold(add(sub(text.length, word.length), i32(1)))), word);
  return finished(result);
}

/** Undefined unless the expression computes a string, or does one of the runtime's operations on strings. */
export function computedString(out: Builder, expr: Expr): View | undefined {
  const known = foldedValueOf(expr) ?? (expr.kind === "literal" ? expr.value : undefined);
  if (typeof known === "string") return literalString(out, known);
  if (isStringOperation(expr)) return OPERATIONS[expr.name](out, expr.args, expr);
  if (!isString(expr.type)) return undefined;
  if (expr.kind === "binary")
    return joined(
      out,
      termsOf(expr).map((term) => stringOf(out, term)),
    );
  if (expr.kind === "intrinsic") return stringIntrinsic(out, expr.name, expr.args as Expr[]);
  if (expr.kind !== "conditional" || expr.whenFalse.kind === "absent") return undefined;
  return chosen(out, expr.condition, expr.whenTrue, expr.whenFalse);
}

export function compareStrings(out: Builder, operator: BinaryOperator, ...operands: [Expr, Expr]): Value {
  const [a, b] = operands.map((operand) => stringOf(out, operand));
  const count = Math.max(longestOf(out, a.length), longestOf(out, b.length));
  const test = (difference: Value): Value => operate(out, operator, [INTEGER, INTEGER], [difference, i32(0)]);
  if (count > SHORT) return test(callRoutine(out, "compare", [a, b]));
  const pairs = Array.from({ length: count }, (_, k): [Value, Value] => [codeAt(out, a, k), codeAt(out, b, k)]);
  if (operator === "==" || operator === "/=") {
    const isSame = allOf(pairs.map((pair) => op("i32.eq", ...pair)));
    return operator === "==" ? isSame : not(isSame);
  }
  const differences = pairs.map((pair) => out.hold(sub(...pair)));
  return test(differences.reduceRight((later, difference) => op("select", difference, later, difference), i32(0)));
}

/** An intrinsic that takes strings and gives an integer. */
export function stringInquiry(out: Builder, { name, args, type }: ExprOf<"intrinsic">): Value {
  const strings = args.slice(0, 2).flatMap((arg) => (arg && isString(arg.type) ? [stringOf(out, arg)] : []));
  const given = args[2] && initialBinding(out, args[2], args[2].type);
  const back = given ? op("select", read(given), i32(0), presenceOf(given)) : i32(0);
  const search = (inSet: number): Value => callRoutine(out, "search", strings, back, i32(inSet));
  const formulas: Record<string, () => Value> = {
    ichar: () => codeAt(out, strings[0], 0, 0),
    len_trim: () => callRoutine(out, "lenTrim", strings),
    index: () => callRoutine(out, "index", strings, back),
    scan: () => search(1),
    verify: () => search(0),
  };
  return convert(out, formulas[name](), INTEGER, numeric(type));
}

export function assignString(out: Builder, statement: StatementOf<"assign">): void {
  const [value, ...ends] = overlaidBy(statement) ?? [statement.value];
  // The store pads and cuts.
  const source = stringOf(out, isCallOf(value, "fit") && value === statement.value ? value.args[0] : value);
  storeString(out, ends.length > 0 ? pieceOf(out, statement.target, ends) : stringOf(out, statement.target), source);
}
