/** What a run reports of a reservoir in its accepted state. */
import { numbersFrom } from "../../spaces/cells/complex.js";
import { CellPolynomials } from "../../spaces/cells/polynomials.js";
import { normsOverRanks } from "../../spaces/norms.js";
import type { FieldDeclaration } from "../physics.js";
import type { CellField } from "../problem.js";
import type { Phases } from "./fluids.js";
import type { Reservoir } from "./reservoir.js";

/** Of the rule that measures an error against `exact`. */
const ERROR_DEGREE = 4;

export function fieldsOf({ names, isLive }: Phases): FieldDeclaration[] {
  const scalar = (name: string, isUnknown = false): FieldDeclaration => ({
    name,
    shape: "scalar",
    location: "cell",
    isUnknown,
  });
  return [
    { ...scalar("pressure", true), units: ["Pa"] },
    ...names.map((name, phase) => scalar(`${name}Saturation`, phase > 0)),
    ...(isLive ? [scalar("dissolvedGas")] : []),
    scalar("porosity"),
  ];
}

/** From the rows to the cells of the mesh. One with no pores gets 0. */
export function overMesh(
  { rock }: Reservoir,
  byRow: ArrayLike<number>,
  stride = 1,
  offset = 0,
): Float64Array {
  const values = new Float64Array(rock.rowOfCell.length);
  for (let row = 0; row < rock.cells.length; row++) values[rock.cells[row]] = byRow[row * stride + offset];
  return values;
}

/** One of `fieldsOf` by the cells of the mesh; undefined for any other name. */
export function cellValuesOf(reservoir: Reservoir, name: string): Float64Array | undefined {
  const { state, phases, equations, rock } = reservoir;
  if (name === "pressure") return overMesh(reservoir, state.pressures());
  if (name === "dissolvedGas" && phases.isLive)
    return overMesh(reservoir, state.column(state.dissolvedAt(0)));
  if (name === "porosity") {
    const values = overMesh(reservoir, equations.poreVolumes.view);
    for (let cell = 0; cell < values.length; cell++) values[cell] /= rock.measures[cell];
    return values;
  }
  const phase = phases.names.findIndex((own) => name === `${own}Saturation`);
  return phase < 0 ? undefined : overMesh(reservoir, state.saturations(), state.size, phase);
}

/** The porosity is that of the deformed rock, if each cell's ratio of volumes is given. */
export function cellFields(reservoir: Reservoir, volumeRatios?: Float64Array): Record<string, CellField> {
  const { complex, measures, cellHalo, communicator } = reservoir.rock;
  const fieldOf = (values: Float64Array): CellField => ({
    values,
    inFractures: new Float64Array(0),
    measures,
    at: (cell) => [values[cell]],
    errors: (exact, path, moment) =>
      complex.arena.scopeAsync(async (scratch) => {
        const constants = new CellPolynomials(scratch, complex, 0, 1);
        constants.coefficients.view.set(values);
        const own = numbersFrom(0, values.length).filter((cell) => !cellHalo?.isGhost[cell]);
        return normsOverRanks(communicator, await constants.errors(own, exact, path, ERROR_DEGREE, moment));
      }),
  });
  const byName = Object.fromEntries(
    fieldsOf(reservoir.phases).map(({ name }) => [name, cellValuesOf(reservoir, name)!]),
  );
  if (volumeRatios) byName.porosity = byName.porosity.map((porosity, cell) => porosity / volumeRatios[cell]);
  return Object.fromEntries(Object.entries(byName).map(([name, values]) => [name, fieldOf(values)]));
}

/** By each well's name: its pressure, and its rates and volumes into the ground. */
export function wellFigures({ wells, phases }: Reservoir): [string, Record<string, number>][] {
  return wells.states.map(({ name, bottomHolePressure, rates, produced, injected }) => {
    const volumes = injected.map((volume, component) => volume - produced[component]);
    const figures: Record<string, number> = { bottomHolePressure };
    for (const [whole, suffix, values] of [
      ["rate", "Rate", rates],
      ["volume", "Volume", volumes],
    ] as const) {
      figures[whole] = values.reduce((sum, value) => sum + value, 0);
      phases.names.forEach((phase, component) => (figures[phase + suffix] = values[component] + 0));
    }
    return [name, figures];
  });
}

/** Further entries of the summary. */
export function findingsOf(reservoir: Reservoir): object {
  const { phases, ledger, wells } = reservoir;
  const components = Object.fromEntries(
    phases.names.map((name, component) => [name, ledger.balanceOf(component)]),
  );
  const entries = wellFigures(reservoir).map(([name, figures], well) => {
    const { control, connections } = wells.states[well];
    return [name, { control, ...figures, connections }];
  });
  return { components, ...(wells.count > 0 && { wells: Object.fromEntries(entries) }) };
}

/** A row for each table of the result's histories. */
export function historiesOf(reservoir: Reservoir): Record<string, Record<string, number>> {
  const { phases, ledger, wells } = reservoir;
  const inPlace = phases.names.map((name, component) => [`${name}InPlace`, ledger.inPlace[component]]);
  const columns: Record<string, number> = {};
  for (const [name, figures] of wellFigures(reservoir))
    for (const key in figures)
      if (key !== "rate" && key !== "volume") columns[`${name}.${key}`] = figures[key];
  return {
    reservoir: { pressure: reservoir.meanState().pressure, ...Object.fromEntries(inPlace) },
    ...(wells.count > 0 && { wells: columns }),
  };
}
