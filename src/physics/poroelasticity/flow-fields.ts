/** The pressure and the velocity over all cells of the solid's mesh. */
import { cellCount } from "../../mesh/mesh.js";
import type { Arena } from "../../runtime/arena.js";
import { dot } from "../../runtime/lists.js";
import type { Moment } from "../../spaces/assembly.js";
import { cellCentroid, FRAME, slotsOfFace } from "../../spaces/cells/complex.js";
import type { CellFlow } from "../../spaces/cells/flow-fields.js";
import { normsOverRanks } from "../../spaces/norms.js";
import { cellField } from "../darcy/evolution.js";
import type { CellField } from "../problem.js";
import type { Conductor } from "./conductor.js";
import type { Fluid } from "./fluid.js";
import { ROCK } from "./pores.js";

type Unmeasured = Pick<CellField, "values" | "at" | "errors">;

/** The pressures that the cells start from. */
export interface InitialPressures {
  readonly inFlow: Float64Array;
  readonly inSolid: Float64Array;
}

/**
 * The part of a cell's slope that keeps its pressure, on the way to each neighbour, within what they and it have. A
 * linear pressure keeps all of it. A drained layer that is thinner than the cell would otherwise show as an overshoot.
 */
function slopeLimit({ flow: { complex } }: Conductor, { reconstruction }: CellFlow, cell: number): number {
  const { slotStart, faceOfSlot, cellOfSlot, faceFrames, origin } = complex;
  const meanOf = (one: number): number => reconstruction.coefficients.view[one * reconstruction.stride];
  const [centre, own] = [cellCentroid(complex, cell), meanOf(cell)];
  const ways = Array.from(faceOfSlot.subarray(slotStart[cell], slotStart[cell + 1])).flatMap((face) => {
    const other = slotsOfFace(complex, face)
      .map((slot) => cellOfSlot[slot])
      .find((one) => one !== cell);
    if (other === undefined) return [];
    const way = cellCentroid(complex, other).map((value, axis) => value - centre[axis]);
    const toFace = origin.map(
      (shift, axis) => shift + faceFrames.view[FRAME.size * face + axis] - centre[axis],
    );
    const part = Math.min(1, Math.max(0, dot(toFace, way) / dot(way, way)));
    const [reached] = reconstruction.at(
      cell,
      centre.map((value, axis) => value + part * way[axis]),
    );
    return [{ rise: reached - own, step: meanOf(other) - own }];
  });
  const steps = ways.map(({ step }) => step);
  const [least, most] = [Math.min(0, ...steps), Math.max(0, ...steps)];
  const roundoff = 1e-9 * (most - least);
  const limits = ways.map(({ rise }) =>
    rise > most + roundoff ? most / rise : rise < least - roundoff ? least / rise : 1,
  );
  return Math.min(1, ...limits);
}

/** In the open cells, by their numbers in the conductor's complex. */
async function openFields(
  arena: Arena,
  fluid: Fluid,
  conductor: Conductor,
  moment: Moment,
): Promise<Record<string, CellField>> {
  const found = await conductor.recover(arena, fluid.acceptedChange, moment);
  const pressure = cellField(conductor.flow, found.meanPressure, found.pressure, found.reconstruction);
  const limited: CellField["at"] = (cell, position) => {
    const mean = found.reconstruction.coefficients.view[cell * found.reconstruction.stride];
    return [mean + slopeLimit(conductor, found, cell) * (pressure.at(cell, position)[0] - mean)];
  };
  return {
    pressure: conductor.degree === 0 ? { ...pressure, at: limited } : pressure,
    velocity: cellField(conductor.flow, found.meanVelocity, found.velocity, found.velocity),
  };
}

/** Over all cells of the flow's mesh. Errors are those in the open ones. */
async function wetFields(
  arena: Arena,
  fluid: Fluid,
  initial: Float64Array,
  moment: Moment,
): Promise<Record<string, Unmeasured>> {
  const { conductor, region } = fluid.reservoir;
  const inOpen = conductor && (await openFields(arena, fluid, conductor, moment));
  const { mesh } = region.whole;
  const cells = cellCount(mesh);
  if (region.open.length === cells) return inOpen!;

  const change = fluid.acceptedPressures.view;
  const pressures = initial.slice();
  region.tight.forEach((cell, pore) => (pressures[cell] += change[pore]));
  const placeOf = new Int32Array(cells).fill(-1);
  region.open.forEach((cell, place) => (placeOf[cell] = place));
  const extended = (values: Float64Array, own?: CellField): Unmeasured => {
    const components = values.length / cells;
    region.open.forEach((cell, place) => {
      for (let i = 0; i < components; i++)
        values[cell * components + i] = own!.values[place * components + i];
    });
    return {
      values,
      at: (cell, position) =>
        placeOf[cell] < 0
          ? [...values.subarray(cell * components, (cell + 1) * components)]
          : own!.at(placeOf[cell], position),
      errors: own?.errors ?? (async () => ({ l2: 0, h1: 0 })),
    };
  };
  return {
    pressure: extended(pressures, inOpen?.pressure),
    velocity: extended(new Float64Array(cells * mesh.dim), inOpen?.velocity),
  };
}

/** From the flow's own mesh, a cell of the solid gets the means, and a point the value at that point. */
export async function flowFields(
  arena: Arena,
  fluid: Fluid,
  initial: InitialPressures,
  moment: Moment,
): Promise<Record<string, CellField>> {
  const { pores, ownMesh } = fluid.reservoir;
  const { pressure, velocity } = await wetFields(arena, fluid, initial.inFlow, moment);
  const records = pores.records.view;
  const measures = initial.inSolid.map((_, cell) => records[ROCK.size * cell + ROCK.measure]);
  const overSolid = (field: Unmeasured, whereDry: Float64Array): CellField => {
    const errors: CellField["errors"] = async (...given) =>
      normsOverRanks(arena.runtime.communicator, await field.errors(...given));
    const same = { ...field, errors, measures, inFractures: new Float64Array(0) };
    if (!ownMesh) return same;
    const components = whereDry.length / measures.length;
    return {
      ...same,
      values: ownMesh.average(field.values, whereDry.slice()),
      at(cell, position) {
        const own = ownMesh.cellAt(cell, position);
        if (own !== undefined) return field.at(own, position);
        return [...whereDry.subarray(cell * components, (cell + 1) * components)];
      },
    };
  };
  return {
    pressure: overSolid(pressure, initial.inSolid),
    velocity: overSolid(velocity, new Float64Array(measures.length * pores.rock.dim)),
  };
}
