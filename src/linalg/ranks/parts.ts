/** Connected parts that reach over several ranks. */
import { DisjointSets } from "../../runtime/disjoint-sets.js";
import type { Halo } from "./halo.js";

export const NO_PART = -1;

export interface Parts {
  readonly count: number;
  /** Each item's, or `NO_PART`. */
  readonly of: Int32Array;
}

/** From the parts of each rank's items to those of the whole, which all ranks number alike. */
export function joinOverRanks(halo: Halo | undefined, parts: Parts): Parts {
  if (!halo) return parts;
  const { communicator } = halo;
  const counts = communicator.gather([parts.count]).map(([count]) => count);
  const sumOf = (numbers: number[]): number => numbers.reduce((sum, number) => sum + number, 0);
  const first = sumOf(counts.slice(0, communicator.rank));
  const ofOwners = parts.of.map((part) => (part === NO_PART ? part : first + part));
  halo.exchange(ofOwners);
  const total = sumOf(counts);
  const linking = halo.ghosts.filter((ghost) => parts.of[ghost] !== NO_PART && ofOwners[ghost] !== NO_PART);
  const links = new Set(Array.from(linking, (ghost) => (first + parts.of[ghost]) * total + ofOwners[ghost]));
  const ends = [...links].flatMap((link) => [Math.floor(link / total), link % total]);
  const sets = new DisjointSets(total);
  for (const pairs of communicator.gather(ends)) sets.joinRuns(Int32Array.from(pairs), 2);
  const { count, of } = sets.labels();
  return { count, of: parts.of.map((part) => (part === NO_PART ? part : of[first + part])) };
}
