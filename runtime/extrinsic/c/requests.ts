// Answers what native code asks through `include/hpf_local.h` while it runs.
import { host, type NativeLibrary, type NativeTools } from "../../parallel/host";
import { cLocalLibrary } from "./inquiries";
import type { CParameter } from "./types";

/** In the order of `enum hpf_request`, where HPF_EXIT follows them. */
const INQUIRIES = [
  "myProcessor",
  "numberOfProcessors",
  "rank",
  "size",
  "globalSize",
  "localToGlobal",
  "globalToLocal",
] as const;

let parameters: CParameter[] = [];
/** An exception cannot pass through C, so the first waits for the call to return. */
let failure: unknown;
let callback: unknown;

function registerCallback(tools: NativeTools): unknown {
  const library = cLocalLibrary(
    (address: bigint) => parameters.find(({ array }) => array && tools.address(array.bytes) === address)?.array,
  );
  const answer = (request: number, address: number | bigint, dim: number, index: number | bigint): number => {
    try {
      if (request < INQUIRIES.length) return library[INQUIRIES[request]](BigInt(address), dim, Number(index));
      host.stopUnderC(Number(index));
    } catch (error) {
      failure ??= error;
    }
    return 0;
  };
  return tools.register(answer, tools.pointer(tools.proto("long", ["int", "int64", "int", "long"])));
}

/** Undefined if the library has no such function. */
export function functionOf(
  library: NativeLibrary,
  ...prototype: Parameters<NativeLibrary["func"]>
): ReturnType<NativeLibrary["func"]> | undefined {
  try {
    return library.func(...prototype);
  } catch {
    return undefined;
  }
}

/** Does nothing to a library that was built without the header. */
export function connect(library: NativeLibrary, tools: NativeTools): void {
  functionOf(library, "hpf_connect", "void", ["void *"])?.((callback ??= registerCallback(tools)));
}

/** Runs a native procedure that was given these parameters. */
export function answering(given: CParameter[], call: () => unknown): unknown {
  parameters = given;
  const returned = call();
  const error = failure;
  parameters = [];
  failure = undefined;
  if (error) throw error;
  return returned;
}
