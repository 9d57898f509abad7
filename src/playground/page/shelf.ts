// The programs to choose from: the examples, and the edits that this browser keeps. Each program has an entry of its
// own in localStorage, so that neither another example nor a link takes the place of anyone's work.
import { type Project, projectFrom } from "../project";
import { byId, element, notify } from "./elements";

interface Example {
  id: string;
  title: string;
  project: Project;
}

/** The build puts the JSON here, from examples/index.json. */
declare const BUILT_EXAMPLES: string;
const EXAMPLES: Example[] = JSON.parse(BUILT_EXAMPLES);

const [DRAFT, LAST] = ["hpf2ts draft ", "hpf2ts last"];
/** The id of a link's program, until it is edited. */
const LINKED = "link";

/** Undefined if the browser refuses: storage may be full, or switched off. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

const exampleOf = (id: string): Example | undefined => EXAMPLES.find((example) => example.id === id);
const draftOf = (id: string): Project | undefined =>
  projectFrom(withStorage((storage) => JSON.parse(storage.getItem(DRAFT + id)!)));
const dropFragment = (): void => history.replaceState(null, "", location.pathname + location.search);

export class Shelf {
  private readonly menu = byId<HTMLSelectElement>("programs");
  private readonly reset = byId<HTMLButtonElement>("reset");
  private id = "";

  constructor(private readonly open: (project: Project) => void) {
    this.menu.onchange = () => this.choose(this.menu.value);
    this.reset.onclick = () => {
      if (!confirm("Discard your changes to this program?")) return;
      withStorage((storage) => storage.removeItem(DRAFT + this.id));
      this.choose(this.id);
    };
  }

  /** Opens what was open last time. */
  resume(): void {
    this.choose(withStorage((storage) => storage.getItem(LAST)) ?? "");
  }

  openLinked(project: Project): void {
    this.id = LINKED;
    this.list();
    this.open(project);
  }

  save(project: Project): void {
    if (this.id === LINKED) {
      this.id = `${LINKED} ${Date.now()}`;
      dropFragment();
    }
    const isSaved = withStorage((storage) => {
      storage.setItem(DRAFT + this.id, JSON.stringify(project));
      storage.setItem(LAST, this.id);
      return true;
    });
    if (!isSaved) notify("This browser does not keep your edits. Share makes a link that holds them.");
    if (this.reset.hidden) this.list();
  }

  private choose(id: string): void {
    const project = draftOf(id) ?? exampleOf(id)?.project;
    if (!project) return this.choose(EXAMPLES[0].id);
    this.id = id;
    withStorage((storage) => storage.setItem(LAST, id));
    dropFragment();
    this.list();
    this.open(project);
  }

  private list(): void {
    const keys = withStorage((storage) => Object.keys(storage)) ?? [];
    const drafts = keys.filter((key) => key.startsWith(DRAFT)).map((key) => key.slice(DRAFT.length));
    const entries = [
      ...EXAMPLES.map(({ id, title }) => [id, drafts.includes(id) ? `${title} (edited)` : title]),
      ...drafts
        .filter((id) => !exampleOf(id))
        .sort()
        .map((id) => [id, `${draftOf(id)?.files[0].name ?? id} (from a link, edited)`]),
      ...(this.id === LINKED ? [[LINKED, "From a link"]] : []),
    ];
    this.menu.replaceChildren(...entries.map(([value, textContent]) => element("option", { value, textContent })));
    this.menu.value = this.id;
    this.reset.hidden = !drafts.includes(this.id);
  }
}
