// The fields of a fixed-form line.
import { displayWidth, isAscii, utf8Of } from "./encoding";
import type { PhysicalLine, SourceForm } from "./lines";

const SENTINEL = { fixed: /^(?:[c*]|[ \t]*!)hpf[$j]/i, free: /^[ \t]*!hpf[$j]/i };

export const sentinelOf = (text: string, form: SourceForm): string | undefined => text.match(SENTINEL[form])?.[0];

/** In fixed form a debugging line, with D in column 1, is a comment too, and `!` in column 6 is a continuation mark. */
export function isComment(text: string, form: SourceForm): boolean {
  const pattern = form === "free" ? /^[ \t\f]*(!|$)/ : /^(?:[cd*]|(?! {5}!)[ \t\f]*(!|$))/i;
  return pattern.test(text) && !sentinelOf(text, form);
}

export interface Card {
  label: string;
  /** Column 6, unless it is blank or zero. */
  mark: string;
  /** The indices at which the statement field starts and ends. The line may be shorter. */
  from: number;
  end: number;
}

/** In UTF-8 a line is as long as it looks, so that recoding a file moves nothing past the edge. */
function edgeOf({ text, file }: PhysicalLine, columns: number): number {
  if (text.length <= columns || !file.encoding.isUtf8 || isAscii(text)) return columns;
  let [bytes, left] = [0, columns];
  for (const character of file.encoding.legible(text)) {
    if (left <= 0) break;
    left -= displayWidth(character);
    bytes += utf8Of(character).length;
  }
  return bytes + Math.max(left, 0);
}

export function cardOf(line: PhysicalLine, width: number): Card {
  const { text, growth = 0 } = line;
  const sentinel = sentinelOf(text, "fixed");
  // A tab in the label field stands for the columns up to 6, or up to 5 before a continuation digit.
  const tabbed = sentinel ? null : text.match(/^([ \d]{0,5})\t([1-9]?)/);
  const from = tabbed ? tabbed[0].length : (sentinel?.length ?? 5) + 1;
  return {
    label: sentinel ? "" : (tabbed?.[1] ?? text.slice(0, 5)).replaceAll(" ", ""),
    mark: (tabbed ? tabbed[2] : (text[from - 1] ?? "")).replace(/[ \t0]/, ""),
    from,
    end: edgeOf(line, (tabbed ? from - 6 : 0) + width + growth),
  };
}

/** Whether the text after `end` is a card's sequence number, and not code that ran over the edge. */
export function isSequenceField({ text, file }: PhysicalLine, end: number): boolean {
  const field = text.slice(end).trimEnd();
  if (file.isNumbered) return /^[\w$. /-]{1,8}$/.test(field);
  return text[end - 1] === " " && /^[\w ]{5}\d{3}$/.test(field);
}
