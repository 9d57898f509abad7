// Prettier takes most of a build's time, so threads share the pieces of a large program between them.
import * as babel from "prettier/plugins/babel";
import * as estree from "prettier/plugins/estree";
import { format } from "prettier/standalone";

export interface Pieces {
  texts: string[];
  /** How many have been taken, in memory that the threads share. */
  taken: Int32Array;
}

export function layOut(text: string): Promise<string> {
  return format(text, { parser: "babel-ts", plugins: [babel, estree], printWidth: 120 });
}

/** Takes pieces until none is left. */
export async function layOutPieces(
  { texts, taken }: Pieces,
  done: (index: number, text: string) => void,
): Promise<void> {
  for (let index; (index = Atomics.add(taken, 0, 1)) < texts.length;) done(index, await layOut(texts[index]));
}
