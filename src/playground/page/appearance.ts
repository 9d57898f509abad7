// How the editors colour and wrap their text. The colours themselves are in code.css.
import { javascript } from "@codemirror/lang-javascript";
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { fortran } from "@codemirror/legacy-modes/mode/fortran";
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { formBySuffix } from "../../source/form";
import { isScript } from "../project";

/** CodeMirror's Fortran, which knows neither directives nor fixed form, and takes a backslash for an escape. */
function hpf(isFixed: boolean): Extension {
  function token(stream: StringStream, state: unknown): string | null {
    if (stream.sol()) {
      if (stream.match(/^(\s*!|[c*])hpf[$j][^!]*/i)) return "meta";
      if (stream.match(/^\s*#.*/)) return "keyword";
      if (isFixed && stream.match(/^[c*].*/i)) return "comment";
    }
    if (stream.match(/^('[^']*'?|"[^"]*"?)/)) return "string";
    if (stream.match(/^(extrinsic|elemental|while)\b/i)) return "keyword";
    return fortran.token(stream, state);
  }
  return StreamLanguage.define({ ...fortran, token, languageData: { commentTokens: { line: "!" } } });
}

const COLOURS = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.meta, class: "directive" },
    { tag: tags.comment, class: "comment" },
    { tag: tags.keyword, class: "keyword" },
    { tag: [tags.standard(tags.variableName), tags.typeName], class: "built-in" },
    { tag: tags.string, class: "string" },
    { tag: [tags.number, tags.bool], class: "number" },
  ]),
);

/** What is left of a long line goes under its start, a little further in. */
const HANGING_INDENTS = EditorView.decorations.compute(["doc"], ({ doc }) => {
  const lines = Array.from({ length: doc.lines }, (_, k) => doc.line(k + 1));
  const hanging = (text: string): Decoration =>
    Decoration.line({ attributes: { style: `--hang: ${text.search(/\S|$/) + 4}ch` } });
  return Decoration.set(lines.map(({ from, text }) => hanging(text).range(from)));
});

export function appearanceOf(name: string): Extension {
  return [
    ...[COLOURS, EditorView.lineWrapping, HANGING_INDENTS],
    isScript(name) ? javascript({ typescript: name.endsWith("ts") }) : hpf(formBySuffix(name) === "fixed"),
  ];
}
