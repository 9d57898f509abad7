// Small helpers for the page's elements.

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), properties);
}

/** A line under the toolbar, for trouble that is not the program's. Empty text hides it. */
export function notify(text: string): void {
  byId("notice").textContent = text;
}

/** Makes the buttons of a tab list show the panels that they control. Arrow keys move among them. */
export function workTabs(list: HTMLElement, onChange: () => void): void {
  const tabs = Array.from(list.querySelectorAll("button"));
  function select(chosen: HTMLElement): void {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute("aria-controls")!).hidden = tab !== chosen;
    }
  }
  tabs.forEach((tab, k) => {
    tab.onclick = () => {
      select(tab);
      onChange();
    };
    tab.onkeydown = ({ key }) => {
      const next = { ArrowLeft: k - 1, ArrowRight: (k + 1) % tabs.length, Home: 0, End: -1 }[key];
      if (next === undefined) return;
      tabs.at(next)!.focus();
      tabs.at(next)!.click();
    };
  });
  select(tabs[0]);
}
