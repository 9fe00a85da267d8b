/** A logical grid of which each rank has a brick. */
import type { Arena } from "../../runtime/arena.js";
import { gatherData, holdsOnAllRanks, largestOverRanks, totalOverRanks } from "../../runtime/communicator.js";
import { SparseMatrix } from "../matrix.js";
import type { Grid, LinearSystem, Subspace } from "../system.js";
import { type Halo, idOf } from "./halo.js";

const OUTSIDE = -1;

/** Each node's plane on each axis, where the grid has the node. */
export function planesOfNodes({ counts, nodes, places }: Grid, nodeCount: number): Int32Array {
  const axes = counts.length;
  const planes = new Int32Array(nodeCount * axes).fill(OUTSIDE);
  const items = places?.length ?? counts.reduce((total, count) => total * count);
  for (let item = 0; item < items; item++) {
    const node = places ? item : (nodes?.[item] ?? item);
    for (let axis = 0, rest = places?.[item] ?? item; axis < axes; rest = Math.floor(rest / counts[axis++]))
      planes[node * axes + axis] = rest % counts[axis];
  }
  return planes;
}

/** Where this rank's brick begins: each finds its offset from a lower rank's, through a node that both have. */
function originOf(halo: Halo, planes: Int32Array, axes: number): number[] | undefined {
  const { communicator, owners } = halo;
  const onOwners = planes.slice();
  halo.exchange(onOwners);
  const ghost = halo.ghosts.find(
    (node) => owners[node] < communicator.rank && planes[node * axes] !== OUTSIDE,
  );
  const offsetAt = (node: number): number[] =>
    Array.from({ length: axes }, (_, axis) => onOwners[node * axes + axis] - planes[node * axes + axis]);
  const links = gatherData(
    communicator,
    ghost === undefined ? null : { from: owners[ghost], by: offsetAt(ghost) },
  );
  const origins = [Array<number>(axes).fill(0)];
  for (const link of links.slice(1)) {
    if (!link) return undefined;
    origins.push(link.by.map((offset, axis) => origins[link.from][axis] + offset));
  }
  return origins[communicator.rank];
}

function joinBricks(halo: Halo, brick: Grid): Grid | undefined {
  const { communicator } = halo;
  const axes = brick.counts.length;
  const planes = planesOfNodes(brick, halo.count);
  const origin = originOf(halo, planes, axes);
  if (!origin) return undefined;
  const counts = origin.map((first, axis) => largestOverRanks(communicator, first + brick.counts[axis]));
  const placeOf = (node: number): number =>
    planes[node * axes] === OUTSIDE
      ? OUTSIDE
      : origin.reduceRight(
          (place, first, axis) => place * counts[axis] + first + planes[node * axes + axis],
          0,
        );
  const places = new Int32Array(halo.count).map((_, node) => placeOf(node));
  halo.exchange(places);
  const agrees = halo.ghosts.every((ghost) => [OUTSIDE, places[ghost]].includes(placeOf(ghost)));
  const isFull =
    totalOverRanks(communicator, halo.ownCount) === counts.reduce((total, count) => total * count);
  return holdsOnAllRanks(communicator, agrees && origin.every((first) => first >= 0)) && isFull
    ? { counts, places }
    : undefined;
}

/** The grid of all the system's nodes, if they form one. All ranks must ask at once. */
export function wholeGrid({ hints }: LinearSystem): Grid | undefined {
  const [grid, halo] = [hints?.grid?.(), hints?.halo];
  if (!halo || !hints?.grid) return grid;
  if (!holdsOnAllRanks(halo.communicator, grid !== undefined)) return undefined;
  if (!grid!.places) return joinBricks(halo, grid!);
  const places = new Int32Array(halo.count);
  places.set(grid!.places);
  halo.exchange(places);
  return { counts: grid!.counts, places };
}

/**
 * From a subspace whose columns are all the places of a coarse grid, to one with those that this rank's rows reach.
 * A place belongs to the owner of the node that lies on it; `placeOf` gives that place, or −1.
 */
export function withinReach(
  arena: Arena,
  halo: Halo,
  { prolongation: whole, hints }: Subspace,
  placeOf: (node: number) => number,
): Subspace {
  const index = whole.index.view;
  const columnOf = new Int32Array(whole.columns);
  for (let entry = 0; entry < index.length; entry++) columnOf[index[entry]] = 1;
  const places = Int32Array.from(columnOf.keys()).filter((place) => columnOf[place]);
  places.forEach((place, column) => (columnOf[place] = column));
  for (let entry = 0; entry < index.length; entry++) index[entry] = columnOf[index[entry]];

  const ids = new Float64Array(whole.columns);
  for (let node = 0; node < halo.count; node++) {
    const place = halo.isGhost[node] ? OUTSIDE : placeOf(node);
    if (place !== OUTSIDE) ids[place] = idOf(halo.communicator.rank, columnOf[place]);
  }
  halo.communicator.sum(ids);
  const { rows, height, width, start, values } = whole;
  const { counts } = hints.grid!()!;
  const fixed = new Uint8Array(places.length * width);
  places.forEach((place, column) =>
    fixed.set(hints.fixed!.subarray(place * width, (place + 1) * width), column * width),
  );
  return {
    prolongation: new SparseMatrix(
      arena,
      { rows, columns: places.length, height, width },
      start,
      whole.index,
      values,
    ),
    ids: Float64Array.from(places, (place) => ids[place]),
    hints: { ...hints, fixed, grid: () => ({ counts, places }) },
  };
}
