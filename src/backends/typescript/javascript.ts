// The JavaScript is the TypeScript without its types, line for line.
import { transform } from "sucrase";

export function toJavaScript(typescript: string): string {
  return transform(typescript, { transforms: ["typescript"], disableESTransforms: true }).code;
}
