// Makes each statement of a program's scripts note its Fortran line as it begins, so that the page can sample the time
// by line. No line of a script moves, and so its source map still holds.
import { decode } from "@jridgewell/sourcemap-codec";
import { parse, type Statement } from "acorn";
import { simple } from "acorn-walk";
import type { Place } from "../../../runtime/parallel/places";
import type { Runnable } from "../protocol";

/** No Fortran name has this letter. */
const CELL = "π";
const IMPORT = `import { place as ${CELL} } from "../../preamble.js"; `;

function statementsInBlocks(script: string): Statement[] {
  const lists: Statement[][] = [];
  simple(parse(script, { ecmaVersion: "latest", sourceType: "module", locations: true }), {
    BlockStatement: ({ body }) => lists.push(body),
    SwitchCase: ({ consequent }) => lists.push(consequent),
  });
  return lists.flat().sort((a, b) => a.start - b.start);
}

function marked(script: string, map: string, numberOf: (place: Place) => number): string {
  const { sources, mappings } = JSON.parse(map) as { sources: string[]; mappings: string };
  const lines = decode(mappings);
  let [text, copied] = ["", 0];
  for (const { start, loc } of statementsInBlocks(script)) {
    const [, source, line] = lines[loc!.start.line - 1]?.[0] ?? [];
    if (source === undefined) continue;
    text += `${script.slice(copied, start)}${CELL}[0] = ${numberOf({ file: sources[source], line: line! + 1 })}; `;
    copied = start;
  }
  return text + script.slice(copied);
}

/** `built` are the files of a build for browsers. */
export function withLineMarks(built: Map<string, string>): Runnable {
  const places: Place[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (place: Place): number => {
    const key = `${place.line} ${place.file}`;
    if (!numbers.has(key)) numbers.set(key, places.push(place));
    return numbers.get(key)!;
  };
  const files = new Map([...built].filter(([name]) => /\.js(\.map)?$/.test(name)));
  for (const [name, script] of files) {
    const map = files.get(`${name}.map`);
    if (map || name === "main.js") files.set(name, IMPORT + (map ? marked(script, map, numberOf) : script));
  }
  return { files, places };
}
