/** What a process needs from the others that share its problem. All must make the same calls in the same order. */

/** Bytes for, or from, another rank. They may lie in Wasm memory. */
export type Message = readonly [rank: number, bytes: ArrayBufferView];

export interface Communicator {
  readonly rank: number;
  readonly ranks: number;
  /** Replaces each value by its sum over all ranks. */
  sum(values: Float64Array): void;
  /** What each rank has given, by rank. The lengths may differ. */
  gather(own: ArrayLike<number>): Float64Array[];
  /** Sends parcels to any ranks, and returns those that have come, by ascending sender. */
  trade(parcels: ReadonlyMap<number, ArrayLike<number>>): Map<number, Float64Array>;
  /** Starts messages whose sizes both sides know, and returns what waits for their end. */
  post(sends: readonly Message[], receives: readonly Message[]): () => void;
}

export const singleProcess: Communicator = {
  rank: 0,
  ranks: 1,
  sum: () => {},
  gather: (own) => [Float64Array.from(own)],
  trade: (parcels) => new Map([...parcels].map(([rank, values]) => [rank, Float64Array.from(values)])),
  post: () => () => {},
};

export function totalOverRanks(communicator: Communicator, own: number): number {
  const values = Float64Array.of(own);
  communicator.sum(values);
  return values[0];
}

/** Returns once every rank has come here. */
export function meet(communicator: Communicator): void {
  totalOverRanks(communicator, 0);
}

/** By one sum, in which each rank has a place of its own. A gather would take two collective operations. */
export function largestOverRanks(communicator: Communicator, own: number): number {
  const values = new Float64Array(communicator.ranks);
  values[communicator.rank] = own;
  communicator.sum(values);
  return values.reduce((largest, value) => Math.max(largest, value));
}

export function holdsOnAnyRank(communicator: Communicator, own: boolean): boolean {
  return totalOverRanks(communicator, Number(own)) > 0;
}

export function holdsOnAllRanks(communicator: Communicator, own: boolean): boolean {
  return !holdsOnAnyRank(communicator, !own);
}

/** Each rank's plain data, by rank. */
export function gatherData<T>(communicator: Communicator, own: T): T[] {
  if (communicator.ranks === 1) return [own];
  const texts = communicator.gather(new TextEncoder().encode(JSON.stringify(own)));
  return texts.map((bytes) => JSON.parse(new TextDecoder().decode(Uint8Array.from(bytes))));
}
