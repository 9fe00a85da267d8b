import { pastLimit } from "./errors.js";
import { platform } from "./platform.js";
import { formatBytes } from "./wording.js";

export const PAGE_BYTES = 65536;
export const MOST_PAGES = 65536;
/** All that a 32-bit Wasm memory can hold. */
export const MEMORY_LIMIT = PAGE_BYTES * MOST_PAGES;

export const CACHE_LINE = 64;
/** Room after every allocation, so that a kernel may load whole vectors at the end of an array. */
const PADDING = 64;
/** Untouched pages cost nothing, while each growth may set off the garbage collector. */
const GROWTH = 1.5;

/** From here on, an array is worth the threads and the huge pages. */
export const LARGE_BYTES = 4e6;

/** A smaller free range is not worth the page faults of using it again. */
const LEAST_DISCARDED_BYTES = 128e6;

interface Gap {
  address: number;
  bytes: number;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** A best-fit allocator over a Wasm memory. Its records live outside that memory. */
export class Heap {
  /** Free ranges below `top`, by address. */
  private readonly gaps: Gap[] = [];
  private readonly sizes = new Map<number, number>();
  private top: number;
  /** The highest address ever used; memory beyond it is still zero. */
  peak: number;
  /** Bytes in use now. */
  used = 0;
  /** The size that the memory may reach. */
  limit = MEMORY_LIMIT;

  constructor(
    readonly memory: WebAssembly.Memory,
    base: number,
    /** Writes zeros to a large range, on all threads. */
    private readonly clearLarge?: (address: number, bytes: number) => void,
  ) {
    this.top = this.peak = roundUp(base + 1, CACHE_LINE);
  }

  /** Bytes that could still be allocated, gaps included. */
  get available(): number {
    return this.limit - PAGE_BYTES - this.used;
  }

  /** The most bytes that one allocation could have. */
  get largestFree(): number {
    return this.gaps.reduce((most, gap) => Math.max(most, gap.bytes), this.limit - PAGE_BYTES - this.top);
  }

  /** For messages. */
  describeLimit(): string {
    return this.limit < MEMORY_LIMIT
      ? `the limit that is set here is ${formatBytes(this.limit)}`
      : "WebAssembly ends at 4 GiB";
  }

  /** The address of `wanted` bytes of zeros, aligned to a cache line. */
  allocate(wanted: number): number {
    if (!(wanted >= 0)) throw new RangeError(`cannot allocate ${wanted} bytes`);
    const bytes = roundUp(wanted + PADDING, CACHE_LINE);
    const address = this.takeGap(bytes) ?? this.takeTop(bytes);
    const dirtyEnd = Math.min(address + bytes, this.peak);
    if (dirtyEnd > address) this.clear(address, dirtyEnd - address);
    this.peak = Math.max(this.peak, this.top);
    this.sizes.set(address, bytes);
    this.used += bytes;
    return address;
  }

  /** Frees all of an allocation but its first `wanted` bytes. */
  shrink(address: number, wanted: number): void {
    const kept = roundUp(wanted + PADDING, CACHE_LINE);
    const rest = this.sizes.get(address)! - kept;
    if (rest <= 0) return;
    this.sizes.set(address, kept).set(address + kept, rest);
    this.free(address + kept);
  }

  free(address: number): void {
    const freed: Gap = { address, bytes: this.sizes.get(address)! };
    this.sizes.delete(address);
    this.used -= freed.bytes;

    let index = this.gaps.findIndex((gap) => gap.address > address);
    if (index < 0) index = this.gaps.length;
    if (this.gaps[index]?.address === address + freed.bytes)
      freed.bytes += this.gaps.splice(index, 1)[0].bytes;
    const before = this.gaps[index - 1];
    if (before && before.address + before.bytes === address) {
      freed.address = before.address;
      freed.bytes += before.bytes;
      this.gaps.splice(--index, 1);
    }
    if (freed.address + freed.bytes === this.top) this.top = freed.address;
    else this.gaps.splice(index, 0, freed);
  }

  /** Offers the large free ranges to the host, since a Wasm memory never shrinks. */
  discardFree(): void {
    for (const { address, bytes } of [...this.gaps, { address: this.top, bytes: this.peak - this.top }]) {
      if (bytes < LEAST_DISCARDED_BYTES) continue;
      platform.discardMemory?.(new Uint8Array(this.memory.buffer, address, bytes));
    }
  }

  private clear(address: number, bytes: number): void {
    if (this.clearLarge && bytes > LARGE_BYTES) this.clearLarge(address, bytes);
    else new Float64Array(this.memory.buffer, address, bytes / 8).fill(0);
  }

  private takeGap(bytes: number): number | undefined {
    let best: Gap | undefined;
    for (const gap of this.gaps) {
      if (gap.bytes >= bytes && (!best || gap.bytes < best.bytes)) best = gap;
    }
    if (!best) return undefined;
    const { address } = best;
    best.address += bytes;
    best.bytes -= bytes;
    if (best.bytes === 0) this.gaps.splice(this.gaps.indexOf(best), 1);
    return address;
  }

  private takeTop(bytes: number): number {
    const end = this.top + bytes;
    if (end > this.limit - PAGE_BYTES) {
      throw pastLimit(
        `this needs at least ${formatBytes(end)} of memory, and ${this.describeLimit()}. ` +
          "Use a coarser mesh, a lower order or an iterative solver.",
      );
    }
    if (end > this.memory.buffer.byteLength) this.growTo(end);
    const address = this.top;
    this.top = end;
    return address;
  }

  private growTo(needed: number): void {
    const least = Math.ceil(needed / PAGE_BYTES);
    const ample = Math.min(Math.ceil(GROWTH * least), Math.ceil(this.limit / PAGE_BYTES));
    if (!this.tryGrowing(ample) && !this.tryGrowing(least)) {
      throw pastLimit(
        `this needs at least ${formatBytes(needed)} of memory, which this host refused. Use a coarser mesh.`,
      );
    }
    platform.tuneMemory?.(this.memory.buffer);
  }

  private tryGrowing(pages: number): boolean {
    try {
      this.memory.grow(pages - this.memory.buffer.byteLength / PAGE_BYTES);
      return true;
    } catch {
      return false;
    }
  }
}
