/** What differs between hosts. The default uses web standards; src/node/platform.ts replaces it in Node. */
import type { Communicator } from "./communicator.js";

export interface Thread {
  /** Settles when the thread has answered its first message, or has failed to start. */
  readonly started: Promise<void>;
  /** Whether an event has told that it died. */
  hasEnded(): boolean;
  /** Asks the host the same, for a caller who cannot let events run. Absent where the host does not say. */
  isCutOff?(): boolean;
  stop(): void;
}

export interface Platform {
  /** How many threads are worth running; 1 where memory cannot be shared or this thread may not block. */
  cores(): number;
  /**
   * Runs `source`, a script that defines `poolWorker.serve(message, started)`, in a new thread and calls
   * that with `message`. Absent where there are no threads.
   */
  spawn?: (source: string, message: unknown) => Thread;
  /** The bytes of a file that a model names, or undefined when there is none. Absent without a file system. */
  readFile?: (name: string) => Uint8Array | undefined;
  /** Told of memory that is about to be filled, which the host may make faster. */
  tuneMemory?: (buffer: ArrayBufferLike) => void;
  /** Told of memory whose content is no longer needed, which the host may take back. */
  discardMemory?: (bytes: Uint8Array) => void;
  /** The ranks among which a model is shared, once the command has joined some. */
  world?: Communicator;
  /** Lets timers, messages and signals run. */
  breathe(): Promise<void>;
}

function spawnWebWorker(source: string, message: unknown): Thread {
  const script = `${source};onmessage=(event)=>poolWorker.serve(event.data,()=>postMessage(0))`;
  const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const worker = new Worker(url, { type: "module" });
  let hasFailed = false;
  const started = new Promise<void>((resolve, reject) => {
    worker.onmessage = () => resolve();
    worker.onerror = (event) => {
      hasFailed = true;
      reject(event);
    };
    worker.postMessage(message);
  });
  return {
    started: started.finally(() => URL.revokeObjectURL(url)),
    hasEnded: () => hasFailed,
    stop: () => worker.terminate(),
  };
}

function canUseWebWorkers(): boolean {
  const mayBlock = typeof document === "undefined";
  const mayShare = typeof SharedArrayBuffer !== "undefined" && globalThis.crossOriginIsolated !== false;
  return mayBlock && mayShare && typeof Worker !== "undefined";
}

export const platform: Platform = {
  cores: () => (canUseWebWorkers() ? (globalThis.navigator?.hardwareConcurrency ?? 1) : 1),
  spawn: canUseWebWorkers() ? spawnWebWorker : undefined,
  breathe: () => new Promise((resolve) => setTimeout(resolve, 0)),
};
