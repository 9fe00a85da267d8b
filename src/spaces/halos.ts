/** The halos of a rank's cells, and of a space's nodes. */
import { Halo, idOf, joined } from "../linalg/ranks/halo.js";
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
  const byKey = new Int32Array(keys.length);
  let isSorted = true;
  for (let cell = 1; cell < keys.length; cell++) {
    byKey[cell] = cell;
    isSorted &&= keys[cell - 1] <= keys[cell];
  }
  if (!isSorted) byKey.sort((a, b) => keys[a] - keys[b] || a - b);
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
  const isOwn = new Uint8Array(count).fill(1);
  const flag = (cell: number, value: number): void => {
    const items = itemsOf(cell);
    for (let k = 0; k < items.length; k++) isOwn[items[k]] = value;
  };
  for (const cell of cells.ghosts) flag(cell, 0);
  // An own cell that has an item in common with a ghost is itself a ghost of that one's owner.
  for (const cell of cells.sharedItems()) flag(cell, 1);
  for (const cell of cells.ghosts) if (cells.owners[cell] < cells.communicator.rank) flag(cell, 0);
  return isOwn;
}

const UNKNOWN = -1;

/** Ranks tell each other which item is which by its place in a cell. */
export function haloOfItems(cells: Halo, count: number, itemsOf: ItemsOf): Halo {
  const { communicator } = cells;
  const { rank } = communicator;
  const isOwn = ownItems(cells, count, itemsOf);
  const ids = new Float64Array(count);
  for (let item = 0; item < count; item++) ids[item] = isOwn[item] ? idOf(rank, item) : UNKNOWN;
  const listed = new Map<Int32Array, Float64Array>();
  const itemsOfAll = (some: Int32Array): Float64Array => {
    if (!listed.has(some)) listed.set(some, joined(Array.from(some, itemsOf)));
    return listed.get(some)!;
  };
  // After one round a rank knows the items of its own cells, and after two those of its ghosts.
  for (let round = 0; round < 2; round++) {
    cells.exchangeParcels(
      (own) => itemsOfAll(own).map((item) => ids[item]),
      (ghosts, given) =>
        itemsOfAll(ghosts).forEach((item, k) => given[k] !== UNKNOWN && (ids[item] = given[k])),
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
  const nodesOf: ItemsOf = (cell) => cellNodes(listing, cell).map((point) => space.nodeOfPoint[point]);
  return { ...space, cellHalo: cells, halo: haloOfItems(cells, space.nodeCount, nodesOf) };
}
