/** What the ranks that share a reservoir agree on. In one process, each of these is that process's own answer. */
import { Halo, idOf } from "../../linalg/ranks/halo.js";
import { ownershipOf } from "../../mesh/ownership.js";
import { gatherData } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import type { Well } from "../wells/well.js";
import type { Rock } from "./rock.js";

/** The sums over all ranks of some lists of numbers. */
export function summed({ communicator }: Rock, ...lists: readonly (readonly number[])[]): number[][] {
  const all = Float64Array.from(lists.flat());
  if (all.length > 0) communicator.sum(all);
  let end = 0;
  return lists.map(({ length }) => [...all.subarray(end, (end += length))]);
}

/** Words that only one rank can find, such as where one of its cells lies. */
export function toldBy({ communicator }: Rock, rank: number, tell: () => string): string {
  return gatherData(communicator, rank === communicator.rank ? tell() : "")[rank];
}

/** The value in the first row of the whole reservoir. */
export function inFirstRow({ communicator, complex, cells }: Rock, values: Int32Array): number {
  if (communicator.ranks === 1) return values[0];
  const key = cells.length > 0 ? ownershipOf(complex.mesh)!.keys[cells[0]] : Infinity;
  return communicator.gather([key, values[0]]).reduce((first, own) => (own[0] < first[0] ? own : first))[1];
}

/** The one that runs it, which must own all of its cells. */
export function rankOfWell({ perforations, path }: Well): number {
  const rank = perforations[0]?.rank ?? 0;
  if (perforations.every((other) => (other.rank ?? 0) === rank)) return rank;
  throw badInput(
    "in multiphase flow a well must lie within one rank's part, and this one crosses several. Give it by path in place of at, or use mesh.partition: columns.",
    path,
  );
}

/** Over the rows of the cells and then the wells. Undefined in one process. */
export function haloOfRows(rock: Rock, wells: readonly Well[]): Halo | undefined {
  const { communicator, cellHalo, cells, rowOfCell } = rock;
  if (!cellHalo) return undefined;
  const rows = rowOfCell.slice();
  cellHalo.exchange(rows);
  const counts = communicator.gather([cells.length]);
  return Halo.ofIds(communicator, [
    ...Array.from(cells, (cell) => idOf(cellHalo.owners[cell], rows[cell])),
    ...wells.map(rankOfWell).map((rank, number) => idOf(rank, counts[rank][0] + number)),
  ]);
}
