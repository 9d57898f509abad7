// The generated TypeScript, whose lines are linked to those of the Fortran.
import { standardKeymap } from "@codemirror/commands";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, Transaction } from "@codemirror/state";
import { Decoration, EditorView, keymap } from "@codemirror/view";
import type { Place } from "../../../runtime/parallel/places";
import type { TypeScriptModule } from "../../explain/listing";
import { byId } from "./elements";
import { appearanceOf } from "./appearance";

const CHOSEN = Decoration.line({ class: "chosen" });

/** CodeMirror would scroll the page too, and so take the editor out of sight on a phone. */
const SCROLLS_ALONE = EditorView.scrollHandler.of((view, { head }) => {
  if (view.hasFocus) return false;
  // This is called while CodeMirror lays the text out, when it may not be asked for a line's place.
  queueMicrotask(() => (view.scrollDOM.scrollTop = view.lineBlockAt(head).top - view.scrollDOM.clientHeight / 5));
  return true;
});

export class TypeScriptView {
  private readonly chosen = new Compartment();
  private readonly view: EditorView;
  /** By line, from 0. */
  private origins: (Place | undefined)[] = [];

  constructor(onChoose: (place: Place) => void) {
    const listener = EditorView.updateListener.of(({ state, transactions }) => {
      const origin = this.origins[state.doc.lineAt(state.selection.main.head).number - 1];
      // The editor answers by marking lines here, which cannot be done during an update.
      if (origin && transactions.some((step) => step.annotation(Transaction.userEvent)))
        queueMicrotask(() => onChoose(origin));
    });
    const extensions = [
      ...[EditorState.readOnly.of(true), appearanceOf(".ts"), keymap.of([...standardKeymap, ...searchKeymap])],
      EditorView.contentAttributes.of({ "aria-label": "The generated TypeScript", inputmode: "none" }),
      ...[SCROLLS_ALONE, this.chosen.of([]), listener],
    ];
    this.view = new EditorView({ parent: byId("typescript"), extensions });
  }

  show(modules: TypeScriptModule[]): void {
    const rows = modules.flatMap(({ name, lines, locations }) => [
      ...(modules.length > 1 ? [{ text: `// ---- ${name} ----`, location: undefined }] : []),
      ...lines.map((text, k) => ({ text, location: locations[k] })),
    ]);
    this.origins = rows.map(({ location }) => location && { file: location.file.path, line: location.line });
    const { scrollTop } = this.view.scrollDOM;
    const changes = { from: 0, to: this.view.state.doc.length, insert: rows.map(({ text }) => text).join("\n") };
    this.view.dispatch({ changes, effects: this.chosen.reconfigure([]) });
    this.view.scrollDOM.scrollTop = scrollTop;
  }

  /** Marks the lines that come from this place, and brings them into sight unless the reader is here. */
  choose({ file, line }: Place): void {
    const { view } = this;
    const starts = this.origins.flatMap((origin, k) =>
      origin?.file === file && origin.line === line ? view.state.doc.line(k + 1).from : [],
    );
    const marks = EditorView.decorations.of(Decoration.set(starts.map((start) => CHOSEN.range(start))));
    const scrolling = starts.length > 0 && !view.hasFocus ? [EditorView.scrollIntoView(starts[0])] : [];
    view.dispatch({ effects: [this.chosen.reconfigure(marks), ...scrolling] });
  }
}
