// What a processor loads before the program.

/** The number of the place that is running, or 0. The page samples it, since nothing can interrupt a Web Worker. */
export const place = new Int32Array(crossOriginIsolated ? new SharedArrayBuffer(4) : new ArrayBuffer(4));
postMessage({ place });
// A timer fires only while the program is not running.
setInterval(() => (place[0] = 0));

function shown(value: unknown): string {
  const isPlain = Array.isArray(value) || value?.constructor === Object;
  try {
    return isPlain ? JSON.stringify(value) : String(value);
  } catch {
    return "[object]";
  }
}

// As under Node, what a JavaScript procedure logs is part of the output.
for (const method of ["log", "info", "warn", "error"] as const)
  console[method] = (...values: unknown[]): void =>
    postMessage({ logged: `${values.map(shown).join(" ")}\n`, isError: method === "warn" || method === "error" });
