/** Which of the cells that a file lists make up the mesh. */
import { formatCount } from "../runtime/wording.js";
import type { CellNumbers } from "./cell-numbers.js";
import { selectCells, sliceCells } from "./cell-set.js";
import { kindOf } from "./kinds.js";
import type { CellSet, DataArray } from "./mesh.js";
import { distinctCells, repeatedCells } from "./repeated-cells.js";

export interface ChosenCells {
  readonly cells: CellSet;
  /** The first listed cell that a cell of the mesh is. */
  listedAs(cell: number): number;
  /** A listed cell's index in the mesh, or −1 if its dimension is lower. */
  indexOf(listed: number): number;
}

/** The listed cells of one dimension: how many there are, and between which indices. */
export interface Extent {
  dim: number;
  count: number;
  first: number;
  end: number;
}

/** The usual case needs no tables: the cells are listed together, in order, and once each. */
function chooseRange(
  all: CellSet,
  { count, first, end }: Extent,
  order?: CellNumbers,
): ChosenCells | undefined {
  if (count !== end - first || order?.ascend(first, end) === false) return undefined;
  const cells = sliceCells(all, first, end);
  if (repeatedCells(cells).length > 0) return undefined;
  return {
    cells,
    listedAs: (cell) => first + cell,
    indexOf: (listed) => (listed >= first && listed < end ? listed - first : -1),
  };
}

/** The cells of the highest dimension, each once, and in the order of their numbers if those are given. */
export function chooseCells(all: CellSet, highest: Extent, order?: CellNumbers): ChosenCells {
  const range = chooseRange(all, highest, order);
  if (range) return range;
  const chosen = new Int32Array(highest.count);
  for (let cell = highest.first, count = 0; cell < highest.end; cell++) {
    if (kindOf(all.kinds[cell]).dim === highest.dim) chosen[count++] = cell;
  }
  const numbers = order?.toArray();
  if (numbers) chosen.sort((a, b) => numbers[a] - numbers[b] || a - b);
  const cells = selectCells(all, chosen);
  const { kept, index } = distinctCells(chosen.length, repeatedCells(cells));
  const indices = new Int32Array(all.kinds.length).fill(-1);
  for (let place = 0; place < chosen.length; place++) indices[chosen[place]] = index[place];
  return {
    cells: kept.length < chosen.length ? selectCells(cells, kept) : cells,
    listedAs: (cell) => chosen[kept[cell]],
    indexOf: (listed) => indices[listed],
  };
}

/** A cell that was listed twice takes its first value that is not NaN. */
export function dataOnCells({ components, values }: DataArray, { cells, indexOf }: ChosenCells): DataArray {
  const onCells = new Float64Array(components * cells.kinds.length).fill(NaN);
  for (let listed = 0; components * listed < values.length; listed++) {
    const cell = indexOf(listed);
    for (let i = 0; i < components && cell >= 0; i++) {
      const place = components * cell + i;
      if (Number.isNaN(onCells[place])) onCells[place] = values[components * listed + i];
    }
  }
  return { components, values: onCells };
}

function usedPoints(nodes: Int32Array, points: number): Uint8Array {
  const used = new Uint8Array(points);
  for (let i = 0; i < nodes.length; i++) used[nodes[i]] = 1;
  return used;
}

/** A shell or a beam beside a solid is not part of the mesh, which the user should know. */
export function strayCellWarnings(all: CellSet, cells: CellSet, faces: Extent, points: number): string[] {
  const dim = faces.dim + 1;
  if (dim === 1 || faces.count === 0) return [];
  const used = usedPoints(cells.nodes, points);
  let strays = 0;
  for (let cell = faces.first; cell < faces.end; cell++) {
    if (kindOf(all.kinds[cell]).dim !== faces.dim) continue;
    let i = all.start[cell];
    while (i < all.start[cell + 1] && used[all.nodes[i]]) i++;
    if (i < all.start[cell + 1]) strays++;
  }
  if (strays === 0) return [];
  return [
    `Cells of dimension ${dim - 1} that lie outside the ${dim}D mesh are not solved on: ${formatCount(strays)}.`,
  ];
}
