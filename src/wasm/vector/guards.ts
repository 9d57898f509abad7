// The tests, made as a loop starts, that its iterations may run several at a time.
import { bytesOf, get, i32, op } from "../function";
import type { Stream } from "../streams";

interface Access {
  stream: Stream;
  offset: number;
  bytes: number;
  written: boolean;
}

function accessesOf(streams: Stream[]): Access[] {
  return streams.flatMap((stream) =>
    stream.members.map(({ element, offset, written }) => ({ stream, offset, written, bytes: bytesOf(element.type) })),
  );
}

function start({ stream, offset }: Access): string {
  return op("i32.add", get(stream.pointer), i32(offset));
}

function length({ stream, bytes }: Access, remaining: string): string {
  return stream.movement === "none" ? i32(bytes) : op("i32.mul", get(remaining), i32(bytes));
}

/** No iteration touches what another one of the same vector writes. Addresses tell, whatever the arrays' names. */
export function independenceTests(streams: Stream[], lanes: number, remaining: string): string[] {
  const accesses = accessesOf(streams);
  const tests = accesses
    .filter(({ written }) => written)
    .flatMap((store) =>
      accesses
        .filter((other) => other.stream !== store.stream || other.offset !== store.offset)
        .map((other) => {
          const [ahead, behind] = [
            op("i32.sub", start(other), start(store)),
            op("i32.sub", start(store), start(other)),
          ];
          if (other.stream.movement !== "unit" || other.bytes !== store.bytes) {
            const beyond = op("i32.ge_u", ahead, length(store, remaining));
            return op("i32.and", beyond, op("i32.ge_u", behind, length(other, remaining)));
          }
          const width = i32(lanes * store.bytes);
          return op(
            "i32.or",
            op("i32.eqz", ahead),
            op("i32.and", op("i32.ge_u", ahead, width), op("i32.ge_u", behind, width)),
          );
        }),
    );
  return [...new Set(tests)];
}

/** Both sides of a branch are evaluated, so even the elements that the program skips must lie in memory. */
export function memoryTests(streams: Stream[], remaining: string): string[] {
  const wide = (value: string): string => op("i64.extend_i32_u", value);
  const size = op("i64.shl", wide("(memory.size)"), "(i64.const 16)");
  const tests = accessesOf(streams).map((access) => {
    const first = op("i64.add", wide(get(access.stream.pointer)), wide(i32(access.offset)));
    return op("i64.le_u", op("i64.add", first, wide(length(access, remaining))), size);
  });
  return [...new Set(tests)];
}
