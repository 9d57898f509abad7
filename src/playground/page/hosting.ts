// The page's side of the service worker.
import { RUNS, SERVICE_WORKER } from "../site";

const RELOADED = "hpf2ts reloaded";
const DAY_MILLISECONDS = 86_400_000;

async function comeUnderControl(): Promise<void> {
  const { serviceWorker } = navigator;
  const controlled = new Promise((resolve) => serviceWorker.addEventListener("controllerchange", resolve));
  await serviceWorker.register(SERVICE_WORKER);
  const { active } = await serviceWorker.ready;
  if (serviceWorker.controller?.scriptURL === active!.scriptURL) return;
  active!.postMessage("claim");
  await controlled;
}

/** Those of pages that were closed during a run. */
async function removeOldRuns(): Promise<void> {
  for (const name of await caches.keys())
    if (name.startsWith(RUNS) && parseInt(name.slice(RUNS.length)) < Date.now() - DAY_MILLISECONDS)
      await caches.delete(name);
}

/** Resolves once programs can run. Where the host sent no headers, it loads the page again, once, to get them. */
export async function prepareToRun(): Promise<void> {
  try {
    await comeUnderControl();
    await removeOldRuns();
    const hasReloaded = sessionStorage.getItem(RELOADED) !== null;
    sessionStorage.removeItem(RELOADED);
    if (crossOriginIsolated || hasReloaded) return;
    sessionStorage.setItem(RELOADED, "");
  } catch (cause) {
    throw new Error(
      "Programs cannot run here: that needs a service worker, and so HTTPS or localhost, with site data allowed.",
      { cause },
    );
  }
  location.reload();
  await new Promise(() => {});
}

/** The files can be loaded from the folder that `use` gets, until it ends. */
export async function withFolder<T>(files: Map<string, string>, use: (folder: URL) => Promise<T>): Promise<T> {
  const name = `${RUNS}${Date.now()}-${crypto.randomUUID()}`;
  const folder = new URL(`${name}/`, location.href);
  const cache = await caches.open(name);
  try {
    await Promise.all([...files].map(([path, text]) => cache.put(new URL(path, folder), new Response(text))));
    return await use(folder);
  } finally {
    void caches.delete(name);
  }
}
