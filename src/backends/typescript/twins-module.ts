// The module that exports `twins` and `nests`. It needs no types, so one text serves as TypeScript and as JavaScript.
import { textOf } from "../../../runtime/io/text";
import type { Manifest } from "../../../runtime/kernels/layout";
import { constant, type ModuleText, RUNTIME_CORE } from "./module-text";

export function twinsModule(binary: Uint8Array, manifest: Manifest, sites: string[]): ModuleText {
  const base64 = btoa(textOf(binary));
  return {
    name: "twins",
    comments: [
      "// The kernels, compiled to WebAssembly. A kernel whose text has been edited runs as it is written instead.",
    ],
    imports: [{ from: RUNTIME_CORE, names: ["sites", "Twins"] }],
    declarations: [
      { ...constant("twins", `new Twins("${base64}", ${JSON.stringify(manifest)})`), isExported: true },
      {
        ...constant("nests", `sites(twins, ${JSON.stringify(sites)})`),
        isExported: true,
        comments: ["// Each nest keeps its plans and its twin in a site of its own."],
      },
    ],
  };
}
