import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { porolith, scratchFolder } from "../support/cli.js";
import { smallDeck } from "../support/decks.js";

it("runs a deck with its includes, and writes its vectors and a series", () => {
  const folder = scratchFolder({
    "CASE.DATA": smallDeck({ schedule: "INCLUDE\n steps.inc /" }),
    "steps.inc": "TSTEP\n 2*5 /",
  });
  const { status, stdout } = porolith(folder, "run", "CASE.DATA", "--json");
  expect(status).toBe(0);
  const { vectors } = JSON.parse(stdout);
  expect(vectors.FOPT).toBeCloseTo(30000, 2);
  const lines = readFileSync(join(folder, "CASE.out/vectors.csv"), "utf8").trim().split("\n");
  expect(lines[0]).toMatch(/^TIME,FOPR,.*,WBHP:INJ,.*,"BPR:3,2,1"$/);
  expect(lines.at(-1)).toBe([10, ...Object.values(vectors)].join());
  for (const name of ["CASE.SMSPEC", "CASE.UNSMRY", "series/step-00002.vtu", "report.html"])
    expect(existsSync(join(folder, "CASE.out", name)), name).toBe(true);
});

it("checks a deck, and names the line of a keyword that it refuses", () => {
  const folder = scratchFolder({ "good.data": smallDeck(), "BAD.DATA": "RUNSPEC\nOIL\nPOLYMER\n" });
  expect(porolith(folder, "check", "good.data").stdout).toMatch(/good.data is valid/);
  const { status, stderr } = porolith(folder, "check", "BAD.DATA");
  expect([status, stderr.trim()]).toEqual([2, expect.stringMatching(/^error: BAD.DATA, line 3: POLYMER: /)]);
});
