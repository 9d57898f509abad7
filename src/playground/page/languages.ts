// How the editors colour their text. The colours themselves are in style.css.
import { javascript } from "@codemirror/lang-javascript";
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { fortran } from "@codemirror/legacy-modes/mode/fortran";
import type { Extension } from "@codemirror/state";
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

export function languageOf(name: string): Extension {
  return [
    COLOURS,
    isScript(name) ? javascript({ typescript: name.endsWith("ts") }) : hpf(formBySuffix(name) === "fixed"),
  ];
}
