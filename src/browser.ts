// The compiler as a library, in a browser.
import type { Options, Result, Sources } from "./base/api";
import { compileOn } from "./driver/library";
import { BROWSER } from "./platforms/browser";

export function compile(sources: Sources, options?: Options): Promise<Result> {
  return compileOn(BROWSER, sources, options);
}
