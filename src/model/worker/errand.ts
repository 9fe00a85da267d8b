/** One job, as the page follows it. */
import { interrupted } from "../../runtime/errors.js";
import type { ResultData } from "../result.js";
import type { RunOptions } from "../run.js";
import {
  type FromWorker,
  type Job,
  type Question,
  type ToWorker,
  unpackError,
  withoutFunctions,
} from "./protocol.js";

/** How long a cancelled worker has to reach a checkpoint, and so be kept, before it is ended by force. */
const GRACE_MILLISECONDS = 300;

function filesOf({ files }: RunOptions): Job["files"] {
  if (typeof files === "function") return "ask";
  return files && new Map(files instanceof Map ? files : Object.entries(files));
}

export class Errand {
  readonly outcome: Promise<unknown>;
  private readonly job: Job;
  private readonly functions: ((...values: unknown[]) => unknown)[];
  private resolve!: (value: unknown) => void;
  private rejectOutcome!: (error: unknown) => void;
  /** Whether the caller has had its answer, and so hears no more. */
  settled = false;
  private onAbandon?: () => void;
  private layout?: Pick<ResultData, "mesh" | "fields">;
  private readonly probeRows: (readonly number[])[] = [];
  /** What the caller's own function threw, which cannot travel with the worker's error. */
  private cause?: unknown;

  /** The input is copied now, so the caller is free to change it for the next run. */
  constructor(
    task: string,
    given: unknown,
    private readonly options: RunOptions,
  ) {
    const { input, gaps, functions } = withoutFunctions(given);
    const { threads, limits, onProgress, onFrame, onCheckpoint, resume, checkpointSeconds, signal } = options;
    const wants = {
      wantsProgress: Boolean(onProgress),
      wantsFrames: Boolean(onFrame),
      wantsCheckpoints: Boolean(onCheckpoint),
    };
    this.job = {
      task,
      input,
      gaps,
      threads,
      limits: { ...limits },
      files: filesOf(options),
      resume,
      checkpointSeconds,
      ...wants,
    };
    this.functions = functions;
    const abort = (): void => this.abandon(interrupted());
    this.outcome = new Promise((resolve, reject) => {
      [this.resolve, this.rejectOutcome] = [resolve, reject];
    }).finally(() => signal?.removeEventListener("abort", abort));
    signal?.addEventListener("abort", abort);
    if (signal?.aborted) abort();
  }

  /** Rejects at once, whatever the worker is doing. */
  abandon(error: unknown): void {
    if (this.settled) return;
    this.settled = true;
    this.rejectOutcome(error);
    this.onAbandon?.();
  }

  /** Has the worker do the job, and tells whether it is fit for another. Throws if the job cannot be sent. */
  performOn(worker: Worker): Promise<boolean> {
    const send = (message: ToWorker): void => worker.postMessage(message);
    return new Promise((release) => {
      send({ type: "start", job: this.job });
      this.onAbandon = () => {
        send({ type: "cancel" });
        setTimeout(() => release(false), GRACE_MILLISECONDS);
      };
      worker.onerror = worker.onmessageerror = (event: Event) => {
        this.abandon(new Error(`the worker failed: ${(event as ErrorEvent).message ?? event.type}`));
        release(false);
      };
      worker.onmessage = ({ data }: MessageEvent<FromWorker[]>) => {
        for (const message of data) {
          if (message.type === "done" || message.type === "failed") release(true);
          try {
            if (!this.settled) this.receive(message, send);
          } catch (error) {
            this.abandon(error);
          }
        }
      };
    });
  }

  private receive(message: FromWorker, send: (message: ToWorker) => void): void {
    switch (message.type) {
      case "progress":
        return this.options.onProgress?.(message.progress);
      case "layout":
        this.layout = message.layout;
        return;
      case "frame": {
        const { header, rows } = message.probes;
        for (const row of rows) this.probeRows.push(row);
        return this.options.onFrame?.(message.frame, {
          ...this.layout!,
          probes: { header, rows: this.probeRows },
        });
      }
      case "checkpoint":
        return void this.options.onCheckpoint?.(message.bytes, message.time);
      case "question":
        return void this.answer(message.id, message.question, send);
      case "done":
        this.settled = true;
        return this.resolve(message.value);
      case "failed": {
        const { cause } = this;
        this.settled = true;
        return this.rejectOutcome(
          Object.assign(unpackError(message.error), cause !== undefined && { cause }),
        );
      }
    }
  }

  private async answer(id: number, question: Question, send: (message: ToWorker) => void): Promise<void> {
    try {
      const value = await ("file" in question
        ? (this.options.files as (name: string) => unknown)(question.file)
        : this.functions[question.gap](...question.arguments));
      send({ type: "answer", id, value });
    } catch (cause) {
      if ("file" in question) return this.abandon(cause);
      this.cause = cause;
      send({ type: "answer", id, failure: cause instanceof Error ? cause.message : String(cause) });
    }
  }
}
