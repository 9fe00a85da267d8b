import { join } from "node:path";
import { expect, test } from "vitest";
import { readVectors } from "../../../src/formats/eclipse/read-summary.js";
import { writeSmspec, writeUnsmry } from "../../../src/formats/index.js";
import { corpus, readCorpus } from "../../support/corpus.js";
import { pythonWith, runPython } from "../../support/python.js";

const python = pythonWith("opm");

function tableWith(wells) {
  const header = ["TIME", "FOPR", "BPR:2,3,4", "RPR:7", "GOPR:G", ...wells.map((name) => `WBHP:${name}`)];
  return {
    header,
    units: header.map((_, column) => ["DAYS", "STB/DAY"][column] ?? "PSIA"),
    rows: [1, 2.5, 4, 8].map((time) => header.map((_, column) => time * (column + 1))),
    reportTimes: [2.5, 8],
    start: "2020-03-01T06:30:00.000Z",
    unitSystem: "FIELD",
    dimensions: [5, 4, 6],
  };
}

const TABLES = [
  ["many wells", tableWith(Array.from({ length: 1200 }, (_, well) => `P${well}`))],
  ["long names", tableWith(["NORTH-FLANK-1", "NORTH-FLANK-2"])],
];

test.each(TABLES)("summary files with %s are read back", (_, table) => {
  expect(readVectors(writeSmspec(table), writeUnsmry(table), "A")).toEqual(table);
});

test.skipIf(!python).each(TABLES)("OPM's reader opens summary files with %s", (_, table) => {
  const files = { "A.SMSPEC": writeSmspec(table), "A.UNSMRY": writeUnsmry(table) };
  const found = JSON.parse(runPython(python, join(import.meta.dirname, "open_summary.py"), files).output);
  const columns = table.header.map((key, column) => [key, table.rows.map((row) => row[column])]);
  expect(found).toEqual({
    vectors: Object.fromEntries(columns),
    reportTimes: [2.5, 8],
    start: "2020-03-01T06:30:00",
  });
});

test.skipIf(!corpus)("the summary files of another program are read", () => {
  const [smspec, unsmry] = ["SMSPEC", "UNSMRY"].map((ending) => readCorpus(`decks/spe1/SPE1CASE1.${ending}`));
  const { header, rows } = readVectors(smspec, unsmry, "SPE1CASE1");
  expect(rows[0][header.indexOf("BPR:10,10,3")]).toBeCloseTo(4583.958, 2);
});
