/** Comments, white space and punctuation that a formatter or the TypeScript compiler may add or drop. */
const INSIGNIFICANT = /\/\/.*|\/\*[^]*?\*\/|\s+|,(?=\s*[)\]}])/g;

/** A hash (FNV-1a) of a function's text. Kernels hold no strings. */
export function fingerprint(source: string): number {
  const text = source.replace(INSIGNIFICANT, "");
  let hash = 0x811c9dc5;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return hash >>> 0;
}
