/** What the keywords of summary vectors mean, after their first letter: `OPR` is the rate at which oil is produced. */
import type { Measure } from "../../formats/eclipse/units.js";
import type { DeckWell, Phase, WellPeriod } from "../../formats/eclipse/wells.js";
import type { CellValue, Production } from "../../physics/production.js";
import { totalOverRanks } from "../../runtime/communicator.js";

export interface Quantity<Owner> {
  /** Above the line, and below it. */
  readonly unit: readonly [Measure?, Measure?];
  valueOf(state: Production, owner: Owner): number;
}

const PHASES: Readonly<Record<string, readonly Phase[]>> = {
  O: ["oil"],
  W: ["water"],
  G: ["gas"],
  L: ["oil", "water"],
};
/** The letters of the two rates of production in each ratio. */
const RATIOS: Readonly<Record<string, string>> = { WCT: "WL", GOR: "GO", WGR: "WG", OGR: "OG", GLR: "GL" };

/** In m³/s: the rates of a stopped well are below this, and their ratios mean nothing. */
const ROUND_OFF = 1e-14;

const measureOf = (letter: string): Measure => (letter === "G" ? "gas" : "liquid");
const ratio = (above: number, below: number): number => (below > 0 ? above / below : 0);

function sum<T>(items: Iterable<T>, termOf: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += termOf(item);
  return total;
}

/** That of the step which ends at `time`. */
const periodOf = ({ periods }: DeckWell, time: number): WellPeriod | undefined =>
  periods.findLast(({ from }) => from < time);

function observedRate(period: WellPeriod | undefined, phase: Phase, isInjected: boolean): number {
  if (!period?.observed || period.status === "SHUT") return 0;
  if (!isInjected) return period.observed[phase] ?? 0;
  return period.injects === phase ? period.observed.surface! : 0;
}

function observedTotal({ periods }: DeckWell, time: number, phase: Phase, isInjected: boolean): number {
  return sum(periods.entries(), ([index, period]) => {
    const duration = Math.max(0, Math.min(time, periods[index + 1]?.from ?? time) - period.from);
    return duration * period.efficiency * observedRate(period, phase, isInjected);
  });
}

/** For wells together. A single well's rates are those while it works, and a group's allow for its wells' rests. */
export function flowQuantity(name: string, isOfWell: boolean): Quantity<readonly DeckWell[]> | undefined {
  const [, stem, history] = /^([A-Z]{3})(H?)$/.exec(name) ?? [];
  if (!stem) return undefined;
  if (stem === "BHP" && isOfWell) {
    const valueOf = (state: Production, [well]: readonly DeckWell[]): number => {
      const flow = state.well(well.name);
      if (history) return periodOf(well, state.time)?.observed?.pressure ?? 0;
      return !flow || flow.isShut ? 0 : flow.bottomHolePressure;
    };
    return { unit: ["pressure"], valueOf };
  }
  if (Object.hasOwn(RATIOS, stem)) {
    const letters = [...RATIOS[stem]];
    const [above, below] = letters.map((letter) => flowQuantity(`${letter}PR${history}`, isOfWell)!);
    return {
      unit: stem === "WCT" ? [] : [measureOf(letters[0]), measureOf(letters[1])],
      valueOf: (state, wells) => ratio(above.valueOf(state, wells), below.valueOf(state, wells)),
    };
  }

  const [letter, way, kind] = stem;
  const isInjected = way === "I";
  const oneWay = (rate = 0): number => ((isInjected ? rate : -rate) > ROUND_OFF ? Math.abs(rate) : 0);
  const efficiencyOf = (state: Production, well: DeckWell): number =>
    (history ? periodOf(well, state.time) : state.well(well.name))?.efficiency ?? 0;
  const overWells =
    (valueOf: (state: Production, well: DeckWell) => number): Quantity<readonly DeckWell[]>["valueOf"] =>
    (state, wells) =>
      sum(wells, (well) => valueOf(state, well) * (isOfWell || kind === "T" ? 1 : efficiencyOf(state, well)));
  if (/^V[PI]R$/.test(name))
    return {
      unit: ["reservoir", "time"],
      valueOf: overWells((state, well) => oneWay(state.well(well.name)?.reservoirRate)),
    };
  if (!/^[OWGL][PI][RT]$/.test(stem)) return undefined;

  const ofPhase = (state: Production, well: DeckWell, phase: Phase): number => {
    if (history && kind === "T") return observedTotal(well, state.time, phase, isInjected);
    if (history) return observedRate(periodOf(well, state.time), phase, isInjected);
    const flow = state.well(well.name);
    return kind === "R"
      ? oneWay(flow?.rates[phase])
      : (flow?.[isInjected ? "injected" : "produced"][phase] ?? 0);
  };
  return {
    unit: kind === "R" ? [measureOf(letter), "time"] : [measureOf(letter)],
    valueOf: overWells((state, well) => sum(PHASES[letter], (phase) => ofPhase(state, well, phase))),
  };
}

/** Those of a set that this rank owns, and how many the set has. */
export interface Cells {
  readonly own: readonly number[];
  readonly count: number;
}

/** Gives a value for each cell. */
type Term = (state: Production) => (cell: number) => number;

const valuesOf =
  (name: CellValue): Term =>
  (state) => {
    const values = state.cells(name);
    return (cell) => values[cell];
  };

const product =
  (first: Term, second: Term): Term =>
  (state) => {
    const [left, right] = [first(state), second(state)];
    return (cell) => left(cell) * right(cell);
  };

const difference =
  (first: Term, second: Term): Term =>
  (state) => {
    const [left, right] = [first(state), second(state)];
    return (cell) => left(cell) - right(cell);
  };

const sumOver = (state: Production, { own }: Cells, term: Term): number =>
  totalOverRanks(state.communicator, sum(own, term(state)));

const total = (measure: Measure, term: Term): Quantity<Cells> => ({
  unit: [measure],
  valueOf: (state, cells) => sumOver(state, cells, term),
});

const PORE_VOLUME = valuesOf("poreVolume");
const HYDROCARBON_VOLUME = difference(PORE_VOLUME, product(PORE_VOLUME, valuesOf("waterSaturation")));
const GAS_IN_OIL = product(valuesOf("oil"), valuesOf("dissolvedGas"));

/** Where the weights are all zero, the pore volumes stand in. */
function mean(name: CellValue, unit: Quantity<Cells>["unit"], weight = PORE_VOLUME): Quantity<Cells> {
  const valueOf = (state: Production, cells: Cells): number => {
    if (cells.count === 1) return sumOver(state, cells, valuesOf(name));
    const chosen = sumOver(state, cells, weight) > 0 ? weight : PORE_VOLUME;
    return ratio(sumOver(state, cells, product(chosen, valuesOf(name))), sumOver(state, cells, chosen));
  };
  return { unit, valueOf };
}

/** For cells together: the field, a region or one block. */
export const CELL_QUANTITIES: ReadonlyMap<string, Quantity<Cells>> = new Map(
  Object.entries({
    PR: mean("pressure", ["pressure"], HYDROCARBON_VOLUME),
    PRP: mean("pressure", ["pressure"]),
    OSAT: mean("oilSaturation", []),
    WSAT: mean("waterSaturation", []),
    GSAT: mean("gasSaturation", []),
    SOIL: mean("oilSaturation", []),
    SWAT: mean("waterSaturation", []),
    SGAS: mean("gasSaturation", []),
    RS: mean("dissolvedGas", ["gas", "liquid"], valuesOf("oil")),
    OIP: total("liquid", valuesOf("oil")),
    OIPL: total("liquid", valuesOf("oil")),
    WIP: total("liquid", valuesOf("water")),
    GIP: total("gas", valuesOf("gas")),
    GIPL: total("gas", GAS_IN_OIL),
    GIPG: total("gas", difference(valuesOf("gas"), GAS_IN_OIL)),
    RPV: total("reservoir", PORE_VOLUME),
    HPV: total("reservoir", HYDROCARBON_VOLUME),
  }),
);
