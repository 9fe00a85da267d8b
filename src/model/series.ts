import type { Frame } from "./result.js";

const MOST_FRAMES = 256;
const MOST_BYTES = 256e6;

export interface SeriesState {
  readonly frames: readonly Frame[];
  readonly seen: number;
  readonly stride: number;
}

/** Keeps a run's frames within a bound, by dropping every second one whenever it is reached. */
export class Series {
  private frames: Frame[] = [];
  private seen = 0;
  private stride = 1;

  add(frame: Frame): void {
    if (this.seen++ % this.stride !== 0) return;
    const bytes = Object.values(frame.values).reduce((sum, values) => sum + values.byteLength, 0);
    if (this.frames.push(frame) <= Math.max(2, Math.min(MOST_FRAMES, MOST_BYTES / bytes))) return;
    this.frames = this.frames.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }

  save(): SeriesState {
    return { frames: [...this.frames], seen: this.seen, stride: this.stride };
  }

  restore({ frames, seen, stride }: SeriesState): void {
    [this.frames, this.seen, this.stride] = [[...frames], seen, stride];
  }

  endingWith(last: Frame): Frame[] {
    return [...this.frames.filter(({ time }) => time !== last.time), last];
  }
}
