// LOC, and %VAL of an address. What has its address taken becomes a target, so that the analyses see it overlap any pointee.
import { messages } from "../base/catalogue";
import { CompileError, type Diagnostics, type Location } from "../base/diagnostics";
import { declarationOf, int, isDesignator, isMappedArray, refer, rootOf } from "../ir/build";
import { CallGraph, isForeign } from "../ir/call-graph";
import { presentValueOf } from "../ir/constants";
import type { Expr } from "../ir/expressions";
import { keepsValueBetweenCalls, mayRecur } from "../ir/lifetimes";
import type { Procedure, Program } from "../ir/program";
import { INTEGER8, isNumeric, opaque, type Type } from "../ir/types";
import { sizeOf } from "./declarations/sequence-types";
import { placeAlone } from "./declarations/storage";
import { firstElement } from "./expressions/arguments";
import type { Actual } from "./expressions/calls";
import { convertTo } from "./expressions/conversion";
import { wrapper } from "./intrinsics/wrappers";
import type { Scope } from "./scope";

/** The functions that stand for LOC, one for each type. */
const locators = new WeakSet<Procedure>();

function suffixOf(scope: Scope, type: Type): string {
  if (type.base !== "derived") return `${type.base}${isNumeric(type) ? type.kind : ""}`;
  const { wrappers } = scope.globals;
  const known = [...wrappers.values()].find(
    (one) =>
      locators.has(one) && one.dummies[0].type.base === "derived" && one.dummies[0].type.definition === type.definition,
  );
  return known?.name.match(/record\d+/)?.[0] ?? `record${wrappers.size}`;
}

export function addressOf(scope: Scope, object: Expr, location: Location): Expr {
  const pointer = object.kind === "variable" && object.variable.crayPointer;
  if (pointer) return convertTo(refer(pointer), INTEGER8, location);
  const first = object.rank > 0 ? firstElement(object) : object;
  if (!first || !isDesignator(first)) throw new CompileError(location, messages.addressOfNonvariable());
  const type: Type = first.type.base === "character" ? { base: "character" } : first.type;
  const of: Type = type.base === "character" ? { ...type, length: int(1) } : type;
  const procedure = wrapper(scope, `loc_${suffixOf(scope, type)}`, [{ name: "x", type }], location, ([x]) => [
    INTEGER8,
    (address) => {
      const args: Expr[] = [{ kind: "elementType", type: opaque("ElementType"), rank: 0, of }, x, address];
      // Whoever has the address may define the variable.
      const marks = { defines: [false, true, true], byReference: [false, true, false] };
      return [{ kind: "intrinsicCall", location, name: "take_address", args, ...marks }];
    },
  ]);
  locators.add(procedure);
  return { kind: "call", callee: { procedure }, args: [first], type: INTEGER8, rank: 0 };
}

/** What `LOC(X)` is the address of. */
export function located(address: Expr): Expr | undefined {
  return address.kind === "call" && locators.has(address.callee.procedure!) ? address.args[0] : undefined;
}

/** Where the callee expects an address, `%VAL(P)` hands it the memory at P, which is a pointee of the dummy's type. */
export function followingAddresses(scope: Scope, callee: Procedure, actuals: Actual[], location: Location): Actual[] {
  return actuals.map((actual, position) => {
    const { keyword, value, isByValue } = actual;
    const dummy = keyword ? callee.dummies.find(({ name }) => name === keyword) : callee.dummies[position];
    if (!isByValue || !dummy) return actual;
    const { type, dimensions, passing } = dummy;
    if (isForeign(callee.extrinsic) && dimensions.length === 0 && !passing?.passBy?.startsWith("*")) return actual;
    if (located(value)) return { keyword, value: located(value)! };
    if (value.type.base !== "integer" || value.rank > 0)
      throw new CompileError(location, messages.valueForFortran(callee.spelling));
    const pointer = value.kind === "variable" ? value.variable : undefined;
    if (!pointer || pointer.storage.class === "temporary" || pointer.crayPointer)
      throw new CompileError(location, messages.valueNeedsVariable(callee.spelling));
    if (Number.isNaN(sizeOf(type))) throw new CompileError(location, messages.pointeeType(dummy.spelling));
    const pointee = Object.assign(scope.addLocal(`${pointer.spelling}Pointee`, type, location), {
      crayPointer: pointer,
    });
    if (dimensions.length > 0) Object.assign(pointee, { dimensions: [{ lower: int(1) }], shape: "assumedSize" });
    return { keyword, value: refer(pointee) };
  });
}

/** Whether the designator lies in an array of an intrinsic type, which is always memory. */
function isInArray(part: Expr): boolean {
  if (!isDesignator(part)) return false;
  if (part.type.base !== "derived" && declarationOf(part)?.dimensions.length) return true;
  return part.kind !== "variable" && isInArray(part.base);
}

/** Gives the variable memory if it has none: scalars and records are otherwise values of TypeScript. */
function expose(actual: Expr, program: Program, location: Location): void {
  const variable = rootOf(actual)!;
  const { storage, owner, type, dimensions, spelling } = variable;
  const refuse = (reason: string): never => {
    throw new CompileError(location, messages.addressNotSupported(spelling, reason));
  };
  if (isMappedArray(variable)) refuse("it is mapped");
  if (variable.crayPointer || storage.class === "parameter" || storage.class === "temporary") return;
  const isOwn = storage.class === "static" || (storage.class === "local" && !mayRecur(owner));
  const isFixed =
    !variable.pointer &&
    !Number.isNaN(sizeOf(type)) &&
    dimensions.every(({ lower, upper }) => [lower, upper].every((bound) => presentValueOf(bound) !== undefined));
  const lacksMemory = !isInArray(actual) && storage.class !== "dummy" && storage.class !== "block";
  if (lacksMemory && isOwn && isFixed) program.blocks.push(placeAlone(variable));
  else if (lacksMemory && type.base !== "derived")
    refuse("it is a scalar pointer, a result, or an automatic or recursive scalar");
  else if (storage.class === "local" && keepsValueBetweenCalls(variable)) variable.storage = { class: "static" };
  // An address in COMMON leads on to the whole block, under the names of every unit.
  for (const member of storage.class === "block" ? storage.block.members : [variable])
    if (!member.pointer) member.target = true;
}

/** The address of a dummy is that of its actuals. */
export function exposeAddressedVariables(program: Program, diagnostics: Diagnostics): void {
  const addressed = new Set(program.procedures.filter((one) => locators.has(one)).map(({ dummies }) => dummies[0]));
  if (addressed.size === 0) return;
  const { sites } = new CallGraph(program);
  const passed = sites.flatMap(({ callee, receiver }) => (receiver && callee.procedure) || []);
  for (const dummy of addressed) {
    if (!dummy.pointer) dummy.target = true;
    for (const { callee, args, location } of sites) {
      const positions = (callee.procedure ? [callee.procedure] : passed).map(({ dummies }) => dummies.indexOf(dummy));
      for (const actual of positions.flatMap((position) => args[position] ?? [])) {
        const root = rootOf(actual);
        // LOCAL and SERIAL code get memory of their own for a mapped array.
        if (root && isMappedArray(root) && dummy.owner!.extrinsic.model !== "global") continue;
        if (root) diagnostics.attempt(() => expose(actual, program, location));
        if (root?.storage.class === "dummy") addressed.add(root);
      }
    }
  }
}
