// A build for browsers as one script, with its source map.
import { decode, encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import type { Plugin } from "esbuild";
import path from "node:path";
import type { Packed } from "../../../runtime/parallel/program";
import type { OutputFiles } from "../../base/options";

const NAMESPACE = "built";

const textOf = (contents: string | Uint8Array): string => Buffer.from(contents).toString();
const base64Of = (contents: string | Uint8Array): string => Buffer.from(contents).toString("base64");

function fromMemory(files: OutputFiles): Plugin {
  const withMap = (name: string): string =>
    textOf(files.get(name)!).replace(/(?<=\n\/\/# sourceMappingURL=).*(?=\n$)/, (url) =>
      files.has(`${name}.map`) ? `data:application/json;base64,${base64Of(files.get(`${name}.map`)!)}` : url,
    );
  return {
    name: NAMESPACE,
    setup(bundler) {
      bundler.onResolve({ filter: /^/ }, ({ path: specifier, importer }) => {
        const name = path.posix.join(path.posix.dirname(importer), specifier);
        return files.has(name) ? { path: name, namespace: NAMESPACE } : { external: true };
      });
      bundler.onLoad({ filter: /^/ }, ({ path: name }) => ({ contents: withMap(name) }));
    },
  };
}

/** Keeps the first segment of each line that comes from Fortran. */
function fortranMap(text: string): string {
  const { sources, mappings } = JSON.parse(text) as { sources: string[]; mappings: string };
  const isFortran = (segment: SourceMapSegment): boolean => segment.length > 1 && !sources[segment[1]!].endsWith(".js");
  return JSON.stringify({
    version: 3,
    sources: sources.map((source) => path.posix.basename(source.replace(`${NAMESPACE}:`, ""))),
    mappings: encode(decode(mappings).map((segments) => segments.filter(isFortran).slice(0, 1))),
  });
}

/** A page can make a URL for a script, but not for modules that import each other. */
export async function asOneScript(files: OutputFiles): Promise<Packed> {
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    entryPoints: ["main.js"],
    outfile: "main.js",
    bundle: true,
    write: false,
    format: "esm",
    sourcemap: "linked",
    sourcesContent: false,
    logLevel: "silent",
    plugins: [fromMemory(files)],
  });
  const output = (suffix: string): string => outputFiles.find((file) => file.path.endsWith(suffix))!.text;
  return { "main.js": output(".js"), "main.js.map": fortranMap(output(".map")) };
}
