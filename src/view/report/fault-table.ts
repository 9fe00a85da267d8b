/** What the faults have done, as a table with a column for each. */
import type { Summary } from "../../model/summary.js";
import type { FaultSummary } from "../../physics/faults/faults.js";
import { formatCount, formatNumber, formatPoint } from "../../runtime/wording.js";

/** Writes a value that has this SI unit, if the model has units. */
type Format = (value: number, unit: string) => string;

type Line = [label: string, textOf: (fault: FaultSummary) => string | undefined];

const MOST_FAULTS = 6;
const MAGNITUDE_DECIMALS = 2;

/** If there are many faults, those with the largest moments, and then those that are nearest to failure. */
export function faultTable(
  { faults = {}, mesh, time }: Summary,
  format: Format = (value) => formatNumber(value, 4),
): { title: string; header: string[]; rows: string[][] } {
  const all = Object.entries(faults);
  if (all.length > MOST_FAULTS)
    all.sort(([, a], [, b]) => b.moment - a.moment || a.distanceToFailure.min - b.distanceToFailure.min);
  const shown = all.slice(0, MOST_FAULTS);
  const [size, area, energy, moment] =
    mesh.dim === 3 ? ["area", "m^2", "J", "N m"] : ["length", "m", "J/m", "N"];
  const extremes = (label: string, key: "normalTraction" | "shearTraction" | "distanceToFailure"): Line[] =>
    (["min", "max"] as const).map((end) => [`${label}, ${end}`, (fault) => format(fault[key][end], "Pa")]);
  const lines: Line[] = [
    [size, (fault) => format(fault.area, area)],
    [`slipped ${size}`, (fault) => format(fault.slippedArea, area)],
    [`open ${size}`, (fault) => (fault.openArea ? format(fault.openArea, area) : undefined)],
    ["largest slip", (fault) => format(fault.slip.max, "m")],
    ["largest opening", (fault) => (fault.openArea ? format(fault.opening.max, "m") : undefined)],
    ...extremes("normal traction", "normalTraction"),
    ...extremes("shear traction", "shearTraction"),
    ...extremes("distance to failure", "distanceToFailure"),
    ["hypocentre", ({ hypocentre }) => hypocentre && formatPoint(hypocentre.position)],
    [
      time ? "first slip at" : "first slip at load",
      ({ hypocentre }) => hypocentre && format(hypocentre.time, time ? "s" : ""),
    ],
    ["work", (fault) => (fault.slippedArea ? format(fault.work, energy) : undefined)],
    ["radiated energy", (fault) => (fault.slippedArea ? format(fault.radiatedEnergy, energy) : undefined)],
    ["moment", (fault) => (fault.slippedArea ? format(fault.moment, moment) : undefined)],
    ["moment magnitude", (fault) => fault.momentMagnitude?.toFixed(MAGNITUDE_DECIMALS)],
  ];
  const rows = lines.map(([label, textOf]) => [label, ...shown.map(([, fault]) => textOf(fault) ?? "")]);
  return {
    title: all.length > shown.length ? `Faults, ${shown.length} of ${formatCount(all.length)}` : "Faults",
    header: ["", ...shown.map(([name]) => name)],
    rows: rows.filter((row) => row.slice(1).some(Boolean)),
  };
}
