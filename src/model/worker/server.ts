/** The worker's side: does the jobs that a page sends. */
import { platform } from "../../runtime/platform.js";
import type { FileContent, RunOptions } from "../run.js";
import type { FrameListener } from "../simulate.js";
import {
  type FromWorker,
  type Job,
  packError,
  type Question,
  type Task,
  type ToWorker,
  transferables,
} from "./protocol.js";

/** Past this many messages in a window, progress is sent in batches, so that it cannot flood the page. */
const MESSAGES_PER_WINDOW = 16;
const WINDOW_MILLISECONDS = 16;

class Outbox {
  private waiting: FromWorker[] = [];
  private windowStart = 0;
  private sentInWindow = 0;

  /** Sends a message, after all that wait. */
  send(message: FromWorker, transfer: ArrayBuffer[] = []): void {
    postMessage([...this.waiting, message], { transfer });
    this.waiting = [];
  }

  sendSoon(message: FromWorker): void {
    const now = performance.now();
    if (now - this.windowStart > WINDOW_MILLISECONDS) [this.windowStart, this.sentInWindow] = [now, 0];
    if (this.sentInWindow++ < MESSAGES_PER_WINDOW) this.send(message);
    else this.waiting.push(message);
  }
}

class Server {
  readonly outbox = new Outbox();
  private controller = new AbortController();
  private readonly questions = new Map<
    number,
    { resolve(value: unknown): void; reject(error: Error): void }
  >();
  private nextQuestion = 0;

  constructor(private readonly tasks: Readonly<Record<string, Task>>) {}

  receive(message: ToWorker): void {
    if (message.type === "start") return void this.start(message.job);
    if (message.type === "cancel") return this.controller.abort();
    const { id, value, failure } = message;
    if (failure === undefined) this.questions.get(id)!.resolve(value);
    else this.questions.get(id)!.reject(new Error(failure));
    this.questions.delete(id);
  }

  private async start(job: Job): Promise<void> {
    this.controller = new AbortController();
    job.gaps.forEach(({ holder, key }, gap) => {
      holder[key] = (...values: unknown[]) => this.ask({ gap, arguments: values });
    });
    const perform = (files: RunOptions["files"]): Promise<unknown> =>
      this.tasks[job.task](job.input as never, { ...this.optionsOf(job), files });
    try {
      const value = await (job.files === "ask" ? this.fetchingFiles(perform) : perform(job.files));
      this.outbox.send({ type: "done", value }, transferables(value));
    } catch (error) {
      this.outbox.send({ type: "failed", error: packError(error) });
    }
  }

  private optionsOf(job: Job): RunOptions {
    const { threads, limits, resume, checkpointSeconds, wantsProgress, wantsFrames, wantsCheckpoints } = job;
    return {
      threads,
      limits,
      resume,
      checkpointSeconds,
      onCheckpoint: wantsCheckpoints
        ? (bytes, time) => this.outbox.send({ type: "checkpoint", bytes, time }, transferables(bytes))
        : undefined,
      signal: this.controller.signal,
      onProgress: wantsProgress
        ? (progress) => this.outbox.sendSoon({ type: "progress", progress })
        : undefined,
      onFrame: wantsFrames ? this.frameSender() : undefined,
    };
  }

  private frameSender(): FrameListener {
    let sentRows: number | undefined;
    return (frame, { mesh, fields, probes: { header, rows } }) => {
      if (sentRows === undefined) this.outbox.send({ type: "layout", layout: { mesh, fields } });
      this.outbox.send({ type: "frame", frame, probes: { header, rows: rows.slice(sentRows) } });
      sentRows = rows.length;
    };
  }

  private ask(question: Question): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = this.nextQuestion++;
      this.questions.set(id, { resolve, reject });
      this.outbox.send({ type: "question", id, question });
    });
  }

  /**
   * Readers cannot wait for the page. So a file that has not been asked for yet ends the attempt, and the
   * next one has it. Files are read before anything is assembled, so little is done twice.
   */
  private async fetchingFiles(perform: (files: RunOptions["files"]) => Promise<unknown>): Promise<unknown> {
    const fetched = new Map<string, FileContent | undefined>();
    for (;;) {
      const wanted: string[] = [];
      const read = (name: string): FileContent | undefined => {
        if (fetched.has(name)) return fetched.get(name);
        wanted.push(name);
        throw new Error(`${name} has yet to be fetched`);
      };
      try {
        const value = await perform(read);
        if (wanted.length === 0) return value;
      } catch (error) {
        if (wanted.length === 0) throw error;
      }
      fetched.set(wanted[0], (await this.ask({ file: wanted[0] })) as FileContent | undefined);
    }
  }
}

/** A browser holds repeated timers back by 4 ms each, which would be a tenth of a run. A message is not held. */
function breatheByMessage(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** Makes this worker answer a `Crew`. */
export function serve(tasks: Readonly<Record<string, Task>>): void {
  platform.breathe = breatheByMessage;
  const server = new Server(tasks);
  addEventListener("message", (event: MessageEvent<ToWorker>) => server.receive(event.data));
  server.outbox.send({ type: "ready" });
}
