import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { CLI, porolith, scratchFolder } from "../support/cli.js";
import { expectToResume } from "../support/checkpoints.js";
import { square, unitBox } from "../support/models.js";

const heating = (changes = {}) =>
  square({
    materials: [{ capacity: 1, source: "1 + sin(5*t)*x" }],
    output: { probes: { middle: [0.5, 0.5] }, every: 2 },
    time: { end: 1, step: 0.125 },
    ...changes,
  });

async function checkpointsOf(model, options = {}) {
  const all = [];
  await run(model, { ...options, checkpointSeconds: 0, onCheckpoint: (bytes) => all.push(bytes) });
  return all;
}

describe("a run that resumes", () => {
  const recycling = { method: "gmres", preconditioner: { type: "deflation", recycle: 3 } };
  it.each([
    ["Crank–Nicolson", { time: { end: 1, step: 0.05, growth: 1.3, theta: 0.5 } }],
    ["adaptive steps", { time: { end: 1, step: 0.01, report: 0.3, adaptive: { tolerance: 0.01 } } }],
    ["multigrid", { mesh: unitBox("triangle", 24), solver: { method: "cg", preconditioner: "amg" } }],
    ["recycled vectors", { mesh: unitBox("triangle", 12), solver: recycling, time: { end: 1, step: 0.04 } }],
    [
      "a load that is stepped",
      { materials: [{ source: "t*x" }], solver: recycling, time: { end: 12, step: 1 } },
    ],
  ])("has the same result with %s", (_, changes) => expectToResume(heating(changes)));

  it("has a checkpoint from the last step before an interruption", async () => {
    const controller = new AbortController();
    const times = [];
    const onProgress = ({ step }) => step?.index === 4 && controller.abort();
    const options = { signal: controller.signal, onProgress, checkpointSeconds: 1e6 };
    const running = run(heating(), { ...options, onCheckpoint: (_, time) => times.push(time) });
    await expect(running).rejects.toMatchObject({ status: 130 });
    expect(times).toEqual([0.375]);
  });

  it("opens a checkpoint of version 1", async () => {
    const read = (name) => readFileSync(new URL(`checkpoints/${name}`, import.meta.url));
    const model = JSON.parse(String(read("version-1.json")));
    const times = [];
    const resumed = await run(model, {
      resume: read("version-1.checkpoint"),
      onFrame: ({ time }) => times.push(time),
    });
    const whole = await run(model);
    expect(times).toEqual([0.75, 1]);
    expect(resumed.probes.rows).toEqual(
      whole.probes.rows.map((row) => row.map((value) => expect.closeTo(value, 12))),
    );
  });
});

describe("a checkpoint", () => {
  const refusal = (message) => ({ status: 2, message: expect.stringMatching(message) });

  it("is refused for another model, but not for another title or order of keys", async () => {
    const [resume] = await checkpointsOf(heating());
    const other = heating({ materials: [{ capacity: 2, source: 1 }], initial: { u: 1 } });
    await expect(run(other, { resume })).rejects.toMatchObject(refusal(/differs in: materials, initial/));
    await expect(run(square(), { resume })).rejects.toMatchObject(refusal(/another model/));
    await run(heating({ title: "Heat", time: { step: 0.125, end: 1 } }), { resume });
  });

  it("is refused once a file of its model has changed", async () => {
    const grid = (width) => ({
      "a.grdecl": `DIMENS\n2 2 2 /\nDX\n8*${width} /\nDY\n8*1 /\nDZ\n8*1 /\nTOPS\n4*0 /\n`,
    });
    const model = heating({ mesh: { file: "a.grdecl" }, output: {} });
    const [resume] = await checkpointsOf(model, { files: grid(1) });
    await run(model, { resume, files: grid(1) });
    await expect(run(model, { resume, files: grid(2) })).rejects.toMatchObject(
      refusal(/a\.grdecl has changed/),
    );
  });

  it("is refused if it is newer, changed anywhere, or cut short", async () => {
    const [bytes] = await checkpointsOf(heating());
    const resuming = (resume) => expect(run(heating(), { resume })).rejects;
    const changed = (place, value) => bytes.map((byte, i) => (i === place ? value : byte));
    await resuming(changed(20, 2)).toMatchObject(refusal(/version 2.*Update porolith/));
    await resuming(new TextEncoder().encode("physics: diffusion")).toMatchObject(refusal(/not a checkpoint/));
    await fc.assert(
      fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(7), async (place, bit) => {
        await resuming(changed(place, bytes[place] ^ (1 << bit))).toMatchObject({ status: 2 });
        await resuming(bytes.subarray(0, place)).toMatchObject(refusal(/damaged/));
      }),
      { seed: 9, numRuns: 60 },
    );
  });
});

describe("porolith run --resume", () => {
  it("gives the files of a whole run after a kill", async () => {
    const folder = scratchFolder({ "m.json": JSON.stringify(heating({ time: { end: 2, step: 0.005 } })) });
    const words = [CLI, "run", "m.json", "--checkpoint-seconds", "0"];
    const child = spawn(process.execPath, words, { cwd: folder, stdio: "ignore" });
    const ended = once(child, "exit");
    while (!existsSync(join(folder, "m.out/series.partial/step-00003.vtu")) && child.exitCode === null)
      await sleep(2);
    child.kill("SIGKILL");
    expect(await ended).toEqual([null, "SIGKILL"]);

    // The kill may come while a file is written.
    const stderr = expect.stringMatching(/^(warning: an earlier run was stopped.*\n)?$/);
    expect(porolith(folder, "run", "m.json", "--resume")).toMatchObject({ status: 0, stderr });
    const whole = porolith(folder, "run", "m.json", "--resume", "--out", "whole");
    expect(whole).toMatchObject({ status: 0, stderr: expect.stringMatching(/begins at the start/) });
    const list = (name) => readdirSync(join(folder, name), { recursive: true }).sort();
    expect(list("m.out")).toEqual(list("whole"));
    for (const file of list("whole").filter((name) => /\.(vtu|pvd|csv)$/.test(name))) {
      const [resumed, unbroken] = ["m.out", "whole"].map((name) => readFileSync(join(folder, name, file)));
      expect(resumed.equals(unbroken), file).toBe(true);
    }
  });
});
