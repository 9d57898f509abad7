// What a folder needs besides the program: the runtime, and the settings for Node and tsc.
import type { CompileOptions, OutputFiles } from "../base/options";
import { packedFiles } from "./packed";
import type { Platform } from "./platform";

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

/** Types are left out of a folder that will only be run. */
export async function supportFiles(
  program: OutputFiles,
  options: CompileOptions,
  platform: Platform,
  withTypes = true,
): Promise<OutputFiles> {
  const { mpi, library } = options;
  const runtime = await platform.runtimeFiles(withTypes ? /\.(js|ts|txt)$/ : /\.js$/);
  const support = new Map<string, string | Uint8Array>([
    ...runtime.map(([name, contents]) => [`runtime/${name}`, contents] as const),
    ...(mpi ? platform.native!.koffiFiles() : []),
    ["package.json", json({ type: "module", exports: library ? LIBRARY_EXPORTS : undefined })],
    ["tsconfig.json", json(TSCONFIG)],
  ]);
  // Only a build that others import has an index.
  if (!program.has("index.js")) return support;
  return new Map([...support, ...(await packedFiles(new Map([...program, ...support]), options, platform))]);
}
