/**
 * Edited decks, run here and by OPM Flow with the same steps. Flow is slow to start, so its answers are on record
 * with each deck's digest. It is run for a deck that is new or has changed, and for all once the record is emptied.
 */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readVectors } from "../../src/formats/eclipse/read-summary.js";
import { run } from "../../src/index.js";
import { scratchFolder } from "../support/cli.js";
import { PVTO, SECOND_FAMILY, SGOF, smallDeck, SWOF } from "../support/decks.js";

const RECORD = "test/fixtures/opm-flow-vectors.jsonl";
const recorded = new Map(
  readFileSync(RECORD, "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line)),
);

const FLOW_OPTIONS = ["--threads-per-process=1", "--full-time-step-initially=true", "--tolerance-cnv=2e-3"];

/** Both programs step from report to report, so the first ones are short. */
const FIRST_STEPS = "0.25 0.25 0.5 1 2 2 4";

const WELLS = "WELSPECS\n PROD G 5 4 1* OIL /\n INJ G 1 1 7010 WATER /\n/";
const controls = (producer, injector) =>
  `WCONPROD\n PROD OPEN ${producer} /\n/\nWCONINJE\n INJ ${injector} /\n/`;

const DEAD_OIL = {
  phases: "OIL\nWATER",
  oil: "PVDO\n 500 1.2 2\n 7000 1.12 2.6 /",
  gas: "",
  curves: SWOF,
  solution: "EQUIL\n 7020 3500 7075 0 2* 2* 0 /",
  summary: "FOPR\nFOPT\nFWPT\nFWIT\nFPR\nFWIP\nWBHP\n/\nBWSAT\n 2 1 3 /\n/",
};

const EDITS = {
  "as it is": {},
  "gas injected up to a limit on the pressure": {
    controls: controls("LRAT 3* 4000 1* 2000", "GAS OPEN RATE 4000 1* 3800"),
  },
  "other rock, with ACTNUM, NTG and multipliers": {
    compaction: "ROCK\n 14.7 1.2e-5 /",
    grid: `NTG\n 20*0.9 20*0.4 20*0.7 /\nEQUALS\n ACTNUM 0 3 3 3 4 1 3 /\n MULTZ 0.1 1 5 1 4 1 1 /\n/
BOX\n 1 2 1 4 3 3 /\nMULTPV\n 8*3 /\nENDBOX\nFAULTS\n F 2 2 1 2 1 3 X /\n/\nMULTFLT\n F 0.2 /\n/`,
  },
  "boxes that are left out, or given in part": {
    grid: `BOX\n 2 4 2 3 1 2 /\nEQUALS\n PORO 0.1 /\n PORO 0.3 1 2 1 2 1 1 /\n NTG 0.5 /\n PORO 0.12 4* 2 2 /\n/
MULTIPLY\n PORO 0.5 2* 3 1* 3 /\n/\nENDBOX`,
  },
  "the second family of tables, and a gas cap": {
    curves: SECOND_FAMILY,
    solution: "EQUIL\n 7020 3000 7075 0 7020 0 0 0 0 /",
    controls: controls("GRAT 2* 9000 2* 1500", "WATER OPEN RATE 1000 1* 5500"),
  },
  "wells that shut, open and change": {
    schedule: `TSTEP\n ${FIRST_STEPS} /\nDATES\n 21 MAR 2020 /\n/\nTSTEP\n 4*10 /\nWELOPEN\n PROD SHUT /\n/\nTSTEP\n 5*10 /
WELOPEN\n PROD OPEN /\n INJ SHUT 0 0 3 /\n/\nWELTARG\n 'P*' ORAT 1200 /\n/\nWEFAC\n PROD 0.8 /\n/\nTSTEP\n 8*10 /
WPIMULT\n PROD 0.3 0 0 1 /\n/\nWCONHIST\n PROD OPEN LRAT 900 300 700 /\n/\nTSTEP\n 8*10 /`,
  },
  "regions, a step in the layers and a given state": {
    tables: "TABDIMS\n 2 /\nREGDIMS\n 2 /",
    geometry: `DX\n 60*400 /\nDY\n 60*500 /\nDZ\n 20*20 20*30 20*40 /\nTOPS\n${" 3*7000 2*7015\n".repeat(4)}/`,
    curves: `${SWOF}\n 0.1 0 1 0  0.5 0.3 0.1 0  1 1 0 0 /\n${SGOF}\n 0 0 1 0  0.9 1 0 0 /`,
    regions: "SATNUM\n 40*1 20*2 /\nFIPNUM\n 20*1 40*2 /",
    solution: "PRESSURE\n 20*3500 20*3508 20*3520 /\nSWAT\n 40*0.25 20*0.4 /\nSGAS\n 60*0 /\nRS\n 60*0.6 /",
    summary: "FOPT\nFWPT\nFGPT\nFPR\nRPR\n/\nROIP\n/\nGOPR\n/\nWBHP\n/\nFVPR",
  },
  "dead oil, and a well along x": {
    ...DEAD_OIL,
    wells: `${WELLS}\nCOMPDAT\n PROD 5 4 1 1 OPEN 2* 0.5 1* 2 1* X /\n PROD 4 4 1 1 OPEN 2* 0.5 3* X /\n INJ 2* 2 3 OPEN 1* 8 0.5 /\n/`,
  },
  "two fluids and equilibria, and a producer that stops and then injects": {
    tables: "TABDIMS\n 1 2 /\nEQLDIMS\n 2 /",
    oil: `${PVTO}\n 0.05 200 1.06 2.5 /\n 0.35 1500 1.2 1.9 /\n 0.7 3000 1.35 1.4 /\n 1.1 4500 1.52 1.1  6500 1.48 1.3 /\n/`,
    gas: "PVDG\n 200 15.8 0.012  1500 1.95 0.015  3000 0.98 0.021  4500 0.72 0.027  6500 0.58 0.034 /\n/",
    water: "PVTW\n 3500 1.02 3e-6 0.45 0 /\n/\nGRAVITY\n 40 1.02 0.8 /\n 30 1.02 0.8 /",
    compaction: "ROCK\n 3500 9e-6 /\n 3500 9e-6 /",
    regions: "PVTNUM\n 20*1 40*2 /\nEQLNUM\n 20*1 40*2 /",
    solution:
      "EQUIL\n 7020 3500 7075 0 6900 0 1 0 0 /\n 7020 3490 7060 0 6900 0 1 0 0 /\nPBVD\n 6900 2900  7100 2500 /\n 6900 2700  7100 2700 /",
    schedule: `TSTEP\n ${FIRST_STEPS} 6*10 /\nWELOPEN\n PROD STOP /\n/\nTSTEP\n 3*10 /
WCONINJH\n PROD WATER OPEN 500 /\n/\nTSTEP\n 4*10 /`,
  },
  "oil and gas alone": {
    phases: "OIL\nGAS\nDISGAS",
    water: "DENSITY\n 51 63.5 0.06 /",
    curves: "SGOF\n 0 0 1 0  0.05 0 0.8 0  0.5 0.4 0.05 0  1 1 0 0 /",
    summary: "FOPT\nFGPT\nFGIT\nFPR\nWBHP\n/",
    wells: "WELSPECS\n PROD G 5 4 1* OIL /\n INJ G 1 1 1* GAS /\n/\nCOMPDAT\n '*' 2* 1 1 OPEN 2* 0.5 /\n/",
    controls: controls("ORAT 2000 4* 1500", "GAS OPEN RATE 1000 1* 5500"),
  },
  "metric units": {
    ...DEAD_OIL,
    units: "METRIC",
    geometry: "DXV\n 5*120 /\nDYV\n 4*150 /\nDZ\n 20*6 20*9 20*12 /\nTOPS\n 20*2100 /",
    oil: "PVCDO\n 240 1.15 1.5e-4 2 1e-3 /",
    water: "PVTW\n 240 1.02 4e-5 0.45 0 /\nDENSITY\n 820 1020 1 /",
    compaction: "ROCK\n 240 6e-5 /",
    curves: "SWOF\n 0.2 0 1 0.4  0.5 0.14 0.2 0.1  0.8 0.5 0 0.02  1 1 0 0 /",
    solution: "EQUIL\n 2105 240 2122 0 2* 2* -4 /",
    wells:
      "WELSPECS\n PROD G 5 4 1* OIL /\n INJ G 1 1 1* WATER /\n/\nCOMPDAT\n PROD 2* 1 2 OPEN 2* 0.2 /\n INJ 2* 2 3 OPEN 2* 0.2 /\n/",
    controls: controls("RESV 4* 500 120", "WATER OPEN BHP 2* 260"),
  },
};

function byFlow(text) {
  const folder = scratchFolder({ "A.DATA": text });
  const { status, stdout } = spawnSync("flow", [...FLOW_OPTIONS, "A.DATA"], {
    cwd: folder,
    encoding: "utf8",
  });
  expect(status, stdout?.slice(-600) ?? "OPM Flow is needed to record a changed deck").toBe(0);
  return readVectors(...["SMSPEC", "UNSMRY"].map((ending) => readFileSync(join(folder, `A.${ending}`))), "A");
}

/** A vector at the times of the reports. */
const historyOf = ({ header, rows, reportTimes }, key) =>
  rows.filter(([time]) => reportTimes.includes(time)).map((row) => row[header.indexOf(key)]);

/** By key, the unit and then the history. */
function expectedOf(name, text, keys) {
  const digest = createHash("sha256").update(text).update(FLOW_OPTIONS.join()).digest("hex").slice(0, 16);
  if (recorded.get(name)?.digest !== digest) {
    const table = byFlow(text);
    const entryOf = (key) => [
      table.units[table.header.indexOf(key)],
      ...historyOf(table, key).map((value) => Number(value.toPrecision(5))),
    ];
    recorded.set(name, { digest, vectors: Object.fromEntries(keys.map((key) => [key, entryOf(key)])) });
    writeFileSync(RECORD, [...recorded].map((entry) => `${JSON.stringify(entry)}\n`).join(""));
  }
  return recorded.get(name).vectors;
}

describe("a deck gives OPM Flow's vectors", () => {
  test.each(Object.entries(EDITS))("%s", async (name, changes) => {
    const text = smallDeck({ schedule: `TSTEP\n ${FIRST_STEPS} 20*10 /`, ...changes });
    const { vectors } = await run(
      { deck: "A.DATA", time: { adaptive: false, step: "10 day" } },
      { files: { "A.DATA": text } },
    );
    const expected = expectedOf(name, text, vectors.header);
    expect(vectors.header).toEqual(Object.keys(expected));
    const errors = {};
    for (const key of vectors.header) {
      const [ours, [unit, ...theirs]] = [historyOf(vectors, key), expected[key]];
      expect(vectors.units[vectors.header.indexOf(key)], key).toBe(unit);
      const error =
        Math.max(...ours.map((value, i) => Math.abs(value - theirs[i]))) / (Math.max(...theirs) || 1);
      // Volumes in the reservoir are converted here at the mean pressure that a step begins with.
      if (!(error < (key === "FVPR" ? 0.01 : 0.005))) errors[key] = error;
    }
    expect(errors).toEqual({});
  });
});
