/** The halos of a rank's cells, and of a space's nodes. */
import { Halo, idOf } from "../linalg/ranks/halo.js";
import { cellNodes, type Mesh } from "../mesh/mesh.js";
import { ownershipOf } from "../mesh/ownership.js";
import type { Communicator } from "../runtime/communicator.js";
import type { Space } from "./space.js";

/** More than the cells that are ever made from one. */
const CELLS_PER_KEY = 1 << 20;

/** The first place in an ascending list whose value is at least this one. */
function firstFrom(count: number, valueAt: (place: number) => number, value: number): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (valueAt(middle) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Cells with one key are told apart by their order, which is the same on every rank. */
export function cellHalo(communicator: Communicator, part: Mesh): Halo {
  const { owners, keys } = ownershipOf(part)!;
  const byKey = owners.map((_, cell) => cell);
  if (!keys.every((key, cell) => cell === 0 || keys[cell - 1] <= key))
    byKey.sort((a, b) => keys[a] - keys[b] || a - b);
  const firstWith = (key: number): number => firstFrom(keys.length, (place) => keys[byKey[place]], key);
  return new Halo(
    communicator,
    owners,
    (cell) => {
      const first = firstWith(keys[cell]);
      return keys[cell] * CELLS_PER_KEY + byKey.indexOf(cell, first) - first;
    },
    (key) => byKey[firstWith(Math.floor(key / CELLS_PER_KEY)) + (key % CELLS_PER_KEY)],
  );
}

/** Lists the nodes, faces or other items of a cell, in an order that depends on the cell alone. */
type ItemsOf = (cell: number) => Int32Array;

/** Flags this rank's among `count` items: each is the lowest rank's of those that own a cell with it. */
export function ownItems(cells: Halo, count: number, itemsOf: ItemsOf): Uint8Array {
  const isOwn = new Uint8Array(count);
  const flag = (cell: number, value: number): void => {
    const items = itemsOf(cell);
    for (let k = 0; k < items.length; k++) isOwn[items[k]] = value;
  };
  for (let cell = 0; cell < cells.count; cell++) if (!cells.isGhost[cell]) flag(cell, 1);
  for (const cell of cells.ghosts) if (cells.owners[cell] < cells.communicator.rank) flag(cell, 0);
  return isOwn;
}

const UNKNOWN = -1;

/** Ranks tell each other which item is which by its place in a cell. */
export function haloOfItems(cells: Halo, count: number, itemsOf: ItemsOf): Halo {
  const { communicator } = cells;
  const { rank } = communicator;
  const isOwn = ownItems(cells, count, itemsOf);
  const ids = new Float64Array(count).map((_, item) => (isOwn[item] ? idOf(rank, item) : UNKNOWN));
  // After one round a rank knows the items of its own cells, and after two those of its ghosts.
  for (let round = 0; round < 2; round++) {
    cells.exchangeLists(
      (cell) => Float64Array.from(itemsOf(cell), (item) => ids[item]),
      (cell, given) => itemsOf(cell).forEach((item, k) => given[k] !== UNKNOWN && (ids[item] = given[k])),
    );
  }
  if (ids.includes(UNKNOWN)) throw new Error("an item of a ghost cell has no owner");
  return Halo.ofIds(communicator, ids);
}

/** The space itself, unless its mesh is a rank's part. */
export function withHalos(space: Space): Space {
  const { communicator } = space.arena.runtime;
  if (communicator.ranks === 1) return space;
  const cells = cellHalo(communicator, space.input);
  if (space.nodeCount === 0) return { ...space, cellHalo: cells, halo: Halo.ofIds(communicator, []) };
  const listing = (space.virtual ?? space.mesh).cells;
  const nodes = { ...listing, nodes: listing.nodes.map((point) => space.nodeOfPoint[point]) };
  return {
    ...space,
    cellHalo: cells,
    halo: haloOfItems(cells, space.nodeCount, (cell) => cellNodes(nodes, cell)),
  };
}
