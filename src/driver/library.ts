// `compile`, on any platform.
import type { Options, Result, Sources } from "../base/api";
import { utf8Of } from "../source/encoding";
import { checkOptions } from "./option-types";
import type { Platform } from "./platform";
import { perform } from "./request";
import { supportFiles } from "./support-files";

export async function compileOn(
  platform: Platform,
  sources: Sources,
  { includes = {}, ...options }: Options = {},
): Promise<Result> {
  if (typeof sources !== "object" || Array.isArray(sources) || Object.keys(sources ?? {}).length === 0)
    throw new TypeError("compile needs its sources as an object, such as { 'main.hpf': text }");
  checkOptions(options);
  const memory = new Map<string, Uint8Array>();
  for (const [name, contents] of Object.entries({ ...includes, ...sources })) {
    if (typeof contents !== "string" && !ArrayBuffer.isView(contents))
      throw new TypeError(`the contents of '${name}' must be a string or a Uint8Array`);
    memory.set(name, typeof contents === "string" ? utf8Of(contents) : contents);
  }
  const paths = Object.keys(sources);
  const { files, diagnostics, report } = await perform(
    { goal: "modules", paths, options, style: "plain", memory },
    platform,
  );
  const result: Result = { ok: files !== undefined, files: {}, support: {}, diagnostics, report };
  if (!files) return result;
  result.support = Object.fromEntries(await supportFiles(files, options, platform));
  for (const [name, contents] of files) {
    if (typeof contents === "string") result.files[name] = contents;
    else result.support[name] = contents;
  }
  return result;
}
