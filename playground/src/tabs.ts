// The row of tabs that chooses a view.

import { byId } from "./dom";

export class Tabs<Name extends string> {
  #names: readonly Name[];
  #chosen: (name: Name) => void;
  current: Name;

  /** Each name is the id of a panel, and with `-tab` that of its tab. */
  constructor(names: readonly [Name, ...Name[]], chosen: (name: Name) => void) {
    this.#names = names;
    this.#chosen = chosen;
    this.current = names[0];
    names.forEach((name, index) => {
      const tab = byId(`${name}-tab`, HTMLButtonElement);
      tab.addEventListener("click", () => this.choose(name));
      tab.addEventListener("keydown", ({ key }) => {
        const distance = { ArrowLeft: names.length - 1, ArrowRight: 1 }[key];
        const neighbour = distance === undefined ? undefined : names[(index + distance) % names.length];
        if (neighbour !== undefined) {
          this.choose(neighbour);
          byId(`${neighbour}-tab`, HTMLButtonElement).focus();
        }
      });
    });
  }

  choose(chosen: Name): void {
    this.current = chosen;
    document.body.dataset.view = chosen;
    for (const name of this.#names) {
      const tab = byId(`${name}-tab`, HTMLButtonElement);
      tab.ariaSelected = `${name === chosen}`;
      tab.tabIndex = name === chosen ? 0 : -1;
      byId(name, HTMLElement).hidden = name !== chosen;
    }
    this.#chosen(chosen);
  }
}
