/** A small black-oil deck, which tests change keyword by keyword. */

export const PVTO = `PVTO
 0.05  200 1.08 1.60 /
 0.35 1500 1.22 1.05 /
 0.70 3000 1.38 0.75 /
 1.10 4500 1.56 0.58
      6500 1.51 0.68 /
/`;

export const SWOF = `SWOF
 0.2 0    1    6
 0.3 0.02 0.62 3
 0.5 0.14 0.2  1.2
 0.7 0.36 0.02 0.4
 0.8 0.5  0    0.2
 1.0 1    0    0 /`;

export const SGOF = `SGOF
 0    0    1    0
 0.05 0    0.8  0.1
 0.25 0.12 0.25 0.5
 0.55 0.5  0    1.2
 0.8  0.9  0    2 /`;

/** The same curves in the second family of keywords. */
export const SECOND_FAMILY = `SWFN
 0.2 0 6   0.3 0.02 3   0.5 0.14 1.2   0.7 0.36 0.4   0.8 0.5 0.2   1 1 0 /
SGFN
 0 0 0   0.05 0 0.1   0.25 0.12 0.5   0.55 0.5 1.2   0.8 0.9 2 /
SOF3
 0    0    0
 0.2  0    0
 0.25 1*   0
 0.3  0.02 1*
 0.5  0.2  1*
 0.55 1*   0.25
 0.7  0.62 1*
 0.75 1*   0.8
 0.8  1    1 /`;

const PARTS = {
  phases: "OIL\nWATER\nGAS\nDISGAS",
  units: "FIELD",
  tables: "TABDIMS\n/\nEQLDIMS\n/",
  geometry: "DX\n 60*400 /\nDY\n 60*500 /\nDZ\n 20*20 20*30 20*40 /\nTOPS\n 20*7000 /",
  rock: `PORO
 20*0.25 20*0.2 20*0.15 /
PERMX
 20*200 20*40 20*120 /
COPY
 PERMX PERMY /
 PERMX PERMZ /
/
MULTIPLY
 PERMY 0.5 /
 PERMZ 0.1 /
/`,
  grid: "",
  edit: "",
  oil: PVTO,
  gas: "PVDG\n 200 15.8 0.012\n 1500 1.95 0.015\n 3000 0.98 0.021\n 4500 0.72 0.027\n 6500 0.58 0.034 /",
  water: "PVTW\n 3500 1.02 3e-6 0.45 0 /\nDENSITY\n 51 63.5 0.06 /",
  compaction: "ROCK\n 3500 4e-6 /",
  curves: `${SWOF}\n${SGOF}`,
  regions: "",
  solution: "EQUIL\n 7020 3500 7075 0 6900 0 1 0 0 /\nRSVD\n 6900 0.7\n 7100 0.7 /",
  summary: `FOPR\nFOPT\nFWPT\nFGPT\nFWIT\nFGIT\nFPR\nFGOR\nFWCT\nFOIP\nWBHP\n/\nWOPT\n/\nBPR\n 3 2 1 /\n/`,
  wells: `WELSPECS
 PROD G 5 4 1* OIL /
 INJ  G 1 1 7010 WATER /
/
COMPDAT
 PROD 2* 1 2 OPEN 2* 0.5 /
 INJ  2* 2 3 OPEN 2* 0.5 /
/`,
  controls: "WCONPROD\n PROD OPEN ORAT 3000 4* 1500 /\n/\nWCONINJE\n INJ WATER OPEN RATE 2000 1* 5500 /\n/",
  schedule: "TSTEP\n 40*10 /",
};

/** The deck's text, with some of its parts replaced. */
export function smallDeck(changes = {}) {
  const parts = { ...PARTS, ...changes };
  return `RUNSPEC
TITLE
 A small flood
DIMENS
 5 4 3 /
${parts.phases}
${parts.units}
${parts.tables}
WELLDIMS
 4 6 3 4 /
START
 1 MAR 2020 /
UNIFOUT
GRID
INIT
${parts.geometry}
${parts.rock}
${parts.grid}
${parts.edit && `EDIT\n${parts.edit}`}
PROPS
${[parts.oil, parts.gas, parts.water, parts.compaction, parts.curves].join("\n")}
${parts.regions && `REGIONS\n${parts.regions}`}
SOLUTION
${parts.solution}
SUMMARY
${parts.summary}
SCHEDULE
${[parts.wells, parts.controls, parts.schedule].join("\n")}
END
`;
}
