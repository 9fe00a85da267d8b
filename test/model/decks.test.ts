import { expect, it } from "vitest";
import { check, run } from "../../src/index.js";
import { renderReport } from "../../src/view/report.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { expectToResume } from "../support/checkpoints.js";
import { smallDeck } from "../support/decks.js";

const filesOf = (changes) => ({ files: { "A.DATA": smallDeck({ schedule: "TSTEP\n 3*10 /", ...changes }) } });
const solve = (changes, keys = {}) => run({ deck: "A.DATA", ...keys }, filesOf(changes));

const MECHANICS = {
  materials: [{ young: "8 GPa", poisson: 0.25 }],
  boundaries: [{ group: "bottom", displacement: [0, 0, 0] }],
};

it("a deck's vectors add up, by well, group, region and field", async () => {
  const { summary, vectors } = await solve({
    regions: "FIPNUM\n 20*1 40*2 /",
    summary: "ALL\nFGIPL\nFGIPG\nROIP\n/\nWOPRH\n/\nWOPTH\n 'P*' /\nFPRP\nFOE\nWTHP\n/\nWBHP\n NONE /",
    controls: "WCONHIST\n PROD OPEN ORAT 2000 /\n/\nWEFAC\n PROD 0.5 /\n/",
  });
  const last = summary.vectors;
  expectClose(
    [last["WOPR:PROD"], last["WOPRH:PROD"], last["GOPR:G"], last.FOPR],
    [2000, 2000, 1000, 1000],
    1e-7,
  );
  expectClose([last.FOPT, last["WOPTH:PROD"]], [30000, 30000], 1e-7);
  expectClose(last["ROIP:1"] + last["ROIP:2"], last.FOIP);
  expectClose(last.FGIPL, 0.7 * last.FOIP, 1e-6);
  expect([last["WBHP:INJ"], last.FWIT]).toEqual([0, 0]);
  const oil = vectors.rows.map(
    (row) => row[vectors.header.indexOf("FOIP")] + row[vectors.header.indexOf("FOPT")],
  );
  expectClose(
    oil,
    oil.map(() => oil[0]),
    1e-6,
  );
  expectClose(last.FOE, 30000 / oil[0], 1e-6);
  expect(summary.warnings.join()).toMatch(
    /line \d+: WBHP: nothing is written for "NONE".*nothing is written: WTHP/,
  );
});

it("a keyword that steers printing is listed once, and hides no vector after it", async () => {
  const { summary } = await solve({
    summary: "RUNSUM\nSUMTHIN\n 30 /\nFOPT\nWBHP\n PROD /\nBPR\n 1 1 1 /\n/\nFPR",
    schedule: "RPTONLY\nSUMTHIN\n 10 /\nTSTEP\n 1 /",
  });
  expect(Object.keys(summary.vectors)).toEqual(["FOPT", "WBHP:PROD", "BPR:1,1,1", "FPR"]);
  expect(summary.warnings).toEqual([expect.stringMatching(/: INIT, RUNSUM, SUMTHIN, RPTONLY\.$/)]);
});

it("keeps the fields of the reports, and takes a model's keys on top of the deck's", async () => {
  const wells = {
    PROD: { cells: [[5, 4, 1]], radius: 0.1, oilRate: "-500 stb/day" },
    NEW: { cells: [[5, 1, 1]], radius: 0.1, oilRate: "-100 stb/day" },
  };
  const { frames, summary } = await solve({}, { wells, time: { maxStep: "2 day" } });
  expect(frames.map(({ time }) => time / 86400)).toEqual([0, 10, 20, 30]);
  expect(summary.time.steps).toBeGreaterThanOrEqual(15);
  expectClose([summary.vectors.FOPT, summary.vectors.FWIT], [18000, 60000], 1e-7);
});

it("the report draws the chief vectors", async () => {
  const report = renderReport(await solve({}));
  expect(report.match(/<h3>F\w+: [^<]*/g)).toEqual(
    [
      "FOPR: field oil production rate",
      "FPR: field pressure",
      "FWCT: field water cut",
      "FGOR: field gas–oil ratio",
    ].map((title) => `<h3>${title}`),
  );
});

it("a bubble point gives the dissolved gas of the oil's table", async () => {
  const state = "PRESSURE\n 60*3500 /\nSWAT\n 60*0.2 /\nSGAS\n 60*0 /\nPBUB\n 60*2250 /";
  const { frames } = await solve({ solution: state, schedule: "TSTEP\n 1 /" });
  expectClose(frames[0].values.dissolvedGas[7], 0.525 * 178.1076, 1e-6);
});

it.each([{}, MECHANICS])("a deck resumes to the same bits, with its vectors whole: %j", async (keys) => {
  await expectToResume(
    { deck: "A.DATA", time: { maxStep: "1 day" }, ...keys },
    filesOf({ schedule: "TSTEP\n 2*7 /" }),
  );
});

it.each([
  [{}, { materials: [{ young: "1 day", poisson: 0.2 }] }, /^materials\[0\]\.young: /],
  [{}, { materials: [{ permeability: 1e-13 }] }, /^materials\[0\]\.permeability: .*in the deck/],
  [{}, { mesh: { refine: 1 } }, /^mesh\.refine: /],
  [{}, { time: { maxStep: -1 } }, /^time\.maxStep: /],
  [{}, { deck: "B.DATA" }, /^deck: there is no file "B.DATA"/],
  [
    { solution: "PRESSURE\n 60*3500 /\nSWAT\n 60*0.7 /\nSGAS\n 60*0.7 /\nRS\n 60*0.7 /" },
    {},
    /^A.DATA, line \d+: S(GAS|WAT): /,
  ],
  [
    {
      controls: "WCONPROD\n PROD OPEN BHP 5* 1000 /\n/\nWCONINJE\n INJ GAS OPEN BHP /\n/",
      water: "PVTW\n 3500 1 -1 /",
    },
    {},
    /^A.DATA, line \d+: PVTW: /,
  ],
])("points at what was written: %j %j", async (changes, keys, message) => {
  expect((await failureOf(() => check({ deck: "A.DATA", ...keys }, filesOf(changes)))).message).toMatch(
    message,
  );
});
