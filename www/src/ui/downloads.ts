/** The Download menu. */
import { writeCsv } from "../../../src/formats/csv.js";
import { type VectorTable, writeSmspec, writeUnsmry } from "../../../src/formats/eclipse/write-summary.js";
import type { ResultData, Table } from "../../../src/model/result.js";
import { element } from "../../../src/view/ui/dom.js";
import { stem, type Work } from "../work/work.js";
import type { Output } from "./output.js";
import { byId, notifyFailure } from "./page.js";

type Content = string | Uint8Array | Blob;

interface Download {
  readonly label: string;
  /** What follows the model's name. */
  readonly ending: string;
  make(): Content | Promise<Content>;
}

const MOST_LINES = 20;
const KEPT_MILLISECONDS = 60_000;

/** The writers are large, and so are fetched when they are first wanted. */
const writers = (): Promise<typeof import("./writers.js")> => import("./writers.js");

function csvOf(label: string, name: string, { header, rows }: Table): Download {
  return { label, ending: `-${name}.csv`, make: () => writeCsv(header, rows) };
}

function ofVectors(vectors: VectorTable): Download[] {
  return [
    csvOf("Vectors", "vectors", vectors),
    { label: "Names of the vectors", ending: ".SMSPEC", make: () => writeSmspec(vectors) },
    { label: "Values of the vectors", ending: ".UNSMRY", make: () => writeUnsmry(vectors) },
  ];
}

function ofResult(result: ResultData, title: string, modelText?: string): Download[] {
  const { frames, probes, lines, summary } = result;
  const kind = result.faults ? "faults" : result.fractures && "fractures";
  const surfaces = {
    label: `Fields of the ${kind}`,
    ending: `-${kind}.vtu`,
    make: async () => (await writers()).surfacesVtu(result),
  };
  const series = {
    label: "Fields at every time",
    ending: ".zip",
    make: async () => (await writers()).seriesZip(result),
  };
  return [
    {
      label: "Report",
      ending: ".html",
      make: async () => (await writers()).renderReport(result, { title, modelText }),
    },
    { label: "Fields", ending: ".vtu", make: async () => (await writers()).frameVtu(result, frames.at(-1)!) },
    ...(kind ? [surfaces] : []),
    ...(frames.length > 1 ? [series] : []),
    ...(probes.header.length > 1 ? [csvOf("Probes", "probes", probes)] : []),
    ...(result.vectors ? ofVectors(result.vectors) : []),
    ...Object.entries(lines)
      .slice(0, MOST_LINES)
      .map(([name, table]) => csvOf(`Line ${name}`, `line-${name}`, table)),
    { label: "Summary", ending: "-summary.json", make: () => `${JSON.stringify(summary, null, 2)}\n` },
  ];
}

async function save(name: string, { ending, make }: Download): Promise<void> {
  const href = URL.createObjectURL(
    new Blob([(await make()) as BlobPart], { type: "application/octet-stream" }),
  );
  element("a", { href, download: name + ending }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLISECONDS);
}

function offered({ solved, view }: Output, work: Work | undefined): Download[] {
  return [
    ...(solved ? ofResult(solved.result, work?.title ?? "Result", solved.text) : []),
    ...(view.mesh ? [{ label: "Picture", ending: ".png", make: () => view.toPng() }] : []),
    ...(work
      ? [{ label: "Model", ending: /\.json$/i.test(work.name) ? ".json" : ".yaml", make: () => work.text }]
      : []),
  ];
}

export function offerDownloads(output: Output, current: () => Work | undefined): void {
  const menu = byId("downloads");
  menu.addEventListener("beforetoggle", (event) => {
    if ((event as ToggleEvent).newState !== "open") return;
    const work = current();
    const entries = offered(output, work).map((download) => {
      const format = download.ending.replace(/^.*\./s, "").toUpperCase();
      const entry = element(
        "button",
        { type: "button" },
        element("span", {}, download.label),
        " ",
        element("small", {}, format),
      );
      entry.onclick = () => {
        menu.hidePopover();
        save(stem(work?.name ?? "result"), download).catch(notifyFailure);
      };
      return entry;
    });
    menu.replaceChildren(...entries);
  });
}
