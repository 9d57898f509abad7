// Finds the system's MPI library, and binds the few functions that the transport needs.
import type * as Koffi from "koffi";
import { Fault } from "../../fortran/fault";

import { type Abi, launchedSize, MPICH, OPEN_MPI, THREAD_FUNNELED } from "./abi";

const LIBRARY_VARIABLE = "HPF2TS_MPI_LIBRARY";
const LONGEST_ERROR = 1024;

export type Handle = number;
type Argument = number | ArrayBufferView | null;
type Binding = (...args: Argument[]) => void;

/** Parameters: "p" for a pointer, "i" for an `int` and "h" for a handle. */
const SIGNATURES = {
  Init_thread: "ppip",
  Finalize: "",
  Abort: "hi",
  Comm_rank: "hp",
  Comm_size: "hp",
  Comm_dup: "hp",
  Comm_set_errhandler: "hh",
  Isend: "pihiihp",
  Irecv: "pihiihp",
  Recv: "pihiihp",
  Test: "ppp",
  Iprobe: "iihpp",
  Get_count: "php",
  Ibarrier: "hp",
  Bcast: "pihih",
};

/** Each function throws if MPI reports an error. */
export interface Mpi extends Record<keyof typeof SIGNATURES, Binding>, Record<keyof Abi["handles"], Handle> {
  abi: Abi;
  /** Offers the core to another process. */
  yield(): void;
}

/** macOS does not search the folders of Homebrew and MacPorts. */
function placesOf(library: string): string[] {
  if (library.endsWith(".dylib") !== (process.platform === "darwin")) return [];
  const folders = process.platform === "darwin" ? ["/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"] : [];
  return ["", ...folders].map((folder) => folder + library);
}

function openLibrary(koffi: typeof Koffi): Koffi.LibraryHandle {
  const named = process.env[LIBRARY_VARIABLE];
  // Only the launcher's own kind can join the job.
  const launcher = [OPEN_MPI, MPICH].find(launchedSize);
  const candidates = named
    ? [named]
    : [
        ...(launcher ? [launcher] : [OPEN_MPI, MPICH]).flatMap((abi) => abi.libraries),
        "libmpi.so",
        "libmpi.dylib",
      ].flatMap(placesOf);
  let cause = "";
  for (const file of candidates) {
    try {
      // Its plug-ins look for its symbols.
      return koffi.load(file, { global: true });
    } catch (error) {
      cause = (error as Error).message;
    }
  }
  throw new Fault(
    `${named ? `cannot load '${named}', which ${LIBRARY_VARIABLE} names (${cause})` : `no MPI library was found (tried ${candidates.join(", ")})`}; ` +
      `install Open MPI (Debian: openmpi-bin libopenmpi-dev) or MPICH (mpich libmpich-dev), or set ${LIBRARY_VARIABLE} to its library`,
  );
}

function addressOf(koffi: typeof Koffi, library: Koffi.LibraryHandle, symbol: string): number | undefined {
  try {
    return Number(koffi.address(library.symbol(symbol, "int")));
  } catch {
    return undefined;
  }
}

function bind(koffi: typeof Koffi): Mpi {
  const library = openLibrary(koffi);
  const abi = addressOf(koffi, library, "ompi_mpi_comm_world") ? OPEN_MPI : MPICH;
  const types: Record<string, string> = { p: "void *", i: "int", h: abi.handle };
  const declare = (name: string, signature: string): ((...args: Argument[]) => number) =>
    library.func(
      `MPI_${name}`,
      "int",
      Array.from(signature, (letter) => types[letter]),
    );
  const errorString = declare("Error_string", "ipp");
  const fail = (name: string, code: number): never => {
    const [text, length] = [Buffer.alloc(LONGEST_ERROR), new Int32Array(1)];
    errorString(code, text, length);
    throw new Fault(`MPI_${name} failed: ${text.toString("latin1", 0, length[0]).split("\n")[0]}`);
  };
  const functions = Object.entries(SIGNATURES).map(([name, signature]): [string, Binding] => {
    const call = declare(name, signature);
    return [
      name,
      (...args) => {
        const code = call(...args);
        if (code !== 0) fail(name, code);
      },
    ];
  });
  const handles = Object.entries(abi.handles).map(([name, value]) => [
    name,
    typeof value === "number" ? value : addressOf(koffi, library, value),
  ]);
  return {
    ...Object.fromEntries([...functions, ...handles]),
    abi,
    yield: koffi.load(null).func("sched_yield", "int", []),
  } as Mpi;
}

/** Only the calling thread may use the result. */
export function startMpi(koffi: typeof Koffi): { mpi: Mpi; rank: number; size: number } {
  const mpi = bind(koffi);
  const [provided, rank, size] = [new Int32Array(1), new Int32Array(1), new Int32Array(1)];
  mpi.Init_thread(null, null, THREAD_FUNNELED, provided);
  if (provided[0] < THREAD_FUNNELED)
    throw new Fault(`this build of ${mpi.abi.name} allows no threads in a process, and Node has several`);
  mpi.Comm_rank(mpi.world, rank);
  mpi.Comm_size(mpi.world, size);
  const launched = [mpi.abi, OPEN_MPI, MPICH].map(launchedSize).find(Boolean);
  if (size[0] === 1 && Number(launched) > 1)
    throw new Fault(
      `the library is ${mpi.abi.name}'s, and the launcher is not; set ${LIBRARY_VARIABLE} to the launcher's library`,
    );
  return { mpi, rank: rank[0], size: size[0] };
}

/** A communicator of its own, whose errors are returned. MPI_COMM_WORLD stays free for C procedures. */
export function duplicateWorld(mpi: Mpi): Handle {
  const cell = mpi.abi.handle === "int" ? new Int32Array(1) : new BigUint64Array(1);
  mpi.Comm_dup(mpi.world, cell);
  mpi.Comm_set_errhandler(Number(cell[0]), mpi.errorsReturn);
  return Number(cell[0]);
}
