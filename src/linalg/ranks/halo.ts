/**
 * Of the items that a rank holds, such as nodes or cells, it owns some and has ghost copies of others. The halo knows
 * who has which, and moves values between owners and ghosts.
 */
import type { Arena, Pointer } from "../../runtime/arena.js";
import type { Communicator, Message } from "../../runtime/communicator.js";
import { allocateReals, type Precision, type Reals } from "../vectors.js";

type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;

/** An item's id is its owner's rank times this, plus its index there. */
const IDS_PER_RANK = 0x1_0000_0000;

export const idOf = (owner: number, index: number): number => owner * IDS_PER_RANK + index;
export const ownerOf = (id: number): number => Math.floor(id / IDS_PER_RANK);
export const indexOnOwner = (id: number): number => id % IDS_PER_RANK;

/** The items that go to, or come from, each of some ranks, in the order of their messages. */
type Routes = ReadonlyMap<number, Int32Array>;

export function listFor<T>(lists: Map<number, T[]>, rank: number): T[] {
  if (!lists.has(rank)) lists.set(rank, []);
  return lists.get(rank)!;
}

export function joined(parts: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(parts.reduce((total, part) => total + part.length, 0));
  let end = 0;
  for (const part of parts) {
    all.set(part, end);
    end += part.length;
  }
  return all;
}

function pack(values: Numbers, items: Int32Array, width: number, packed: Numbers): void {
  for (let place = 0, next = 0; place < items.length; place++)
    for (let i = 0, first = items[place] * width; i < width; i++) packed[next++] = values[first + i];
}

function unpack(packed: Numbers, items: Int32Array, width: number, values: Numbers, adds: boolean): void {
  for (let place = 0, next = 0; place < items.length; place++) {
    for (let at = items[place] * width, end = at + width; at < end; at++)
      values[at] = adds ? values[at] + packed[next++] : packed[next++];
  }
}

export class Halo {
  readonly count: number;
  /** 1 for each ghost. */
  readonly isGhost: Uint8Array;
  /** Ascending. */
  readonly ghosts: Int32Array;
  private readonly incoming: Routes;
  private readonly outgoing: Routes;
  private cachedIds?: Float64Array;

  /** A rank asks the owner of each ghost for it by a `key`, from which `find` gives the owner its index. */
  constructor(
    readonly communicator: Communicator,
    readonly owners: ArrayLike<number>,
    keyOf: (item: number) => number,
    find: (key: number) => number,
  ) {
    this.count = owners.length;
    this.isGhost = new Uint8Array(this.count);
    const ghosts: number[] = [];
    const byOwner = new Map<number, number[]>();
    for (let item = 0; item < this.count; item++) {
      if (owners[item] === communicator.rank) continue;
      this.isGhost[item] = 1;
      ghosts.push(item);
      listFor(byOwner, owners[item]).push(item);
    }
    this.ghosts = Int32Array.from(ghosts);
    this.incoming = new Map([...byOwner].map(([rank, items]) => [rank, Int32Array.from(items)]));
    const asked = communicator.trade(new Map([...byOwner].map(([rank, items]) => [rank, items.map(keyOf)])));
    this.outgoing = new Map([...asked].map(([rank, keys]) => [rank, Int32Array.from(keys, find)]));
  }

  static ofIds(communicator: Communicator, ids: ArrayLike<number>): Halo {
    const owners = new Int32Array(ids.length);
    for (let item = 0; item < owners.length; item++) owners[item] = ownerOf(ids[item]);
    return new Halo(communicator, owners, (item) => ids[item], indexOnOwner);
  }

  /** The same on every rank that holds the item. All ranks must ask for them at once. */
  get ids(): Float64Array {
    if (!this.cachedIds) {
      this.cachedIds = new Float64Array(this.count).map((_, item) => idOf(this.communicator.rank, item));
      this.exchange(this.cachedIds);
    }
    return this.cachedIds;
  }

  get ownCount(): number {
    return this.count - this.ghosts.length;
  }

  /** The own items that are ghosts on other ranks, once for each of those. */
  *sharedItems(): Iterable<number> {
    for (const items of this.outgoing.values()) yield* items;
  }

  /** Gives the ghosts their owners' values. Here and below, every item has the same number of those. */
  exchange(values: Numbers): void {
    this.move(values, this.outgoing, this.incoming, false);
  }

  /** Adds the ghosts' values to their owners', and leaves zeros. */
  accumulate(values: Numbers): void {
    this.move(values, this.incoming, this.outgoing, true);
    this.clear(values);
  }

  clear(values: Numbers): void {
    const width = values.length / this.count;
    for (const ghost of this.ghosts) for (let i = 0; i < width; i++) values[ghost * width + i] = 0;
  }

  /** As `exchange`, for data of any length: one parcel for all the items that go to a rank. */
  exchangeParcels(
    parcelOf: (items: Int32Array) => Float64Array,
    take: (ghosts: Int32Array, parcel: Float64Array) => void,
  ): void {
    const parcels = new Map([...this.outgoing].map(([rank, items]) => [rank, parcelOf(items)]));
    for (const [rank, parcel] of this.communicator.trade(parcels)) take(this.incoming.get(rank)!, parcel);
  }

  /** For vectors in Wasm memory that are exchanged again and again. */
  channel(arena: Arena, width: number, precision: Precision = "double"): Channel {
    return new Channel(arena, this, width, precision, this.outgoing, this.incoming);
  }

  private move(values: Numbers, from: Routes, to: Routes, adds: boolean): void {
    const width = values.length / this.count;
    const type = values.constructor as new (length: number) => Numbers;
    const buffers = (routes: Routes): [number, Numbers][] =>
      [...routes].map(([rank, items]) => [rank, new type(items.length * width)]);
    const [sends, receives] = [buffers(from), buffers(to)];
    for (const [rank, packed] of sends) pack(values, from.get(rank)!, width, packed);
    this.communicator.post(sends, receives)();
    for (const [rank, packed] of receives) unpack(packed, to.get(rank)!, width, values, adds);
  }
}

/** A halo's messages for vectors of one kind, with their buffers in Wasm memory. */
export class Channel {
  private readonly type: typeof Float32Array | typeof Float64Array;
  private readonly ofOwn: Lane[];
  private readonly ofGhosts: Lane[];

  constructor(
    private readonly arena: Arena,
    private readonly halo: Halo,
    private readonly width: number,
    precision: Precision,
    outgoing: Routes,
    incoming: Routes,
  ) {
    this.type = precision === "single" ? Float32Array : Float64Array;
    const lanes = (routes: Routes): Lane[] =>
      [...routes].map(([rank, items]) => ({
        rank,
        items,
        buffer: allocateReals(arena, precision, items.length * width),
      }));
    [this.ofOwn, this.ofGhosts] = [lanes(outgoing), lanes(incoming)];
  }

  /** Sends x's own values. What it returns waits for the ghosts' values and writes them to x. */
  begin(x: Pointer): () => void {
    return this.move(x, this.ofOwn, this.ofGhosts, false);
  }

  exchange(x: Pointer): void {
    this.begin(x)();
  }

  accumulate(x: Pointer): void {
    this.move(x, this.ofGhosts, this.ofOwn, true)();
    this.clear(x);
  }

  clear(x: Pointer): void {
    this.halo.clear(this.view(x));
  }

  view(x: Pointer): Float32Array | Float64Array {
    return new this.type(this.arena.runtime.heap.memory.buffer, Number(x), this.halo.count * this.width);
  }

  private move(x: Pointer, from: Lane[], to: Lane[], adds: boolean): () => void {
    const message = ({ rank, buffer }: Lane): Message => [rank, buffer.view];
    for (const { items, buffer } of from) pack(this.view(x), items, this.width, buffer.view);
    const wait = this.halo.communicator.post(from.map(message), to.map(message));
    return () => {
      wait();
      for (const { items, buffer } of to) unpack(buffer.view, items, this.width, this.view(x), adds);
    };
  }
}

interface Lane {
  readonly rank: number;
  readonly items: Int32Array;
  readonly buffer: Reals;
}
