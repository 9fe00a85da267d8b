/** Norms of a coupled state that do not depend on the units. */
import type { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import type { Elastic } from "./elastic.js";
import type { FlowModel } from "./flow-model.js";
import type { Pair } from "./pair.js";
import { complianceOf } from "./term.js";

/** Rounding the unknowns leaves a residual of about this part of their terms. */
export const ROUNDING = 4 * Number.EPSILON;

/** ‖weights·(x − y)‖, where y may be left out. */
export function weightedNorm(
  arena: Arena,
  vectors: Vectors,
  weights: Pointer,
  x: Pointer,
  y?: Pointer,
): number {
  return arena.scope((scratch) => {
    const weighted = scratch.f64(vectors.size);
    if (y !== undefined) vectors.combine(weighted, 1, x, -1, y);
    vectors.multiplyEntries(weighted, weights, y === undefined ? x : weighted);
    return vectors.norm(weighted);
  });
}

export const reciprocal = (value: number): number => (value === 0 ? 0 : 1 / value);

export function reciprocals(arena: Arena, values: F64): F64 {
  const result = arena.clone(values);
  const entries = result.view;
  for (let i = 0; i < entries.length; i++) entries[i] = reciprocal(entries[i]);
  return result;
}

/** √(a² + b²) */
export const together = (a: number, b: number): number => Math.sqrt(a * a + b * b);

/** Factors that turn a pore's volume or pressure into another quantity. */
export class PoreWeights {
  readonly volumeToPorosity: F64;
  readonly volumeToStress: F64;
  readonly stressToVolume: F64;
  readonly pressureToStress: F64;
  /** These two give the root of an energy. */
  readonly volumeToEnergy: F64;
  readonly pressureToEnergy: F64;

  constructor(private readonly pair: Pair) {
    const { arena, solid } = pair;
    const { measures, biot } = solid.rock;
    const compliance = complianceOf(solid.rock, "unconfined");
    this.volumeToPorosity = arena.f64(measures.map(reciprocal));
    this.volumeToStress = arena.f64(compliance.map((value, pore) => biot[pore] * reciprocal(value)));
    this.stressToVolume = reciprocals(arena, this.volumeToStress);
    this.pressureToStress = arena.f64(biot);
    this.pressureToEnergy = arena.f64(compliance.map(Math.sqrt));
    this.volumeToEnergy = reciprocals(arena, this.pressureToEnergy);
  }

  norm(weights: F64, x: Pointer, y?: Pointer): number {
    return weightedNorm(this.pair.arena, this.pair.pores, weights, x, y);
  }

  /** The largest magnitude of (x − y) over the pores' measures. */
  largestPorosity(x: F64, y?: F64): number {
    const { arena, pores } = this.pair;
    return arena.scope((scratch) => {
      const porosity = scratch.clone(x);
      if (y) pores.combine(porosity, 1, x, -1, y);
      pores.multiplyEntries(porosity, porosity, this.volumeToPorosity);
      return pores.largest(porosity);
    });
  }
}

export interface Residuals {
  readonly solid: number;
  readonly total: number;
  /** What the rounding of the unknowns would leave. */
  readonly rounding: number;
}

/** The weighted residuals of both sides at the solid's own volumes, from the flow's last one. */
export function measureResiduals(pair: Pair, model: FlowModel, elastic: Elastic | undefined): Residuals {
  const { flowVectors } = pair;
  return pair.arena.scope((scratch) => {
    const atVolumes = scratch.f64(flowVectors.size);
    model.jacobian.byVolume.multiplyAdd(pair.flowResidual, -1, pair.mismatch, atVolumes);
    pair.flow.halo?.clear(atVolumes.view);
    const flow = weightedNorm(scratch, flowVectors, model.weights, atVolumes);
    const { unknowns, origin } = pair.flow;
    const termsOf = (vector?: F64): number =>
      vector ? weightedNorm(scratch, flowVectors, model.inverseWeights, vector) : 0;
    const flowTerms = model.system.matrix.height === 1 ? termsOf(unknowns) + termsOf(origin) : 0;
    if (!elastic) return { solid: 0, total: flow, rounding: ROUNDING * flowTerms };
    elastic.evaluate(pair.pressure);
    const solid = weightedNorm(scratch, elastic.vectors, elastic.weights, elastic.residual);
    const solidTerms = weightedNorm(scratch, elastic.vectors, elastic.inverseWeights, elastic.side.unknowns);
    return { solid, total: together(solid, flow), rounding: ROUNDING * together(solidTerms, flowTerms) };
  });
}
