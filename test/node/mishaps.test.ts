/** A full disk and a kill, at every point at which a run changes its output folder. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { singleProcess } from "../../src/runtime/communicator.js";
import { OutputFolder } from "../../src/node/outputs.js";
import { failureOf } from "../support/assertions.js";
import { CLI, porolith, scratchFolder } from "../support/cli.js";
import { square, unitBox } from "../support/models.js";

const heating = (source, end, line) =>
  square({
    materials: [{ source }],
    time: { end, step: 1 },
    output: { lines: { [line]: { from: [0, 0], to: [1, 1] } } },
  });

/** What a run gives its folder, recorded so that it can be given again and again. */
async function recorded(model, title) {
  const calls = [];
  const result = await run(model, {
    onFrame: (frame, context) => calls.push((folder) => folder.addFrame(frame, context)),
    onCheckpoint: (bytes) => calls.push((folder) => folder.checkpoint.write(bytes)),
    checkpointSeconds: 0,
  });
  const vectors = {
    header: ["TIME", "FOPR"],
    units: ["DAYS", "SM3/DAY"],
    rows: [[1, model.time.end]],
    reportTimes: [1],
    start: "2000-01-01T00:00:00Z",
    unitSystem: "METRIC",
    dimensions: [1, 1, 1],
  };
  return (path) => {
    const folder = new OutputFolder(path, "CASE", singleProcess);
    for (const call of calls) call(folder);
    folder.finish({ ...result, vectors }, [["report.html", [title, "</html>"]]], () => result.summary);
  };
}

function contentsOf(folder) {
  const names = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(join(folder, name)).isFile());
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(join(folder, name), "latin1")]));
}

function folderWith(contents) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(contents)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), text, "latin1");
  }
  return folder;
}

/** Without what a run keeps while it is under way. */
const resultsIn = (contents) =>
  Object.fromEntries(
    Object.entries(contents).filter(([name]) => !/^series\.partial|^porolith\.checkpoint$/.test(name)),
  );

/** Calls `before` ahead of each call that `action` makes of these functions of `fs`. */
function intercepting(names, before, action) {
  const originals = names.map((name) => fs[name]);
  names.forEach((name, i) => (fs[name] = (...words) => (before(), originals[i](...words))));
  syncBuiltinESMExports();
  try {
    action();
  } finally {
    names.forEach((name, i) => (fs[name] = originals[i]));
    syncBuiltinESMExports();
  }
}

describe("a result that replaces another", () => {
  let writeEarlier, writeLater;
  beforeAll(async () => {
    writeEarlier = await recorded(heating(1, 3, "old"), "earlier");
    writeLater = await recorded(heating(2, 2, "new"), "later");
  });
  function written(write) {
    const folder = scratchFolder();
    write(folder);
    return contentsOf(folder);
  }

  it("leaves one of the two whole, wherever it is killed", () => {
    const [earlier, later] = [writeEarlier, writeLater].map(written);
    const folder = folderWith(earlier);
    const moments = [];
    intercepting(
      ["writeFileSync", "renameSync", "rmSync"],
      () => moments.push(contentsOf(folder)),
      () => writeLater(folder),
    );
    expect(contentsOf(folder)).toEqual(later);

    const outcomes = moments.map((moment) => {
      for (const name of Object.keys(earlier).filter((name) => name in later))
        expect([earlier[name], later[name]], name).toContain(moment[name]);
      // The summary comes last.
      if (moment["summary.json"] === later["summary.json"])
        expect(moment["series/step-00002.vtu"]).toBe(later["series/step-00002.vtu"]);
      const [left, warnings] = [folderWith(moment), []];
      new OutputFolder(left).recover((warning) => warnings.push(warning));
      const isLater = warnings.some((warning) => /now in place/.test(warning));
      expect(resultsIn(contentsOf(left))).toEqual(isLater ? later : earlier);
      return isLater;
    });
    expect(new Set(outcomes).size).toBe(2);
  });

  it("leaves the earlier one and the last checkpoint, wherever the disk is full", async () => {
    const earlier = written(writeEarlier);
    let writes = 0;
    intercepting(
      ["writeFileSync"],
      () => writes++,
      () => writeLater(scratchFolder()),
    );
    const folder = folderWith(earlier);
    for (let room = 0; room < writes; room++) {
      let [left, checkpoint] = [room, undefined];
      const fill = () => {
        if (left-- > 0) return;
        checkpoint = contentsOf(folder)["porolith.checkpoint"];
        throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
      };
      const failure = await failureOf(() => intercepting(["writeFileSync"], fill, () => writeLater(folder)));
      expect(failure).toMatchObject({
        status: 4,
        message: expect.stringMatching(/the disk is full\. Earlier files are whole/),
      });
      expect(resultsIn(contentsOf(folder))).toEqual(earlier);
      expect(contentsOf(folder)["porolith.checkpoint"]).toBe(checkpoint);
    }
    expect(contentsOf(folder)).toHaveProperty(["porolith.checkpoint"]);
  });
});

describe.skipIf(process.platform !== "linux")("the command", () => {
  const shell = (folder, line) =>
    spawnSync("sh", ["-c", line, process.execPath, CLI], { cwd: folder, encoding: "utf8" });

  it("goes on from its checkpoint after it ran out of room, and says so if its output has none", () => {
    const model = square({ mesh: unitBox("quadrilateral", 2), time: { end: 3, step: 1 } });
    const folder = scratchFolder({ "m.json": JSON.stringify(model) });
    // Only the report is larger than this.
    const limited = shell(folder, 'ulimit -f 100; "$0" "$1" run m.json --checkpoint-seconds 0');
    expect(limited).toMatchObject({
      status: 4,
      stderr: expect.stringMatching(/cannot write m.out\/report.html: .*limit/),
    });
    expect(fs.readdirSync(join(folder, "m.out")).sort()).toEqual(["porolith.checkpoint", "series.partial"]);

    const resumed = shell(folder, '"$0" "$1" run m.json --resume --json > /dev/full');
    expect(resumed).toMatchObject({
      status: 4,
      stderr: expect.stringMatching(/^error: cannot write to the standard output: the disk is full.*\n$/),
    });
    expect(fs.readdirSync(join(folder, "m.out/series"))).toHaveLength(4);
  });

  it("tells of a kill in mid-write, and clears up after it", () => {
    const killer = `const fs = require("fs"), { writeFileSync } = fs; let count = 0;
      fs.writeFileSync = (...words) => (++count === 3 ? process.kill(process.pid, "SIGKILL") : writeFileSync(...words));`;
    const folder = scratchFolder({ "m.json": JSON.stringify(square()), "killer.cjs": killer });
    expect(
      spawnSync(process.execPath, ["-r", "./killer.cjs", CLI, "run", "m.json"], { cwd: folder }).signal,
    ).toBe("SIGKILL");
    expect(porolith(folder, "run", "m.json")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/earlier run was stopped while it wrote/),
    });
    expect(fs.readdirSync(join(folder, "m.out")).filter((name) => name.endsWith(".partial"))).toEqual([]);
  });
});
