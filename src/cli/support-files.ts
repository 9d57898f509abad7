// What a folder needs besides the program: the runtime, and the settings for Node and tsc.
import fs from "node:fs";
import path from "node:path";
import type { CompileOptions, OutputFiles } from "../base/options";
import { koffiFiles } from "../foreign/koffi";
import { packedFiles } from "./packed";

const TSCONFIG = {
  compilerOptions: {
    target: "ES2022",
    lib: ["ES2023", "DOM"],
    module: "ESNext",
    moduleResolution: "Bundler",
    types: [],
    strict: true,
    newLine: "lf",
    // Through these a fault is still traced to its Fortran line.
    inlineSourceMap: true,
    inlineSources: true,
  },
  include: ["*.ts"],
};

const LIBRARY_EXPORTS = { ".": { types: "./index.ts", default: "./index.js" } };

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

function runtimeFiles(wanted: RegExp): [string, Uint8Array][] {
  const folder = path.join(__dirname, "runtime");
  const names = (fs.readdirSync(folder, { recursive: true }) as string[]).filter((name) => wanted.test(name));
  return names
    .sort()
    .map((name) => [`runtime/${name.replaceAll(path.sep, "/")}`, fs.readFileSync(path.join(folder, name))]);
}

/** Types are left out of a folder that will only be run. */
export async function supportFiles(
  program: OutputFiles,
  options: CompileOptions,
  withTypes = true,
): Promise<OutputFiles> {
  const { mpi, library } = options;
  const support = new Map<string, string | Uint8Array>([
    ...runtimeFiles(withTypes ? /\.(js|ts|txt)$/ : /\.js$/),
    ...(mpi ? koffiFiles() : []),
    ["package.json", json({ type: "module", exports: library ? LIBRARY_EXPORTS : undefined })],
    ["tsconfig.json", json(TSCONFIG)],
  ]);
  // Only a build that others import has an index.
  if (!program.has("index.js")) return support;
  return new Map([...support, ...(await packedFiles(new Map([...program, ...support]), options))]);
}
