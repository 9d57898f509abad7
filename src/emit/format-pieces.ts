// Prettier takes most of a build's time, so threads share the pieces of a large program between them.
import * as babel from "prettier/plugins/babel";
import * as estree from "prettier/plugins/estree";
import { format } from "prettier/standalone";

export interface Pieces {
  texts: string[];
  /** How many have been taken, in memory that the threads share. */
  taken: Int32Array;
}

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

export async function layOut(text: string): Promise<string> {
  const guarded = text.replace(/^\w.{120,};$/gm, (line) => (isTooDeep(line) ? KEEP + line : line));
  const result = await format(guarded, { parser: "babel-ts", plugins: [babel, estree], printWidth: 120 });
  return guarded === text ? result : result.replace(new RegExp(`^ *${KEEP}`, "gm"), "");
}

/** Takes pieces until none is left. */
export async function layOutPieces(
  { texts, taken }: Pieces,
  done: (index: number, text: string) => void,
): Promise<void> {
  for (let index; (index = Atomics.add(taken, 0, 1)) < texts.length;) done(index, await layOut(texts[index]));
}
