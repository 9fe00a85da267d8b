/** The matrix [K Bᵀ; B −C], with what a block preconditioner needs to know of it. */
import { joinPieces, matrixProduct, type Piece } from "../../linalg/blocks/pieces.js";
import { componentOf } from "../../linalg/blocks/range.js";
import { blockDiagonalMatrix } from "../../linalg/diagonal.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { galerkinProduct } from "../../linalg/multigrid/galerkin.js";
import type { Complement, Hints, LinearSystem } from "../../linalg/system.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena } from "../../runtime/arena.js";
import { assembleMatrix, type MatrixTerm, type Moment } from "../../spaces/assembly.js";
import type { Constraints } from "../../spaces/constraints.js";
import { spaceHints } from "../../spaces/hints.js";
import { emptyMatrix } from "../../spaces/pattern.js";
import type { Space } from "../../spaces/space.js";
import type { PressureSpace } from "./elements.js";
import type { Layout } from "./enclosures.js";
import type { Forms } from "./forms.js";

interface Flow {
  /** That of the velocity. */
  readonly space: Space;
  readonly pressure: PressureSpace;
  readonly forms: Forms;
  readonly velocities: Constraints;
}

export interface FlowSystem extends LinearSystem {
  /**
   * The pressure is this times its unknowns, and its equations are multiplied alike. All rows are then of one
   * size in any units, so that a relative residual bounds forces and volume rates together.
   */
  readonly pressureScale: number;
}

function scalarHints(space: Space, fixed: Uint8Array): Hints {
  const modes = {
    count: 1,
    write: (_: unknown, values: Float64Array, offset: number) => (values[offset] = 1),
  };
  return spaceHints({ space, size: 1, fixed, modes });
}

/** Components that are prescribed at the same nodes have the same matrix, and so share their hints. */
function componentHints({ space, velocities }: Flow): Hints[] {
  const { dim } = space.mesh;
  const flags = Array.from({ length: dim }, (_, axis) => {
    const own = new Uint8Array(velocities.fixed.length / dim);
    for (let node = 0; node < own.length; node++) own[node] = velocities.fixed[dim * node + axis];
    return own;
  });
  const hints = flags.map((fixed) => scalarHints(space, fixed));
  return flags.map(
    (own) => hints[flags.findIndex((other) => other.every((flag, node) => flag === own[node]))],
  );
}

/** The root mean square of the lengths of the rows. */
export function rowSize({ arena, values, rows }: SparseMatrix): number {
  return arena.scope((scratch) => new Vectors(scratch, values.length).norm(values) / Math.sqrt(rows));
}

function changeDiagonal(matrix: SparseMatrix, flags: Uint8Array, change: (value: number) => number): void {
  const [start, index, values] = [matrix.start.view, matrix.index.view, matrix.values.view];
  flags.forEach((flag, row) => {
    if (!flag) return;
    const entry = index.indexOf(row, start[row]);
    values[entry] = change(values[entry]);
  });
}

/** Integrates one form after another into the same matrix over the velocity's nodes. */
class FormAssembler {
  private readonly matrix: SparseMatrix;

  constructor(
    arena: Arena,
    private readonly flow: Flow,
    private readonly moment: Moment,
  ) {
    this.matrix = emptyMatrix(arena, flow.space, 1);
  }

  /** Valid until the next form. */
  async velocityByVelocity(term: MatrixTerm): Promise<SparseMatrix> {
    this.matrix.values.view.fill(0);
    await assembleMatrix(this.flow.space, [term], this.matrix, this.moment);
    return this.matrix;
  }

  async pressureByVelocity(arena: Arena, term: MatrixTerm): Promise<SparseMatrix> {
    return matrixProduct(arena, this.flow.pressure.restriction, await this.velocityByVelocity(term));
  }

  async pressureByPressure(arena: Arena, term: MatrixTerm): Promise<SparseMatrix> {
    return galerkinProduct(arena, await this.velocityByVelocity(term), this.flow.pressure, true);
  }
}

async function complementTerms(
  arena: Arena,
  assembler: FormAssembler,
  { forms, pressure }: Flow,
  held: Uint8Array,
): Promise<Complement["terms"]> {
  const hints = scalarHints(pressure.space, new Uint8Array(held.length));
  const definite = (matrix: SparseMatrix): LinearSystem => ({
    matrix,
    symmetric: true,
    definite: true,
    hints,
  });
  const mass = {
    kind: "mass",
    system: definite(await assembler.pressureByPressure(arena, forms.mass)),
  } as const;
  if (!forms.laplacian) return [mass];

  const laplacian = await assembler.pressureByPressure(arena, forms.laplacian);
  // A Robin condition where the pressure has a level. Fixing it there would lose those nodes when drag dominates.
  changeDiagonal(laplacian, held, (value) => 2 * value);
  return [mass, { kind: "laplacian", system: definite(laplacian) }];
}

/** `fixed` flags the pressure nodes that are held. */
export function assembleFlow(
  arena: Arena,
  flow: Flow,
  layout: Layout,
  fixed: Uint8Array,
  moment: Moment,
): Promise<FlowSystem> {
  const { space, forms } = flow;
  const velocity = { offset: 0, nodes: space.nodeCount, size: space.mesh.dim };
  const pressure = { offset: velocity.nodes * velocity.size, nodes: fixed.length, size: 1 };
  return arena.scopeAsync(async (scratch) => {
    const assembler = new FormAssembler(scratch, flow, moment);
    const held = layout.open.map((isOpen, node) => isOpen | fixed[node]);
    const terms = await complementTerms(arena, assembler, flow, held);
    const divergence: SparseMatrix[] = [];
    for (const term of forms.divergence) divergence.push(await assembler.pressureByVelocity(scratch, term));
    const stabilisation = forms.stabilisation
      ? await assembler.pressureByPressure(scratch, forms.stabilisation)
      : blockDiagonalMatrix(scratch, scratch.f64(pressure.nodes), 1);
    const momentum = await assembler.velocityByVelocity(forms.momentum);

    const size = rowSize(momentum);
    const scale = size / divergence.reduce((sum, matrix) => sum + rowSize(matrix), 0);
    const square = scale * scale;
    // Elimination leaves only the diagonal in the row of a held pressure.
    changeDiagonal(stabilisation, fixed, () => size / square);
    for (const { values } of terms.map(({ system }) => system.matrix))
      new Vectors(scratch, values.length).scale(values, square, values);

    const pieces = divergence.flatMap((matrix, axis): Piece[] => {
      const component = componentOf(velocity, axis);
      return [
        { rows: component, columns: component, matrix: momentum },
        { rows: component, columns: pressure, matrix: matrix.transpose(scratch), factor: scale },
        { rows: pressure, columns: component, matrix, factor: scale },
      ];
    });
    pieces.push({ rows: pressure, columns: pressure, matrix: stabilisation, factor: -square });
    const floating = layout.enclosures.flatMap(({ pin, pressures }) =>
      pin === undefined ? [] : { pin, unknowns: pressures },
    );
    return {
      matrix: joinPieces(arena, pressure.offset + pressure.nodes, pieces),
      symmetric: true,
      definite: false,
      hints: { dim: space.mesh.dim },
      blocks: [
        { name: "velocity", ...velocity, components: componentHints(flow) },
        { name: "pressure", ...pressure, hints: { fixed }, complement: { terms, floating } },
      ],
      pressureScale: scale,
    };
  });
}
