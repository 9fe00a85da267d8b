/** Holds the settings, and brings the controls, the picture and the plot up to date when they change. */
import { Scene } from "../draw/scene.js";
import { Plots } from "../state/plots.js";
import {
  carrySettings,
  type Change,
  fillSameSpace,
  firstSettings,
  type Settings,
} from "../state/settings.js";
import type { Subject } from "../state/subject.js";
import { Chart } from "./chart.js";
import { detailBar, legend, NO_LINE, timeBar, toolbar } from "./controls.js";
import { button, element } from "./dom.js";
import { Form } from "./form.js";
import { readout } from "./readout.js";
import { Stage } from "./stage.js";
import { ThemeWatcher } from "./theme.js";

/** A series plays in about this long, with each frame shown for a time within these limits. */
const PLAY_MILLISECONDS = { series: 5000, least: 30, most: 400 };

/** In an element of this height in pixels, a plot is open from the start. */
const ROOM_FOR_PLOT = 620;

const PRINT_EVENTS = ["beforeprint", "afterprint"];

interface Shown {
  readonly scene: Scene;
  readonly plots: Plots;
  readonly form: Form;
  settings: Settings;
}

export class Viewer {
  readonly root = element("div", { class: "frame" });
  private readonly above = element("div");
  private readonly below = element("div");
  private readonly values = element("div");
  private readonly card = element("div", { class: "card", role: "status", hidden: "" });
  private readonly hint = element("p", { class: "hint", role: "status", hidden: "" });
  private readonly chart = new Chart();
  private readonly theme = new ThemeWatcher(() => this.request(true));
  private readonly sizes = new ResizeObserver(() => this.request(true));
  private readonly stage = new Stage({
    moved: () => this.request(false),
    pick: (x, y) => this.pick(x, y),
    clear: () => this.change({ probe: undefined, tool: "probe", ...NO_LINE }),
  });
  private shown?: Shown;
  private pendingFrame?: number;
  private playTimer?: ReturnType<typeof setTimeout>;
  /** Whether more than the camera has changed. */
  private stale = true;
  private printing = false;

  private readonly change: Change = (changes) => {
    if (!this.shown) return;
    this.shown.settings = { ...this.shown.settings, ...changes };
    this.shown.form.update();
    this.request(true);
  };

  /** Paper is white; and printing neither waits for an animation frame nor copies a WebGL canvas. */
  private readonly onPrint = ({ type }: Event): void => {
    this.printing = type === "beforeprint";
    this.root.style.colorScheme = this.printing ? "light" : "";
    this.stale = true;
    if (this.shown) this.draw(this.shown);
  };

  constructor() {
    this.card.append(
      this.values,
      button("×", "Close", () => this.change({ probe: undefined }), "Close"),
    );
    this.stage.root.append(this.card, this.hint);
    this.root.append(this.theme.root, this.above, this.stage.root, this.below);
    this.show(undefined);
  }

  show(subject: Subject | undefined): void {
    if (!subject) return this.empty();
    const before = this.shown;
    const scene = new Scene(subject);
    const first = firstSettings(subject, this.root.clientHeight >= ROOM_FOR_PLOT);
    const settings = before ? carrySettings(before.settings, before.scene.subject, subject, first) : first;
    if (!before || !fillSameSpace(before.scene.subject, subject)) this.stage.reset(subject.mesh.spaceDim);
    const form = new Form(() => shown.settings, this.change);
    const shown: Shown = { scene, form, settings, plots: new Plots(subject, scene.surface.patch) };
    this.shown = shown;
    this.above.replaceChildren(toolbar(form, subject), detailBar(form, subject));
    this.below.replaceChildren(
      legend(form, subject, scene.groups.listed),
      timeBar(form, subject),
      this.plotPanel(shown),
    );
    this.change({});
  }

  attach(): void {
    this.sizes.observe(this.stage.root);
    for (const type of PRINT_EVENTS) addEventListener(type, this.onPrint);
    this.request(true);
  }

  /** Stops all work, and frees the GPU. */
  detach(): void {
    this.sizes.disconnect();
    for (const type of PRINT_EVENTS) removeEventListener(type, this.onPrint);
    this.change({ playing: false });
    this.stage.release();
    this.chart.dispose();
  }

  snapshot(): HTMLCanvasElement {
    if (!this.shown) throw new Error("there is no picture until `result` or `mesh` is set.");
    this.request(false);
    return this.stage.snapshot(this.shown.scene, this.shown.settings, this.theme.read());
  }

  private empty(): void {
    this.shown = undefined;
    this.above.replaceChildren();
    this.below.replaceChildren();
    this.card.hidden = this.hint.hidden = true;
    this.chart.dispose();
    this.stage.release();
    this.stage.say("Nothing to show yet.");
  }

  private plotPanel({ form, plots }: Shown): HTMLElement {
    const chosen = (s: Settings): number => plots.list(s).findIndex(({ id }) => id === s.plot) + 1;
    const titles = (s: Settings): string[] => [
      chosen(s) ? "Hide the plot" : "Show a plot…",
      ...plots.list(s).map(({ title }) => title),
    ];
    const choice = form.select("Plot", titles, chosen, (index, s) => ({
      plot: plots.list(s)[index - 1]?.id,
    }));
    const bar = element("div", { class: "bar bottom" }, choice, form.when(chosen, this.chart.key));
    return form.when(
      (s) => plots.list(s).length > 0,
      element("div", { class: "plots" }, bar, form.when(chosen, this.chart.root)),
    );
  }

  private pick(x: number, y: number): void {
    if (!this.shown) return;
    const { scene, settings } = this.shown;
    const place = scene.placeAt(settings, this.stage.camera, x, y);
    if (settings.tool === "probe" || !settings.field)
      this.change({
        probe: place,
        ...(place && (settings.field?.frames.length ?? 0) > 1 && { plot: "probe" }),
      });
    else if (!place) return;
    else if (settings.lineStart && !settings.lineEnd) this.change({ lineEnd: place, plot: "line" });
    else this.change({ lineStart: place, lineEnd: undefined });
  }

  private request(stale: boolean): void {
    this.stale ||= stale;
    this.pendingFrame ??= requestAnimationFrame(() => {
      this.pendingFrame = undefined;
      if (this.shown && this.root.isConnected) this.draw(this.shown);
    });
  }

  private draw({ scene, plots, settings }: Shown): void {
    const theme = this.theme.read();
    this.stage.draw(scene, settings, theme, this.printing);
    if (!this.stale) return;
    this.stale = false;
    const { probe, tool, field, lineStart, lineEnd } = settings;
    this.card.hidden = !probe;
    if (probe) this.values.replaceChildren(readout(scene.subject, probe, settings));
    this.hint.hidden = tool !== "line" || !field || lineEnd !== undefined;
    this.hint.textContent = `Pick the line's ${lineStart ? "end" : "start"}`;
    const plot = plots.list(settings).find(({ id }) => id === settings.plot);
    if (plot) this.chart.show(plot.data(), theme);
    else this.chart.dispose();
    if (settings.playing) this.playTimer ??= this.scheduleNextFrame(scene.subject.times.length);
  }

  private scheduleNextFrame(frames: number): ReturnType<typeof setTimeout> {
    const { series, least, most } = PLAY_MILLISECONDS;
    const advance = (): void => {
      this.playTimer = undefined;
      if (!this.shown?.settings.playing) return;
      const last = this.shown.scene.subject.times.length - 1;
      const frame = Math.min(this.shown.settings.frame + 1, last);
      this.change({ frame, playing: frame < last });
    };
    return setTimeout(advance, Math.min(Math.max(series / frames, least), most));
  }
}
