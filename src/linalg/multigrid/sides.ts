/**
 * Aggregates across a surface that may slide. Each is cut in two, so that coarse levels can slip, and the halves face
 * each other, so that they can also move together.
 */
import type { SparseMatrix } from "../matrix.js";

const BOTH = 3;
const flagOf = (side: number): number => (side < 0 ? 1 : side > 0 ? 2 : 0);

/** Gives the nodes beyond the surface new aggregates in `ofNode`. Returns the side of each aggregate. */
export function partAggregates(
  matrix: SparseMatrix,
  strength: Uint8Array,
  sides: Int8Array,
  ofNode: Int32Array,
  count: number,
): Int8Array {
  const flags = new Uint8Array(count);
  sides.forEach((side, node) => {
    if (side && ofNode[node] >= 0) flags[ofNode[node]] |= flagOf(side);
  });
  const members: number[] = [];
  ofNode.forEach((aggregate, node) => flags[aggregate] === BOTH && members.push(node));

  // The other members take the side of the one that holds them most strongly.
  const [start, index, own] = [matrix.start.view, matrix.index.view, sides.slice()];
  const sideNear = (node: number): number => {
    let [side, strongest] = [0, -1];
    for (let entry = start[node]; entry < start[node + 1]; entry++) {
      const other = index[entry];
      if (own[other] && ofNode[other] === ofNode[node] && strength[entry] > strongest)
        [side, strongest] = [own[other], strength[entry]];
    }
    return side;
  };
  for (let open = members.filter((node) => !own[node]), before = Infinity; open.length < before;) {
    before = open.length;
    open.map(sideNear).forEach((side, i) => (own[open[i]] = side));
    open = open.filter((node) => !own[node]);
  }

  const coarseSides = Array.from(flags, (flag): number => (flag === 0 ? 0 : flag === flagOf(1) ? 1 : -1));
  const halves = new Map<number, number>();
  for (const node of members.filter((member) => own[member] > 0)) {
    if (!halves.has(ofNode[node])) halves.set(ofNode[node], coarseSides.push(1) - 1);
    ofNode[node] = halves.get(ofNode[node])!;
  }
  return Int8Array.from(coarseSides);
}
