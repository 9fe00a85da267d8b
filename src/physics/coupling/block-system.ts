/**
 * The linearised coupled problem, solid first: [stiffness, −coupling·toPressure; −byVolume·couplingᵀ, −jacobian].
 * Its rows and columns carry the sides' weights, so that its residual has no units. On several ranks its vectors
 * are zero at the ghosts, as those of any solver are.
 */
import { joinPieces, matrixProduct } from "../../linalg/blocks/pieces.js";
import type { Range } from "../../linalg/blocks/range.js";
import { inherited } from "../../linalg/combine.js";
import { scaleEntries } from "../../linalg/diagonal.js";
import type { Operator, SparseMatrix } from "../../linalg/matrix.js";
import type { Channel } from "../../linalg/ranks/halo.js";
import type { LinearSystem, Preconditioner } from "../../linalg/system.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import type { Elastic } from "./elastic.js";
import type { FlowModel } from "./flow-model.js";
import type { Pair } from "./pair.js";

export class BlockSystem implements Operator {
  readonly size: number;
  readonly vectors: Vectors;
  readonly weights: F64;
  readonly inverseWeights: F64;
  /** Where the flow's unknowns begin. */
  private readonly split: number;
  private readonly plain: F64;
  private readonly inPores: F64;
  /** The last pressures that loaded the solid, and their forces. */
  private readonly loaded: { readonly pressures: F64; readonly forces: F64 };
  private readonly channels: { solid?: Channel; flow?: Channel };

  constructor(
    readonly arena: Arena,
    private readonly pair: Pair,
    readonly elastic: Elastic,
    readonly model: FlowModel,
  ) {
    this.split = elastic.weights.length;
    this.size = this.split + model.weights.length;
    this.vectors = new Vectors(arena, this.size);
    this.weights = this.join(arena, elastic.weights, model.weights);
    this.inverseWeights = this.join(arena, elastic.inverseWeights, model.inverseWeights);
    [this.plain, this.inPores] = [arena.f64(this.size), arena.f64(pair.pores.size)];
    this.loaded = { pressures: arena.f64(pair.pores.size), forces: arena.f64(this.split) };
    const channelOf = ({ hints, matrix }: LinearSystem): Channel | undefined =>
      hints?.halo?.channel(arena, matrix.height);
    this.channels = { solid: channelOf(elastic.system), flow: channelOf(model.system) };
  }

  join(arena: Arena, solid: F64, flow: F64): F64 {
    const whole = arena.f64(this.size);
    whole.view.set(solid.view);
    whole.view.set(flow.view, this.split);
    return whole;
  }

  private flowOf(whole: Pointer): number {
    return Number(whole) + Float64Array.BYTES_PER_ELEMENT * this.split;
  }

  private atGhosts(action: "exchange" | "clear", whole: Pointer): void {
    this.channels.solid?.[action](whole);
    this.channels.flow?.[action](this.flowOf(whole));
  }

  /** From the sides' last residuals. */
  rightSide(arena: Arena): F64 {
    const whole = this.join(arena, this.elastic.residual, this.pair.flowResidual);
    this.pair.flowVectors.scale(this.flowOf(whole), -1, this.flowOf(whole));
    this.vectors.multiplyEntries(whole, whole, this.weights);
    return whole;
  }

  /** Adds a solution to the sides' unknowns, and overwrites it. */
  async take(solution: F64): Promise<void> {
    this.vectors.multiplyEntries(solution, solution, this.weights);
    this.atGhosts("exchange", solution);
    this.elastic.move(solution);
    await this.pair.moveFlow(solution.part(this.split));
  }

  /** Of the flow's unknowns. A product mostly follows the preconditioner, which has found them already. */
  private forcesOf(flow: Pointer): F64 {
    const { inPores, loaded } = this;
    this.model.jacobian.toPressure.apply(flow, inPores);
    const [now, last] = [inPores.view, loaded.pressures.view];
    let pore = 0;
    while (pore < now.length && now[pore] === last[pore]) pore++;
    if (pore === now.length) return loaded.forces;
    last.set(now);
    this.elastic.addForces(0, inPores, loaded.forces);
    return loaded.forces;
  }

  apply(x: Pointer, y: Pointer): void {
    const { elastic, plain, inPores, vectors } = this;
    const { system, byVolume } = this.model.jacobian;
    vectors.multiplyEntries(plain, x, this.weights);
    this.atGhosts("exchange", plain);
    elastic.system.matrix.apply(plain, y);
    elastic.vectors.combine(y, 1, y, -1, this.forcesOf(this.flowOf(plain)));
    elastic.divergence.apply(plain, inPores);
    byVolume.multiplyAdd(0, -1, inPores, this.flowOf(y));
    system.matrix.multiplyAdd(this.flowOf(y), -1, this.flowOf(plain), this.flowOf(y));
    vectors.multiplyEntries(y, y, this.weights);
    this.atGhosts("clear", y);
  }

  /** The triangular form is a fixed-stress sweep. The diagonal one leaves out the sign, and so stays definite. */
  preconditioner(solid: Preconditioner, flow: Preconditioner, isTriangular: boolean): Preconditioner {
    const { elastic, model, plain, vectors } = this;
    const { flowVectors } = this.pair;
    return {
      size: this.size,
      ...inherited([solid, flow]),
      ...(isTriangular && { symmetric: false }),
      apply: (b, x) => {
        vectors.multiplyEntries(plain, b, this.inverseWeights);
        flow.apply(this.flowOf(plain), this.flowOf(x));
        flowVectors.multiplyEntries(this.flowOf(x), this.flowOf(x), model.inverseWeights);
        if (isTriangular) {
          flowVectors.scale(this.flowOf(x), -1, this.flowOf(x));
          // As `apply` will find them, to the last bit.
          flowVectors.multiplyEntries(this.flowOf(plain), this.flowOf(x), model.weights);
          this.channels.flow?.exchange(this.flowOf(plain));
          elastic.vectors.combine(plain, 1, plain, 1, this.forcesOf(this.flowOf(plain)));
        }
        solid.apply(plain, x);
        elastic.vectors.multiplyEntries(x, x, elastic.free);
        elastic.vectors.multiplyEntries(x, x, elastic.inverseWeights);
        this.atGhosts("clear", x);
      },
    };
  }

  /** As one matrix of scalars, on which any solver works. */
  assemble(arena: Arena): LinearSystem {
    const { elastic, model } = this;
    const { system, toPressure, byVolume } = model.jacobian;
    const rangeOf = ({ rows, height }: SparseMatrix, offset: number): Range => ({
      offset,
      nodes: rows,
      size: height,
    });
    const [solid, flow] = [rangeOf(elastic.system.matrix, 0), rangeOf(system.matrix, this.split)];
    const symmetric = model.symmetric && elastic.system.symmetric;
    const matrix = arena.scope((scratch) => {
      const upper = matrixProduct(scratch, elastic.coupling, toPressure);
      scaleEntries(upper, elastic.free, 0);
      const lower = symmetric
        ? upper.transpose(scratch)
        : matrixProduct(scratch, byVolume, elastic.divergence);
      scaleEntries(lower, 0, elastic.free);
      return joinPieces(arena, this.size, [
        { rows: solid, columns: solid, matrix: elastic.system.matrix },
        { rows: solid, columns: flow, matrix: upper, factor: -1 },
        { rows: flow, columns: solid, matrix: lower, factor: -1 },
        { rows: flow, columns: flow, matrix: system.matrix, factor: -1 },
      ]);
    });
    scaleEntries(matrix, this.weights, this.weights);
    return { matrix, symmetric, definite: false, hints: { dim: elastic.side.rock.dim } };
  }
}
