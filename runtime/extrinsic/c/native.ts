// C procedures in a shared library, called through koffi.
import { flushAll, flushOutput } from "../../io/files/units";
import { host, type LoadOptions, type NativeLibrary, type NativeTools } from "../../parallel/host";
import { exit } from "../../parallel/stop";
import { answering, connect, functionOf } from "./requests";
import { type CParameter, type CProcedure, type CScalar, type CScalarName, type CType, elementsOf } from "./types";

/** Pointers travel in the same registers as 64-bit integers. */
const KOFFI_TYPES: Record<CScalarName, string> = {
  INT: "int32",
  LONG: "int64",
  SHORT: "int16",
  SIGNED_CHAR: "int8",
  FLOAT: "float",
  DOUBLE: "double",
  LONG_DOUBLE: "double",
  CHAR: "char",
  CHAR_PTR: "int64",
  VOID_PTR: "int64",
};

type NativeFunction = (...args: unknown[]) => unknown;

function koffiType(tools: NativeTools, type: CType): unknown {
  if (!type.members) return KOFFI_TYPES[type.name];
  const members = type.members.map(({ type: member, length }, k) => [
    `m${k}`,
    length === undefined ? koffiType(tools, member) : tools.array(koffiType(tools, member), length),
  ]);
  return tools.struct(Object.fromEntries(members));
}

function describe(type: CType): string {
  return type.name ?? `(${type.members.map((member) => `${describe(member.type)}[${member.length}]`)})`;
}

export class CLibrary {
  private readonly library: NativeLibrary;
  private readonly tools = host.nativeTools();
  /** C's `fflush`, if the library uses the C library at all. */
  private readonly flush?: NativeFunction;

  /** A string names a library of the system. */
  constructor(source: URL | string, options: LoadOptions = { own: false, global: false }) {
    this.library = host.loadLibrary(String(source), options);
    this.flush = functionOf(this.library, "fflush", "int", ["int64"]);
    if (typeof source !== "string") connect(this.library, this.tools);
  }

  procedure(name: string): CProcedure {
    const { tools } = this;
    // Two interfaces may give one procedure different types.
    const prototypes = new Map<string, { types: unknown[]; call: NativeFunction }>();
    const invoke = (parameters: CParameter[], result: CScalar | undefined): unknown => {
      const key = `${result?.name}:${parameters.map(({ type, indirection }) => (indirection ? "*" : describe(type)))}`;
      if (!prototypes.has(key)) {
        const types = parameters.map(({ type, indirection }) => (indirection ? "int64" : koffiType(tools, type)));
        prototypes.set(key, {
          types,
          call: this.library.func(name, result ? KOFFI_TYPES[result.name] : "void", types),
        });
      }
      const { types, call } = prototypes.get(key)!;
      const args = parameters.map(({ type, indirection, bytes }, k) => {
        if (!bytes || indirection) return bytes ? tools.address(bytes) : 0;
        return type.members ? tools.decode(bytes, types[k]) : elementsOf(type, bytes)[0];
      });
      if (name === "exit") exit(Number(args[0] ?? 0));
      // C's output takes its place among Fortran's, and C may read the files, or end the process.
      flushOutput();
      flushAll();
      const returned = answering(parameters, () => call(...args));
      this.flush?.(0);
      return result?.name === "LONG" ? BigInt(returned as number | bigint) : returned;
    };
    return {
      name,
      open() {
        const kept: Uint8Array[] = [];
        const addressOf = (bytes: Uint8Array): bigint => (kept.push(bytes), tools.address(bytes));
        const bytesAt = (address: bigint, length: number): Uint8Array =>
          new Uint8Array(length > 0 ? tools.view(address, length) : new ArrayBuffer(0));
        return { addressOf, bytesAt, invoke };
      },
    };
  }
}
