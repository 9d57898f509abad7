// Checks the options that a JavaScript caller passes, which no type checker has seen.
import type { CompileOptions } from "../base/options";

type Rule = [wanted: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";
const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
const TEXTS: Rule = ["an array of strings", (value) => Array.isArray(value) && value.every(isText)];
const oneOf = (...words: string[]): Rule => [`'${words.join("' or '")}'`, (value) => words.includes(value as string)];

const RULES: Record<keyof CompileOptions, Rule> = {
  includeDirectories: TEXTS,
  defines: [
    "an object of strings",
    (value) => value?.constructor?.name === "Object" && Object.values(value).every(isText),
  ],
  preprocess: FLAG,
  encoding: ["a string", isText],
  sourceForm: oneOf("fixed", "free"),
  fixedLineLength: ["a whole number", (value) => Number.isInteger(value) && (value as number) >= 0],
  real8: FLAG,
  integer8: FLAG,
  save: FLAG,
  ignoreBadDirectives: FLAG,
  backslash: FLAG,
  strict: FLAG,
  runtimeChecks: FLAG,
  optimize: FLAG,
  skipPasses: TEXTS,
  dumpAfter: ["a string", isText],
  verify: FLAG,
  wasm: FLAG,
  format: FLAG,
  convert: oneOf("big-endian", "little-endian"),
  mpi: FLAG,
  library: FLAG,
  target: oneOf("node", "browser"),
};

export function checkOptions(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) throw new TypeError(`compile has no option '${name}'`);
    const [wanted, accepts] = RULES[name as keyof CompileOptions];
    if (value !== undefined && !accepts(value)) throw new TypeError(`the option '${name}' must be ${wanted}`);
  }
}
