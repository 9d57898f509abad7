// The JavaScript is the TypeScript without its types, line for line.
import { transform } from "sucrase";
import type { PrintedModule } from ".";
import { sourceMap } from "./source-maps";

export function toJavaScript(typescript: string): string {
  return transform(typescript, { transforms: ["typescript"], disableESTransforms: true }).code;
}

/** The script of a module, and its source map if it holds any Fortran. */
export function scriptFiles({ name, marks }: PrintedModule, typescript: string): [string, string][] {
  const [file, script] = [`${name}.js`, toJavaScript(typescript)];
  if (marks.length === 0) return [[file, script]];
  return [
    [file, `${script}//# sourceMappingURL=${file}.map\n`],
    [`${file}.map`, sourceMap(file, typescript, marks)],
  ];
}
