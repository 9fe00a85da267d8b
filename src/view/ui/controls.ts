/** The bars of controls around the picture. */
import { cellCount, pointCount } from "../../mesh/mesh.js";
import { formatCount, formatNumber } from "../../runtime/wording.js";
import { AXIS_NAMES } from "../geometry/vector.js";
import type { ListedGroup } from "../state/groups.js";
import { PALETTE_NAMES } from "../state/palettes.js";
import { timeUnit, withMinus } from "../state/scale.js";
import { automaticScale, type Settings } from "../state/settings.js";
import { componentNames, MAGNITUDE, type Subject } from "../state/subject.js";
import { element } from "./dom.js";
import type { Form } from "./form.js";

/** A legend longer than this would only slow the page. */
const MOST_GROUPS_LISTED = 500;
const AUTOMATIC_RANGE = { low: undefined, high: undefined };
export const NO_LINE = { lineStart: undefined, lineEnd: undefined };

const cluster = (...children: (Node | string)[]): HTMLElement =>
  element("div", { class: "cluster" }, ...children);
const labelled = (text: string, control: Node): HTMLElement => element("label", {}, text, control);

export function describeTime({ times, hasUnits }: Subject, frame: number): string {
  const { name, size } = timeUnit(times[times.length - 1], hasUnits);
  return `t = ${formatNumber(times[frame] / size, 4)} ${name}`.trim();
}

/** Enough digits to tell places apart, however far the mesh is from the origin. */
export function formatCoordinate({ bounds }: Subject, value: number): string {
  const decimals = Math.max(0, 4 - Math.ceil(Math.log10(bounds.size)));
  return withMinus(String(Number(value.toFixed(Math.min(decimals, 100)))));
}

function fieldChoice(form: Form, { fields, result, surfaceKind }: Subject): HTMLElement {
  const names = [
    ...fields.map(({ name, solved, ofFractures }) =>
      result && !solved ? `${name} (${ofFractures ? surfaceKind : "mesh"})` : name,
    ),
    "Mesh and groups",
  ];
  const field = form.select(
    "Field",
    () => names,
    (s) => (s.field ? fields.indexOf(s.field) : fields.length),
    (index) => ({ field: fields[index], component: MAGNITUDE, logarithmic: false, ...AUTOMATIC_RANGE }),
  );
  const component = form.select(
    "Component",
    (s) => ["magnitude", ...componentNames(s.field?.frames[0] ?? { components: 0 })],
    (s) => s.component - MAGNITUDE,
    (index) => ({ component: index + MAGNITUDE, ...AUTOMATIC_RANGE }),
  );
  return cluster(
    field,
    form.when((s) => s.field && s.field.components > 1, component),
  );
}

export function toolbar(form: Form, subject: Subject): HTMLElement {
  const { mesh, vectors, displacement } = subject;
  const arrows = form.toggle(
    "Vectors",
    "Show a vector field as arrows",
    (s) => s.arrows,
    (on, s) => ({
      arrows: on ? (vectors.find((field) => field === s.field) ?? vectors[0]) : undefined,
    }),
  );
  const line = form.toggle(
    "Line",
    "Plot along a line between two picked points",
    (s) => s.tool === "line",
    (on) => ({
      tool: on ? "line" : "probe",
      probe: undefined,
      ...NO_LINE,
    }),
  );
  // A deformation that shows at the ground would turn the reservoir inside out.
  const burden = form.toggle(
    "Burden",
    "Show the rock around the reservoir",
    (s) => s.burden,
    (on, s) => ({ burden: on, deformed: on && s.deformed }),
  );
  const toggles = cluster(
    form.flag("Edges", "Show the edges of the cells", "edges"),
    form.when(() => displacement, form.flag("Deform", "Move the mesh by its displacement", "deformed")),
    form.when(
      () => subject.fractures,
      form.flag(
        subject.surfaceKind === "faults" ? "Faults" : "Fractures",
        `Show the ${subject.surfaceKind} inside the rock`,
        "fractures",
      ),
    ),
    form.when(() => subject.reservoir, burden),
    form.when(() => mesh.spaceDim === 3, form.flag("Cut", "Cut the mesh with a plane", "cut")),
    form.when(() => vectors.length > 0, arrows),
    form.when((s) => s.field, line),
    form.when(
      (s) => s.field || mesh.spaceDim === 3,
      form.flag("Options", "Colours, range and scales", "optionsOpen"),
    ),
  );
  return element("div", { class: "bar top", part: "toolbar" }, fieldChoice(form, subject), toggles);
}

function cutControls(form: Form, subject: Subject): HTMLElement {
  const { min, extent } = subject.bounds;
  const describe = (s: Settings): string =>
    formatCoordinate(subject, min[s.cutAxis] + s.cutAt * extent[s.cutAxis]);
  // The half that faces the oblique view's eye is taken away, so that the section shows.
  const axis = form.select(
    "Axis of the cut",
    () => AXIS_NAMES,
    (s) => s.cutAxis,
    (cutAxis) => ({ cutAxis, keepLow: cutAxis !== 1 }),
  );
  const position = form.slider(
    "Position of the cut",
    1,
    0.005,
    (s) => s.cutAt,
    (cutAt) => ({ cutAt }),
    describe,
  );
  const value = form.text(element("span", { class: "value" }), describe);
  const flip = form.action("Flip", "Keep the other side", (s) => ({ keepLow: !s.keepLow }));
  return element("div", { class: "cluster wide" }, labelled("Cut", axis), position, value, flip);
}

function colourControls(form: Form): HTMLElement[] {
  const palette = form.select(
    "Colours",
    () => PALETTE_NAMES,
    (s) => PALETTE_NAMES.indexOf(s.palette),
    (i) => ({ palette: PALETTE_NAMES[i] }),
  );
  return [
    cluster(palette, form.flag("Log", "Use a logarithmic colour scale", "logarithmic")),
    cluster(
      labelled(
        "Range",
        form.number(
          "Lowest value",
          "min",
          (s) => s.low,
          (low) => ({ low }),
        ),
      ),
      form.number(
        "Highest value",
        "max",
        (s) => s.high,
        (high) => ({ high }),
      ),
    ),
  ];
}

/** The settings of whatever is switched on. */
export function detailBar(form: Form, subject: Subject): HTMLElement {
  const { vectors, mesh } = subject;
  const scale = form.number(
    "Scale of the deformation",
    String(automaticScale(subject)),
    (s) => s.deformationScale,
    (deformationScale) => ({ deformationScale }),
  );
  const stretch = form.number(
    "Vertical exaggeration",
    "1",
    (s) => s.stretch,
    (value) => ({ stretch: value && value > 0 ? value : 1 }),
  );
  const arrows = form.select(
    "Field of the arrows",
    () => vectors.map(({ name }) => name),
    (s) => vectors.indexOf(s.arrows!),
    (i) => ({ arrows: vectors[i] }),
  );
  const choosesArrows = (s: Settings): unknown => s.arrows && vectors.length > 1;
  const bar = element(
    "div",
    { class: "bar top details" },
    form.when((s) => s.cut, cutControls(form, subject)),
    form.when(choosesArrows, labelled("Arrows", arrows)),
    ...colourControls(form).map((node) => form.when((s) => s.optionsOpen && s.field, node)),
    form.when((s) => s.optionsOpen && s.deformed, labelled("Deform ×", scale)),
    form.when((s) => s.optionsOpen && mesh.spaceDim === 3, labelled("z ×", stretch)),
  );
  return form.when((s) => s.cut || s.optionsOpen || choosesArrows(s), bar);
}

export function timeBar(form: Form, subject: Subject): HTMLElement {
  const last = subject.times.length - 1;
  const play = form.action("", "Play or pause the series", (s) => ({
    playing: !s.playing,
    frame: !s.playing && s.frame === last ? 0 : s.frame,
  }));
  play.className = "play";
  const describe = (s: Settings): string => describeTime(subject, s.frame);
  const bar = element(
    "div",
    { class: "bar bottom time" },
    form.text(play, (s) => (s.playing ? "Pause" : "Play")),
    form.slider(
      "Time",
      last,
      1,
      (s) => s.frame,
      (frame) => ({ frame, playing: false }),
      describe,
    ),
    form.text(element("span", { class: "value" }), describe),
    form.flag("Rescale", "Fit colours and arrows to each time, not to the whole series", "rangeOfEachFrame"),
  );
  return form.when(() => last > 0, bar);
}

export function legend(form: Form, { mesh }: Subject, groups: readonly ListedGroup[]): HTMLElement {
  const entries = groups.slice(0, MOST_GROUPS_LISTED).map(({ name, colour, contents }) => {
    const entry = form.toggle(
      "",
      `${name}: ${contents}`,
      (s) => s.highlighted.includes(name),
      (on, s) => ({
        highlighted: on ? [...s.highlighted, name] : s.highlighted.filter((other) => other !== name),
      }),
    );
    entry.appendChild(element("i")).style.background = colour;
    entry.append(element("span", {}, name), element("small", {}, contents));
    return entry;
  });
  const unlisted = groups.length - entries.length;
  const size = `${formatCount(cellCount(mesh))} cells, ${formatCount(pointCount(mesh))} points`;
  const note = element(
    "span",
    { class: "note" },
    unlisted > 0 ? `and ${formatCount(unlisted)} more groups; ${size}` : size,
  );
  const bar = element(
    "div",
    { class: "bar bottom legend", role: "group", "aria-label": "Groups" },
    ...entries,
    note,
  );
  return form.when((s) => !s.field, bar);
}
