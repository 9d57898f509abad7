// Cuts the text of each procedure out of a finished module, at the places that the printer reported.
import type { Procedure } from "../../spmd/ir";
import { type FunctionSpan, wordOffsets } from "./source-marks";

/** Where each line begins, and where one more would. */
function lineStarts(text: string): number[] {
  const starts = [0];
  for (const line of text.split("\n")) starts.push(starts.at(-1)! + line.length + 1);
  return starts;
}

/**
 * The JavaScript of the procedures, as `String(procedure)` will give it. It lies on the lines that the TypeScript does,
 * and no type stands before a function on its first line, nor after it on its last. A kernel is an arrow function, whose
 * first line has no type after its start. `spans` are in the order of the text.
 */
export function functionTexts(
  spans: FunctionSpan[],
  { typescript, javascript }: { typescript: string; javascript: string },
): [Procedure, string][] {
  if (spans.length === 0) return [];
  const words = wordOffsets(typescript);
  const [typed, plain] = [typescript, javascript].map(lineStarts);
  let line = 0;
  return spans.map(({ procedure, wordsFromStart, wordsAfter, closingBraces }) => {
    const first = words.length - wordsFromStart;
    const start = procedure.kernel
      ? typescript.lastIndexOf("(", words[first])
      : words[typescript.startsWith("export ", words[first]) ? first + 1 : first];
    let end = words[words.length - wordsAfter - 1];
    for (let k = 0; k < closingBraces; k++) end = typescript.indexOf("}", end) + 1;
    while (typed[line + 1] <= start) line++;
    let last = line;
    while (typed[last + 1] <= end) last++;
    const from = procedure.kernel ? plain[line + 1] - (typed[line + 1] - start) : plain[line] + (start - typed[line]);
    const text = javascript.slice(from, plain[last + 1] - (typed[last + 1] - end));
    if (!text.startsWith(procedure.kernel ? "(" : "function") || !text.endsWith("}"))
      throw new Error(`'${procedure.name}' is not where the printer put it`);
    return [procedure, text];
  });
}
