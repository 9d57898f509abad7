// The constraints on the interface of a C procedure (HPF 2.0 section 11.4).
import { type Message, messages } from "../../base/catalogue";
import type { Diagnostics } from "../../base/diagnostics";
import { constantOf } from "../../ir/build";
import { presentValueOf } from "../../ir/constants";
import type { MapTo, Procedure, Variable } from "../../ir/program";
import type { Type } from "../../ir/types";
import { isVoidPointer } from "./iso-c";
import { findComponent, titleOf } from "./kinds";

const BY_FORTRAN_TYPE: Record<string, string[]> = {
  integer: ["INT", "LONG", "SHORT", "SIGNED_CHAR"],
  real: ["FLOAT", "DOUBLE", "LONG_DOUBLE"],
  character: ["CHAR", "CHAR_PTR"],
  c_void_pointer: ["VOID_PTR"],
};
const C_TYPES = Object.values(BY_FORTRAN_TYPE).flat();
const SAME_SIZE: Record<string, string> = {
  integer1: "SIGNED_CHAR",
  integer2: "SHORT",
  integer4: "INT",
  integer8: "LONG",
  real4: "FLOAT",
  real8: "DOUBLE",
};

export const printMapTo = (mapTo: MapTo): string =>
  typeof mapTo === "string" ? mapTo : `(${mapTo.map(printMapTo).join(", ")})`;

/** `text` is in upper case, without blanks. Undefined if its parentheses and commas are astray. */
export function parseMapTo(text: string): MapTo | undefined {
  const tokens = text.match(/[(),]|[^(),]+/g) ?? [];
  const value = (): MapTo | undefined => {
    const token = tokens.shift();
    if (token !== "(") return token === ")" || token === "," ? undefined : token;
    const members: MapTo[] = [];
    for (let member = value(); member; member = value()) {
      members.push(member);
      const separator = tokens.shift();
      if (separator !== ",") return separator === ")" ? members : undefined;
    }
    return undefined;
  };
  const parsed = value();
  return tokens.length === 0 ? parsed : undefined;
}

/** The C type that needs no conversion, if there is one. */
function naturalMapTo(type: Type): MapTo | undefined {
  if (isVoidPointer(type)) return "VOID_PTR";
  if (type.base === "character") return constantOf(type.length) === 1 ? "CHAR" : "CHAR_PTR";
  if (type.base !== "derived") return "kind" in type ? SAME_SIZE[`${type.base}${type.kind}`] : undefined;
  const members = type.definition.components.map((component) => naturalMapTo(component.type));
  return members.every((member) => member !== undefined) ? members : undefined;
}

function mismatch(mapTo: MapTo, type: Type, name: string): string | undefined {
  if (typeof mapTo === "string") {
    if (!C_TYPES.includes(mapTo)) return `MAP_TO has no value '${mapTo}', which '${name}' is given`;
    if (!BY_FORTRAN_TYPE[isVoidPointer(type) ? "c_void_pointer" : type.base]?.includes(mapTo))
      return `MAP_TO('${mapTo}') does not go with the type of '${name}'`;
    const isLong = mapTo === "CHAR" && type.base === "character" && constantOf(type.length) !== 1;
    return isLong ? `MAP_TO('CHAR') needs '${name}' to have a length of 1` : undefined;
  }
  if (type.base !== "derived" || isVoidPointer(type))
    return `a MAP_TO list is for a derived type, and '${name}' is not of one`;
  const { components } = type.definition;
  if (components.length !== mapTo.length)
    return `the MAP_TO list of '${name}' has ${mapTo.length} values for ${components.length} components`;
  return components
    .map((component, k) => mismatch(mapTo[k], component.type, `${name}%${component.name}`))
    .find(Boolean);
}

function isConstantInSize({ dimensions, type }: Variable): boolean {
  const sizes = [
    ...dimensions.flatMap(({ lower, upper }) => [lower, upper]),
    type.base === "character" ? type.length : undefined,
  ];
  return sizes.every((size) => !size || presentValueOf(size) !== undefined);
}

class CInterface {
  private readonly title: string;

  constructor(
    private readonly view: Procedure,
    private readonly diagnostics: Diagnostics,
  ) {
    this.title = titleOf(view);
  }

  check(): void {
    const { view, title } = this;
    if (view.alternateReturns) this.diagnostics.error(view.location, messages.cAlternateReturns(title));
    for (const dummy of view.dummies) this.checkDummy(dummy);
    if (view.result) this.checkResult(view.result);
  }

  private refuse({ location }: Variable, message: Message): void {
    this.diagnostics.error(location, message);
  }

  /** Section 6.4 shows a LOCAL C function that breaks some of the rules. */
  private refuseUnlessLocal(variable: Variable, message: Message): void {
    if (this.view.extrinsic.model !== "local") return this.refuse(variable, message);
    this.diagnostics.extension(variable.location, message, "lenient local C interface");
  }

  private checkDummy(dummy: Variable): void {
    const { shape, intent, passing: { layout, passBy = "VAL" } = {} } = dummy;
    const subject = `the dummy '${dummy.name}' of ${this.title}`;
    const holder = findComponent(dummy.type, ({ pointer, allocatable }) => pointer || allocatable);
    if (dummy.procedure) return this.refuse(dummy, messages.cDummyProcedure(subject));
    if (dummy.pointer || dummy.target || dummy.allocatable)
      return this.refuse(dummy, messages.cPointerArgument(subject));
    if (holder) return this.refuse(dummy, messages.cPointerComponent(subject, holder.name));
    if (shape === "assumedShape") this.refuseUnlessLocal(dummy, messages.cAssumedShape(subject));
    else if (!isConstantInSize(dummy)) this.refuse(dummy, messages.cNonconstantSize(subject));
    if (layout && shape === "assumedSize") this.refuse(dummy, messages.cLayoutOfAssumedSize(subject));
    if (passBy === "VAL" && (intent === "out" || intent === "inout"))
      this.refuse(dummy, messages.cValueWithIntent(subject, intent));
    if (passBy === "VAL" && dummy.optional && !shape) this.refuse(dummy, messages.cOptionalValue(subject));
    this.checkMapTo(dummy, subject);
  }

  private checkResult(result: Variable): void {
    const subject = `the result '${result.name}' of ${this.title}`;
    if (result.type.base !== "integer" && result.type.base !== "real")
      return this.refuse(result, messages.cResultType(subject, result.type.base));
    if (result.pointer) return this.refuse(result, messages.cPointerResult(subject));
    if (result.dimensions.length > 0) this.refuseUnlessLocal(result, messages.cArrayResult(subject));
    this.checkMapTo(result, subject);
  }

  private checkMapTo(variable: Variable, subject: string): void {
    const natural = naturalMapTo(variable.type);
    const remedy = natural
      ? `MAP_TO('${printMapTo(natural)}') would do`
      : "C takes only INTEGER, REAL, CHARACTER, C_VOID_POINTER and types made of those";
    const mapTo = variable.passing?.mapTo;
    if (mapTo) {
      const fault = mismatch(mapTo, variable.type, variable.name);
      return fault ? this.refuse(variable, messages.mapToMismatch(fault, remedy)) : undefined;
    }
    if (!natural) return this.refuse(variable, messages.missingMapTo(subject, remedy));
    this.refuseUnlessLocal(variable, messages.missingMapTo(subject, remedy));
    variable.passing = { ...variable.passing, mapTo: natural };
  }
}

export function checkCInterface(view: Procedure, diagnostics: Diagnostics): void {
  new CInterface(view, diagnostics).check();
}
