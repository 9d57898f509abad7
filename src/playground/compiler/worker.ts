// The compiler's Web Worker. It is small, so that it can tell how the rest is loading.
import { DOWNLOADED, type Question, type Reply } from "../protocol";

const reply = (message: Reply): void => postMessage(message);

/** `import` shows no progress, so the files are first fetched into the browser's cache. */
async function download(): Promise<void> {
  const sizes: Record<string, number> = await (await fetch("downloads.json")).json();
  const total = Object.values(sizes).reduce((a, b) => a + b);
  let bytes = 0;
  const count = (chunk: Uint8Array): void =>
    reply({ loaded: DOWNLOADED * Math.min(1, (bytes += chunk.length) / total) });
  const fetchOne = async (name: string): Promise<void> =>
    (await fetch(name)).body?.pipeTo(new WritableStream({ write: count }));
  await Promise.all(Object.keys(sizes).map(fetchOne));
}

const loading = download().then(() => import("./answers"));

onmessage = async ({ data: { goal, project } }: MessageEvent<Question>) => {
  try {
    reply({ answer: await (await loading)[goal](project) });
    reply({ loaded: 1 });
  } catch (error) {
    reply({ failure: String(error) });
  }
};
