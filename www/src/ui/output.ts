/** The picture and the summary: of the model's mesh, or of the last result. */
import type { ResultData } from "../../../src/model/result.js";
import { formatCount } from "../../../src/runtime/wording.js";
import "../../../src/view/index.js";
import { figuresOf } from "../../../src/view/figures/index.js";
import { clipped, type TextTable } from "../../../src/view/report/markup.js";
import { summaryTables } from "../../../src/view/report/summary-tables.js";
import { element } from "../../../src/view/ui/dom.js";
import type { Inspection } from "../solver/tasks.js";
import { byId, sentence } from "./page.js";
import { counted } from "./status.js";

export type Preview = Required<NonNullable<Inspection["preview"]>>;

/** A result, with the text that it came from unless it was opened from files. */
export interface Solved {
  readonly result: ResultData;
  readonly text?: string;
}

const MOST_ROWS = 100;
const MOST_WARNINGS = 20;
const LONGEST_CELL = 200;

function tableOf({ title, header, rows }: TextTable): HTMLElement {
  const cell = (tag: "th" | "td", text: string, scope?: string): HTMLElement =>
    element(tag, scope ? { scope } : {}, clipped(String(text), LONGEST_CELL));
  const lines = rows
    .slice(0, MOST_ROWS)
    .map(([name, ...cells]) =>
      element("tr", {}, cell("th", name, "row"), ...cells.map((text) => cell("td", text))),
    );
  if (rows.length > MOST_ROWS)
    lines.push(element("tr", {}, cell("th", `and ${formatCount(rows.length - MOST_ROWS)} more`)));
  const head = (header ?? ["", ""]).map((name, column) => cell("th", column === 0 ? title : name, "col"));
  return element(
    "table",
    { class: header ? "numbers" : "words", "aria-label": title },
    element("thead", {}, element("tr", {}, ...head)),
    element("tbody", {}, ...lines),
  );
}

export class Output {
  readonly view = document.querySelector("porolith-view")!;
  preview?: Preview;
  solved?: Solved;
  private tab: "mesh" | "result" = "mesh";
  private isStale = false;

  constructor() {
    for (const tab of ["mesh", "result"] as const) byId(`show-${tab}`).onclick = () => this.show(tab);
  }

  clear(): void {
    this.preview = this.solved = undefined;
    this.show("mesh");
  }

  /** `atOnce` is false where a result is about to take its place. */
  setPreview(preview: Preview, atOnce: boolean): void {
    this.preview = preview;
    if (atOnce) this.show("mesh");
    else this.label();
  }

  setSolved(solved: Solved): void {
    const warnings = solved.result.summary.warnings.slice(0, MOST_WARNINGS);
    byId("tables").replaceChildren(
      ...warnings.map((warning) => element("p", { class: "warning" }, sentence(warning))),
      ...summaryTables(solved.result)
        .filter(({ rows }) => rows.length > 0)
        .map(tableOf),
    );
    const figures = figuresOf(solved.result).map(({ text }) =>
      document.createRange().createContextualFragment(text),
    );
    byId("figures").replaceChildren(...figures);
    this.solved = solved;
    this.show("result");
  }

  /** Whether the model has changed since its result. */
  set stale(stale: boolean) {
    this.isStale = stale;
    this.label();
  }

  /** Shows the mesh, if there is nothing better. */
  fill(): void {
    if (!this.solved) this.show("mesh");
  }

  private show(tab: "mesh" | "result"): void {
    const { view, preview, solved } = this;
    this.tab = tab;
    this.label();
    if (tab === "result" && view.result !== solved?.result) view.result = solved?.result;
    if (tab === "mesh" && (view.result || view.mesh !== preview?.mesh)) view.mesh = preview?.mesh;
  }

  private label(): void {
    const { tab, preview, solved } = this;
    for (const [name, content] of [
      ["mesh", preview],
      ["result", solved],
    ] as const) {
      const button = byId<HTMLButtonElement>(`show-${name}`);
      button.disabled = !content;
      button.setAttribute("aria-pressed", String(name === tab && !button.disabled));
    }
    byId("summary").hidden = tab !== "result";
    byId("study").hidden = tab !== "result" || byId("figures").childElementCount === 0;
    byId("stale").hidden = !(tab === "result" && this.isStale);
    const mesh = tab === "result" ? solved?.result.summary.mesh : preview?.summary;
    byId("caption").textContent = mesh
      ? `${mesh.dim}D${mesh.dim > 3 ? ", in section" : ""} · ${counted(mesh.cells, "cell")} · ${counted(mesh.points, "point")}`
      : "";
  }
}
