// Tells fixed form from free: by the suffix, unless the text is plainly the other.
import { messages } from "../base/catalogue";
import type { Diagnostics } from "../base/diagnostics";
import { isSequenceField } from "./cards";
import { type PhysicalLine, placeIn, type SourceForm } from "./lines";

/** A statement that starts in the label field, and that fixed form could not take for a comment. */
const STARTS_EARLY = /^(?:(?=.{1,4}[a-z]) *\d* +[a-z]|[abe-z])/i;
/** What free form could not take for a statement. */
const FIXED_COMMENT = /^(?:\*|c(?:[ \t]*$|[-*=+#.]{2}|hpf\$|[ \t]+[^=(%&:\s]))/i;
const FIXED_CONTINUATION = /^ {5}(?:[^\s\w!]|[1-9](?!\d*\s+[a-z]))/i;
/** These are likelier in fixed form, but might be free. */
const PERHAPS_FIXED = /^(?:c(?!ontains\s*$|all\s+\w+\s*(\(|$))|\t[1-9]| {5}[1-9]| {5}[a-z] )/i;

interface Evidence {
  fixed: PhysicalLine[];
  free: PhysicalLine[];
  leansFixed: boolean;
}

/** Quotes may have opened on the line before, so any `!` may be the one that starts the comment. */
function endsWithAmpersand(text: string): boolean {
  const parts = text.replace(/^\s*!hpf\$|^ {5}&/i, "").split("!");
  return (/['"]/.test(parts[0]) ? parts : [parts[0]]).some((part) => part.trimEnd().endsWith("&"));
}

function weigh(lines: PhysicalLine[]): Evidence {
  const evidence: Evidence = { fixed: [], free: [], leansFixed: false };
  let continued: string | undefined;
  let skipUntil: RegExp | undefined;
  for (const line of lines) {
    const { text } = line;
    const isContinued = continued !== undefined;
    // A line that starts with C may be a comment that happens to end with `&`.
    const continuesFreely = isContinued && !/^[cd]/i.test(continued!) && !/^(?: {5}\S|.hpf\$\S|[c*])/i.test(text);
    // The preprocessor's lines and comments are the same in both forms.
    if (!skipUntil && /^(?! {5}\S)\s*(#|\/\*)/.test(text) && !isContinued)
      skipUntil = /\/\*(?!.*\*\/)/.test(text) ? /\*\// : /^$|[^\\]$/;
    if (skipUntil) {
      if (skipUntil.test(text)) skipUntil = undefined;
      continue;
    }
    if (/^\s*(!(?!hpf\$)|#|$)/i.test(text)) continue;
    const isComment = !isContinued && FIXED_COMMENT.test(text);
    if (isComment || (!isContinued && (FIXED_CONTINUATION.test(text) || /^!hpf\$[^\s\w!]/i.test(text))))
      evidence.fixed.push(line);
    else if (STARTS_EARLY.test(text) || continuesFreely) evidence.free.push(line);
    else if (!isContinued && (PERHAPS_FIXED.test(text) || isSequenceField(line, 72))) evidence.leansFixed = true;
    continued = !isComment && endsWithAmpersand(text) ? text : undefined;
  }
  return evidence;
}

export function formBySuffix(path: string): SourceForm | undefined {
  return /\.(f|for|ftn|f77|fpp)$/i.test(path) ? "fixed" : /\.f(9[05]|0[38])$/i.test(path) ? "free" : undefined;
}

/** Settles the form of the lines' file. `expected` comes from its suffix, or from the file that includes it. */
export function settleForm(lines: PhysicalLine[], expected: SourceForm | undefined, diagnostics: Diagnostics): void {
  const evidence = weigh(lines);
  const lead = evidence.fixed.length - evidence.free.length;
  const byDefault = expected ?? (evidence.leansFixed && evidence.free.length === 0 ? "fixed" : "free");
  const form = lead > 0 ? "fixed" : lead < 0 ? "free" : byDefault;
  Object.assign(lines[0].file, { form, isFormSure: lead !== 0 || expected !== undefined });
  const other = form === "fixed" ? "free" : "fixed";
  if (evidence[other].length === 0) return;
  diagnostics.warning(placeIn(evidence[other][0]), messages.mixedSourceForms(other, form, evidence[form][0].line));
}
