// What the processors run, as data in one module. A bundler carries that along untouched, whereas it would leave a
// worker's files behind, or rewrite them so that twins and source maps no longer match.
import { textOf } from "../../runtime/io/text";
import type { Packed } from "../../runtime/parallel/program";
import { PACKED } from "../backends/typescript/entries/entry";
import type { CompileOptions, OutputFiles } from "../base/options";
import type { Platform } from "./platform";

const TEXT = /\.(js|map|json|txt)$/;
const NOT_RUN = /\.ts$|^(index\.js|tsconfig\.json)$|^runtime\/(browser|node)\//;
const NOT_PACKED = "this build was made in a browser, and cannot be bundled; make it under Node";

function packedForm(name: string, contents: string | Uint8Array): Packed[string] {
  if (typeof contents === "string") return contents;
  return TEXT.test(name) ? new TextDecoder().decode(contents) : { base64: btoa(textOf(contents)) };
}

/** Under Node the files are written out again. */
function asFiles(files: OutputFiles): Packed {
  const run = [...files].filter(([name]) => !NOT_RUN.test(name));
  return Object.fromEntries(run.map(([name, contents]) => [name, packedForm(name, contents)]));
}

/** `files` are all the others of the folder. */
export async function packedFiles(
  files: OutputFiles,
  { target }: CompileOptions,
  platform: Platform,
): Promise<OutputFiles> {
  const packed = target === "browser" ? await platform.asOneScript?.(files) : asFiles(files);
  const comment = "// A copy of what the processors run, which is used only when a bundler has taken index.js away.";
  const code = packed
    ? `export const files = ${JSON.stringify(packed, null, 2)};`
    : `throw new Error("${NOT_PACKED}");`;
  return new Map([
    [`${PACKED}.js`, `${comment}\n${code}\n`],
    [`${PACKED}.d.ts`, "export declare const files: Record<string, string | { base64: string }>;\n"],
  ]);
}
