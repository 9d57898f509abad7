// The flags that every program takes. Other arguments are the program's own.
import type { ByteOrder } from "../../parallel/program";

export interface Flags {
  processors?: number;
  mpi: boolean;
  wasm: boolean;
  stats?: string;
  convert: ByteOrder;
  arguments: string[];
  /** What follows `-pghpf` and means nothing here. */
  ignored: string[];
}

export const USAGE = `  --np N           the processor count; also -pghpf -np N
  --mpi            pass messages through MPI, under mpirun
  --no-wasm        run the TypeScript alone
  --convert ORDER  the byte order of unformatted files: big-endian or little-endian
  --stats FILE     write message and memory counts to this file
`;

const BYTE_ORDERS: readonly ByteOrder[] = ["native", "little-endian", "big-endian", "swap"];

function byteOrder(word: string): ByteOrder {
  const order = BYTE_ORDERS.find((known) => known === word.toLowerCase().replace("_", "-"));
  if (!order) throw new RangeError(`--convert needs one of ${BYTE_ORDERS.join(", ")}, not '${word}'`);
  return order;
}

/** Everything after `--` is left to the program. What follows `-pghpf` is not, as under that compiler. */
export function parseFlags(args: readonly string[], convert: ByteOrder = "native"): Flags {
  const flags: Flags = { mpi: false, wasm: true, convert, arguments: [], ignored: [] };
  const rest = [...args];
  let isAfterPghpf = false;
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, name = arg, attached] = /^(--np|--stats|--convert)=([^]*)$/.exec(arg) ?? [];
    const value = (): string => {
      const text = attached ?? rest.shift();
      if (!text) throw new RangeError(`${name} needs a value`);
      return text;
    };
    if (name === "--np" || (name === "-np" && isAfterPghpf)) flags.processors = Number(value());
    else if (name === "--stats") flags.stats = value();
    else if (name === "--convert") flags.convert = byteOrder(value());
    else if (name === "--mpi") flags.mpi = true;
    else if (name === "--no-wasm") flags.wasm = false;
    else if (name === "-pghpf") isAfterPghpf = true;
    else if (name === "--") flags.arguments.push(...rest.splice(0));
    else flags[isAfterPghpf ? "ignored" : "arguments"].push(arg);
  }
  return flags;
}
