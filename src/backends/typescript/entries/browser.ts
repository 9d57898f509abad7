// `--target browser`: a module for Web Workers, one for pages to import, and a page that shows the output.
import type { PrintedModule } from "..";
import { type Declaration, statements } from "../module-text";
import { type Entry, entryModule, objectOf, PACKED_LOADER } from "./entry";

const RUNTIME = "./runtime/browser/index.js";

export function browserModules({ program }: Entry, settings: Record<string, string | undefined>): PrintedModule[] {
  const processors = JSON.stringify(program.defaultProcessors);
  const run: Declaration = {
    kind: "function",
    comments: ["/** Runs the program to its end, on Web Workers. */"],
    isExported: true,
    name: "run",
    parameters: [{ name: "options", type: "browser.RunOptions", initializer: "{}" }],
    returnType: "Promise<browser.RunResult>",
    body: [statements(`return browser.runInWorkers(${PACKED_LOADER}, ${processors}, options);`)],
  };
  return [
    entryModule(
      "main",
      "What each processor runs.",
      [{ from: RUNTIME, names: ["launch"] }],
      statements(`launch(${objectOf({ url: "import.meta.url", ...settings })});`),
    ),
    entryModule("index", "What a page imports.", [{ from: RUNTIME, namespace: "browser" }], run),
  ];
}

export const PAGE = `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width, initial-scale=1" />
  <meta name="color-scheme" content="light dark" />
  <link rel="icon" href="data:," />
  <title>HPF program</title>
  <style>
    body { margin: 1.5rem; font-family: system-ui, sans-serif; }
    .stderr { color: #d4501e; }
  </style>
  <pre id="output"></pre>
  <p id="status" role="status">Running…</p>
  <script type="module">
    import { run } from "./index.js";

    const [output, line] = ["output", "status"].map((id) => document.getElementById(id));
    const asked = new URLSearchParams(location.search).get("np");
    const onOutput = (text, stream) =>
      output.append(Object.assign(document.createElement("span"), { className: stream, textContent: text }));
    try {
      const { status, processors } = await run({ processors: asked ? Number(asked) : undefined, onOutput });
      line.textContent = \`Ended with status \${status} on \${processors} processor\${processors === 1 ? "" : "s"}.\`;
    } catch (error) {
      line.textContent = error.message;
    }
  </script>
</html>
`;
