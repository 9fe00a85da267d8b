/** A reservoir as the coupling schemes see it. Each of its cells is a pore. */
import { SparseMatrix } from "../../../linalg/matrix.js";
import type { Halo } from "../../../linalg/ranks/halo.js";
import { Vectors } from "../../../linalg/vectors.js";
import type { Arena, F64 } from "../../../runtime/arena.js";
import { numbersFrom } from "../../../spaces/cells/complex.js";
import { Setback } from "../../coupling/setback.js";
import type { FlowJacobian, FlowSide } from "../../coupling/sides.js";
import type { Step } from "../../problem.js";
import { FLOW_SOLVER } from "../newton.js";
import type { Reservoir } from "../reservoir.js";
import { Place } from "../state.js";

/** For each cell, the pressure that the solid bears: the phases' own, weighted by their saturations. */
export function porePressures({ state }: Reservoir): Float64Array {
  const { cells, size } = state;
  const [saturations, means, records] = [state.saturations(), state.pressures(), state.records.view];
  for (let row = 0; row < cells; row++) {
    const first = means[row];
    for (let phase = 1; phase < size; phase++)
      means[row] +=
        saturations[row * size + phase] * (records[state.placeOf(row, phase, Place.pressure)] - first);
  }
  return means;
}

/** Blocks of zeros on the diagonal, in the first `count` rows. */
function diagonalBlocks(
  arena: Arena,
  count: number,
  shape: Pick<SparseMatrix, "rows" | "columns" | "height" | "width">,
): SparseMatrix {
  const start = arena.i32(shape.rows + 1);
  start.view.fill(1, 1, count + 1);
  const matrix = SparseMatrix.fromCounts(arena, shape, start);
  matrix.index.view.set(numbersFrom(0, count));
  return matrix;
}

export class ReservoirSide implements FlowSide {
  readonly isLinear = false;
  readonly unknowns: F64;
  readonly halo?: Halo;
  /** The pores' pressures and volumes count from these. */
  readonly initialPressures: Float64Array;
  readonly initialVolumes: F64;
  private readonly byVolume: SparseMatrix;
  /** It leaves out the saturations: through the capillary pressures, they move the solid too little to slow a scheme. */
  private readonly toPressure: SparseMatrix;
  private readonly vectors: { readonly pores: Vectors; readonly all: Vectors };
  private wasSolved = false;

  constructor(
    arena: Arena,
    private readonly reservoir: Reservoir,
  ) {
    const { cells, size } = reservoir.state;
    const { rows } = reservoir.jacobian;
    this.unknowns = reservoir.unknowns;
    this.halo = reservoir.parts.halo;
    this.initialPressures = porePressures(reservoir);
    this.initialVolumes = arena.f64(cells);
    this.byVolume = diagonalBlocks(arena, cells, { rows, columns: cells, height: size, width: 1 });
    this.toPressure = diagonalBlocks(arena, cells, { rows: cells, columns: rows, height: 1, width: size });
    const picks = this.toPressure.values.view;
    for (let row = 0; row < cells; row++) picks[row * size] = 1;
    this.vectors = { pores: new Vectors(arena, cells), all: new Vectors(arena, this.unknowns.length) };
  }

  begin(step: Step): Promise<void> {
    return this.reservoir.begin(step);
  }

  accept(): void {
    this.reservoir.accept();
  }

  pressures(out: F64): void {
    const now = porePressures(this.reservoir);
    const changes = out.view;
    for (let row = 0; row < now.length; row++) changes[row] = now[row] - this.initialPressures[row];
  }

  residual(volumes: F64, out: F64): void {
    const { reservoir, vectors } = this;
    vectors.pores.combine(reservoir.equations.extraVolumes, 1, volumes, -1, this.initialVolumes);
    reservoir.assemble();
    if (reservoir.trouble) throw new Setback(reservoir.trouble);
    vectors.all.scale(out, -1, reservoir.equations.residual);
  }

  jacobian(): FlowJacobian {
    const { byVolume, toPressure } = this;
    const { system, state, equations } = this.reservoir;
    const [values, contents, scales] = [byVolume.values.view, state.contents.view, equations.scales.view];
    for (let i = 0; i < values.length; i++) values[i] = scales[i % state.size] * contents[i * Place.size];
    return { system, byVolume, toPressure, solver: FLOW_SOLVER };
  }

  update(change: F64): void {
    if (this.wasSolved) this.reservoir.undamp();
    this.wasSolved = false;
    this.reservoir.update(change);
  }

  /** A flow at rest gets no update, which the reservoir would wait for. */
  isConverged(): boolean {
    return (this.wasSolved = this.reservoir.isConverged() || this.reservoir.distance === 0);
  }

  mark(): () => void {
    const accepted = this.reservoir.save();
    return () => this.reservoir.restore(accepted);
  }
}
