// The call of a C procedure (HPF 2.0 section 11.4). Native and emulated callees get the same bytes.
import { FortranArray } from "../../fortran/array";
import type { ElementType } from "../../fortran/elements";
import { Fault } from "../../fortran/fault";
import { bytesOf } from "../../distribution/regions";
import { arrayIn, type ForeignArgument, scalarTypeOf } from "../foreign-argument";
import { Converter, pointerTo, valuesIn } from "./conversion";
import { PassedArray } from "./inquiries";
import {
  addressesIn,
  type AddressSpace,
  allocateBytes,
  type CParameter,
  type CProcedure,
  cScalar,
  type CScalar,
  type CScalarName,
  cTypeOf,
  isArithmetic,
  type MapTo,
} from "./types";

export interface CArgument extends ForeignArgument {
  mapTo: MapTo;
  passBy: "VAL" | "*" | "**";
  layout?: "C_ARRAY";
}

/** What C is given, and how what it leaves there is taken back. */
interface Passed {
  parameter: CParameter;
  takeBack?(): void;
}

/** The same elements with the last subscript running fastest. */
function inRowOrder<T>({ type, block, data, origin, strides, lower, shape }: FortranArray<T>): FortranArray<T> {
  return new FortranArray(
    type,
    block,
    data,
    origin,
    [...strides].reverse(),
    [...lower].reverse(),
    [...shape].reverse(),
  );
}

function pass(procedure: CProcedure, space: AddressSpace, argument: CArgument): Passed {
  const { data, mapTo, passBy, intent } = argument;
  if (!data) return { parameter: { type: cScalar("CHAR"), indirection: 1, bytes: undefined } };
  const subject = `the argument '${argument.name}' of the C procedure '${procedure.name}'`;
  const given = arrayIn(argument);
  const array = given && argument.layout ? inRowOrder(given) : given;
  const values = valuesIn(array?.type ?? scalarTypeOf(argument), array ?? data, array !== undefined);
  const type = cTypeOf(mapTo, values.type);
  const comesBack = passBy !== "VAL" && intent !== "in";
  const indirection = passBy === "**" ? 2 : passBy === "*" || array ? 1 : 0;
  const needsNoConversion =
    array !== undefined && array.size > 0 && array.isContiguous && isArithmetic(type) && type.view === array.type.view;
  const parameterFor = (elements: Uint8Array): CParameter => ({
    type,
    indirection,
    bytes: indirection === 2 ? pointerTo(space, elements) : elements,
    array: given && new PassedArray(elements, given.shape, argument.whole),
  });
  if (needsNoConversion && comesBack && passBy === "*") return { parameter: parameterFor(bytesOf(array)) };

  const bytes = allocateBytes(values.count * type.size);
  // What follows an element may be another variable's, and the value of an INTENT(OUT) argument is nobody's.
  const overreaches = argument.assumedSize && data instanceof FortranArray && data.rank === 0;
  if (needsNoConversion) bytes.set(bytesOf(array));
  else
    new Converter(space, subject, Boolean(procedure.checked) && intent !== "out" && !overreaches).toC(
      values,
      type,
      bytes,
    );
  const parameter = parameterFor(bytes);
  const sent = overreaches || (procedure.checked && intent === "in") ? bytes.slice() : undefined;

  function takeBack(): void {
    if (!comesBack) {
      if (!procedure.checked || intent !== "in" || sent!.every((byte, at) => byte === bytes[at])) return;
      throw new Fault(`${subject} is INTENT(IN), but was changed (HPF 2.0 section 6.3.2)`);
    }
    const address = indirection === 2 ? addressesIn(parameter.bytes!)[0] : undefined;
    const left = address === undefined ? bytes : address === 0n ? undefined : space.bytesAt(address, bytes.length);
    if (left?.length !== bytes.length)
      throw new Fault(`${subject} came back as a pointer to ${left ? "too few elements" : "nothing"}`);
    new Converter(space, subject, Boolean(procedure.checked)).fromC(values, type, left, sent);
  }
  return { parameter, takeBack };
}

function invoke(
  procedure: CProcedure,
  args: CArgument[],
  result?: { type: ElementType<unknown>; mapTo: CScalar },
): unknown {
  const call = procedure.open();
  const passed = args.map((argument) => pass(procedure, call, argument));
  const returned = call.invoke(
    passed.map(({ parameter }) => parameter),
    result?.mapTo,
  );
  for (const { takeBack } of passed) takeBack?.();
  const converter = new Converter(call, `the result of the C function '${procedure.name}'`, Boolean(procedure.checked));
  return result && converter.inward(result.mapTo, result.type, returned as number | bigint);
}

export function callC(procedure: CProcedure, args: CArgument[]): void {
  invoke(procedure, args);
}

export function callCFunction<T>(
  procedure: CProcedure,
  args: CArgument[],
  type: ElementType<T>,
  mapTo: CScalarName,
): T {
  return invoke(procedure, args, { type, mapTo: cScalar(mapTo) }) as T;
}

/** `--runtime-checks`: values must fit their types, and INTENT(IN) arguments must stay as they are. */
export const checkingC = (procedure: CProcedure): CProcedure => ({ ...procedure, checked: true });
