// The site's layout and headers, on which the command, the page and the service worker agree.

/** All but index.html and the service worker lies here, so that the site can share a folder with others. */
export const ASSETS = "hpf2ts/";
export const SERVICE_WORKER = "service-worker.js";
/** A run's files are in the cache of this name, followed by the run's id. They are served from the same path. */
export const RUNS = `${ASSETS}run/`;

/** Tells the playground's index.html from another. */
export const GENERATOR = 'content="hpf2ts playground"';

const SCRIPTS = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'";

/** CodeMirror writes style sheets, and draws with data URLs. */
export const PAGE_POLICY = `${SCRIPTS}; worker-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;

/** A processor may run anybody's JavaScript. It starts no worker, since that would have a policy of its own. */
export const PROCESSOR_POLICY = `${SCRIPTS}; worker-src 'none'`;

/** The first two are the condition for shared memory. */
export const HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Content-Security-Policy": PAGE_POLICY,
  "X-Content-Type-Options": "nosniff",
};
