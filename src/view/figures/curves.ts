/** Curves through points in any order, as a figure's picture. */
import { type Markup, markup } from "../report/markup.js";
import { distinctColour } from "../state/palettes.js";
import { handyUnit, largestOf, withUnit } from "../state/scale.js";
import { type Axis, Frame, place, PLOT_WIDTH } from "./svg.js";

export interface Curve {
  /** Without one, it has no entry in the key, and its ends are not marked. */
  readonly name?: string;
  readonly points: readonly (readonly number[])[];
}

const HEIGHT = 270;
/** As parts of an axis's range, and of the largest value, below which a range is round-off. */
const [PADDING, LEAST_RANGE] = [0.06, 1e-4];

function axisOf(values: number[], [title, unit]: readonly [string, string?]): Axis & { size: number } {
  const largest = largestOf(values);
  const { name, size } = handyUnit(largest, unit);
  const [min, max] = [Math.min(...values), Math.max(...values)];
  const padding = Math.max(PADDING * (max - min), LEAST_RANGE * largest) || 1;
  return { title: withUnit(title, name), min: (min - padding) / size, max: (max + padding) / size, size };
}

/** A ring marks where a named curve starts, and a dot where it ends. */
export function drawCurves(
  title: string,
  curves: readonly Curve[],
  quantities: readonly (readonly [name: string, unit?: string])[],
): Markup {
  const [across, up] = quantities.map((quantity, axis) =>
    axisOf(
      curves.flatMap(({ points }) => points.map((point) => point[axis])),
      quantity,
    ),
  );
  const frame = new Frame(across, up, { width: PLOT_WIDTH, height: HEIGHT });
  const drawn = curves.map(({ name, points }, index) => {
    const colour = distinctColour(index);
    const places = points.map(([x, y]) => [place(frame.x(x / across.size)), place(frame.y(y / up.size))]);
    const line = markup`<polyline points="${places.join(" ")}" fill="none" stroke="${colour}" stroke-width="2" stroke-linejoin="round"/>`;
    if (name === undefined) return line;
    const mark = ([x, y]: string[], fill: string): Markup =>
      markup`<circle cx="${x}" cy="${y}" r="3.5" fill="${fill}" stroke="${colour}" stroke-width="1.5"/>`;
    return markup`${line}${mark(places[0], "none")}${mark(places.at(-1)!, colour)}${frame.keyEntry(index, colour, name)}`;
  });
  return frame.around(title, drawn);
}
