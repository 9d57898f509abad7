// Bundles the libraries that are slow to load or small, each as one ASCII file that V8's code cache can cover. They are
// development dependencies, so that users do not install them as well.
import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";

const LIBRARIES = [
  "@jridgewell/sourcemap-codec",
  "env-paths",
  "foreground-child/proxy-signals",
  "pathe",
  "shell-quote",
  "string-width",
  "sucrase",
  "tinyglobby",
  "ts-morph",
  "wabt",
  "yargs",
];
const FOLDER = "dist/libraries";

const fileOf = (library) => `${library.replace("@", "").replace("/", "-")}.js`;

/** The licences of the packages that `files` belong to. */
export function licences(files) {
  const packages = new Set(files.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const parts = [...packages].sort().flatMap((folder) => {
    const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
    const texts = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`==== ${name} ${version}: ${license}`, ...texts.map((file) => fs.readFileSync(path.join(folder, file)))];
  });
  return parts.join("\n\n");
}

/** Half of ts-morph is the text of TypeScript's lib.*.d.ts, which only a type checker reads. */
export const withoutDeclarations = {
  name: "without-declarations",
  setup: (bundler) =>
    bundler.onLoad({ filter: /ts-morph-common\.js$/ }, (file) => ({
      contents: fs
        .readFileSync(file.path, "utf8")
        .replace(/^const libFiles = \[[^]*?^ *}\];$/m, "const libFiles = [];"),
    })),
};

async function bundle(name) {
  const { metafile } = await build({
    stdin: { contents: `module.exports = require("${name}");`, resolveDir: "." },
    outfile: `${FOLDER}/${fileOf(name)}`,
    bundle: true,
    platform: "node",
    target: "node20",
    minify: true,
    metafile: true,
    logLevel: "error",
    plugins: [withoutDeclarations],
  });
  return Object.keys(metafile.inputs);
}

export async function bundleLibraries() {
  const inputs = await Promise.all(LIBRARIES.map(bundle));
  fs.writeFileSync(`${FOLDER}/LICENSES.txt`, licences(inputs.flat()));
}

/** A plugin for esbuild, for files in dist/. */
export const useBundles = {
  name: "use-bundles",
  setup: (bundler) =>
    bundler.onResolve({ filter: new RegExp(`^(${LIBRARIES.join("|")})$`) }, (request) => ({
      path: `./libraries/${fileOf(request.path)}`,
      external: true,
    })),
};
