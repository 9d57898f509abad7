/** Comments, white space and punctuation that a formatter or the TypeScript compiler may add or drop; or else a string. */
const INSIGNIFICANT = /("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|\/\/.*|\/\*[^]*?\*\/|\s+|,(?=\s*[)\]}])/g;

/** A hash (FNV-1a) of a function's text. */
export function fingerprint(source: string): number {
  const text = source.replace(INSIGNIFICANT, "$1");
  let hash = 0x811c9dc5;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return hash >>> 0;
}
