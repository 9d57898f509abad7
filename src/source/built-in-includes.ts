// Headers that compilers and libraries install, for when no file of the name is found.

const HEADERS = new Map<string, () => string>([
  // What it declares (ETIME, GETARG and the like) is known as intrinsic.
  ["lib3f.h", () => ""],
]);

export function builtInInclude(name: string): Uint8Array | undefined {
  const text = HEADERS.get(name.toLowerCase())?.();
  return text === undefined ? undefined : Buffer.from(text);
}
