// The script of the report's page.
import { drawOwners } from "./pictures";

const byId = <T extends HTMLElement>(id: string): T | null => document.getElementById(id) as T | null;
const all = <T extends HTMLElement>(selector: string): T[] => [...document.querySelectorAll<T>(selector)];

function showPictures(count: HTMLInputElement, slider: HTMLInputElement): void {
  const draw = (): void => {
    if (!count.checkValidity() || count.value === "") return;
    slider.value = count.value;
    drawOwners(count.valueAsNumber);
  };
  count.oninput = draw;
  slider.oninput = () => {
    count.value = slider.value;
    draw();
  };
  draw();
}

/** Choosing a line on either side shows what it stands for on the other. */
function linkListings(fortran: HTMLElement, typescript: HTMLElement): void {
  const linesFrom = (row: Element): HTMLElement[] => all(`#typescript [data-from="${row.id}"]`);
  const files = byId<HTMLSelectElement>("files");
  let chosen: Element | undefined;

  function reveal(line: HTMLElement | undefined): void {
    // Twice, because lines out of sight have no true size until they have been near.
    const scroll = (): void => {
      if (line)
        typescript.scrollTop +=
          line.getBoundingClientRect().top - typescript.getBoundingClientRect().top - typescript.clientHeight / 4;
    };
    scroll();
    requestAnimationFrame(() => requestAnimationFrame(scroll));
  }

  function choose(row: Element): void {
    for (const old of all(".chosen")) old.classList.remove("chosen");
    for (const line of [row, ...linesFrom(row)]) line.classList.add("chosen");
    chosen = row;
  }

  function go(row: Element | null | undefined, scrolls: boolean): void {
    if (!row?.classList.contains("row")) return;
    choose(row);
    if (scrolls) row.scrollIntoView({ block: "center" });
    reveal(linesFrom(row)[0]);
  }

  fortran.onclick = ({ target }) => go((target as Element).closest(".row"), false);
  typescript.onclick = ({ target }) => {
    const row = byId((target as HTMLElement).dataset.from ?? "");
    if (!row) return;
    choose(row);
    row.scrollIntoView({ block: "center" });
  };
  const followAddress = (): void => go(byId(location.hash.slice(1)), true);
  window.onhashchange = followAddress;
  followAddress();

  // The TypeScript keeps up with the reader once the chosen line is out of sight.
  window.onscrollend = () => {
    const seen = document.elementFromPoint(fortran.offsetLeft + 1, innerHeight / 4)?.closest(".row");
    if (!seen) return;
    if (files) files.value = seen.closest("section")!.querySelector(".row")!.id;
    const place = chosen?.getBoundingClientRect();
    if (place && place.bottom > 0 && place.top < innerHeight) return;
    const next = all(".row.translated").find(
      (row) => !(row.compareDocumentPosition(seen) & Node.DOCUMENT_POSITION_FOLLOWING),
    );
    if (next) reveal(linesFrom(next)[0]);
  };

  for (const button of all("button[data-kind]")) {
    button.onclick = ({ shiftKey }) => {
      const rows = all(`.row:has(.note.${button.dataset.kind})`);
      if (shiftKey) rows.reverse();
      const side = shiftKey ? Node.DOCUMENT_POSITION_PRECEDING : Node.DOCUMENT_POSITION_FOLLOWING;
      go(rows.find((row) => chosen && chosen.compareDocumentPosition(row) & side) ?? rows[0], true);
    };
  }

  files?.addEventListener("change", () => byId(files.value)?.closest("section")!.scrollIntoView());
}

const count = byId<HTMLInputElement>("count");
if (count) showPictures(count, byId("slider")!);
linkListings(byId("fortran")!, byId("typescript")!);
