// Prettier, with no more of it than TypeScript needs.
import * as babel from "prettier/plugins/babel";
import * as estree from "prettier/plugins/estree";
import { format } from "prettier/standalone";

export const PAGE_WIDTH = 120;

/** Indentation would push a statement that is nested deeper off the page, and make its text grow with the square. */
const DEEPEST_LAID_OUT = 60;
const KEEP = "// prettier-ignore\n";

function isTooDeep(statement: string): boolean {
  let [depth, deepest] = [0, 0];
  for (const [token] of statement.matchAll(/"(?:[^"\\]|\\.)*"|[()]/g)) {
    if (token === "(") deepest = Math.max(deepest, ++depth);
    else if (token === ")") depth--;
  }
  return depth === 0 && deepest > DEEPEST_LAID_OUT;
}

export async function layOut(text: string, printWidth = PAGE_WIDTH): Promise<string> {
  const guarded = text.replace(/^\w.{120,};$/gm, (line) => (isTooDeep(line) ? KEEP + line : line));
  const result = await format(guarded, { parser: "babel-ts", plugins: [babel, estree], printWidth });
  return guarded === text ? result : result.replace(new RegExp(`^ *${KEEP}`, "gm"), "");
}
