/** Two-point fluxes: one transmissibility for each pair of cells that share a face, or that a caller connects. */
import type { SparseMatrix } from "../../linalg/matrix.js";
import { transposeLists } from "../../linalg/transposition.js";
import type { WholeMesh } from "../../mesh/ownership.js";
import type { F64, I32 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { formatCount, formatNumber } from "../../runtime/wording.js";
import { skewOf } from "../../spaces/volumes/two-point.js";
import { ITEMS_PER_CHUNK } from "../../spaces/volumes/volumes.js";
import { type Fluxes, innerFaces, type Layout, patternOf, volumesOf, wetSide } from "./fluxes.js";
import type { MultiphaseOptions } from "./keys.js";
import { NO_ROW, relativeSizes, type Rock } from "./rock.js";
import { CELLS_PER_CHUNK } from "./state.js";

type Connections = NonNullable<MultiphaseOptions["connections"]>;

/** Those between cells with pores that this rank holds, by their rows. */
export function checkedConnections(
  { cells, transmissibilities }: Connections,
  rock: Rock,
  whole?: WholeMesh,
): Connections {
  const rowOfCell = whole?.heldAs.map((cell) => (cell < 0 ? NO_ROW : rock.rowOfCell[cell])) ?? rock.rowOfCell;
  const fail = (problem: string): Error => badInput(problem, ["connections"]);
  if (cells.length !== 2 * transmissibilities.length)
    throw fail("needs two cells for each transmissibility.");
  if (!transmissibilities.every((value) => value >= 0 && value < Infinity))
    throw fail("each transmissibility must be a finite number, zero or positive.");
  if (cells.some((cell, i) => rowOfCell[cell] === undefined || cell === cells[i ^ 1]))
    throw fail(`each pair must have two different cells of the mesh, from 0 to ${rowOfCell.length - 1}.`);
  const isKept = (pair: number): boolean =>
    rowOfCell[cells[2 * pair]] !== NO_ROW && rowOfCell[cells[2 * pair + 1]] !== NO_ROW;
  return {
    cells: Int32Array.from(
      cells.filter((_, i) => isKept(i >> 1)),
      (cell) => rowOfCell[cell],
    ),
    transmissibilities: transmissibilities.filter((_, pair) => isKept(pair)),
  };
}

function inSeries(one: number, other: number): number {
  return one > 0 && other > 0 ? one * (other / (one + other)) : 0;
}

export class TwoPointFluxes implements Fluxes {
  readonly jacobian: SparseMatrix;
  readonly outflows: F64;
  private readonly inner: { faces: Int32Array; pairs: Int32Array };
  private readonly transmissibilities: F64;
  private readonly openTransmissibilities: F64;
  /** `Links` of assembly/physics/multiphase/two-point.ts. */
  private readonly handle: I32;
  /** The permeability that given transmissibilities belong to. */
  private reference?: Float64Array;

  constructor(
    private readonly layout: Layout,
    /** By rows. */
    private readonly given: Connections | undefined,
    private readonly warn: (message: string) => void,
  ) {
    const { arena, rock, state, boundaries, firstOutside, wellPairs } = layout;
    this.inner = innerFaces(rock);
    this.jacobian = patternOf(arena, firstOutside, state.size, [given?.cells ?? this.inner.pairs, wellPairs]);

    const entries = this.jacobian.index.length;
    const mirrors = arena.i32(entries);
    // The pattern is symmetric, so its transpose is itself, and each entry comes from its mirror image.
    arena.scope((scratch) => transposeLists(scratch, this.jacobian, mirrors));
    const openStart = arena.i32(state.cells + 1);
    for (const { row } of boundaries.open) openStart.view[row + 1]++;
    arena.runtime.kernels.accumulateCounts(openStart, state.cells);
    this.transmissibilities = arena.f64(entries);
    this.openTransmissibilities = arena.f64(boundaries.open.length);
    this.outflows = arena.f64(boundaries.open.length * state.size);
    const open = [openStart, firstOutside, this.openTransmissibilities, this.outflows];
    this.handle = arena.struct(this.transmissibilities, mirrors, ...open);
  }

  conduct(permeability: Float64Array, multipliers: ReadonlyMap<number, number>): void {
    const { given, inner } = this;
    const { rock, boundaries } = this.layout;
    const isFirst = !this.reference;
    this.reference ??= permeability;
    this.transmissibilities.view.fill(0);
    if (given) this.link(given.cells, this.scaled(given, permeability, multipliers));
    if (given && boundaries.open.length === 0) return;

    this.layout.arena.scope((scratch) => {
      const { runtime } = scratch;
      const volumes = volumesOf(scratch, this.layout, inner.faces, permeability);
      if (isFirst && !given) this.checkConsistency(skewOf(volumes).inner);
      const [found, work] = [
        scratch.f64(2 * volumes.faces),
        scratch.perThread(runtime.kernels.twoPointScratchBytes()),
      ];
      runtime.parallel("findHalfConductances", volumes.faces, ITEMS_PER_CHUNK, volumes.handle, work, found);
      const [halves, sides] = [found.view, volumes.sides.view];
      const factor = (face: number): number => multipliers.get(face) ?? 1;
      const across = (face: number): number =>
        factor(face) * inSeries(halves[2 * face], halves[2 * face + 1]);
      if (!given) this.link(inner.pairs, Float64Array.from(inner.faces, across));
      this.openTransmissibilities.view.set(
        boundaries.open.map(({ face }) => factor(face) * halves[2 * face + wetSide(rock, sides, face)]),
      );
    });
  }

  add(balances: I32, length: number): void {
    const { arena, state } = this.layout;
    arena.runtime.parallel("addTwoPointFluxes", state.cells, CELLS_PER_CHUNK, balances, this.handle, length);
  }

  /** Given transmissibilities follow the permeabilities of their two cells, and the multiplier of a face between them. */
  private scaled(
    given: Connections,
    permeability: Float64Array,
    multipliers: ReadonlyMap<number, number>,
  ): Float64Array {
    if (permeability === this.reference && multipliers.size === 0) return given.transmissibilities;
    const { rock, firstOutside } = this.layout;
    const keyOf = (pairs: Int32Array, pair: number): number =>
      Math.min(pairs[2 * pair], pairs[2 * pair + 1]) * firstOutside +
      Math.max(pairs[2 * pair], pairs[2 * pair + 1]);
    const byPair = new Map<number, number>();
    this.inner.faces.forEach((face, pair) => {
      if (multipliers.has(face)) byPair.set(keyOf(this.inner.pairs, pair), multipliers.get(face)!);
    });
    const ratios = relativeSizes(rock, permeability, this.reference!);
    return given.transmissibilities.map((value, pair) => {
      const ratio = 2 * inSeries(ratios[given.cells[2 * pair]], ratios[given.cells[2 * pair + 1]]);
      return value * ratio * (byPair.get(keyOf(given.cells, pair)) ?? 1);
    });
  }

  private link(pairs: Int32Array, values: Float64Array): void {
    const [start, index, sums] = [
      this.jacobian.start.view,
      this.jacobian.index.view,
      this.transmissibilities.view,
    ];
    for (let i = 0; i < pairs.length; i++)
      sums[index.indexOf(pairs[i ^ 1], start[pairs[i]])] += values[i >> 1];
  }

  private checkConsistency({ count, largest }: { count: number; largest: number }): void {
    if (count === 0) return;
    this.warn(
      `tpfa is inconsistent on this mesh with this permeability: at ${formatCount(count)} faces the flow is not ` +
        `driven along the line between the two cells' centres, and a flux can be wrong by ${formatNumber(100 * largest, 2)}%. ` +
        "Use method: { type: ntpfa }.",
    );
  }
}
