/** A hash (FNV-1a) of a function's text, without its comments and white space. Kernels hold no strings. */
export function fingerprint(source: string): number {
  const text = source.replace(/\/\/.*|\/\*[^]*?\*\/|\s+/g, "");
  let hash = 0x811c9dc5;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return hash >>> 0;
}
