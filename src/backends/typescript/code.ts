// The text of an expression, with what is needed to parenthesise it and to leave out a needless wrap or rounding.

/** The least and the greatest value. */
export type Range = readonly [number, number];

export interface Code {
  text: string;
  /** As in JavaScript's table of operators: higher binds tighter. */
  precedence: number;
  /** The same before it was wrapped or rounded, for a use that does that itself. */
  unfitted?: Code;
  /** Of an integer that is held in a number. */
  range?: Range;
  /** JavaScript gives -0 for `-4 % 2` and `0 * -1`, which would show in a conversion to real. */
  mayBeMinusZero?: boolean;
  /** The value of an integer that is made of literals and named constants. */
  constant?: number;
  /** Of an operation that has a compound assignment. */
  operation?: { left: string; operator: string; right: string };
  /** The text of an equality's negation. */
  opposite?: string;
}

const [LOOSEST, ADDITIVE, UNARY, PRIMARY] = [2, 11, 14, 17];

const PRECEDENCES: Record<string, number> = Object.fromEntries(
  ["||", "&&", "|", "^", "&", "=== !==", "< <= > >=", "<< >> >>>", "+ -", "* / %"].flatMap((operators, level) =>
    operators.split(" ").map((operator) => [operator, LOOSEST + 1 + level]),
  ),
);
const OPPOSITES: Record<string, string | undefined> = { "===": "!==", "!==": "===" };
const BITWISE = /^(?:[|^&]|<<|>>>?)$/;

const atLeast = ({ text, precedence }: Code, least: number): string => (precedence < least ? `(${text})` : text);

/** A name, a call, a property or a bracketed list. */
export const primary = (text: string): Code => ({ text, precedence: PRIMARY });

/** A conditional, a cast or an arrow function. */
export const loosest = (text: string): Code => ({ text, precedence: LOOSEST });

export const called = (callee: string, ...args: Code[]): Code =>
  primary(`${callee}(${args.map(({ text }) => text).join(", ")})`);

/** `suffix` is such as `.re`, `.get(i)` or `!`. */
export const suffixed = (receiver: Code, suffix: string): Code => primary(atLeast(receiver, PRIMARY) + suffix);

export const method = (receiver: Code, name: string, ...args: Code[]): Code =>
  called(suffixed(receiver, `.${name}`).text, ...args);

export const cast = (value: Code, type: string): Code => loosest(`${atLeast(value, UNARY)} as ${type}`);

export const chosen = (condition: Code, whenTrue: Code, whenFalse: Code): Code =>
  loosest(`${atLeast(condition, LOOSEST + 1)} ? ${atLeast(whenTrue, LOOSEST + 1)} : ${whenFalse.text}`);

export function prefixed(operator: "-" | "!" | "~", operand: Code): Code {
  return { text: operator + atLeast(operand, UNARY + 1), precedence: UNARY };
}

export function numeral(text: string): Code {
  return { text, precedence: text.startsWith("-") ? UNARY : PRIMARY };
}

export function infix(left: Code, operator: string, right: Code): Code {
  const precedence = PRECEDENCES[operator];
  // Few readers know how the bitwise operators rank.
  const [a, b] = BITWISE.test(operator)
    ? [atLeast(left, UNARY), atLeast(right, UNARY)]
    : [atLeast(left, precedence), atLeast(right, precedence + 1)];
  const isCompound = precedence >= ADDITIVE || BITWISE.test(operator);
  const operation = isCompound ? { left: left.text, operator, right: right.text } : undefined;
  const opposite = OPPOSITES[operator] && `${a} ${OPPOSITES[operator]} ${b}`;
  return { text: `${a} ${operator} ${b}`, precedence, operation, opposite };
}

/** `!(a === b)` is `a !== b`. The other comparisons have no opposite, because of NaN. */
export function negation(operand: Code): Code {
  return operand.opposite ? { ...operand, text: operand.opposite, opposite: operand.text } : prefixed("!", operand);
}

export const unfitted = (code: Code): Code => code.unfitted ?? code;
