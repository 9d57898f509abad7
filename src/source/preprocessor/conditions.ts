// The integer expressions of `#if`, as C has them.
import { messages } from "../../base/catalogue";
import { CompileError, type Location } from "../../base/diagnostics";
import type { Macros } from "./macros";

type Lazy = () => bigint;
type Operation = (left: bigint, right: Lazy) => bigint | boolean;

/** From the loosest to the tightest. The right operand is lazy, so that `N && 8 / N` is safe. */
const LEVELS: Record<string, Operation>[] = [
  { "||": (a, b) => Boolean(a || b()) },
  { "&&": (a, b) => Boolean(a && b()) },
  { "|": (a, b) => a | b() },
  { "^": (a, b) => a ^ b() },
  { "&": (a, b) => a & b() },
  { "==": (a, b) => a === b(), "!=": (a, b) => a !== b() },
  { "<": (a, b) => a < b(), ">": (a, b) => a > b(), "<=": (a, b) => a <= b(), ">=": (a, b) => a >= b() },
  { "<<": (a, b) => a << (b() & 63n), ">>": (a, b) => a >> (b() & 63n) },
  { "+": (a, b) => a + b(), "-": (a, b) => a - b() },
  { "*": (a, b) => a * b(), "/": (a, b) => a / b(), "%": (a, b) => a % b() },
];
const UNARY: Record<string, (operand: bigint) => bigint> = {
  "!": (a) => BigInt(!a),
  "~": (a) => ~a,
  "-": (a) => -a,
  "+": (a) => a,
};

/** Throws a SyntaxError, as BigInt does for a bad number. */
function parse(tokens: string[]): Lazy {
  let at = 0;
  const expect = (token: string | undefined): void => {
    if (tokens[at++] !== token) throw new SyntaxError();
  };
  function primary(): Lazy {
    const token = tokens[at++] ?? "";
    if (Object.hasOwn(UNARY, token)) {
      const operand = primary();
      return () => UNARY[token](operand());
    }
    if (token === "(") {
      const inner = conditional();
      expect(")");
      return inner;
    }
    if (!/^\w/.test(token)) throw new SyntaxError();
    // A name that is no macro counts as zero.
    const value = /^\d/.test(token) ? BigInt(token.replace(/[ul]+$/i, "").replace(/^0(?=\d)/, "0o")) : 0n;
    return () => value;
  }
  function binary(level: number): Lazy {
    if (level === LEVELS.length) return primary();
    let result = binary(level + 1);
    while (Object.hasOwn(LEVELS[level], tokens[at])) {
      const [left, operate, right] = [result, LEVELS[level][tokens[at++]], binary(level + 1)];
      result = () => BigInt.asIntN(64, BigInt(operate(left(), right)));
    }
    return result;
  }
  function conditional(): Lazy {
    const test = binary(0);
    if (tokens[at] !== "?") return test;
    at++;
    const whenTrue = conditional();
    expect(":");
    const whenFalse = conditional();
    return () => (test() ? whenTrue() : whenFalse());
  }
  const whole = conditional();
  expect(undefined);
  return whole;
}

export function holds(condition: string, macros: Macros, place: Location): boolean {
  const known = condition.replace(/\bdefined\s*(?:\(\s*(\w+)\s*\)|(\w+))/g, (_, enclosed, bare) =>
    macros.has(enclosed ?? bare) ? " 1 " : " 0 ",
  );
  const tokens = macros.expand(known, place, false).match(/\w+|&&|\|\||<<|>>|[<>=!]=|\S/g) ?? [];
  try {
    return parse(tokens)() !== 0n;
  } catch (error) {
    throw new CompileError(place, messages.badPreprocessorCondition(error instanceof SyntaxError, condition));
  }
}
