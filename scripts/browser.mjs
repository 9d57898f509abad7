// Builds what runs in a browser: the compiler in dist/browser, and the playground's page in dist/playground.
import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import { licences, withoutDeclarations } from "./libraries.mjs";

const textOf = (file) => fs.readFileSync(file, "utf8");
/** For `define`: a string that holds the JSON. */
const embedded = (value) => JSON.stringify(JSON.stringify(value));

/** Libraries ask for Node's modules in branches that a browser never takes. */
const withoutNode = {
  name: "without-node",
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:.*|fs|path|crypto)$/ }, ({ path: name, importer }) =>
      importer.includes("node_modules") ? { path: name, namespace: "absent" } : undefined,
    );
    bundler.onLoad({ filter: /^/, namespace: "absent" }, () => ({ contents: "" }));
  },
};

async function bundle(outdir, options) {
  fs.rmSync(outdir, { recursive: true, force: true });
  const common = { bundle: true, format: "esm", target: "es2022", minify: true, metafile: true, logLevel: "error" };
  const { metafile } = await build({ ...common, outdir, ...options });
  fs.writeFileSync(
    `${outdir}/LICENSES.txt`,
    licences(Object.keys(metafile.inputs).filter((file) => !file.includes(":"))),
  );
  return metafile.outputs;
}

async function buildCompiler() {
  const runtime = fs
    .readdirSync("dist/runtime", { recursive: true })
    .filter((name) => /\.(js|ts|txt)$/.test(name))
    .sort()
    .map((name) => [name.replaceAll(path.sep, "/"), textOf(`dist/runtime/${name}`)]);
  const outputs = await bundle("dist/browser", {
    entryPoints: { index: "src/browser.ts", worker: "src/playground/compiler/worker.ts" },
    splitting: true,
    define: { BUILT_RUNTIME: embedded(runtime) },
    plugins: [withoutDeclarations, withoutNode],
  });
  const needed = Object.entries(outputs).filter(([file]) => !/\/(index|worker|runtime-files-\w+)\.js$/.test(file));
  const sizes = Object.fromEntries(needed.map(([file, { bytes }]) => [path.basename(file), bytes]));
  fs.writeFileSync("dist/browser/downloads.json", JSON.stringify(sizes));
  fs.writeFileSync("dist/browser/package.json", '{ "type": "module" }\n');
}

async function buildPage() {
  const examples = JSON.parse(textOf("src/playground/examples/index.json")).map(({ id, title, files, ...settings }) => {
    const texts = files.map((file) => ({ name: path.basename(file), text: textOf(file) }));
    return { id, title, project: { files: texts, processors: 4, input: "", runtimeChecks: false, ...settings } };
  });
  await bundle("dist/playground", {
    entryPoints: [
      { in: "src/playground/page/main.ts", out: "page" },
      { in: "src/playground/page/style.css", out: "page" },
      { in: "src/playground/preamble.ts", out: "preamble" },
      { in: "src/playground/service-worker.ts", out: "service-worker" },
    ],
    define: { BUILT_EXAMPLES: embedded(examples) },
  });
  fs.copyFileSync("src/playground/page/index.html", "dist/playground/index.html");
}

export const buildForBrowsers = () => Promise.all([buildCompiler(), buildPage()]);
