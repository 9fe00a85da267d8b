/** Which model is open, and keeping it. Whatever is opened becomes a work of its own, so nothing is overwritten. */
import { EXAMPLES } from "virtual:catalogue";
import { formatBytes } from "../../src/runtime/wording.js";
import { clipped } from "../../src/view/report/markup.js";
import { button, element } from "../../src/view/ui/dom.js";
import { Bench } from "./bench.js";
import { FIRST_EXAMPLE, Gallery } from "./ui/gallery.js";
import { byId, notify, notifyFailure } from "./ui/page.js";
import { classify, readServed, servedKey, starterText } from "./work/incoming.js";
import { isLink, readLink } from "./work/link.js";
import { recall, remember } from "./work/preferences.js";
import { Store } from "./work/store.js";
import { type FileMap, newWork, type Work, workOfExample } from "./work/work.js";

const NEW_MESH = "box: { min: [0, 0], max: [1, 1], cells: [32, 32] }";
const LONGEST_TITLE = 120;

const shortened = (title: string): string => clipped(title, LONGEST_TITLE);

export class Library {
  readonly bench = new Bench((work, isEdit) => this.onChange(work, isEdit));
  private readonly store = new Store();
  private readonly gallery = new Gallery({
    create: () => this.show(newWork("model.yaml", starterText("New model", NEW_MESH)), undefined, false),
    open: (key) => this.openKey(key).catch(notifyFailure),
    remove: (id) => this.remove(id).catch(notifyFailure),
  });
  /** The open model in the gallery: an example's name, or its own id once it is kept. */
  private key?: string;

  /** Opens what the address names, or else what was last open. */
  async start(): Promise<void> {
    void this.refreshGallery();
    if (await this.openAddress()) return;
    for (const key of [recall("open"), FIRST_EXAMPLE, EXAMPLES[0].name]) {
      if (key && (await this.openKey(key).catch(() => false))) return;
    }
  }

  /** Tells whether the address had something that could be opened. */
  async openAddress(): Promise<boolean> {
    const fragment = location.hash;
    const served = servedKey(fragment);
    try {
      if (served) await this.openFiles(await readServed(served), fragment);
      else if (isLink(fragment)) {
        const { name, text, example } = readLink(fragment);
        this.show(newWork(name, text, { example }), undefined, true, fragment);
      } else return false;
      return true;
    } catch (error) {
      notifyFailure(error);
      return false;
    }
  }

  /** Files that an address names can be had from it again, and so are kept only once they are edited. */
  async openFiles(files: FileMap, fragment = ""): Promise<void> {
    const { bench } = this;
    const incoming = await classify(files, fragment ? [] : [...bench.wanted]);
    if (incoming.kind === "attachment") return bench.setFiles(new Map([...bench.work!.files, ...files]));
    if (incoming.kind === "result") {
      this.enter(undefined, fragment);
      this.label(undefined);
      return bench.openResult(incoming.result);
    }
    this.show(incoming.work, undefined, incoming.kind === "model", fragment);
    if (!fragment) await this.keep(incoming.work);
  }

  private async openKey(key: string): Promise<boolean> {
    const work = workOfExample(key) ?? (await this.store.load(key));
    if (work) this.show(work, key, true);
    return work !== undefined;
  }

  private show(work: Work, key: string | undefined, solveIfQuick: boolean, fragment = ""): void {
    this.enter(key, fragment);
    this.label(work);
    byId("saved").textContent = key === work.id ? "Saved" : "";
    this.bench.open(work, solveIfQuick).catch(notifyFailure);
  }

  /** Makes a reload come back to this. */
  private enter(key: string | undefined, fragment: string): void {
    this.key = key;
    if (key) remember("open", key);
    if (location.hash !== fragment)
      history.replaceState(null, "", location.pathname + location.search + fragment);
    this.gallery.select(key);
  }

  private onChange(work: Work, isEdit: boolean): void {
    this.label(work);
    if (isEdit || this.key === work.id) void this.keep(work);
  }

  private async keep(work: Work): Promise<void> {
    this.enter(work.id, "");
    const saved = byId("saved");
    try {
      await this.store.save({ ...work, title: shortened(work.title) });
      if (this.key === work.id) saved.textContent = "Saved";
      await this.refreshGallery();
    } catch (error) {
      const cause =
        (error as Error | null)?.name === "VersionError"
          ? "A newer workbench has saved work at this address, and this one cannot add to it."
          : "This browser would not keep your work.";
      if (saved.textContent !== "Not saved") notify(`${cause} Download the model before you leave.`);
      saved.textContent = "Not saved";
    }
  }

  private async remove(id: string): Promise<void> {
    const work = await this.store.load(id);
    if (this.key === id) await this.openKey(work?.example ?? FIRST_EXAMPLE);
    await this.store.remove(id);
    await this.refreshGallery();
    if (!work) return;
    const take = (): void => void this.store.save(work).then(() => this.refreshGallery(), notifyFailure);
    notify(`Deleted ${work.title}.`, { label: "Undo", take });
  }

  private async refreshGallery(): Promise<void> {
    this.gallery.list(await this.store.list().catch(() => []));
    this.gallery.select(this.key);
  }

  private label(work: Work | undefined): void {
    const title = shortened(work?.title ?? "Saved result");
    document.title = `${title} · Porolith`;
    document.body.classList.toggle("no-model", !work);
    byId("title").textContent = title;
    byId("file-name").textContent = work?.name ?? "";
    const files = [...(work?.files ?? [])];
    byId("files").replaceChildren(
      ...files.map(([name, { length }]) => {
        const remove = (): void => this.bench.setFiles(new Map(files.filter(([other]) => other !== name)));
        const size = element("small", {}, formatBytes(length));
        return element(
          "li",
          {},
          element("span", {}, name),
          size,
          button("×", "Remove", remove, `Remove ${name}`),
        );
      }),
    );
  }
}
