import { run } from "../../../src/index.js";
import { corpus, readCorpus } from "../../support/corpus.js";
import { largestGap, largestImbalance } from "../../support/reservoirs.js";
import { atMost, defineCase, near } from "../case.js";

const skip = !corpus && "needs the public data files in POROLITH_CORPUS";

const YEARS = Array.from({ length: 10 }, (_, year) => 365 * (year + 1));
const DAYS = [100, 200, 300, 360, 400, 500, 600, 700, 800, 900];

/** What OPM Flow 2022.10 gives with its default settings, at those times and in the decks' units. */
// prettier-ignore
const FLOW = {
  SPE1CASE1: {
    "FOPR": [20000, 20000, 17525, 13387, 11060, 9555, 8258.3, 7094.6, 6263.8, 5557.1],
    "WGPR:PROD": [24631, 44183, 130620, 122990, 115810, 112250, 110950, 113120, 116690, 119350],
    "WOPT:PROD": [7300000, 14600000, 21710000, 27184000, 31578000, 35324000, 38541000, 41314000, 43736000, 45879000],
    "BPR:1,1,1": [6297, 6780.5, 6288.7, 5551.2, 5057.2, 4725.2, 4474.4, 4290.6, 4160.1, 4027.4],
    "WBHP:INJ": [6575.4, 7031.3, 6540.1, 5805.5, 5311.6, 4982.1, 4732.7, 4549.1, 4417.9, 4284.9],
  },
  SPE1CASE2: {
    "FOPR": [20000, 20000, 20000, 20000, 14223, 11214, 9448.8, 7905.3, 6683.3, 5747.6],
    "WGPR:PROD": [25652, 25432, 26046, 141380, 145340, 131640, 123950, 123360, 125660, 126930],
    "WOPT:PROD": [7300000, 14600000, 21900000, 29200000, 35447000, 39985000, 43694000, 46824000, 49464000, 51707000],
    "BPR:1,1,1": [6216.1, 6740.6, 7291.8, 7193.1, 5958.4, 5218.7, 4781.2, 4497.7, 4280.7, 4104.4],
    "WBHP:INJ": [6489.7, 6995.8, 7542.3, 7434.1, 6187.1, 5442.6, 5005.7, 4724.4, 4510.2, 4336.5],
  },
  SPE1CASE2_2P: {
    "FOPR": [20000, 16856, 7466.3, 3257.8, 1359.1, 556.73, 230.51, 98.448, 47.86, 28.192],
    "WOPT:PROD": [7300000, 14416000, 18510000, 20292000, 21063000, 21379000, 21509000, 21563000, 21588000, 21601000],
    "BPR:1,1,1": [3627.4, 2323.9, 1553.8, 1239.3, 1087.6, 1028.7, 1004.8, 995.22, 991.63, 990.2],
    "WBHP:INJ": [3646.1, 2370.6, 1843.9, 5804.4, 9014, 9014, 9014, 9014, 9014, 9014],
  },
  SPE9: {
    "FOPR": [34810, 33493, 31282, 2499.8, 31860, 28147, 23548, 19012, 15068, 12104],
    "FGOR": [1.6554, 2.3359, 3.1511, 1.4352, 2.9492, 4.7136, 6.0776, 7.2252, 8.0755, 8.7334],
    "FWPR": [53.644, 64.371, 77.367, 2.2032, 55.193, 94.152, 96.987, 109, 126.8, 143.85],
    "BPR:1,1,1": [3493.5, 3390.3, 3259.9, 3186, 3152.4, 2979.6, 2722.7, 2411.6, 2127.1, 1909.2],
  },
  SPE9_CP: {
    "FOPR": [34421, 31951, 27517, 2499.7, 28513, 23066, 17786, 14690, 12879, 11581],
    "FGOR": [1.9794, 3.3256, 4.2426, 1.4886, 3.3731, 5.5169, 5.9004, 5.79, 5.7429, 5.5991],
    "FWPR": [550.42, 1686.6, 2806.3, 605.86, 2906.9, 3527.4, 3494.2, 3513.6, 3444.3, 3405],
    "BPR:1,1,1": [3146.3, 2651.2, 2151.5, 2374.1, 2177.3, 1793.7, 1573.7, 1449.9, 1380.9, 1337.2],
  },
};

/** A deck up to some day, with a way to read its vectors at days that it reports. */
async function solve(folder, name, lastDay) {
  const model = { deck: `${name}.DATA`, time: { end: `${lastDay} day` } };
  const { summary, vectors } = await run(model, { files: (file) => readCorpus(`decks/${folder}/${file}`) });
  const valuesOf = (key, days) =>
    days.map(
      (day) => vectors.rows.find(([time]) => Math.abs(time - day) < 1e-6)[vectors.header.indexOf(key)],
    );
  return {
    valuesOf,
    balance: atMost(`${name}: imbalance of each component`, largestImbalance(summary), 1e-6),
  };
}

/** A table that came with a deck, by the names of its columns without their units. */
function published(file) {
  const [header, ...rows] = new TextDecoder()
    .decode(readCorpus(`decks/${file}`))
    .trim()
    .split(/\r?\n/);
  const columns = header
    .split(",")
    .map((title, i) => [title.split(" ")[0], rows.map((row) => Number(row.split(",")[i]))]);
  return Object.fromEntries(columns);
}

const percentOfPeak = (values, reference) => (100 * largestGap(values, reference)) / Math.max(...reference);
const percentOfEach = (values, reference) =>
  100 * Math.max(...values.map((value, i) => Math.abs(value / reference[i] - 1)));

const spe1 = defineCase({
  id: "spe1",
  title: "Gas injected into undersaturated oil, with and without dissolving, and the same field with water",
  source: "Odeh 1981, as the OPM project's decks",
  note: "The references are OPM Flow 2022.10 at the end of each year, and for case 1 the results that come with the deck.",
  skip,
  async run({ size }) {
    const days = size === "small" ? YEARS.slice(0, 1) : YEARS;
    const checks = [];
    for (const name of ["SPE1CASE1", "SPE1CASE2", "SPE1CASE2_2P"]) {
      const { valuesOf, balance } = await solve("spe1", name, days.at(-1));
      const gaps = (keys, measure) =>
        keys.filter((key) => FLOW[name][key]).map((key) => measure(valuesOf(key, days), FLOW[name][key]));
      checks.push(
        atMost(
          `${name}: WOPT, BPR:1,1,1 and the injector's WBHP, largest gap in %`,
          gaps(["WOPT:PROD", "BPR:1,1,1", "WBHP:INJ"], percentOfEach),
          1,
        ),
        atMost(
          `${name}: rates of oil and gas, largest gap in % of the peak`,
          gaps(["FOPR", "WGPR:PROD"], percentOfPeak),
          2,
        ),
        balance,
      );
      if (size === "small") continue;
      checks.push(
        near(`${name}: FOPR at the end`, valuesOf("FOPR", [3650]), FLOW[name].FOPR.at(-1), {
          relative: 0.01,
        }),
      );
      if (name !== "SPE1CASE1") continue;
      const table = published("spe1/SPE1CASE1_summary.csv");
      const monthly = (values) => values.slice(-119);
      const gap = percentOfPeak(valuesOf("FOPR", monthly(table.TIME)), monthly(table.FOPR));
      checks.push(atMost(`${name}: FOPR of each month against the deck's results, % of the peak`, gap, 2));
    }
    return checks;
  },
});

const spe9 = defineCase({
  id: "spe9",
  title: "A dipping, heterogeneous field with 26 wells, on block-centred and corner-point grids",
  source: "Killough 1995, as the OPM project's decks",
  note: "The references are OPM Flow 2022.10 at ten times, and for the corner-point grid the results that come with the deck.",
  skip,
  async run({ size }) {
    const table = published("spe9/SPE9_CP_eclipse_checkpoints.csv");
    const checks = [];
    for (const name of size === "small" ? ["SPE9_CP"] : ["SPE9_CP", "SPE9"]) {
      const { valuesOf, balance } = await solve("spe9", name, size === "small" ? 10 : 900);
      checks.push(balance);
      if (name === "SPE9_CP") {
        const gap = percentOfEach(valuesOf("FGOR", size === "small" ? [10] : table.TIME), table.FGOR);
        checks.push(atMost(`${name}: FGOR against the deck's results, largest gap in %`, gap, 3));
      }
      if (size === "small") continue;
      const { FWPR, ...others } = FLOW[name];
      const gaps = Object.entries(others).map(([key, values]) => percentOfEach(valuesOf(key, DAYS), values));
      checks.push(
        atMost(`${name}: FOPR, FGOR and BPR:1,1,1, largest gap in %`, gaps, 3),
        atMost(`${name}: FWPR, largest gap in % of the peak`, percentOfPeak(valuesOf("FWPR", DAYS), FWPR), 2),
        near(
          `${name}: FOPR and FGOR at the end`,
          ["FOPR", "FGOR"].flatMap((key) => valuesOf(key, [900])),
          [FLOW[name].FOPR.at(-1), FLOW[name].FGOR.at(-1)],
          { relative: 0.03 },
        ),
      );
    }
    return checks;
  },
});

export default [spe1, spe9];
