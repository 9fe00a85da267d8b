/** When a run writes a checkpoint, and which it may resume from. */
import {
  checkpointPieces,
  damagedCheckpoint,
  readCheckpoint,
  writeCheckpoint,
} from "../../formats/checkpoint.js";
import type { FileReader } from "../../formats/files.js";
import { holdsOnAnyRank } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { Hash } from "../../runtime/hash.js";
import { listNames } from "../../runtime/wording.js";
import type { Prepared } from "../prepare.js";
import type { MarchState } from "../steps/march.js";
import type { RecordState } from "../steps/record.js";
import { differences, type Fingerprint, fingerprintOf } from "./fingerprint.js";
import { checkpointSchema } from "./form.js";

export interface CheckpointOptions {
  /** Is given the bytes from which a model with `time` can resume: now and then, and when the run is interrupted. */
  onCheckpoint?: (bytes: Uint8Array, time: number) => unknown;
  /** The least time between two checkpoints. By default they take a fiftieth of the run's time at most. */
  checkpointSeconds?: number;
  /** A checkpoint of the same model, to go on from. */
  resume?: Uint8Array;
}

type Listener = NonNullable<CheckpointOptions["onCheckpoint"]>;
type PieceWriter = (pieces: readonly Uint8Array[]) => void;

const pieceWriters = new WeakMap<Listener, PieceWriter>();

/** An `onCheckpoint` that writes at once, and so needs no joined copy of the series, which is most of a checkpoint. */
export function takingPieces(write: PieceWriter): Listener {
  const listener: Listener = (bytes) => write([bytes]);
  pieceWriters.set(listener, write);
  return listener;
}

/** A run between two steps. */
export interface RunState {
  readonly march: MarchState;
  readonly record: RecordState;
  readonly warnings: readonly string[];
}

export interface Checkpoint extends RunState {
  readonly fingerprint: Fingerprint;
  /** A hash of how the unknowns are numbered. */
  readonly layout: string;
}

const DEFAULT = { milliseconds: 2000, timesTheCost: 50 };
const FROM_THE_START = "or run from the start.";

export function openCheckpoint(bytes: Uint8Array): Checkpoint {
  if (!(bytes instanceof Uint8Array))
    throw badInput("resume must be the Uint8Array that onCheckpoint was given.");
  const checkpoint = readCheckpoint(bytes);
  if (!checkpointSchema.safeParse(checkpoint).success) throw damagedCheckpoint();
  return checkpoint as Checkpoint;
}

function layoutOf({ space, facts }: Prepared): string {
  return String(new Hash().addText(String(facts.unknowns)).addBytes(space.nodeOfPoint));
}

export class Checkpoints {
  /** The run must read its files through this. */
  readonly readFile: FileReader;
  private readonly fingerprint: Fingerprint;
  private readonly opened?: Checkpoint;
  private due: number;
  private latest?: () => Checkpoint;

  constructor(
    model: object,
    readFile: FileReader,
    private readonly options: CheckpointOptions,
  ) {
    const { resume, checkpointSeconds } = options;
    if (checkpointSeconds !== undefined && !(checkpointSeconds >= 0))
      throw badInput(`the time between checkpoints must be 0 or more seconds; found ${checkpointSeconds}.`);
    [this.fingerprint, this.readFile] = fingerprintOf(model, readFile);
    this.due = this.nextTime(0);
    this.opened = resume === undefined ? undefined : openCheckpoint(resume);
    const changed = this.opened ? differences(this.opened.fingerprint.keys, this.fingerprint.keys) : [];
    if (changed.length > 0) {
      throw badInput(
        `the checkpoint is of another model, which differs in: ${listNames(changed)}. Resume with the model that wrote it, ${FROM_THE_START}`,
      );
    }
  }

  /** The state to go on from, if there is one. All files have been read by now. */
  resumed(prepared: Prepared): RunState | undefined {
    if (!this.opened) return undefined;
    const changed = differences(this.opened.fingerprint.files, this.fingerprint.files);
    if (changed.length > 0) {
      throw badInput(
        `the checkpoint is of another model: ${listNames(changed)} has changed. Put back the file that it was written with, ${FROM_THE_START}`,
      );
    }
    if (this.opened.layout !== layoutOf(prepared)) throw otherRelease();
    return this.opened;
  }

  /** Notes a state from which the run could resume, and writes it if that is due. `state` must not change later. */
  async offer(prepared: Prepared, state: () => RunState): Promise<void> {
    if (!this.options.onCheckpoint) return;
    this.latest = () => ({ fingerprint: this.fingerprint, layout: layoutOf(prepared), ...state() });
    if (holdsOnAnyRank(prepared.space.arena.runtime.communicator, performance.now() >= this.due))
      await this.write();
  }

  /** Writes the last state that was offered, unless it has been written. */
  async write(): Promise<void> {
    const began = performance.now();
    const checkpoint = this.latest?.();
    this.latest = undefined;
    if (checkpoint) {
      const listener = this.options.onCheckpoint!;
      const writePieces = pieceWriters.get(listener);
      if (writePieces) writePieces(checkpointPieces(checkpoint));
      else await listener(writeCheckpoint(checkpoint), checkpoint.march.clock.time);
    }
    this.due = this.nextTime(performance.now() - began);
  }

  private nextTime(cost: number): number {
    const { checkpointSeconds: seconds } = this.options;
    const wait =
      seconds === undefined ? Math.max(DEFAULT.milliseconds, DEFAULT.timesTheCost * cost) : 1000 * seconds;
    return performance.now() + wait;
  }
}

export function otherRelease(): Error {
  return badInput(
    `the checkpoint is of a release of porolith that holds this model's state in another way. Resume with that release, ${FROM_THE_START}`,
  );
}
