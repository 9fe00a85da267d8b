/** Parts of the rock and the fractures that are cut off from every pressure condition. */
import { DisjointSets } from "../../runtime/disjoint-sets.js";
import { notSolved } from "../../runtime/errors.js";
import type { Monitor } from "../../runtime/monitor.js";
import { formatCount, formatPoint } from "../../runtime/wording.js";
import type { Moment } from "../../spaces/assembly.js";
import { type CellComplex, cellCentroid, measuresOf } from "../../spaces/cells/complex.js";
import { type CellFlow, raisePressure } from "../../spaces/cells/flow-fields.js";
import { atCentroids } from "../../spaces/cells/points.js";
import { judgeImbalance } from "../floating-parts.js";
import type { SinglePhaseWells } from "../wells/single-phase.js";
import type { Flow } from "./flow.js";

const WAY_OUT = "Give a pressure on a boundary";

function firstCellAt({ cellOfSlot, faceSlots, faceSlotStart }: CellComplex, face: number): number {
  return cellOfSlot[faceSlots[faceSlotStart[face]]];
}

function connectedCells(complex: CellComplex, wells?: SinglePhaseWells): { count: number; of: Int32Array } {
  const { cellOfSlot, faceOfSlot, hostFaces, meshCells } = complex;
  const sets = new DisjointSets(complex.cellCount);
  for (let slot = 0; slot < faceOfSlot.length; slot++)
    sets.join(cellOfSlot[slot], firstCellAt(complex, faceOfSlot[slot]));
  hostFaces.forEach((face, own) => sets.join(meshCells + own, firstCellAt(complex, face)));
  for (const { unknowns } of wells?.reach.joined ?? [])
    for (const cell of unknowns) sets.join(cell, unknowns[0]);
  return sets.labels();
}

/** A scheme holds one unknown in each, balances its loads, and in the end gives each a zero mean. */
export class FloatingParts {
  /** The first cell of each. */
  readonly pins: number[] = [];
  /** For each cell, its part, or −1 if it does not float. */
  private readonly partOf: Int32Array;

  private constructor(
    private readonly flow: Flow,
    private readonly parts: { count: number; of: Int32Array },
    isHeld: Uint8Array,
    /** With the controls for which these parts were found. */
    readonly wells?: SinglePhaseWells,
  ) {
    const numbers = new Int32Array(parts.count).fill(-1);
    this.partOf = parts.of.map((part, cell) => {
      if (!isHeld[part] && numbers[part] < 0) numbers[part] = this.pins.push(cell) - 1;
      return numbers[part];
    });
  }

  /** Warns of those that it finds. */
  static async of(flow: Flow, { time, monitor }: Moment, wells?: SinglePhaseWells): Promise<FloatingParts> {
    const { complex, media, pressureAt } = flow;
    const parts = connectedCells(complex, wells);
    const isHeld = new Uint8Array(parts.count);
    for (let face = 0; face < pressureAt.length; face++)
      if (pressureAt[face] >= 0) isHeld[parts.of[firstCellAt(complex, face)]] = 1;
    for (const cell of wells?.reach.held ?? []) isHeld[parts.of[cell]] = 1;
    for (const { cells, reaction } of media) {
      if (!reaction || !isHeld.includes(0)) continue;
      const rates = await atCentroids(complex, "cells", cells, reaction, time);
      rates.forEach((rate, i) => rate !== 0 && (isHeld[parts.of[cells[i]]] = 1));
    }

    const floating = new FloatingParts(flow, parts, isHeld, wells);
    const { length } = floating.pins;
    if (length === 0) return floating;
    const others = length > 1 ? `, as ${length > 2 ? "are" : "is"} ${formatCount(length - 1)} more` : "";
    const finding = `${floating.nameOf(0)} is cut off from every pressure condition${others}`;
    if (media.some(({ convection }) => convection))
      throw notSolved(`${finding}. With convection, ${WAY_OUT.toLowerCase()}.`);
    monitor.warn(`${finding}, so the mean pressure there is set to zero.`);
    return floating;
  }

  /**
   * Refuses loads that allow no steady flow, and takes away what quadrature left of an imbalance. Each of the `rates`
   * enters the part that has its cell, and takes a share of the correction in proportion to its weight.
   */
  balance(rates: Float64Array, cells: Int32Array, weights: Float64Array, monitor: Monitor): void {
    const { partOf, pins } = this;
    const [net, gross, total] = [0, 1, 2].map(() => new Float64Array(pins.length));
    cells.forEach((cell, i) => {
      if (partOf[cell] < 0) return;
      net[partOf[cell]] += rates[i];
      gross[partOf[cell]] += Math.abs(rates[i]);
      total[partOf[cell]] += weights[i];
    });
    for (const { unknowns, rate } of this.wells?.reach.joined ?? []) {
      if (partOf[unknowns[0]] < 0) continue;
      net[partOf[unknowns[0]]] += rate;
      gross[partOf[unknowns[0]]] += Math.abs(rate);
    }
    pins.forEach((_, part) => judgeImbalance(this.nameOf(part), net[part], gross[part], WAY_OUT, monitor));
    cells.forEach((cell, i) => {
      if (partOf[cell] >= 0) rates[i] -= (net[partOf[cell]] * weights[i]) / total[partOf[cell]];
    });
  }

  /** The mean is that over the mesh's own cells. */
  normalise(found: CellFlow): void {
    const { partOf, pins } = this;
    if (pins.length === 0) return;
    const { meshCells, cellFrames } = this.flow.complex;
    const [measures, pressure] = [measuresOf(cellFrames), found.meanPressure.view];
    const [integral, total] = [new Float64Array(pins.length), new Float64Array(pins.length)];
    for (let cell = 0; cell < meshCells; cell++) {
      if (partOf[cell] < 0) continue;
      integral[partOf[cell]] += measures[cell] * pressure[cell];
      total[partOf[cell]] += measures[cell];
    }
    raisePressure(found, (cell) => (partOf[cell] < 0 ? 0 : -integral[partOf[cell]] / total[partOf[cell]]));
  }

  private nameOf(part: number): string {
    const { complex, fractures } = this.flow;
    if (this.parts.count === 1) return "the domain";
    const cell = this.pins[part];
    const fracture = fractures?.list[fractures.fractureOf[cell - fractures.firstCell]];
    return `the part at ${formatPoint(cellCentroid(complex, cell))}${fracture ? ` (${fracture.name})` : ""}`;
  }
}
