/** One rank's part of a grid, made without the rest. */
import { type BoxCell, gridMesh, SIDE_NAMES } from "../../mesh/box.js";
import { joinCells, selectCells } from "../../mesh/cell-set.js";
import { BOUNDARY } from "../../mesh/groups.js";
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { withOwnership } from "../../mesh/ownership.js";
import { divideGrid } from "./bricks.js";
import type { Sharing } from "./partition.js";

export function partOfGrid(ticks: readonly Float64Array[], cell: BoxCell, sharing: Sharing): Mesh {
  const { rank } = sharing.communicator;
  const counts = ticks.map((planes) => planes.length - 1);
  const { bricks, ownerAt } = divideGrid(counts, sharing);
  const from = bricks[rank].from.map((low) => Math.max(0, low - 1));
  const to = bricks[rank].to.map((high, axis) => Math.min(counts[axis], high + 1));
  const lengths = to.map((high, axis) => high - from[axis]);
  const mesh = gridMesh(
    ticks.map((planes, axis) => planes.subarray(from[axis], to[axis] + 1)),
    cell,
  );

  const boxes = lengths.reduce((product, length) => product * length);
  const perBox = cellCount(mesh) / boxes;
  const [owners, keys] = [new Int32Array(cellCount(mesh)), new Float64Array(cellCount(mesh))];
  const index = [...from];
  for (let box = 0; box < boxes; box++) {
    const owner = ownerAt(index);
    const key = index.reduceRight((sum, at, axis) => sum * counts[axis] + at, 0);
    for (let place = box * perBox; place < (box + 1) * perBox; place++) {
      owners[place] = owner;
      keys[place] = key;
    }
    for (let axis = 0; axis < index.length && ++index[axis] === to[axis]; axis++) index[axis] = from[axis];
  }

  const groups = new Map(mesh.groups);
  groups.delete(BOUNDARY);
  counts.forEach((count, axis) => {
    const isOuter = [from[axis] === 0, to[axis] === count];
    SIDE_NAMES[axis].forEach(
      (name, far) => isOuter[far] || groups.set(name, { faces: selectCells(mesh.cells, []) }),
    );
  });
  groups.set(BOUNDARY, { faces: joinCells([...groups.values()].map((side) => side.faces!)) });
  return withOwnership({ ...mesh, groups }, { rank, owners, keys });
}
