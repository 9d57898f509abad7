// What a folder needs besides the program: the runtime, and the settings for Node and tsc.
import fs from "node:fs";
import path from "node:path";
import type { CompileOptions, OutputFiles } from "../base/options";
import { koffiFiles } from "../foreign/koffi";

const TSCONFIG = {
  compilerOptions: {
    target: "ES2022",
    lib: ["ES2023", "DOM"],
    module: "ESNext",
    moduleResolution: "Bundler",
    types: [],
    strict: true,
    newLine: "lf",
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
export function supportFiles({ mpi, library }: CompileOptions, withTypes = true): OutputFiles {
  return new Map<string, string | Uint8Array>([
    ...runtimeFiles(withTypes ? /\.(js|ts)$/ : /\.js$/),
    ...(mpi ? koffiFiles() : []),
    ["package.json", json({ type: "module", exports: library ? LIBRARY_EXPORTS : undefined })],
    ["tsconfig.json", json(TSCONFIG)],
  ]);
}
