// The editor, with a button for each file and the list of problems.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import type { Place } from "../../../runtime/parallel/places";
import type { PlainDiagnostic, PlainMessage } from "../../base/plain-diagnostic";
import { isFileName, type ProjectFile } from "../project";
import { byId, element } from "./elements";
import { appearanceOf } from "./appearance";

const MOST_PROBLEMS = 50;

/** Tab is left to move the focus, and Mod-Enter to run the program. */
const KEYS = [
  { key: "Mod-Enter", run: () => true },
  ...defaultKeymap,
  ...historyKeymap,
  ...searchKeymap,
  ...lintKeymap,
];

const located = ({ file, line, message }: PlainMessage): string => (file ? `${file}:${line}: ${message}` : message);

function rangeOf(text: Text, line: number, column: number): { from: number; to: number } {
  const whole = text.line(Math.min(line, text.lines));
  const start = Math.max(0, Math.min(column - 1, whole.length - 1));
  const [word] = /^(\w+|.?)/.exec(whole.text.slice(start))!;
  return { from: whole.from + start, to: whole.from + start + word.length };
}

export class Editor {
  private readonly view = new EditorView({ parent: byId("editor") });
  /** By file. Each has its own history and cursor. */
  private readonly states = new Map<string, EditorState>();
  private shown = "";
  private problems: PlainDiagnostic[] = [];

  constructor(
    private readonly onEdit: () => void,
    private readonly onMove: () => void,
  ) {
    this.offerNewFiles();
    byId("remove-file").onclick = () => {
      if (this.view.state.doc.length > 0 && !confirm(`Remove ${this.shown}?`)) return;
      this.states.delete(this.shown);
      this.listFiles([...this.states.keys()][0]);
      this.view.focus();
      onEdit();
    };
  }

  get files(): ProjectFile[] {
    return [...this.states].map(([name, { doc }]) => ({ name, text: doc.toString() }));
  }

  get cursor(): Place {
    const { doc, selection } = this.view.state;
    return { file: this.shown, line: doc.lineAt(selection.main.head).number };
  }

  open(files: ProjectFile[]): void {
    this.states.clear();
    for (const file of files) this.add(file);
    this.listFiles(files[0].name);
    this.showProblems([]);
  }

  /** Moves the cursor, if the file is one of the project's. */
  goTo({ file, line }: Place, column = 1): void {
    if (!this.states.has(file)) return;
    if (file !== this.shown) this.show(file);
    const { from } = rangeOf(this.view.state.doc, line, column);
    this.view.dispatch({ selection: { anchor: from }, scrollIntoView: true });
  }

  focus(): void {
    this.view.focus();
  }

  showProblems(problems: PlainDiagnostic[]): void {
    this.problems = problems.slice(0, MOST_PROBLEMS);
    const buttons = this.problems.map((problem) => {
      const { file = "", line = 1, column, severity } = problem;
      const button = element("button", { className: severity });
      button.append(element("b", { textContent: severity }), ` ${located(problem)}`);
      button.onclick = () => {
        this.goTo({ file, line }, column);
        this.focus();
      };
      return button;
    });
    byId("problems").replaceChildren(...buttons);
    if (problems.length > MOST_PROBLEMS) byId("problems").append(`${problems.length - MOST_PROBLEMS} more follow`);
    this.markProblems();
  }

  private markProblems(): void {
    const { state } = this.view;
    const marks = this.problems
      .filter(({ file }) => file === this.shown)
      .map(({ line, column, severity, message, notes }): Diagnostic => ({
        ...rangeOf(state.doc, line!, column!),
        severity,
        message: [message, ...notes.map(located)].join("\n"),
      }));
    this.view.dispatch(setDiagnostics(state, marks));
  }

  private add({ name, text }: ProjectFile): void {
    const listener = EditorView.updateListener.of(({ state, docChanged, selectionSet, transactions }) => {
      if (transactions.length > 0) this.states.set(name, state);
      if (docChanged) this.onEdit();
      else if (selectionSet) this.onMove();
    });
    const extensions = [
      ...[lintGutter(), lineNumbers(), highlightActiveLine(), bracketMatching(), history(), keymap.of(KEYS)],
      ...[appearanceOf(name), EditorView.contentAttributes.of({ "aria-label": `The text of ${name}` }), listener],
    ];
    this.states.set(name, EditorState.create({ doc: text, extensions }));
  }

  private show(name: string): void {
    this.shown = name;
    this.view.setState(this.states.get(name)!);
    for (const button of Array.from(byId("files").children))
      button.setAttribute("aria-pressed", String(button.textContent === name));
    this.markProblems();
  }

  private listFiles(chosen: string): void {
    const names = [...this.states.keys()];
    byId("files").replaceChildren(
      ...names.map((name) => element("button", { textContent: name, onclick: () => this.show(name) })),
    );
    byId("remove-file").hidden = names.length === 1;
    this.show(chosen);
  }

  private offerNewFiles(): void {
    const [dialog, field] = [byId<HTMLDialogElement>("new-file"), byId<HTMLInputElement>("file-name")];
    byId("add-file").onclick = () => {
      field.value = "";
      dialog.showModal();
    };
    field.oninput = () =>
      field.setCustomValidity(
        this.states.has(field.value)
          ? "There is such a file already."
          : isFileName(field.value)
            ? ""
            : "Give a name without a folder.",
      );
    dialog.onsubmit = () => {
      dialog.close();
      this.add({ name: field.value, text: "" });
      this.listFiles(field.value);
      this.focus();
      this.onEdit();
    };
  }
}
