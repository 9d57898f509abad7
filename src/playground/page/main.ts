// The playground's page: it ties the editor to the compiler, and the buttons to a run.
import { counted, duration } from "../../explain/figures";
import { drawOwners } from "../../explain/page/pictures";
import { isScript, MOST_PROCESSORS, type Project } from "../project";
import { Compiler } from "./compiler";
import { Editor } from "./editor";
import { byId, notify, workTabs } from "./elements";
import { placeOfLink, showFindings, showProfile } from "./findings";
import { prepareToRun } from "./hosting";
import { fragmentFor, holdsProject, projectIn } from "./links";
import { Output } from "./output";
import { type Ending, run } from "./runner";
import { Shelf } from "./shelf";
import { TypeScriptView } from "./typescript";

const TYPING_MILLISECONDS = 200;

const [count, checks] = [byId<HTMLSelectElement>("processors"), byId<HTMLInputElement>("checks")];
const input = byId<HTMLTextAreaElement>("input");
const [runButton, stopButton] = [byId<HTMLButtonElement>("run-button"), byId<HTMLButtonElement>("stop-button")];

const editor = new Editor(edited, followCursor);
const typescript = new TypeScriptView((place) => editor.goTo(place));
const output = new Output();
const shelf = new Shelf(open);
const compiler = new Compiler((loaded) => {
  byId<HTMLProgressElement>("progress").value = loaded;
  byId("loading").hidden = loaded === 1;
});
const canRun = prepareToRun();
let [translating, running] = [new AbortController(), new AbortController()];

function project(): Project {
  return { files: editor.files, processors: Number(count.value), input: input.value, runtimeChecks: checks.checked };
}

function say(status: string): void {
  byId("status").textContent = status;
}

function followCursor(): void {
  typescript.choose(editor.cursor);
}

/** What is shown of an earlier text stays, faded, until this one translates. */
async function translate(delay: number): Promise<void> {
  translating.abort();
  const { signal } = (translating = new AbortController());
  const findings = byId("findings");
  findings.setAttribute("aria-busy", "true");
  await new Promise((resolve) => setTimeout(resolve, delay));
  const view = await compiler.ask("view", project(), signal).catch((error: Error) => notify(error.message));
  if (!view) return;
  editor.showProblems(view.diagnostics);
  findings.classList.toggle("outdated", !view.translation);
  if (view.translation) {
    typescript.show(view.translation.modules);
    showFindings(editor.files, view.translation, Number(count.value));
    followCursor();
  }
  findings.setAttribute("aria-busy", "false");
}

function edited(): void {
  shelf.save(project());
  void translate(TYPING_MILLISECONDS);
}

function open({ files, processors, input: text, runtimeChecks }: Project): void {
  stop("");
  output.clear();
  showProfile(files, undefined);
  [count.value, input.value, checks.checked] = [String(processors), text, runtimeChecks];
  byId<HTMLDetailsElement>("input-box").open = text !== "";
  editor.open(files);
  byId("findings").classList.add("outdated");
  void translate(0);
}

function stop(status: string): void {
  running.abort();
  output.show();
  if (document.activeElement === stopButton) runButton.focus();
  stopButton.disabled = true;
  say(status);
}

function summary({ status, processors, run }: Ending): string {
  const messages = run?.processors.reduce((sum, figures) => sum + figures.messages, 0) ?? 0;
  const cost = run ? `: ${duration(run.seconds)}, ${counted(messages, "message")}` : "";
  return `${status === 0 ? "Finished" : `Ended with status ${status}`} on ${counted(processors, "processor")}${cost}`;
}

async function start(): Promise<void> {
  stop("Compiling…");
  const { signal } = (running = new AbortController());
  const program = project();
  stopButton.disabled = false;
  output.clear();
  showProfile(program.files, undefined);
  byId("console").scrollIntoView({ block: "nearest" });
  try {
    await canRun;
    const built = await compiler.ask("build", program, signal);
    if (!built) return;
    if (!built.program) {
      output.write(built.report, "stderr");
      return stop("Not run, because of errors");
    }
    say("Running…");
    const ending = await run(built.program, program, output, signal);
    if (signal.aborted) return;
    showProfile(program.files, ending.run);
    stop(summary(ending));
  } catch (error) {
    if (signal.aborted) return;
    output.write(`${(error as Error).message}\n`, "stderr");
    stop("Failed");
  }
}

async function followAddress(): Promise<void> {
  if (!holdsProject(location.hash)) return shelf.resume();
  const linked = await projectIn(location.hash);
  if (linked) shelf.openLinked(linked);
  else shelf.resume();
  const hasScript = linked?.files.some(({ name }) => isScript(name));
  const caution = hasScript ? "This link's program has JavaScript of its own. Nothing runs until you press Run." : "";
  notify(linked ? caution : "This link is damaged or incomplete, so its program cannot be shown.");
}

async function share(): Promise<void> {
  const [field, outcome] = [byId<HTMLInputElement>("link"), byId("copied")];
  field.value = new URL(await fragmentFor(project()), location.href).href;
  byId<HTMLDialogElement>("share").showModal();
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    outcome.textContent = "It has been copied.";
  } catch {
    outcome.textContent = "";
  }
}

for (let k = 1; k <= MOST_PROCESSORS; k++) count.add(new Option(String(k)));
count.onchange = () => {
  shelf.save(project());
  drawOwners(Number(count.value));
};
input.oninput = () => shelf.save(project());
checks.onchange = edited;
runButton.onclick = start;
stopButton.onclick = () => stop("Stopped");
byId("share-button").onclick = share;
byId("programs").addEventListener("change", () => notify(""));
for (const button of Array.from(document.querySelectorAll<HTMLElement>("dialog .close")))
  button.onclick = () => button.closest("dialog")!.close();
workTabs(byId("tabs"), followCursor);

// The report's links lead into the editor here, and the address is kept for programs.
byId("findings").onclick = (event) => {
  const anchor = (event.target as Element).closest("a");
  if (!anchor) return;
  event.preventDefault();
  const place = placeOfLink(anchor, editor.files);
  if (place) editor.goTo(place);
  editor.focus();
};

onkeydown = (event) => {
  const button = (event.ctrlKey || event.metaKey) && { Enter: runButton, ".": stopButton }[event.key];
  if (!button) return;
  event.preventDefault();
  button.click();
};
onhashchange = followAddress;
canRun.catch((error: Error) => notify(error.message));
void followAddress();
