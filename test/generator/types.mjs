// The types of generated variables. Each can hold a whole number from 0 to 99, so any type can stand in any case.

/** `from` makes a value of the type from such a number, and `number` goes back. Both are elemental. */
const numeric = (name, from, input, output) => ({
  name,
  from,
  number: (value) => (name === "integer" ? value : `int(${value})`),
  input,
  output,
  isOrdered: true,
  isNumeric: true,
});
const integer = (kind) => numeric(`integer(${kind})`, (number) => `int(${number}, ${kind})`, "i2", "i9");

export const INTEGER = numeric("integer", (number) => number, "i2", "i9");
export const REAL = numeric("real", (number) => `real(${number})`, "f2.0", "f10.0");
export const DOUBLE = numeric("double precision", (number) => `dble(${number})`, "f2.0", "f10.0");
export const CHARACTER = {
  name: "character(2)",
  from: (number) => `achar(65 + mod(${number}, 26)) // 'x'`,
  number: (value) => `iachar(${value}(1:1))`,
  input: "a2",
  output: "a3",
  isOrdered: true,
};
const COMPLEX = { ...numeric("complex", (number) => `cmplx(${number}, 1)`, "2f2.0", "f5.0"), isOrdered: false };
const LOGICAL = {
  name: "logical",
  from: (number) => `mod(${number}, 2) == 0`,
  number: (value) => `merge(7, 2, ${value})`,
  input: "l1",
  output: "l2",
};
const RECORD = {
  name: "type(pair)",
  from: (number) => `paired(${number})`,
  number: (value) => `${value}%key`,
  input: "i2, f2.0",
  output: "i4, f5.0",
};

/** The commoner ones are there more than once. */
export const TYPES = [INTEGER, INTEGER, INTEGER, INTEGER, REAL, REAL, DOUBLE, DOUBLE, DOUBLE]
  .concat([1, 2, 8].map(integer))
  .concat(CHARACTER, COMPLEX, LOGICAL, RECORD);

export const typeNamed = (name) => TYPES.find((type) => type.name === name);

/** The length of the shared strings `figures` and `truths`. */
export const SUPPLY = 30000;

/** Gives an array arbitrary values. A READ compiles to one call, where an assignment would cost a loop nest and its twin. */
export function filling(random, name, type, shape) {
  const count = shape.reduce((a, b) => a * b, 1);
  const first = random.int(1, 500);
  const last = Math.min(first + 4 * count, SUPPLY);
  return `read (${type === LOGICAL ? "truths" : "figures"}(${first}:${last}), '(${count + 1}(${type.input}))') ${name}`;
}

export const printing = (name, type) => `print '(12(${type.output}))', ${name}`;
