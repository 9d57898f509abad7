// The JavaScript is the TypeScript without its types, line for line.
import { transform } from "sucrase";
import { RUNTIME, RUNTIME_CORE } from "./module-text";

/** A comment cannot hold a line break, so this is never taken for one. */
const importOf = (specifier: string): string => `\nimport * as hpf from "${specifier}";`;

export function toJavaScript(typescript: string, needsOnlyCore = false): string {
  const { code } = transform(typescript, { transforms: ["typescript"], disableESTransforms: true });
  return needsOnlyCore ? `\n${code}`.replace(importOf(RUNTIME), importOf(RUNTIME_CORE)).slice(1) : code;
}
