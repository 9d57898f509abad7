// A TypeScript or JavaScript file of the user's, bundled with what it imports so that the output folder stands alone.
import path from "node:path";
import type { Message } from "esbuild";
import { messages } from "../../base/catalogue";
import type { Diagnostics, Location } from "../../base/diagnostics";
import type { CompileOptions, FileReader } from "../../base/options";
import type { Script } from "../../foreign/tools";

/** Lets bundled CommonJS packages reach Node's own modules. */
const REQUIRE =
  'import { createRequire as createRequireForPackages } from "node:module";\nconst require = createRequireForPackages(import.meta.url);\n';

function locate({ location }: Message, file: string): Location | undefined {
  if (!location) return undefined;
  const lines = Array<string>(location.line).fill(location.lineText);
  return {
    file: { path: path.join(path.dirname(file), location.file), lines },
    line: location.line,
    column: location.column + 1,
  };
}

/** Undefined if there were errors. */
export async function bundleScript(
  file: string,
  contents: Uint8Array,
  reader: FileReader,
  options: CompileOptions,
  diagnostics: Diagnostics,
): Promise<Script | undefined> {
  const { build } = await import("esbuild");
  const folder = path.resolve(path.dirname(file));
  const forBrowser = options.target === "browser";
  try {
    const { outputFiles, metafile } = await build({
      stdin: {
        contents,
        sourcefile: path.basename(file),
        resolveDir: folder,
        loader: file.endsWith("ts") ? "ts" : "js",
      },
      absWorkingDir: folder,
      bundle: true,
      write: false,
      metafile: true,
      format: "esm",
      platform: forBrowser ? "browser" : "node",
      target: "es2022",
      logLevel: "silent",
    });
    // Whoever watches the reader learns that the output depends on these too.
    for (const input of Object.keys(metafile.inputs)) reader.read(path.join(path.dirname(file), input));
    const [{ text }] = outputFiles;
    return {
      code: !forBrowser && text.includes("__require") ? REQUIRE + text : text,
      exports: Object.values(metafile.outputs)[0].exports,
    };
  } catch (error) {
    const { errors } = error as { errors?: Message[] };
    if (!errors) throw error;
    for (const message of errors) {
      const location = locate(message, file);
      if (location) reader.read(location.file.path);
      diagnostics.error(location, messages.scriptNotBuilt(file, message.text));
    }
    return undefined;
  }
}
