// Takes printed code apart into statements that can be laid out one by one. The printer begins each on a new line.

/** Stands in a statement's text for a run of statements within it. */
export const HOLE = "$hole;";

export interface Outlined {
  text: string;
  /** What each hole stands for. */
  runs: Run[];
  /** The jump that ends it. That cannot be parsed away from its loop, so a name of its width stands in the text. */
  jump?: string;
}

/** A string is a line that needs no layout: a comment, a jump, or a blank. */
export type Run = (Outlined | string)[];

const JUMP = /^(?:break|continue)(?: [\w$]+)?;$/;
const CASE = /^(?:case .*|default): ?(?:\{)?$/;
const CLASS = /^(?:export )?class /;
const GUARDED_JUMP = /(?<=\) )(?:break|continue)(?: [\w$]+)?;$/;

const isComment = (line: string): boolean => line.startsWith("//");
const isCode = (item: Run[number]): boolean => typeof item !== "string" || JUMP.test(item);
const isStatement = (item: Run[number]): boolean =>
  typeof item === "string" || (/[;}]$/.test(item.text) && !/^(?:case |default:)/.test(item.text));

/** Without blank lines at its ends, or two in a row. */
function tidied(run: Run): Run {
  const last = run.findLastIndex((item) => item !== "");
  return run.filter((item, k) => k <= last && (item !== "" || (k > 0 && run[k - 1] !== "")));
}

/** Adds the contents of a pair of braces to `outer`. What is not a statement, such as a member, stays in its text. */
function enclose(outer: Outlined, items: Run, holdsStatements: boolean): void {
  const keep = (item: Run[number]): void => {
    outer.text += `\n${typeof item === "string" ? item : item.text}`;
    if (typeof item !== "string") outer.runs.push(...item.runs);
  };
  for (let from = 0, to = 0; from < items.length; from = ++to) {
    while (holdsStatements && to < items.length && isStatement(items[to])) to++;
    const run = items.slice(from, to);
    if (run.some(isCode)) keep({ text: HOLE, runs: [tidied(run)] });
    else run.forEach(keep);
    if (to < items.length) keep(items[to]);
  }
}

export function outline(text: string): Run {
  const open: { statement: Outlined; opener: string; siblings: Run }[] = [];
  let items: Run = [];
  for (const indented of text.split("\n")) {
    const line = indented.trim();
    if (line === "" || isComment(line) || JUMP.test(line)) {
      items.push(line);
      continue;
    }
    const jump = line.startsWith("if ") ? GUARDED_JUMP.exec(line)?.[0] : undefined;
    const code = jump ? `${line.slice(0, -jump.length)}${"j".repeat(jump.length - 1)};` : line;
    let statement: Outlined = { text: code, runs: [], jump };
    if (code.startsWith("}")) {
      const { statement: outer, opener, siblings } = open.pop()!;
      const isBlock = !CLASS.test(opener) && items.every((item) => isStatement(item) || isLabel(item));
      enclose(outer, items, isBlock);
      outer.text += `\n${code}`;
      [statement, items] = [outer, siblings];
    } else {
      items.push(statement);
    }
    if (code.endsWith("{")) {
      open.push({ statement, opener: code, siblings: items });
      items = [];
    }
  }
  return tidied(items);
}

const isLabel = (item: Run[number]): boolean => typeof item !== "string" && CASE.test(item.text.split("\n", 1)[0]);
