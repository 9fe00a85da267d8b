import { platform } from "../runtime/platform.js";

type Numbers = Float64Array | Int32Array | Uint8Array;

/** Asking a small array for its buffer would move it out of the engine's own heap. */
const SMALL = 1 << 16;

/** A typed array that grows as values are added. */
export class Growable<T extends Numbers> {
  /** The storage, of which the first `length` entries count. Replaced when it grows. */
  values: T;
  length = 0;

  constructor(
    private readonly type: new (length: number) => T,
    capacity = 64,
  ) {
    this.values = new type(capacity);
  }

  /** Makes room for `extra` more values. */
  reserve(extra: number): void {
    if (this.length + extra <= this.values.length) return;
    const larger = new this.type(Math.max(this.length + extra, 2 * this.values.length));
    if (larger.length > SMALL) platform.tuneMemory?.(larger.buffer);
    larger.set(this.values);
    this.values = larger;
  }

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(1);
    this.values[this.length++] = value;
  }

  /** Adds the first `count` of some values. */
  append(values: ArrayLike<number>, count: number = values.length): void {
    this.reserve(count);
    for (let i = 0; i < count; i++) this.values[this.length + i] = values[i];
    this.length += count;
  }

  /** As `append`, and faster for a long typed array. */
  appendAll(values: Numbers): void {
    this.reserve(values.length);
    this.values.set(values, this.length);
    this.length += values.length;
  }

  /** Adds `first`, `first + step`, … */
  appendSteps(first: number, step: number, count: number): void {
    this.reserve(count);
    const { values, length } = this;
    if (step === 0) values.fill(first, length, length + count);
    else for (let i = 0; i < count; i++) values[length + i] = first + i * step;
    this.length += count;
  }

  toArray(): T {
    return (this.length === this.values.length ? this.values : this.values.slice(0, this.length)) as T;
  }
}

export const growableIntegers = (capacity?: number): Growable<Int32Array> =>
  new Growable<Int32Array>(Int32Array, capacity);
export const growableDoubles = (capacity?: number): Growable<Float64Array> =>
  new Growable<Float64Array>(Float64Array, capacity);
