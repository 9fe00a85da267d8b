import { once } from "node:events";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { run } from "../../src/index.js";
import { POOL_WORKER_SOURCE } from "../../src/runtime/generated/embedded.js";
import { platform } from "../../src/runtime/platform.js";
import { openArena } from "../../src/runtime/runtime.js";
import { failureOf } from "../support/assertions.js";
import { Census, SOUND_MODELS, Trials } from "../support/endurance.js";

function newCensus() {
  const census = new Census();
  onTestFinished(() => census.end());
  return census;
}

const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);

describe.each([1, 2])("runs with %d threads, of which some fail or are cancelled", (threads) => {
  it("leave nothing behind, and have the same digests when they overlap", async () => {
    const [census, trials] = [newCensus(), new Trials(run, threads)];
    for (const index of range(20)) await trials.perform(index);
    const before = await census.take(trials.signal);
    await Promise.all(range(5, 20).map((index) => trials.perform(index)));
    for (const index of range(10, 25)) await trials.perform(index);
    await vi.waitUntil(() => census.workers.size < threads, { timeout: 20_000 });
    const after = await census.take(trials.signal);
    expect(after.memories).toBeLessThanOrEqual(Math.max(before.memories, 1));
    expect(after.listeners).toBe(before.listeners);

    const arena = openArena(threads);
    expect(arena.runtime.heap.used).toBe(0);
    arena.release();
  });
});

describe("a worker that dies", () => {
  const [model] = SOUND_MODELS;
  const digestOn = async (threads) => (await run(model, { threads })).summary;

  /** Starts the next worker with `script` after its own. No other test keeps a runtime with so many threads. */
  function spoilNextWorker(script) {
    const { spawn } = platform;
    const spy = vi
      .spyOn(platform, "spawn")
      .mockImplementationOnce((_, message) => spawn(`${POOL_WORKER_SOURCE};${script}`, message));
    onTestFinished(() => spy.mockRestore());
    // Drops the runtime that is kept, with its workers.
    openArena(7).release();
  }

  it("before it serves is done without", async () => {
    spoilNextWorker("process.exit(1)");
    expect(await digestOn(2)).toMatchObject({ threads: 1, digest: (await digestOn(1)).digest });
  });

  it("between two runs is replaced", async () => {
    const census = newCensus();
    spoilNextWorker("");
    const { digest } = await digestOn(2);
    const [worker] = census.workers;
    await Promise.all([once(worker, "exit"), worker.terminate()]);
    expect(await digestOn(2)).toMatchObject({ threads: 2, digest });
    expect(census.workers.size).toBe(1);
  });

  it("with a chunk in hand ends the run with a message, and the next run works", async () => {
    // A thread takes a chunk by this call. In a worker, `exit` ends that thread alone and cannot be caught.
    spoilNextWorker(`const take = Atomics.compareExchange;
      Atomics.compareExchange = (...words) => (take(...words) === words[2] ? process.exit(1) : -1)`);
    const untilItDies = async () => {
      for (let tries = 0; tries < 500; tries++) await digestOn(2);
    };
    expect(await failureOf(untilItDies)).toMatchObject({
      status: 4,
      message: expect.stringMatching(/worker thread died/),
    });
    expect(await digestOn(2)).toMatchObject({ threads: 2, digest: (await digestOn(1)).digest });
  });
});
