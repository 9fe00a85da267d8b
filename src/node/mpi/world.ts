/**
 * The ranks of an MPI job. Every operation is a nonblocking one, and every wait also listens for the failure of
 * another rank, so that none is left waiting for a partner that has given up.
 */
import { type Communicator, meet, type Message } from "../../runtime/communicator.js";
import { PorolithError, Status } from "../../runtime/errors.js";
import type { Mpi } from "./library.js";

const TAG = { data: 1, failure: 2, farewell: 3 };
const LONGEST_FAILURE = 4096;

export interface Failure {
  readonly status: Status;
  readonly message: string;
}

/** What this rank has sent. */
export interface Traffic {
  messages: number;
  bytesSent: number;
  collectives: number;
}

export class World implements Communicator {
  readonly rank: number;
  readonly ranks: number;
  readonly traffic: Traffic = { messages: 0, bytesSent: 0, collectives: 0 };
  /** What another rank has reported, before this one's callers add where they were at the time. */
  private remoteFailure?: Failure;
  private isAbandoned = false;
  private readonly failureText = new Uint8Array(LONGEST_FAILURE);
  private readonly failureRequest: Uint8Array;
  /** What MPI may still read or write, and the garbage collector must leave. */
  private readonly inUse = new Set<unknown>();

  constructor(private readonly mpi: Mpi) {
    const { call, address, world, byte, anySource, requestBytes } = mpi;
    call.Init(0, 0);
    const answer = new Int32Array(1);
    call.Comm_rank(world, address(answer));
    this.rank = answer[0];
    call.Comm_size(world, address(answer));
    this.ranks = answer[0];
    this.failureRequest = new Uint8Array(requestBytes);
    const text = address(this.failureText);
    call.Irecv(text, LONGEST_FAILURE, byte, anySource, TAG.failure, world, address(this.failureRequest));
  }

  sum(values: Float64Array): void {
    const { call, address, inPlace, double, sum, world } = this.mpi;
    if (values.length === 0) return;
    this.collective(values, (request) =>
      call.Iallreduce(inPlace, address(values), values.length, double, sum, world, request),
    );
  }

  gather(own: ArrayLike<number>): Float64Array[] {
    const { call, address, byte, double, world } = this.mpi;
    const [values, count, counts] = [
      Float64Array.from(own),
      Int32Array.of(own.length),
      new Int32Array(this.ranks),
    ];
    this.collective([count, counts], (request) =>
      call.Iallgather(
        address(count),
        count.byteLength,
        byte,
        address(counts),
        count.byteLength,
        byte,
        world,
        request,
      ),
    );
    let total = 0;
    const starts = counts.map((length) => (total += length) - length);
    const all = new Float64Array(total);
    this.collective([values, all, counts, starts], (request) =>
      call.Iallgatherv(
        address(values),
        own.length,
        double,
        address(all),
        address(counts),
        address(starts),
        double,
        world,
        request,
      ),
    );
    return Array.from(counts, (length, rank) => all.subarray(starts[rank], starts[rank] + length));
  }

  trade(parcels: ReadonlyMap<number, ArrayLike<number>>): Map<number, Float64Array> {
    const { call, address, byte, world } = this.mpi;
    const sends = [...parcels]
      .filter(([, values]) => values.length > 0)
      .map(
        ([rank, values]) =>
          [rank, values instanceof Float64Array ? values : new Float64Array(values)] as const,
      );
    const [sent, coming] = [new Int32Array(this.ranks), new Int32Array(this.ranks)];
    for (const [rank, values] of sends) sent[rank] = values.length;
    const each = Int32Array.BYTES_PER_ELEMENT;
    this.collective([sent, coming], (request) =>
      call.Ialltoall(address(sent), each, byte, address(coming), each, byte, world, request),
    );
    const received = new Map<number, Float64Array>();
    coming.forEach((length, rank) => length > 0 && received.set(rank, new Float64Array(length)));
    this.post(sends, [...received])();
    return received;
  }

  post(sends: readonly Message[], receives: readonly Message[]): () => void {
    this.traffic.messages += sends.length;
    for (const [, bytes] of sends) this.traffic.bytesSent += bytes.byteLength;
    return this.startMessages(TAG.data, sends, receives);
  }

  /** Ends a job in which no rank has failed. */
  finish(): void {
    const { call, address, ignoreStatus } = this.mpi;
    meet(this);
    call.Cancel(address(this.failureRequest));
    call.Wait(address(this.failureRequest), ignoreStatus);
    call.Finalize();
  }

  /**
   * Ends a job with another rank's failure, or else with this one's, and returns which. Rank 0 calls `report`, and no
   * rank returns before it has. The process must then exit, since operations may still be open.
   */
  abandon(own: Failure, report: (failure: Failure) => void): Failure {
    const failure = this.remoteFailure ?? own;
    this.isAbandoned = true;
    const others = Array.from({ length: this.ranks }, (_, rank) => rank).filter((rank) => rank !== this.rank);
    const toOthers = (bytes: Uint8Array): Message[] => others.map((rank) => [rank, bytes]);
    if (!this.remoteFailure) {
      const text = new TextEncoder().encode(`${failure.status} ${failure.message}`);
      this.startMessages(TAG.failure, toOthers(text.subarray(0, LONGEST_FAILURE - 1)), []);
    }
    const farewell = new Uint8Array(1);
    if (this.rank > 0) {
      this.startMessages(TAG.farewell, [], [[0, farewell]])();
    } else {
      report(failure);
      this.startMessages(TAG.farewell, toOthers(farewell), [])();
    }
    return failure;
  }

  private startMessages(tag: number, sends: readonly Message[], receives: readonly Message[]): () => void {
    const { call, address, byte, world } = this.mpi;
    const starter =
      (start: typeof call.Isend) =>
      ([rank, bytes]: Message) =>
      (request: bigint) =>
        start(address(bytes), bytes.byteLength, byte, rank, tag, world, request);
    return this.start(
      [sends, receives],
      [...receives.map(starter(call.Irecv)), ...sends.map(starter(call.Isend))],
    );
  }

  private collective(memory: unknown, operation: (request: bigint) => void): void {
    this.traffic.collectives++;
    this.start(memory, [operation])();
  }

  /** Starts operations on some memory, and returns what waits for all of them. */
  private start(memory: unknown, operations: readonly ((request: bigint) => void)[]): () => void {
    const { call, address, requestBytes, ignoreStatus } = this.mpi;
    const count = operations.length;
    const requests = new Uint8Array((count + 1) * requestBytes);
    const first = address(requests);
    const held = [memory, requests];
    this.inUse.add(held);
    operations.forEach((operation, index) => operation(first + BigInt(index * requestBytes)));
    return () => {
      requests.set(this.failureRequest, count * requestBytes);
      const ended = new Int32Array(1);
      for (let left = count; left > 0; left--) {
        // A caller may have caught the failure to try another way, in which the failed rank takes no part.
        this.throwRemoteFailure();
        call.Waitany(this.isAbandoned ? count : count + 1, first, address(ended), ignoreStatus);
        if (ended[0] === count) this.remoteFailure = this.readFailure();
      }
      this.throwRemoteFailure();
      this.inUse.delete(held);
    };
  }

  private throwRemoteFailure(): void {
    if (this.remoteFailure && !this.isAbandoned)
      throw new PorolithError(this.remoteFailure.status, this.remoteFailure.message);
  }

  private readFailure(): Failure {
    const text = new TextDecoder().decode(this.failureText.subarray(0, this.failureText.indexOf(0)));
    const [, status = Status.bug, message = text] = /^(\d+) (.*)$/s.exec(text) ?? [];
    return { status: Number(status) as Status, message };
  }
}
