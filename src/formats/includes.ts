import { pastLimit } from "../runtime/errors.js";
import { checkLimit, LIMITS } from "./limits.js";

/** Counts the files that one file includes, directly or not, against the limits. */
export class IncludedFiles {
  private files = 0;
  private bytes = 0;

  /** `open` are the files that are being read, and `place` tells where the last of them names this one. */
  admit(name: string, bytes: Uint8Array, open: readonly { name: string }[], place: () => string): void {
    if (open.some((file) => file.name === name))
      throw pastLimit(`${place()}: "${name}" includes itself, and so would never end. Remove this line.`);
    const counts = { levels: open.length, files: ++this.files, bytes: (this.bytes += bytes.length) };
    for (const what of ["levels", "files", "bytes"] as const)
      if (counts[what] > LIMITS[what]) checkLimit(what, counts[what], place());
  }
}
