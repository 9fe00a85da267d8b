import { CACHE_LINE, LARGE_BYTES, roundUp } from "./heap.js";
import { platform } from "./platform.js";
import type { Runtime } from "./runtime.js";

type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;

interface NumbersType<T extends Numbers> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const SYSTEM_PAGE_BYTES = 4096;
const PAGES_PER_CHUNK = 512;

/** An array in Wasm memory. It can be passed to a kernel as it is, and stands for its address there. */
export class WasmArray<T extends Numbers = Numbers> {
  private lastView?: T;

  constructor(
    private readonly arena: Arena,
    private readonly type: NumbersType<T>,
    readonly address: number,
    readonly length: number,
  ) {}

  /** A view of the entries. Any allocation may invalidate it: take a new one afterwards. */
  get view(): T {
    // Growth empties the views of a memory that is not shared, and leaves valid those of one that is.
    if (this.lastView?.length) return this.lastView;
    return (this.lastView = new this.type(this.arena.runtime.heap.memory.buffer, this.address, this.length));
  }

  get bytes(): number {
    return this.length * this.type.BYTES_PER_ELEMENT;
  }

  /** The address of one entry. */
  at(index: number): number {
    return this.address + index * this.type.BYTES_PER_ELEMENT;
  }

  /** The entries from `begin` up to `end`, in the same memory. Not to be freed. */
  part(begin: number, end: number = this.length): WasmArray<T> {
    return new WasmArray(this.arena, this.type, this.at(begin), end - begin);
  }

  /** A copy outside Wasm memory. */
  toArray(): T {
    if (this.bytes <= LARGE_BYTES) return this.view.slice() as T;
    const buffer = new ArrayBuffer(this.bytes);
    platform.tuneMemory?.(buffer);
    const copy = new this.type(buffer, 0, this.length);
    copy.set(this.view);
    return copy;
  }

  /** Has the system supply its pages now, on all threads. It must hold zeros. */
  touch(): this {
    const pages = Math.ceil(this.bytes / SYSTEM_PAGE_BYTES);
    this.arena.runtime.parallel("touchPages", pages, PAGES_PER_CHUNK, this, SYSTEM_PAGE_BYTES);
    return this;
  }

  /** Its first entries, which take its place. The memory of the others is returned. */
  shrink(length: number): WasmArray<T> {
    return this.arena.replace(this, this.part(0, length));
  }

  /** Returns the memory before the arena ends. */
  free(): void {
    this.arena.free(this);
  }

  valueOf(): number {
    return this.address;
  }
}

export type F64 = WasmArray<Float64Array>;
export type F32 = WasmArray<Float32Array>;
export type I32 = WasmArray<Int32Array>;
export type U8 = WasmArray<Uint8Array>;

/** What a kernel takes for a `usize`: an array, an address, or 0 for none. */
export type Pointer = WasmArray | number;

/** Owns arrays in Wasm memory, and frees them together. New arrays hold zeros. */
export class Arena {
  private readonly arrays = new Set<WasmArray>();
  private readonly children = new Set<Arena>();
  private cleanups: (() => void)[] = [];

  constructor(
    readonly runtime: Runtime,
    private readonly parent?: Arena,
  ) {}

  /** Each of these takes a length, or values to copy. */
  f64(content: number | ArrayLike<number>): F64 {
    return this.allocate<Float64Array>(Float64Array, content);
  }

  f32(content: number | ArrayLike<number>): F32 {
    return this.allocate<Float32Array>(Float32Array, content);
  }

  i32(content: number | ArrayLike<number>): I32 {
    return this.allocate<Int32Array>(Int32Array, content);
  }

  u8(content: number | ArrayLike<number>): U8 {
    return this.allocate<Uint8Array>(Uint8Array, content);
  }

  clone<T extends Numbers>(array: WasmArray<T>): WasmArray<T> {
    const copy = this.allocate(array.view.constructor as NumbersType<T>, array.length);
    copy.view.set(array.view);
    return copy;
  }

  /** An `@unmanaged` class of assembly/ whose fields, in this order, are all `i32` or `usize`. */
  struct(...fields: Pointer[]): I32 {
    return this.i32(fields.map(Number));
  }

  /** `bytes` of scratch space for each thread; a kernel finds its own with `threadScratch`. The caller is thread 0. */
  perThread(bytes: number, threads: number = this.runtime.threads): I32 {
    const stride = roundUp(bytes + CACHE_LINE, CACHE_LINE);
    const scratch = this.i32((CACHE_LINE + stride * threads) / 4);
    scratch.view[0] = stride;
    return scratch;
  }

  /** An arena that ends with this one, or earlier if released. */
  child(): Arena {
    const child = new Arena(this.runtime, this);
    this.children.add(child);
    return child;
  }

  /** Runs `action` with an arena that ends when it returns or throws. */
  scope<T>(action: (scratch: Arena) => T): T {
    const scratch = this.child();
    try {
      return action(scratch);
    } finally {
      scratch.release();
    }
  }

  async scopeAsync<T>(action: (scratch: Arena) => Promise<T>): Promise<T> {
    const scratch = this.child();
    try {
      return await action(scratch);
    } finally {
      scratch.release();
    }
  }

  onRelease(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  free(array: WasmArray): void {
    if (this.arrays.delete(array)) this.runtime.heap.free(array.address);
  }

  /** For `WasmArray.shrink`. */
  replace<T extends Numbers>(array: WasmArray<T>, head: WasmArray<T>): WasmArray<T> {
    if (!this.arrays.delete(array)) return head;
    this.runtime.heap.shrink(array.address, head.bytes);
    this.arrays.add(head);
    return head;
  }

  release(): void {
    for (const child of this.children) child.release();
    for (const array of this.arrays) this.free(array);
    for (const cleanup of this.cleanups) cleanup();
    this.cleanups = [];
    this.parent?.children.delete(this);
  }

  private allocate<T extends Numbers>(
    type: NumbersType<T>,
    content: number | ArrayLike<number>,
  ): WasmArray<T> {
    const length = typeof content === "number" ? content : content.length;
    const { heap } = this.runtime;
    // Growth would empty a view of this same memory before it was read.
    const isOwnView = ArrayBuffer.isView(content) && content.buffer === heap.memory.buffer;
    const source = isOwnView ? (content as Numbers).slice() : content;
    const array = new WasmArray(this, type, heap.allocate(length * type.BYTES_PER_ELEMENT), length);
    this.arrays.add(array);
    if (typeof source === "number") return array;
    if (array.bytes > LARGE_BYTES) array.touch();
    array.view.set(source);
    return array;
  }
}
