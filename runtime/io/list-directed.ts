// List-directed transfer, laid out as gfortran does it.
import { Complex } from "../fortran/complex";
import type { ElementType } from "../fortran/elements";
import { type Emit, IoError, type ItemReader, type ItemWriter, parseValue } from "./items";
import { realText } from "./reals";

function listed({ category, kind }: ElementType<unknown>, value: unknown): string {
  const edit =
    kind === 4
      ? { name: "g", width: 15, digits: 9, exponentDigits: 2 }
      : { name: "g", width: 25, digits: 17, exponentDigits: 3 };
  const real = (x: number): string => {
    const text = realText(x, edit, 1);
    return text.includes("E") ? realText(x, { ...edit, name: "es", digits: edit.digits - 1 }) : text;
  };
  if (category === "integer") return String(value).padStart({ 1: 4, 2: 6, 4: 11, 8: 20 }[kind]!);
  if (category === "logical") return value ? "T" : "F";
  if (category === "real") return real(value as number).padStart(kind === 4 ? 16 : 25);
  if (!(value instanceof Complex)) return value as string;
  return `(${real(value.re).trim()},${real(value.im).trim()})`.padStart(kind === 4 ? 35 : 53);
}

export function listWriter(emit: Emit): ItemWriter {
  let [record, afterText] = ["", false];
  return {
    put(type, value) {
      const isText = type.category === "character";
      record += (isText && afterText ? "" : " ") + listed(type, value);
      afterText = isText;
    },
    end: () => emit(record, true),
  };
}

export function listReader(nextRecord: () => string): ItemReader {
  let rest = nextRecord();
  let [copies, afterValue, isOver] = [0, false, false];
  let token: string | undefined;
  const match = (pattern: RegExp): string | undefined => {
    const found = rest.match(pattern)?.[0];
    rest = rest.slice(found?.length);
    return found;
  };
  const advance = (): void => {
    for (;;) {
      while ((rest = rest.trimStart()) === "") rest = nextRecord();
      if (!afterValue || !match(/^,/)) break;
      afterValue = false;
    }
    isOver = rest.startsWith("/");
    copies = parseInt(match(/^\d+\*/) ?? "1");
    while (/^['"(]/.test(rest) && !/^(?:'.*'|".*"|\(.*\))/.test(rest)) rest += nextRecord();
    token = match(/^(?:(?:'[^']*')+|(?:"[^"]*")+|\([^)]*\)|[^\s,/]+)/);
    afterValue = true;
  };
  return {
    take<T>(type: ElementType<T>): T | undefined {
      if (copies-- <= 0 && !isOver) [, copies] = [advance(), copies - 1];
      if (isOver || token === undefined) return undefined;
      const [quote] = token;
      if (type.category === "character")
        return (/['"]/.test(quote) ? token.slice(1, -1).replaceAll(quote + quote, quote) : token) as T;
      if (type.category !== "complex") return parseValue(type, token) as T;
      const parts = token.slice(1, -1).split(",");
      if (quote !== "(" || parts.length !== 2) throw new IoError(`'${token}' is not a valid complex value`, 5010);
      const [re, im] = parts.map((part) => parseValue(type, part.trim()) as number);
      return new Complex(re, im) as T;
    },
    end() {},
  };
}
