/** The list of the user's models and the examples. On a narrow screen it is a drawer. */
import { type Example, EXAMPLES } from "virtual:catalogue";
import { button, element } from "../../../src/view/ui/dom.js";
import type { Kept } from "../work/store.js";
import { byId } from "./page.js";

export interface GalleryActions {
  create(): void;
  /** `key` is an example's name or a kept model's id. */
  open(key: string): void;
  remove(id: string): void;
}

/** What a first visit opens. It heads the list. */
export const FIRST_EXAMPLE = "plate-with-hole";

/** The headings of the examples, by physics and in order. */
const TOPICS: Record<string, string> = {
  elasticity: "Solids",
  poroelasticity: "Rock and fluid",
  multiphase: "Oil, gas and water",
  darcy: "Flow in rock",
  diffusion: "Heat and transport",
  stokes: "Viscous flow",
  system: "Your own equations",
};

const rank = ({ name, physics }: Example): number =>
  name === FIRST_EXAMPLE ? -1 : Object.keys(TOPICS).indexOf(physics);

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export class Gallery {
  private readonly root = byId("gallery");
  private readonly toggle = byId("gallery-toggle");
  private readonly mine = element("ul", { "aria-label": "Your models" });
  private shown = "";

  constructor(private readonly actions: GalleryActions) {
    const ordered = [...EXAMPLES].sort((a, b) => rank(a) - rank(b) || a.title.localeCompare(b.title));
    const examples = [...new Set(ordered.map(({ physics }) => physics))].map((physics) => {
      const cards = ordered
        .filter((example) => example.physics === physics)
        .map(({ name, title, description }) =>
          element("li", {}, this.card(name, title, element("span", { title: description }, description))),
        );
      return element("li", {}, element("h3", {}, TOPICS[physics] ?? physics), element("ul", {}, ...cards));
    });
    const create = button("New", "Begin a model", () => {
      this.slide(false);
      actions.create();
    });
    this.root.append(
      element("header", {}, element("h2", {}, "Your models"), create),
      this.mine,
      element(
        "p",
        { class: "muted" },
        "Edit an example, or drop a mesh here. Your work stays in this browser.",
      ),
      element("header", {}, element("h2", {}, "Examples")),
      element("ul", { "aria-label": "Examples" }, ...examples),
    );
    this.toggle.onclick = () => this.slide(!this.root.classList.contains("open"));
    this.root.onkeydown = ({ key }) => key === "Escape" && this.slide(false);
    document.querySelector("main")!.addEventListener("pointerdown", () => this.slide(false));
  }

  list(kept: readonly Kept[]): void {
    const rows = kept.map(({ id, title, changed }) => [id, title, WHEN.format(changed)]);
    // Rebuilding the list would take the focus from it.
    if (JSON.stringify(rows) === this.shown) return;
    this.shown = JSON.stringify(rows);
    this.mine.replaceChildren(
      ...rows.map(([id, title, when]) => {
        const remove = button("×", "Delete", () => this.actions.remove(id), `Delete ${title}`);
        return element("li", {}, this.card(id, title, element("span", {}, when)), remove);
      }),
    );
  }

  select(key: string | undefined): void {
    for (const card of this.root.querySelectorAll<HTMLElement>(".card")) {
      const isNew = card.dataset.key === key && card.ariaCurrent !== "true";
      card.ariaCurrent = String(card.dataset.key === key);
      if (isNew) this.reveal(card);
    }
  }

  /** `scrollIntoView` would move the page too, towards a drawer that is shut. */
  private reveal(card: HTMLElement): void {
    const [list, { top, bottom }] = [this.root, card].map((part) => part.getBoundingClientRect());
    if (top < list.top || bottom > list.bottom)
      this.root.scrollTop += (top + bottom - list.top - list.bottom) / 2;
  }

  private card(key: string, title: string, ...rest: HTMLElement[]): HTMLElement {
    const card = element(
      "button",
      { type: "button", class: "card", "data-key": key },
      element("b", {}, title),
      ...rest,
    );
    card.onclick = () => {
      this.slide(false);
      this.actions.open(key);
    };
    return card;
  }

  private slide(open: boolean): void {
    const wasOpen = this.root.classList.contains("open");
    if (wasOpen && this.root.contains(document.activeElement)) this.toggle.focus();
    this.root.classList.toggle("open", open);
    this.toggle.setAttribute("aria-expanded", String(open));
    if (open) this.root.querySelector("button")!.focus();
  }
}
