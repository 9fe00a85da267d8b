/** The pore pressure that a model starts from. */
import type { Halo } from "../../linalg/ranks/halo.js";
import { LinearSolver } from "../../linalg/solver.js";
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import type { Arena } from "../../runtime/arena.js";
import { holdsOnAllRanks, holdsOnAnyRank } from "../../runtime/communicator.js";
import { badInput, type KeyPath, notSolved } from "../../runtime/errors.js";
import { valuesInCells } from "../../spaces/cells/centres.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import { overCells, overComplex } from "../../spaces/cells/points.js";
import { Coefficient } from "../../spaces/coefficient.js";
import { clearFixed } from "../../spaces/constraints.js";
import { type PointFunction, uniformValues } from "../../spaces/source.js";
import { GRAVITY } from "../darcy/flow.js";
import type { Setting } from "../physics.js";
import type { SolveSettings } from "../problem.js";
import type { InitialPressures } from "./flow-fields.js";
import { flowSystem } from "./flow-matrix.js";
import { INITIAL } from "./keys.js";
import type { Reservoir } from "./reservoir.js";

const PATH = ["initial", "pressure"];
const STEADY = "steady";

/** Undefined for none. */
export type InitialPressure = Coefficient | typeof STEADY | undefined;

/** The values that all layers of a coefficient have, everywhere. */
function uniform(coefficient: Coefficient, path: KeyPath, problem: string): Float64Array {
  const [first, ...others] = coefficient.layers.map(({ source }) => uniformValues(source, 0));
  if (first && others.every((other) => other?.every((value, i) => value === first[i]))) return first;
  throw badInput(problem, path);
}

function hydrostatic({ option, latestEntry, materialOr, mesh, space }: Setting<object>): Coefficient {
  const gravity = option("gravity", GRAVITY);
  const entries = latestEntry("fluidDensity");
  if (!gravity || !entries)
    throw badInput("needs gravity at the top of the model, and fluidDensity in materials.", [
      ...PATH,
      "hydrostatic",
    ]);
  const { layers } = materialOr("fluidDensity", 0);
  const hasDryCells = holdsOnAnyRank(space.arena.runtime.communicator, entries.includes(-1));
  const density = new Coefficient(hasDryCells ? layers.slice(1) : layers);
  const [[rho], g] = [density, gravity].map((one) =>
    uniform(
      one,
      PATH,
      "is hydrostatic for one fluidDensity and one gravity only. Give an expression, or steady.",
    ),
  );
  const [[level], at] = [
    { key: "hydrostatic", property: INITIAL.pressure },
    { key: "at", property: { description: "", shape: "vector", units: ["m"] } as const },
  ].map(({ key, property }) => {
    const value = option([...PATH, key], property);
    return value
      ? uniform(value, [...PATH, key], "cannot depend on the position.")
      : new Float64Array(mesh.dim);
  });
  const call: PointFunction = (points) => {
    const values = new Float64Array(points.length / mesh.dim).fill(level);
    for (let i = 0, point = 0; point < values.length; point++)
      for (let axis = 0; axis < mesh.dim; axis++) values[point] += rho * g[axis] * (points[i++] - at[axis]);
    return values;
  };
  return new Coefficient([{ source: { type: "function", call }, path: PATH }]);
}

export function initialPressureOf(setting: Setting<object>): InitialPressure {
  const given = (setting.options as { initial?: { pressure?: unknown } }).initial?.pressure;
  if (given === STEADY) return STEADY;
  if (typeof given === "object" && "hydrostatic" in given!) return hydrostatic(setting);
  const pressure = setting.option(PATH, INITIAL.pressure);
  return pressure?.isZero ? undefined : pressure;
}

/** Starts the conductor from the steady flow of t = 0, and returns the cells' mean pressures. It is zero in the others. */
async function startSteady(
  arena: Arena,
  reservoir: Reservoir,
  { solver, monitor }: SolveSettings,
): Promise<Float64Array> {
  const { conductor, offset, unknowns, unknownOfCell, region, halo } = reservoir;
  const means = new Float64Array(cellCount(region.whole.mesh));
  if (holdsOnAllRanks(arena.runtime.communicator, !conductor)) return means;
  await arena.scopeAsync(async (scratch) => {
    const fixed = new Uint8Array(unknowns).fill(1, 0, offset);
    fixed.set(conductor?.fixed ?? [], offset);
    halo?.exchange(fixed);
    const [state, rates, step] = [0, 1, 2].map(() => scratch.f64(unknowns));
    const options = { method: "auto", preconditioner: "auto", tolerance: solver.tolerance };
    const linear = new LinearSolver(
      scratch,
      flowSystem(scratch, reservoir, fixed, { weight: 1, halo }),
      options,
    );
    conductor?.prescribe(state.part(offset));
    halo?.exchange(state.view);
    conductor?.findRates(state.part(offset), rates.part(offset));
    clearFixed(rates, fixed);
    const report = await linear.solve(rates, step, monitor);
    if (!report.converged) throw notSolved(`no steady flow was found: ${report.failure}`, PATH);
    clearFixed(step, fixed);
    state.view.set(state.view.map((value, i) => value + step.view[i]));
    await conductor?.startFrom(state.part(offset));
    const found = state.view;
    for (const cell of region.open) means[cell] = found[unknownOfCell[cell]];
  });
  await monitor.enter("assemble");
  return means;
}

/** A face takes its initial pressure from its first cell, which a rank may lack. */
async function startAsOwners(
  arena: Arena,
  { conductor, offset, unknowns }: Reservoir,
  halo: Halo,
): Promise<void> {
  await arena.scopeAsync(async (scratch) => {
    const state = scratch.f64(unknowns);
    state.view.set(conductor?.initial.view ?? [], offset);
    halo.exchange(state.view);
    await conductor?.startFrom(state.part(offset));
  });
}

/** Starts the conductor. Returns the initial pressure over the solid's mesh, and its values in the cells. */
export async function startPressure(
  given: InitialPressure,
  reservoir: Reservoir,
  settings: SolveSettings,
): Promise<InitialPressures & { pressure?: Coefficient }> {
  const { conductor, region, ownMesh, pores } = reservoir;
  const [{ mesh }, { arena, input }] = [region.whole, pores.space];
  const inCells = (on: Mesh, value: Coefficient): Promise<Float64Array> =>
    valuesInCells(arena, on, value, { cells: numbersFrom(0, cellCount(on)) });
  await conductor?.moveTo({ time: 0, monitor: settings.monitor });
  if (!given)
    return { inFlow: new Float64Array(cellCount(mesh)), inSolid: new Float64Array(cellCount(input)) };
  if (given !== STEADY)
    await conductor?.startFrom(overComplex(conductor.flow.complex, overCells(mesh, given, region.open)));
  if (given !== STEADY && reservoir.halo) await startAsOwners(arena, reservoir, reservoir.halo);
  const inFlow = await (given === STEADY ? startSteady(arena, reservoir, settings) : inCells(mesh, given));
  if (given !== STEADY && !(ownMesh && "data" in given.layers[0].source))
    return { pressure: given, inFlow, inSolid: ownMesh ? await inCells(input, given) : inFlow };
  const inSolid = ownMesh?.average(inFlow, new Float64Array(cellCount(input))) ?? inFlow;
  const source = { type: "cells", data: { components: 1, values: inSolid } } as const;
  return { pressure: new Coefficient([{ source, path: PATH }]), inFlow, inSolid };
}
