/**
 * Rock over and under a corner-point grid, and in its gaps, as a larger grid on the same pillars. The faults' throws
 * end within the first layer on either side. Beyond the reservoir's depths the pillars run straight up and down.
 */
import { cornerIndex, type CornerPointGrid, type Dimensions, pillarOf } from "../corner-point/grid.js";
import { K_MINUS, K_PLUS } from "../corner-point/faces.js";
import { cornerPointMesh, type GridOrigin } from "../corner-point/mesh.js";
import type { Group, Mesh } from "../mesh.js";
import { type Blanket, type Burden, type Loop, towards, type Wrapped, Zone } from "./layers.js";
import { loopsOf } from "./sweep.js";

const CORNERS = [0, 1, 2, 3];
const SIDES = ["imin", "imax", "jmin", "jmax"];

/** A cell of a column, by the depths of its corners. `source` is its number in the reservoir's grid. */
interface Slab {
  readonly top: number[];
  readonly bottom: number[];
  readonly zone: number;
  readonly source?: number;
}

/** The reservoir's cells in each column, from the top down, at the depths that their nodes have. */
function reservoirSlabs({ columns: { start, cells, corners, points, downwards } }: GridOrigin): Slab[][] {
  return Array.from({ length: start.length - 1 }, (_, column) => {
    const slabs = Array.from(cells.subarray(start[column], start[column + 1]), (source) => {
      const [top, bottom] = (downwards > 0 ? [0, 4] : [4, 0]).map((level) =>
        CORNERS.map((corner) => 0 - points.values[3 * corners[8 * source + level + corner] + 2]),
      );
      return { top, bottom, zone: Zone.reservoir, source };
    });
    return downwards > 0 ? slabs : slabs.reverse();
  });
}

/** The smallest block of columns that has all the cells, with its pillars. */
function cropped(
  { dimensions: [nx], pillars }: CornerPointGrid,
  all: Slab[][],
): { size: Dimensions; columns: Slab[][]; pillars: Float64Array } {
  const filled = [...all.keys()].filter((column) => all[column].length > 0);
  const [[i0, i1], [j0, j1]] = [
    (column: number) => column % nx,
    (column: number) => Math.floor(column / nx),
  ].map((index) => [Math.min, Math.max].map((pick) => filled.map(index).reduce((a, b) => pick(a, b))));
  const rows = (extra: number): number[] => Array.from({ length: j1 - j0 + 1 + extra }, (_, row) => j0 + row);
  const rowOfPillars = (j: number): number[] => [
    ...pillars.subarray(6 * (j * (nx + 1) + i0), 6 * (j * (nx + 1) + i1 + 2)),
  ];
  return {
    size: [i1 - i0 + 1, j1 - j0 + 1, 1],
    columns: rows(0).flatMap((j) => all.slice(j * nx + i0, j * nx + i1 + 1)),
    pillars: Float64Array.from(rows(1).flatMap(rowOfPillars)),
  };
}

/** For each pillar, the least and the greatest depth of the reservoir. One without cells takes its neighbours' means. */
function envelopeOf(size: Dimensions, columns: Slab[][]): Float64Array {
  const width = size[0] + 1;
  const spans = Array<number[] | undefined>(width * (size[1] + 1)).fill(undefined);
  columns.forEach((slabs, column) => {
    for (const corner of slabs.length > 0 ? CORNERS : []) {
      const pillar = pillarOf(size, column, corner);
      const [top, bottom] = spans[pillar] ?? [Infinity, -Infinity];
      spans[pillar] = [Math.min(top, slabs[0].top[corner]), Math.max(bottom, slabs.at(-1)!.bottom[corner])];
    }
  });
  const around = (pillar: number): number[] =>
    [
      pillar - width,
      pillar + width,
      pillar % width > 0 ? pillar - 1 : -1,
      (pillar + 1) % width > 0 ? pillar + 1 : -1,
    ].filter((other) => other >= 0 && other < spans.length);
  // The loop also visits what is added while it runs.
  const reached = new Set([...spans.keys()].filter((pillar) => spans[pillar]));
  for (const pillar of reached) {
    const known = around(pillar).flatMap((other) => (spans[other] ? [spans[other]] : []));
    spans[pillar] ??= [0, 1].map((end) => known.reduce((sum, span) => sum + span[end], 0) / known.length);
    for (const other of around(pillar)) reached.add(other);
  }
  return Float64Array.from(spans.flat() as number[]);
}

/** The column with its gaps filled and its blankets. `ends` are the depths of the envelope at its corners. */
function completed(slabs: Slab[], ends: number[][], { over, under }: Burden): Slab[] {
  const core = slabs.flatMap((slab, i) => {
    const above = slabs[i - 1]?.bottom;
    const hasGap = above?.some((depth, corner) => depth !== slab.top[corner]);
    return hasGap ? [{ top: above, bottom: slab.top, zone: Zone.inner }, slab] : [slab];
  });
  if (core.length === 0) core.push({ top: ends[0], bottom: ends[1], zone: Zone.inner });
  const horizons = (own: number[], envelope: number[], blanket?: Blanket): number[][] => [
    own,
    ...(blanket?.fractions ?? []).map((fraction) =>
      envelope.map((depth) => towards(depth, 0 - blanket!.to, fraction)),
    ),
  ];
  const between = (depths: number[][], zone: number): Slab[] =>
    depths.slice(1).map((bottom, i) => ({ top: depths[i], bottom, zone }));
  return [
    ...between(horizons(core[0].top, ends[0], over).reverse(), Zone.over),
    ...core,
    ...between(horizons(core.at(-1)!.bottom, ends[1], under), Zone.under),
  ];
}

export function withBlanketsOnGrid(reservoir: Mesh, origin: GridOrigin, burden: Burden): Wrapped {
  const { size, columns: own, pillars } = cropped(origin.grid, reservoirSlabs(origin));
  const envelope = envelopeOf(size, own);
  const columns = own.map((slabs, column) => {
    const ends = [0, 1].map((end) =>
      CORNERS.map((corner) => envelope[2 * pillarOf(size, column, corner) + end]),
    );
    return completed(slabs, ends, burden);
  });
  const dimensions = [
    size[0],
    size[1],
    columns.reduce((most, { length }) => Math.max(most, length), 0),
  ] as const;
  const count = columns.length * dimensions[2];
  const [depths, active, zoneOf] = [
    new Float64Array(8 * count),
    new Uint8Array(count),
    new Uint8Array(count),
  ];
  const cellOfSource = new Map<number, number>();
  columns.forEach((slabs, column) =>
    slabs.forEach(({ top, bottom, zone, source }, k) => {
      const cell = column + k * columns.length;
      [...top, ...bottom].forEach((depth, corner) => (depths[cornerIndex(dimensions, cell, corner)] = depth));
      [active[cell], zoneOf[cell]] = [1, zone];
      if (source !== undefined) cellOfSource.set(source, cell);
    }),
  );
  const cells = origin.columns.cells.toSorted().map((source) => cellOfSource.get(source)!);
  const { mesh, gridCells, facesOn } = cornerPointMesh({
    dimensions,
    pillars,
    depths,
    active,
    core: { cells, envelope },
  });

  const { downwards } = origin.columns;
  const moved = (side: number): number => {
    const turned = side % 6 >= K_MINUS && downwards < 0 ? K_MINUS + K_PLUS - (side % 6) : side % 6;
    return 6 * (cellOfSource.get(Math.floor(side / 6)) ?? NaN) + turned;
  };
  const groups = new Map<string, Group>();
  for (const [name, { cells: members, faces }] of reservoir.groups) {
    const sides = faces && origin.sidesOf.get(faces);
    if (members) groups.set(name, { cells: members });
    else if (sides) groups.set(name, { faces: facesOn(sides.map(moved).filter(Number.isFinite)) });
  }
  if (mesh.groups.has("faults")) groups.set("faults", mesh.groups.get("faults")!);
  const named = (name: string): Loop[] => loopsOf(mesh.groups.get(name)!.faces!);
  const ends = (end: 0 | -1, side: number): Loop[] =>
    loopsOf(
      facesOn(
        own.flatMap((slabs) =>
          slabs.length > 0 ? [6 * cellOfSource.get(slabs.at(end)!.source!)! + side] : [],
        ),
      ),
    );
  return {
    mesh: { ...reservoir, points: mesh.points, cells: mesh.cells, groups },
    zones: Array.from(gridCells, (cell) => zoneOf[cell]),
    top: named("top"),
    bottom: named("bottom"),
    sides: SIDES.flatMap(named),
    reservoirTop: ends(0, K_MINUS),
    reservoirBottom: ends(-1, K_PLUS),
  };
}
