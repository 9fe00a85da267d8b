import { describe, expect, test } from "vitest";
import { readDeck } from "../../../src/formats/eclipse/read-deck.js";
import { interpolate } from "../../../src/formats/eclipse/tables.js";
import { matchingNames } from "../../../src/formats/eclipse/wells.js";
import { fileReader } from "../../../src/model/run.js";
import { corpus, readCorpus } from "../../support/corpus.js";
import { SECOND_FAMILY, SGOF, smallDeck, SWOF } from "../../support/decks.js";

const [FOOT, PSI, BARREL, DAY] = [0.3048, 6894.757293168, 0.158987294928, 86400];
/** Transmissibilities in field units, and the constant of Darcy's law in them. */
const [FIELD_UNIT, DARCY] = [(1e-3 * BARREL) / (DAY * PSI), 0.001127116];

const readText = (text, files = {}) => readDeck(new TextEncoder().encode(text), "A.DATA", fileReader(files));
const read = (changes = {}) => readText(smallDeck(changes));
const cellAt = (i, j, k) => i - 1 + 5 * (j - 1) + 20 * (k - 1);
const expectRatio = (found, expected, digits = 6) => expect(found / expected).toBeCloseTo(1, digits);

function between(deck, first, second) {
  const { cells, transmissibilities } = deck.connections;
  const [a, b] = [first, second].map((indices) => deck.meshCell(cellAt(...indices)));
  const own = transmissibilities.filter((_, i) => cells[2 * i] === a && cells[2 * i + 1] === b);
  return own.reduce((sum, value) => sum + value, 0) / FIELD_UNIT;
}

describe("a deck's grid", () => {
  const alongX = (DARCY * 200 * 500 * 20) / 400;
  const downwards = (DARCY * 400 * 500) / (10 / 20 + 15 / 4);

  test("has the transmissibilities and pore volumes of its blocks", () => {
    const deck = read();
    expectRatio(between(deck, [1, 1, 1], [2, 1, 1]), alongX);
    expectRatio(between(deck, [1, 1, 1], [1, 2, 1]), (DARCY * 100 * 400 * 20) / 500);
    expectRatio(between(deck, [1, 1, 1], [1, 1, 2]), downwards);
    expectRatio(deck.poreVolumes[0], 0.25 * 400 * 500 * 20 * FOOT ** 3);
    expect(deck.connections.transmissibilities.length).toBe(4 * 4 * 3 + 5 * 3 * 3 + 5 * 4 * 2);
  });

  test("takes net-to-gross along the layers only, and multipliers on their own side", () => {
    const deck = read({
      grid: `NTG\n 60*0.5 /\nEQUALS\n MULTX 0.1 2 2 1 1 1 1 /\n MULTX- 0.5 4 4 /\n MULTPV 3 1 1 /\n/
FAULTS\n F1 1 1 2 4 1 3 X /\n/\nMULTFLT\n 'F*' 0.01 /\n/`,
    });
    expectRatio(between(deck, [1, 1, 1], [2, 1, 1]), 0.5 * alongX);
    expectRatio(between(deck, [2, 1, 1], [3, 1, 1]), 0.05 * alongX);
    expectRatio(between(deck, [3, 1, 1], [4, 1, 1]), 0.25 * alongX);
    expectRatio(between(deck, [1, 2, 1], [2, 2, 1]), 0.005 * alongX);
    expectRatio(between(deck, [1, 1, 1], [1, 1, 2]), downwards);
    expectRatio(deck.poreVolumes[0], 3 * deck.poreVolumes[1]);
  });

  test("is edited in EDIT, and gains the connections of NNC", () => {
    const deck = read({
      grid: "NNC\n 1 1 1 5 4 3 2.5 /\n/",
      edit: "MULTIPLY\n TRANX 2 1 1 1 1 1 1 /\n PORV 4 /\n/\nEQUALS\n TRANZ 7 2 2 2 2 1 1 /\n MULTZ 0.5 /\n PORV 0 3 3 3 3 3 3 /\n/",
    });
    expectRatio(between(deck, [1, 1, 1], [2, 1, 1]), 2 * alongX);
    expectRatio(between(deck, [2, 1, 1], [3, 1, 1]), alongX);
    expectRatio(between(deck, [2, 2, 1], [2, 2, 2]), 3.5);
    expectRatio(between(deck, [1, 1, 1], [5, 4, 3]), 2.5);
    expectRatio(deck.poreVolumes[0], 4 * deck.poreVolumes[1]);
    expect(deck.meshCell(cellAt(3, 3, 3))).toBe(-1);
  });

  test("joins the layers that meet across a step", () => {
    const deck = read({ grid: "EQUALS\n TOPS 7010 2 5 1 4 1 1 /\n/" });
    expectRatio(between(deck, [1, 1, 1], [2, 1, 1]), alongX / 2);
    expectRatio(between(deck, [1, 1, 2], [2, 1, 1]), (DARCY * 500 * 10) / (200 / 40 + 200 / 200));
  });

  test("joins cells across one that is too small only under PINCH", () => {
    const thin = "EQUALS\n PORO 1e-5 2 2 2 2 2 2 /\n/\nMINPV\n 100 /";
    const across = (grid) => between(read({ grid }), [2, 2, 1], [2, 2, 3]);
    expect(across(thin)).toBe(0);
    expect(across(`${thin}\nPINCH\n 1 NOGAP /`)).toBe(0);
    expectRatio(across(`${thin}\nPINCH\n 1 /`), (DARCY * 400 * 500) / (10 / 20 + 20 / 12));
  });
});

describe("a deck's tables", () => {
  test("are in SI", () => {
    const { oil, gas, water, rock, densities } = read().fluids[0];
    expectRatio(oil.branches[2].dissolvedGas, 0.7 * 178.1076);
    expectRatio(oil.branches[2].rows[0][0], 3000 * PSI);
    expectRatio(gas.rows[2][1], 0.98 / 178.1076);
    expectRatio(water.viscosity, 0.45e-3);
    expectRatio(rock.compressibility, 4e-6 / PSI);
    expectRatio(densities.oil, 51 * 16.018463);
    expectRatio(read({ units: "METRIC" }).fluids[0].water.pressure, 3500e5);
  });

  const liquidForm = "SLGOF\n 0.2 0.9 0 2\n 0.45 0.5 0 1.2\n 0.75 0.12 0.25 0.5\n 0.95 0 0.8 0.1\n 1 0 1 0 /";
  test.each([SECOND_FAMILY, `${SWOF}\n${liquidForm}`])("give the same curves in each form", (curves) => {
    const [first, other] = [read().curves[0], read({ curves }).curves[0]];
    for (const phase of ["water", "gas"]) {
      for (let saturation = 0; saturation <= 1; saturation += 0.02) {
        for (const column of [1, 2, 3]) {
          const [expected, found] = [first, other].map((each) =>
            interpolate(each[phase].rows, saturation, column),
          );
          expect(found).toBeCloseTo(expected, 8);
        }
      }
    }
  });

  test("repeat the region before where a record is empty", () => {
    const { curves, regions } = read({
      tables: "TABDIMS\n 2 /",
      curves: `${SWOF}\n/\n${SGOF}\n 0 0 1 0  0.8 1 0 0 /`,
      regions: "SATNUM\n 20*1 40*2 /",
    });
    expect(curves[1].water.rows).toEqual(curves[0].water.rows);
    expect(curves[1].gas.rows.length).toBe(2);
    expect(regions.SATNUM[20]).toBe(2);
  });
});

describe("a deck's schedule", () => {
  test("has Peaceman's well index, with skin, direction and given factors", () => {
    const indexOf = (items) => {
      const wells = `WELSPECS\n PROD G 5 4 /\n INJ G 1 1 /\n/\nCOMPDAT\n '*' 2* 1 1 OPEN 1* ${items} /\n/`;
      return [...read({ wells }).schedule.wells[0].periods[0].indices.values()][0] / FIELD_UNIT;
    };
    const peaceman = (k1, k2, d1, d2, length, skin = 0) => {
      const radius =
        (0.28 * Math.hypot((k2 / k1) ** 0.25 * d1, (k1 / k2) ** 0.25 * d2)) /
        ((k2 / k1) ** 0.25 + (k1 / k2) ** 0.25);
      return (2 * Math.PI * DARCY * Math.sqrt(k1 * k2) * length) / (Math.log(radius / 0.25) + skin);
    };
    expectRatio(indexOf("1* 0.5"), peaceman(200, 100, 400, 500, 20));
    expectRatio(indexOf("1* 0.5 1* 3 1* X"), peaceman(100, 20, 500, 20, 400, 3));
    expectRatio(indexOf("12.5"), 12.5);
  });

  test("changes the wells between dates", () => {
    const { reportTimes, wells } = read({
      schedule: `DATES\n 1 APR 2020 /\n/\nWELTARG\n 'P*' ORAT 100 /\n/\nWELOPEN\n INJ SHUT 0 0 3 /\n/
TSTEP\n 2*0.5 /\nWELOPEN\n PROD STOP /\n/\nWPIMULT\n INJ 2 /\n/\nDATES\n 1 'JLY' 2020 '06:00:00' /\n/`,
    }).schedule;
    expect(reportTimes.map((time) => time / DAY)).toEqual([31, 31.5, 32, 122.25]);
    const [producer, injector] = wells.map(({ periods }) => periods);
    expect(producer.map(({ from, status }) => `${from / DAY} ${status}`)).toEqual([
      "0 OPEN",
      "31 OPEN",
      "32 STOP",
    ]);
    expectRatio(producer[1].limits.oil, (100 * BARREL) / DAY);
    expectRatio(producer[1].limits.pressure, 1500 * PSI);
    expect(injector.map(({ indices }) => indices.size)).toEqual([2, 1, 1]);
    expectRatio(injector[2].indices.get(20), 2 * injector[0].indices.get(20));
  });

  test("matches names by patterns", () => {
    const names = ["P1", "P12", "OP1", "I1", "P"];
    const matching = (pattern) => matchingNames(pattern, names).join();
    expect(["P1", "P*", "*1", "P?", "*P*2", "*", "P*P"].map(matching)).toEqual([
      "P1",
      "P1,P12,P",
      "P1,OP1,I1",
      "P1",
      "P12",
      names.join(),
      "",
    ]);
  });
});

describe("a deck is refused", () => {
  const producing = (items) => ({ controls: `WCONPROD\n PROD OPEN ${items} /\n/` });
  test.each([
    [{ phases: "OIL\nWATER\nGAS\nDISGAS\nVAPOIL" }, "VAPOIL", /oil that evaporates/],
    [{ grid: "EQUALS\n SWATINIT 0.3 /\n/" }, " SWATINIT", /EQUALS: the array "SWATINIT" is not supported/],
    [{ grid: "FILEUNIT\n METRIC /" }, " METRIC", /the deck is not/],
    [{ grid: "MULTREGT\n 1 2 0 /\n/" }, "MULTREGT", /not supported in the GRID section/],
    [{ regions: "EQUALS\n PERMX 7 /\n/" }, " PERMX 7", /PERMX belongs in the GRID section/],
    [{ regions: "SATNUM\n 59*1 2 /" }, "SATNUM", /cell \(5, 4, 3\) must be from 1 to 1, but is 2/],
    [{ grid: "EQUALS\n PORO 25 2 2 1 1 1 1 /\n/" }, " PORO 25", /cell \(2, 1, 1\) must be from 0 to 1/],
    [{ curves: `SWOF\n 0.2 0 1 0\n 0.1 1 0 0 /\n${SGOF}` }, " 0.2 0 1 0", /Sw must rise.*row 2/],
    [{ curves: `${SWOF}\n 0.2 0 1 0  1 1 0 0 /\n${SGOF}` }, "SWOF", /more regions than the 1/],
    [{ tables: "TABDIMS\n 2 /" }, "SWOF", /1 of the 2 regions/],
    [{ curves: `${SWOF}\n${SECOND_FAMILY}` }, "SWFN", /beside SWOF/],
    [{ compaction: "ROCK\n 3500 4e-6" }, " 3500 4e-6", /may have 2 items, but item 3 is "SWOF"/],
    [{ oil: "PVDO\n 100 1.1 1\n 200 1 1 /" }, "PVDO", /DISGAS/],
    [producing("ORAT 10 4* 1500 200"), " PROD OPEN", /item 10, a limit on the tubing head pressure/],
    [producing("GRUP"), " PROD OPEN", /item 3 is "GRUP"/],
    [producing("WRAT 10"), " PROD OPEN", /item 5 does not give that rate/],
    [{ controls: "WCONPROD\n PRDO OPEN BHP /\n/" }, " PRDO", /Did you mean "PROD"/],
    [{ controls: "WCONPRD\n/" }, "WCONPRD", /Did you mean "WCONPROD"/],
    [{ controls: "GCONPROD\n G ORAT 5 /\n/" }, "GCONPROD", /controls on groups/],
    [{ schedule: "DATES\n 1 JAN 2020 /\n/" }, " 1 JAN", /not after/],
    [{ schedule: "DATES\n 30 FEB 2021 /\n/" }, " 30 FEB", /FEB has no day 30/],
    [{ schedule: "TSTEP\n 5 /\nMULTX\n 60*2 /" }, "MULTX", /not supported in the SCHEDULE section/],
  ])("with the line at fault: %j", (changes, line, message) => {
    const number =
      smallDeck(changes)
        .split("\n")
        .findIndex((text) => text.startsWith(line)) + 1;
    expect(() => read(changes)).toThrow(message);
    expect(() => read(changes)).toThrow(`A.DATA, line ${number}: `);
  });

  test("for what it lacks", () => {
    expect(() => read({ gas: "" })).toThrow("A.DATA: the PROPS section needs PVDG.");
    expect(() => read({ schedule: "" })).toThrow("TSTEP or DATES");
    expect(() => readText(smallDeck().split("SOLUTION")[0])).toThrow("ends before its SOLUTION section");
  });

  test("with the name of the included file at fault", () => {
    const text = smallDeck({ controls: "INCLUDE\n 'in/wells.inc' /" });
    expect(() => readText(text, { "in/wells.inc": "\nWECON\n/" })).toThrow("in/wells.inc, line 2: WECON");
    expect(() => readText(text, { "in/wells.inc": "INCLUDE\n 'in/wells.inc' /" })).toThrow("includes itself");
  });
});

test("spaces that do not break are spaces", () => {
  expect(readText(smallDeck().replaceAll(" ", "\u00a0")).connections).toEqual(read().connections);
});

test("keywords that only steer printing are listed once", () => {
  const { warnings } = read({ schedule: "RPTRST\n BASIC=2 /\nTSTEP\n 1 /\nRPTRST\n BASIC=0 /" });
  expect(warnings).toEqual([expect.stringMatching(/not used: INIT, RPTRST\.$/)]);
});

// The sums are those of the INIT files that OPM Flow 2022.10 writes.
test.skipIf(!corpus).each([
  ["SPE9", 32177.1788],
  ["SPE9_CP", 45232.457],
])("%s has a reservoir simulator's transmissibilities", (name, sum) => {
  const file = `decks/spe9/${name}.DATA`;
  const { connections } = readDeck(readCorpus(file), file, readCorpus);
  expectRatio(connections.transmissibilities.reduce((a, b) => a + b) / FIELD_UNIT, sum, 7);
});
