/** Windows takes these for devices, whatever suffix follows. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

/** A name, without a suffix, that a file can have on every system. `taken` is in lower case, and gains it. */
export function freshFileName(wanted: string, taken: Set<string>): string {
  let name = wanted.replace(/[^\w-]/g, "_");
  while (taken.has(name.toLowerCase()) || DEVICE.test(name)) name += "_";
  taken.add(name.toLowerCase());
  return name;
}

/** The last part of a path, whichever system it comes from. */
export const baseName = (path: string): string => path.slice(path.search(/[^/\\]*$/));
