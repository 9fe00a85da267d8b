/**
 * Ritz vectors from what a preconditioner is asked during a solve, whatever the method. Each v = M⁻¹r comes with
 * M·v = r, which gives the Rayleigh–Ritz problem VᵀKV·y = λ·VᵀMV·y for M⁻¹K. A matrix that is not definite takes
 * ‖K·v‖²/‖M·v‖² instead. A full window restarts as in eigCG (Stathopoulos and Orginos 2010).
 */
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import { dot } from "../../runtime/lists.js";
import { denseEigenpairs } from "../dense/eigen.js";
import type { Operator } from "../matrix.js";
import { Vectors } from "../vectors.js";

/** The window holds this many vectors for each that is wanted, and some more. */
const WINDOW = { perVector: 4, extra: 12 };
/** Directions that the window spans with less than this squared length are noise. */
const NEGLIGIBLE = 1e-10;
/** Learning ends when a solve raises Σ1/λ by less than this factor. */
const SETTLED = 1.05;
/** It starts again when a new matrix changes the Ritz values by factors that lie this far apart. */
const DRIFT = 2;

/** What one solver leaves to the next. */
export interface RitzVectors {
  readonly values: number[];
  readonly vectors: Float64Array[];
  /** M times each. */
  readonly sources: Float64Array[];
  readonly settled: boolean;
}

type Rows = number[][];

const products = (left: Rows, right: Rows): Rows => left.map((a) => right.map((b) => dot(a, b)));

function eigenpairs(arena: Arena, matrix: Rows): { values: number[]; vectors: Rows } {
  const order = matrix.length;
  return arena.scope((scratch) => {
    const { values, vectors } = denseEigenpairs(scratch, scratch.f64(matrix.flat()), order);
    return {
      values: [...values],
      vectors: matrix.map((_, j) => [...vectors.part(j * order, (j + 1) * order).view]),
    };
  });
}

/** The lowest solutions of A·y = λ·G·y within the span of `basis`, with yᵀGy = 1. The basis may be dependent. */
function lowestPairs(
  arena: Arena,
  a: Rows,
  g: Rows,
  basis: Rows,
  count: number,
): { values: number[]; vectors: Rows } {
  const combine = (rows: Rows, weights: number[]): number[] =>
    a.map((_, i) => rows.reduce((sum, row, k) => sum + weights[k] * row[i], 0));
  const lengths = eigenpairs(arena, products(products(basis, g), basis));
  const orthonormal = lengths.values.flatMap((value, k) =>
    value > NEGLIGIBLE ? [combine(basis, lengths.vectors[k]).map((entry) => entry / Math.sqrt(value))] : [],
  );
  const { values, vectors } = eigenpairs(arena, products(products(orthonormal, a), orthonormal));
  const lowest = [...values.keys()].filter((k) => values[k] > 0).slice(0, count);
  return {
    values: lowest.map((k) => values[k]),
    vectors: lowest.map((k) => combine(orthonormal, vectors[k])),
  };
}

/** v, M·v and K·v */
interface Sample {
  readonly vector: F64;
  readonly source: F64;
  readonly image: F64;
}

const PARTS = ["vector", "source", "image"] as const;

export class Recycler {
  private readonly vectors: Vectors;
  private window: Sample[] = [];
  private isLearning: boolean;

  /** `matrix` is K, less what other vectors deflate. */
  constructor(
    private readonly arena: Arena,
    private readonly matrix: Operator,
    private readonly definite: boolean,
    private readonly count: number,
    public known: RitzVectors = { values: [], vectors: [], sources: [], settled: false },
  ) {
    this.vectors = new Vectors(arena, matrix.size);
    this.window = known.vectors.map((vector, k) =>
      this.sample(arena.f64(vector), arena.f64(known.sources[k])),
    );
    // M has changed with the matrix. Each vector is taken to have kept its Ritz value.
    const factors = this.window.map((sample, k) => {
      const ratio = this.energy(sample, sample) / this.length(sample, sample) / known.values[k];
      const factor = definite ? ratio : Math.sqrt(ratio);
      this.vectors.scale(sample.source, factor, sample.source);
      return factor;
    });
    this.window = this.window.filter((sample) => this.normalise(sample));
    this.isLearning = !known.settled || Math.max(...factors) > DRIFT * Math.min(...factors);
    if (!this.isLearning) this.replaceWindow([]);
  }

  /** v = M⁻¹r */
  record(r: Pointer, v: Pointer): void {
    if (!this.isLearning) return;
    const { arena, matrix } = this;
    const copy = (x: Pointer): F64 => arena.f64(arena.runtime.doubles(x, matrix.size));
    const sample = this.sample(copy(v), copy(r));
    if (this.normalise(sample)) this.window.push(sample);
    if (this.window.length >= WINDOW.perVector * this.count + WINDOW.extra) this.compress(true);
  }

  /** After a solve. Returns whether `known` has changed. */
  conclude(): boolean {
    if (this.window.length <= this.known.values.length) return false;
    const values = this.compress(false);
    const slowness = (all: number[]): number => all.reduce((sum, value) => sum + 1 / value, 0);
    const settled = values.length === this.count && slowness(values) < SETTLED * slowness(this.known.values);
    const arrays = (part: keyof Sample): Float64Array[] =>
      this.window.map((sample) => sample[part].toArray());
    this.known = { values, vectors: arrays("vector"), sources: arrays("source"), settled };
    this.isLearning = !settled;
    if (settled) this.replaceWindow([]);
    return true;
  }

  private sample(vector: F64, source: F64): Sample {
    const image = this.arena.f64(vector.length);
    this.matrix.apply(vector, image);
    return { vector, source, image };
  }

  private energy(one: Sample, other: Sample): number {
    return this.vectors.dot(this.definite ? one.vector : one.image, other.image);
  }

  private length(one: Sample, other: Sample): number {
    return this.vectors.dot(this.definite ? one.vector : one.source, other.source);
  }

  /** Frees a sample that has no length, and returns false. */
  private normalise(sample: Sample): boolean {
    const factor = 1 / Math.sqrt(this.length(sample, sample));
    const isSound = factor > 0 && factor < Infinity;
    for (const part of PARTS) {
      if (isSound) this.vectors.scale(sample[part], factor, sample[part]);
      else sample[part].free();
    }
    return isSound;
  }

  private gram(product: (earlier: Sample, later: Sample) => number): Rows {
    const { window } = this;
    const lower = window.map((later, i) => window.slice(0, i + 1).map((earlier) => product(earlier, later)));
    return lower.map((_, i) => lower.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
  }

  /** Leaves the Ritz vectors in the window; `goingOn`, also those of the window without its last sample. */
  private compress(goingOn: boolean): number[] {
    const { arena, window, count } = this;
    const [a, g] = [this.gram(this.energy.bind(this)), this.gram(this.length.bind(this))];
    const all = a.map((row, i) => row.map((_, j) => Number(i === j)));
    let pairs = lowestPairs(arena, a, g, all, count);
    if (goingOn) {
      const before = lowestPairs(arena, a, g, all.slice(0, -1), count);
      pairs = lowestPairs(arena, a, g, [...pairs.vectors, ...before.vectors], 2 * count);
    }
    const combination = (weights: number[], part: keyof Sample): F64 => {
      const sum = arena.f64(this.matrix.size);
      weights.forEach((weight, k) => this.vectors.combine(sum, 1, sum, weight, window[k][part]));
      return sum;
    };
    this.replaceWindow(
      pairs.vectors.map((weights) => {
        const [vector, source, image] = PARTS.map((part) => combination(weights, part));
        return { vector, source, image };
      }),
    );
    return pairs.values;
  }

  private replaceWindow(samples: Sample[]): void {
    for (const sample of this.window) for (const part of PARTS) sample[part].free();
    this.window = samples;
  }
}
