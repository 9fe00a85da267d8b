/**
 * A run's checkpoint in its output folder. Several ranks each write their own, into two sets of files in turn, and a
 * note then names the set that is whole: a kill between two ranks' writing leaves the earlier set in force.
 */
import { join } from "node:path";
import { damagedCheckpoint } from "../formats/checkpoint.js";
import { takingPieces } from "../model/checkpoint/checkpoints.js";
import { type Communicator, meet } from "../runtime/communicator.js";
import { badInput } from "../runtime/errors.js";
import { listFolder, readFile, readFileIfPresent, removeFile, writeFiles } from "./files.js";

const CHECKPOINT = "porolith.checkpoint";
const NOTE = `${CHECKPOINT}.ranks`;
const NOTE_VERSION = 1;
/** Any of these files, or what a kill has left of one. */
const OURS = /^\.?porolith\.checkpoint(\.ranks|\.[01]-rank\d+)?(\.\d+\.partial)?$/;

interface Note {
  readonly version: number;
  readonly ranks: number;
  readonly set: number;
}

export class CheckpointFiles {
  /** The set that is in force. */
  private set = 1;

  constructor(
    private readonly folder: string,
    private readonly communicator: Communicator,
  ) {}

  get path(): string {
    return join(this.folder, CHECKPOINT);
  }

  readonly write = takingPieces((pieces) => {
    const { rank, ranks } = this.communicator;
    if (ranks === 1) return writeFiles([[this.path, pieces]]);
    this.set = 1 - this.set;
    writeFiles([[this.ownPath, pieces]]);
    meet(this.communicator);
    const note: Note = { version: NOTE_VERSION, ranks, set: this.set };
    if (rank === 0) writeFiles([[join(this.folder, NOTE), JSON.stringify(note)]]);
  });

  /** This rank's, if there is one. */
  read(): Uint8Array | undefined {
    const note = this.readNote();
    const single = note ? undefined : readFileIfPresent(this.path);
    if (!note && !single) return undefined;
    const written = note?.ranks ?? 1;
    if (written !== this.communicator.ranks) {
      const who = written === 1 ? "one process" : `${written} ranks`;
      throw badInput(`the checkpoint was written by ${who}. Resume with as many, or run from the start.`);
    }
    this.set = note?.set ?? this.set;
    return single ?? readFile(this.ownPath);
  }

  /** Those of all ranks. */
  remove(): void {
    for (const name of listFolder(this.folder)) if (OURS.test(name)) removeFile(join(this.folder, name));
  }

  private get ownPath(): string {
    return `${this.path}.${this.set}-rank${this.communicator.rank}`;
  }

  private readNote(): Note | undefined {
    const bytes = readFileIfPresent(join(this.folder, NOTE));
    if (!bytes) return undefined;
    const [, version, ranks, set] =
      /^\{"version":(\d+)(?:,"ranks":(\d+),"set":([01])\}$)?/.exec(Buffer.from(bytes).toString()) ?? [];
    if (Number(version) > NOTE_VERSION)
      throw badInput("the checkpoint is of a newer porolith. Resume with that release.");
    if (!set) throw damagedCheckpoint();
    return { version: Number(version), ranks: Number(ranks), set: Number(set) };
  }
}
