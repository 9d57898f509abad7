// Checks a caller's arguments before any processor sees them.
import { typedArrayName, type Argument } from "../../fortran/signatures";
import type { FortranType } from "../../fortran/signatures";
import type { ComplexNumber } from "../../fortran/signatures";
import type { Shaped } from "../../fortran/signatures";
import type { TypedArray } from "../../fortran/signatures";

/** As it goes to the processors: an array is always `Shaped`. */
export type Passed = Omit<Argument, "size">;

export interface Request {
  procedure: string;
  args: Passed[];
  result?: FortranType;
}

/** What the processors are sent. */
export interface Call {
  /** Absent when the library is being closed. */
  request?: Request;
  capturesOutput: boolean;
}

export interface Reply {
  /** By position, for those that the procedure may define. */
  defined: unknown[];
  result?: unknown;
}

/** By its tag, since the caller may have its own globals, as under jest. */
const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice("[object ".length, -1);

const describe = (value: unknown): string =>
  typeof value === "number" || typeof value === "bigint" || value === undefined || value === null
    ? String(value)
    : `of type ${tagOf(value)}`;

/** What a scalar must be, unless it is that. */
function unmetNeed({ base, kind = Infinity, value }: Argument): string | false {
  if (base === "logical") return typeof value !== "boolean" && "a boolean";
  if (base === "real") return typeof value !== "number" && "a number";
  if (base === "character") {
    if (typeof value !== "string") return "a string";
    return Buffer.byteLength(value) > kind && `a string of at most ${kind} bytes`;
  }
  if (base === "complex") {
    const { re, im } = Object(value) as Partial<ComplexNumber>;
    return (typeof re !== "number" || typeof im !== "number") && "a complex number { re, im }";
  }
  if (kind === 8) return !(typeof value === "bigint" && BigInt.asIntN(64, value) === value) && "a bigint of 64 bits";
  const limit = 2 ** (8 * kind - 1);
  return (
    !(Number.isInteger(value) && Number(value) >= -limit && Number(value) < limit) &&
    `an integer from ${-limit} to ${limit - 1}`
  );
}

export function dataOf({ rank = 0, value }: Argument): TypedArray {
  return rank > 1 ? (Object(value) as Shaped<TypedArray>).data : (value as TypedArray);
}

function checkType(argument: Argument, subject: string): void {
  const { rank, value } = argument;
  const name = rank ? typedArrayName(argument) : "";
  const shape: unknown = rank && rank > 1 ? (Object(value) as Shaped<TypedArray>).shape : undefined;
  const isShape =
    Array.isArray(shape) && shape.length === rank && shape.every((size) => Number.isInteger(size) && size >= 0);
  const need = !rank
    ? unmetNeed(argument)
    : rank === 1
      ? tagOf(value) !== name && `${name[0] === "I" ? "an" : "a"} ${name}`
      : (tagOf(dataOf(argument)) !== name || !isShape) && `{ data: ${name}, shape } with ${rank} extents`;
  if (need) throw new TypeError(`${subject} must be ${need}, but is ${describe(value)}`);
}

function shaped(argument: Argument, subject: string): Shaped<TypedArray> {
  const data = dataOf(argument);
  const slots = argument.base === "complex" ? 2 : 1;
  const shape =
    argument.rank === 1
      ? [argument.size?.() ?? Math.ceil(data.length / slots)]
      : (argument.value as Shaped<TypedArray>).shape;
  const length = shape.reduce((product, size) => product * size, slots);
  if (data.length !== length) throw new RangeError(`${subject} must have the length ${length}, but has ${data.length}`);
  // Posting a view would copy its whole buffer.
  return { data: data.byteLength === data.buffer.byteLength ? data : data.slice(), shape: [...shape] };
}

export function checked(procedure: string, args: Argument[]): Passed[] {
  const subject = ({ name }: Argument): string => `the argument '${name}' of '${procedure}'`;
  const given = args.filter(({ intent, optional, value }) => intent !== "out" && !(optional && value === undefined));
  for (const argument of given) checkType(argument, subject(argument));
  return args.map((argument) => ({
    ...argument,
    size: undefined,
    value: argument.rank && given.includes(argument) ? shaped(argument, subject(argument)) : argument.value,
  }));
}
