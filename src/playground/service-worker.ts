// Serves each run's files from the cache, so that the browser loads the program as it would a built folder. It also
// adds the headers that a static host leaves out.
import { ASSETS, GENERATOR, HEADERS, PROCESSOR_POLICY, RUNS } from "./site";

// TypeScript's library for service workers cannot be used together with that for pages.
interface WorkerEvent {
  request: Request;
  respondWith(response: Promise<Response>): void;
  waitUntil(work: Promise<unknown>): void;
}
declare const self: {
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const { scope } = self.registration;

function withHeaders(response: Response): Response {
  // A redirection is opaque.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  for (const [name, value] of Object.entries(HEADERS)) headers.set(name, value);
  return new Response(response.body, { status: response.status, headers });
}

/** Another site may have taken the address since, as happens with a port of localhost. */
async function page(request: Request): Promise<Response> {
  const response = await fetch(request);
  if (!response.ok) return response;
  if ((await response.clone().text()).includes(GENERATOR)) return withHeaders(response);
  await self.registration.unregister();
  return response;
}

/** A running program can write to the cache too, so whatever lies there is served as a processor's script. */
async function runFile(url: string): Promise<Response> {
  const [, id, name] = /^([^/]*)\/?(.*)/.exec(url.slice(scope.length + RUNS.length))!;
  const found = name.startsWith("runtime/")
    ? await fetch(scope + ASSETS + name)
    : await caches.match(url, { cacheName: RUNS + id });
  const headers = { ...HEADERS, "Content-Security-Policy": PROCESSOR_POLICY, "Content-Type": "text/javascript" };
  return found?.ok ? new Response(found.body, { headers }) : new Response(null, { status: 404 });
}

self.addEventListener("install", () => void self.skipWaiting());
// A page that was loaded by a hard reload has to ask.
for (const type of ["activate", "message"])
  self.addEventListener(type, (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const url = event.request.url.replace(/[?#].*/, "");
  if (url.startsWith(scope + RUNS)) event.respondWith(runFile(url));
  else if (url.startsWith(scope + ASSETS)) event.respondWith(fetch(event.request).then(withHeaders));
  else if (url === scope || url === `${scope}index.html`) event.respondWith(page(event.request));
});
