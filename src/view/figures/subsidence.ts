/** How far the ground has sunk: a map, or in 2D a profile. */
import { cellNodes, type CellSet, type Mesh, pointAt } from "../../mesh/mesh.js";
import type { ResultData } from "../../model/result.js";
import { formatPoint } from "../../runtime/wording.js";
import { type Markup, markup } from "../report/markup.js";
import { thin } from "../report/reduce.js";
import { rampOf } from "../state/palettes.js";
import { formatQuantity, handyUnit, largestOf, roundStep, withMinus, withUnit } from "../state/scale.js";
import { Raster, type Vertex } from "./contours.js";
import { drawCurves } from "./curves.js";
import { type Figure, Frame, label, MARGIN, place, PLOT_WIDTH, tickLabel } from "./svg.js";

const TITLE = "Subsidence";
const RASTER_CELLS = 72;
const BANDS = 14;
/** A first band that the values reach into by less than this part is left to the second. */
const SLIVER = 0.1;
const MOST_OUTLINE_EDGES = 4000;
const MOST_PROFILE_POINTS = 400;
/** The map shows where the ground has moved by this part of the most, and so much of that width again around it. */
const WINDOW = { moved: 0.1, margin: 0.25 };
/** Of a map's height to its width. A longer strip is drawn out of scale. */
const ASPECT = { least: 0.5, most: 1 };

const loopsOf = (faces: CellSet): number[][] =>
  Array.from(faces.kinds, (_, face) => [...cellNodes(faces, face)]);

function boundsOf(vertices: readonly Vertex[]): number[][] {
  return [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) => vertices.reduce((most, vertex) => pick(most, vertex[axis]), vertices[0][axis])),
  );
}

function windowOf(vertices: readonly Vertex[], largest: number): number[][] {
  const [low, high] = boundsOf(vertices);
  const [from, to] = boundsOf(vertices.filter((vertex) => Math.abs(vertex[3]) >= WINDOW.moved * largest));
  const margin = WINDOW.margin * Math.max(to[0] - from[0], to[1] - from[1]) || Infinity;
  return [
    low.map((end, axis) => Math.max(end, from[axis] - margin)),
    high.map((end, axis) => Math.min(end, to[axis] + margin)),
  ];
}

/** The edges that only one face of the reservoir's top has: its rim, and where faults break it. */
function outlineOf(mesh: Mesh): Float64Array[][] {
  const faces = mesh.groups.get("reservoirTop")?.faces;
  const edges = new Map<string, number[]>();
  for (const loop of faces ? loopsOf(faces) : []) {
    loop.forEach((point, i) => {
      const ends = [point, loop[(i + 1) % loop.length]].sort((a, b) => a - b);
      if (!edges.delete(String(ends))) edges.set(String(ends), ends);
    });
  }
  if (edges.size > MOST_OUTLINE_EDGES) return [];
  return [...edges.values()].map((ends) => ends.map((point) => pointAt(mesh, point)));
}

/** Grey where nothing moves, red for subsidence and blue for uplift. */
function colourOf(share: number): string {
  const ramp = rampOf("cool to warm");
  const at = 4 * Math.round(((ramp.length / 4 - 1) * (1 + Math.max(-1, Math.min(1, share)))) / 2);
  return `rgb(${ramp.subarray(at, at + 3).join()})`;
}

function drawMap(mesh: Mesh, faces: readonly Vertex[][], [least, most]: number[], unit?: string): Markup {
  const largest = largestOf([least, most]);
  const [min, max] = windowOf(faces.flat(), largest);
  const raster = new Raster(min, max, RASTER_CELLS);
  for (const corners of faces) {
    const middle = corners[0].map(
      (_, part) => corners.reduce((sum, corner) => sum + corner[part], 0) / corners.length,
    );
    corners.forEach((corner, i) => raster.paint([middle, corner, corners[(i + 1) % corners.length]]));
  }

  const length = handyUnit(Math.max(max[0] - min[0], max[1] - min[1]), unit);
  const [across, up] = ["x", "y"].map((name, axis) => ({
    title: withUnit(name, length.name),
    min: min[axis] / length.size,
    max: max[axis] / length.size,
  }));
  const aspect = (max[1] - min[1]) / (max[0] - min[0]);
  const height = PLOT_WIDTH * Math.max(ASPECT.least, Math.min(ASPECT.most, aspect));
  const frame = new Frame(across, up, {
    width: Math.max(PLOT_WIDTH * ASPECT.least, Math.min(PLOT_WIDTH, height / aspect)),
    height,
  });
  const pathOf = (points: readonly ArrayLike<number>[]): string =>
    `M${points.map((point) => `${place(frame.x(point[0] / length.size))} ${place(frame.y(point[1] / length.size))}`).join(" ")}`;

  const step = roundStep(Math.max(most - least, largest / BANDS) / BANDS);
  const first = Math.min(Math.floor(least / step + SLIVER), Math.floor(most / step));
  const levels = Array.from({ length: Math.floor(most / step) - first + 1 }, (_, i) => (first + i) * step);
  const colours = levels.map((level) => colourOf((level + step / 2) / largest));
  const bands = levels.map((level, i) => {
    const polygons = raster.above(i === 0 ? level - step : level);
    return markup`<path d="${polygons.map(pathOf).join("")}" fill="${colours[i]}"/>`;
  });
  const isShown = (point: Float64Array): boolean =>
    [0, 1].every((axis) => point[axis] >= min[axis] && point[axis] <= max[axis]);
  const outline = outlineOf(mesh).filter((ends) => ends.every(isShown));

  const shown = handyUnit(largest, unit);
  const [left, rise] = [frame.right + 16, (height - 22) / levels.length];
  const key = levels.map(
    (_, i) =>
      markup`<path d="M${place(left)} ${place(frame.bottom - i * rise)}h14v${place(-rise)}h-14Z" fill="${colours[i]}"/>`,
  );
  const ticks = [...levels, levels.at(-1)! + step].map((level, i) =>
    label(left + 20, frame.bottom - i * rise, "start", tickLabel(level / shown.size)),
  );
  return frame.around(TITLE, [
    ...bands,
    markup`<path d="${outline.map(pathOf).join("")}" fill="none" stroke="#1b2330" stroke-linecap="round"/>`,
    ...key,
    ...ticks,
    label(left, MARGIN.top + 4, "start", withUnit("subsidence", shown.name)),
  ]);
}

/** For a model with a burden, or in 3D for any with a pore pressure and a top. */
export function subsidence({ mesh, fields, frames }: ResultData): Figure | undefined {
  const { dim, groups } = mesh;
  const field = fields.find(({ name }) => name === "displacement");
  const isOfField =
    groups.has("reservoirTop") || (dim === 3 && fields.some(({ name }) => name === "effectiveStress"));
  const ground = (groups.get("top") ?? groups.get("zmax"))?.faces;
  if (!field || !isOfField || !ground?.kinds.length) return undefined;
  const moved = frames.at(-1)!.values.displacement;
  const faces = loopsOf(ground).map((loop) =>
    loop.map((point) => [...pointAt(mesh, point), -moved[dim * point + dim - 1]]),
  );
  const vertices = faces.flat();
  const deepest = vertices.reduce((best, vertex) =>
    Math.abs(vertex[dim]) > Math.abs(best[dim]) ? vertex : best,
  );
  if (deepest[dim] === 0 || !vertices.every((vertex) => Number.isFinite(vertex[dim]))) return undefined;

  const where = `${withMinus(formatPoint(deepest.slice(0, dim - 1)))} ${field.unit ?? ""}`.trim();
  const most = `The ground ${deepest[dim] > 0 ? "sinks" : "rises"} most at ${where}: by ${formatQuantity(Math.abs(deepest[dim]), field.unit)}.`;
  if (dim === 2) {
    const points = vertices.map(([x, , sunk]) => [x, -sunk]).sort(([a], [b]) => a - b);
    const quantities = [
      ["x", field.unit],
      ["vertical movement", field.unit],
    ] as const;
    return {
      title: TITLE,
      picture: drawCurves(TITLE, [{ points: thin(points, MOST_PROFILE_POINTS) }], quantities),
      caption: most,
    };
  }
  const range = [Math.min, Math.max].map((pick) =>
    vertices.reduce((end, vertex) => pick(end, vertex[dim]), deepest[dim]),
  );
  const lines = groups.has("reservoirTop") ? " The lines are the edges of the reservoir's top." : "";
  return { title: TITLE, picture: drawMap(mesh, faces, range, field.unit), caption: most + lines };
}
