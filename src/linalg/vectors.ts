import type { Arena, F32, F64, Pointer } from "../runtime/arena.js";
import { largestOverRanks } from "../runtime/communicator.js";

/** Entries in one chunk of a vector operation. Sums go chunk by chunk, so this fixes their round-off. */
export const VECTOR_GRAIN = 8192;

export type Precision = "single" | "double";
export type Reals = F32 | F64;

export function allocateReals(arena: Arena, precision: Precision, length: number): Reals {
  return precision === "single" ? arena.f32(length) : arena.f64(length);
}

/** Threaded operations on vectors of doubles of one length. */
export class Vectors {
  /** One double for each chunk. */
  readonly partials: F64;

  constructor(
    private readonly arena: Arena,
    readonly size: number,
  ) {
    this.partials = arena.f64(Math.max(1, Math.ceil(size / VECTOR_GRAIN)));
  }

  /** out = a·x + b·y */
  combine(out: Pointer, a: number, x: Pointer, b: number, y: Pointer): void {
    this.arena.runtime.parallel("combineVectors", this.size, VECTOR_GRAIN, out, a, x, b, y);
  }

  /** out = a·x */
  scale(out: Pointer, a: number, x: Pointer): void {
    this.combine(out, a, x, 0, x);
  }

  copy(out: Pointer, x: Pointer): void {
    const { runtime } = this.arena;
    runtime.doubles(out, this.size).set(runtime.doubles(x, this.size));
  }

  clear(out: Pointer): void {
    this.arena.runtime.doubles(out, this.size).fill(0);
  }

  /** out = x·y, entry by entry */
  multiplyEntries(out: Pointer, x: Pointer, y: Pointer): void {
    this.arena.runtime.parallel("multiplyEntries", this.size, VECTOR_GRAIN, out, x, y);
  }

  randomise(out: Pointer, seed: number): void {
    this.arena.runtime.parallel("fillRandom", this.size, VECTOR_GRAIN, out, seed);
  }

  dot(x: Pointer, y: Pointer): number {
    const { runtime } = this.arena;
    runtime.parallel("partialDot", this.size, VECTOR_GRAIN, x, y, this.partials, VECTOR_GRAIN);
    this.partials.view[0] = runtime.kernels.sumPartials(this.partials, Math.ceil(this.size / VECTOR_GRAIN));
    runtime.communicator.sum(this.partials.view.subarray(0, 1));
    return this.partials.view[0];
  }

  norm(x: Pointer): number {
    return Math.sqrt(this.dot(x, x));
  }

  /** The largest magnitude. */
  largest(x: Pointer): number {
    this.arena.runtime.parallel("partialLargest", this.size, VECTOR_GRAIN, x, this.partials, VECTOR_GRAIN);
    const own = this.partials.view.reduce((largest, value) => Math.max(largest, value), 0);
    return largestOverRanks(this.arena.runtime.communicator, own);
  }

  /** Converts to single precision, times a factor. */
  narrow(out: Pointer, factor: number, x: Pointer): void {
    this.arena.runtime.parallel("narrowVector", this.size, VECTOR_GRAIN, out, factor, x);
  }

  /** Converts from single precision, times a factor. */
  widen(out: Pointer, factor: number, x: Pointer): void {
    this.arena.runtime.parallel("widenVector", this.size, VECTOR_GRAIN, out, factor, x);
  }
}
