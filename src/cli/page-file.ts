// Writes the page. Only an earlier report is replaced, so that a slip of the hand cannot cost a source file.
import fs from "node:fs";
import { messages } from "../base/catalogue";
import { CompileError } from "../base/diagnostics";
import { GENERATOR, type PageAssets } from "../explain/model";
import { builtFiles } from "../platforms/node";

export function pageAssets(): PageAssets {
  const [script, style] = builtFiles("explain", /^(main\.js|style\.css)$/).map(([, bytes]) =>
    new TextDecoder().decode(bytes),
  );
  return { script, style };
}

export function writePage(path: string, page: string | Uint8Array): void {
  try {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old?.isFile() && old.size > 0 && !fs.readFileSync(path, "latin1").slice(0, 300).includes(GENERATOR)) {
      throw new CompileError(undefined, messages.wouldOverwriteOtherPage(path));
    }
    fs.writeFileSync(path, page);
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    throw new CompileError(
      undefined,
      messages.unwritableFile(path, /^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message),
    );
  }
}
