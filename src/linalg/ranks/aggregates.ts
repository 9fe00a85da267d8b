/** Aggregation across ranks: no aggregate has nodes of two, but the prolongation reaches over their border. */
import type { I32, U8 } from "../../runtime/arena.js";
import { KnownNodes } from "./coarse.js";
import { idOf } from "./halo.js";
import type { SharedMatrix } from "./shared-matrix.js";

/**
 * Runs `gather`, which fills `ofNode` and returns the number of aggregates, while all connections to ghosts count as
 * weak. A node that is left out for that reason then becomes an aggregate of its own.
 */
export function aggregateOwnNodes(
  { border }: SharedMatrix,
  strength: U8,
  ofNode: I32,
  gather: () => number,
): number {
  const { rows, start, entries } = border;
  const grades = strength.view;
  const saved = new Uint8Array(entries.length);
  for (let place = 0; place < entries.length; place++) {
    saved[place] = grades[entries[place]];
    grades[entries[place]] = 0;
  }
  let count = gather();
  const [restored, aggregates] = [strength.view, ofNode.view];
  for (let k = 0; k < rows.length; k++) {
    let isTied = false;
    for (let place = start[k]; place < start[k + 1]; place++) {
      restored[entries[place]] = saved[place];
      isTied ||= saved[place] > 0;
    }
    if (isTied && aggregates[rows[k]] < 0) aggregates[rows[k]] = count++;
  }
  return count;
}

/** Gives the ghosts their owners' aggregates, numbered after this rank's own. Returns the ids of all. */
export function shareAggregates({ halo }: SharedMatrix, ofNode: I32, count: number): number[] {
  const { rank } = halo.communicator;
  const known = new KnownNodes(
    rank,
    Array.from({ length: count }, (_, aggregate) => idOf(rank, aggregate)),
  );
  const aggregates = ofNode.view;
  halo.exchange(aggregates);
  for (const ghost of halo.ghosts)
    if (aggregates[ghost] >= 0)
      aggregates[ghost] = known.findOrAdd(idOf(halo.owners[ghost], aggregates[ghost]));
  return known.ids;
}
